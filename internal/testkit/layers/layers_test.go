// Package layers holds the code to the structure in docs/architecture.md.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

var order = []string{"cmd", "components", "engine", "formats", "compute"}

// knowsBrowser lets charset borrow the browser's code pages, which would be large to download.
func knowsBrowser(name string) bool { return name == "dom" || name == "charset" }

func TestImportsRunOneWay(t *testing.T) {
	root := reference.Root(t)
	for rank, layer := range order[1:] {
		err := filepath.WalkDir(filepath.Join(root, layer), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
			// A generator is a program of its own, and may read files.
			if err != nil || file.Name.Name == "main" {
				return err
			}
			for _, spec := range file.Imports {
				imported := strings.Trim(spec.Path.Value, `"`)
				top, _, _ := strings.Cut(strings.TrimPrefix(imported, "quadrat/"), "/")
				if slices.Contains(order[:rank+1], top) || imported == "os" || imported == "net/http" || imported == "syscall/js" && !knowsBrowser(file.Name.Name) {
					t.Errorf("%s imports %s", path, imported)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
