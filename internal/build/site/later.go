package site

import (
	"io/fs"
	"os"
	"path"

	"quadrat/internal/build/reflow"
)

// laterFiles match what package later reads.
var laterFiles = []string{"internal/page/basemap/*.bin", "examples/data/*.*", "examples/data/*/*.*"}

// laterSections writes each of those files as a custom section of a WebAssembly module, under its base name.
// The program is valid with these at its end and without them, so the page can start before they have come.
func laterSections(root string) ([]byte, error) {
	project := os.DirFS(root)
	var sections []byte
	for _, pattern := range laterFiles {
		names, err := fs.Glob(project, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			data, err := fs.ReadFile(project, name)
			if err != nil {
				return nil, err
			}
			sections = append(sections, reflow.CustomSection(path.Base(name), data)...)
		}
	}
	return sections, nil
}
