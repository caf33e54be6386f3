package site

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quadrat/engine"
	"quadrat/examples"
)

// NoticesName is the file of credits and licences that goes with every form of the app.
const NoticesName = "NOTICES.txt"

// writeNotices is docs/about.md, then the examples' sources and the licence of all code that is shipped.
// It is Markdown that also reads as plain text.
func writeNotices(root string) (string, error) {
	about, err := os.ReadFile(filepath.Join(root, "docs", "about.md"))
	if err != nil {
		return "", err
	}
	title, credits, _ := strings.Cut(unixLines(about), "\n")
	text := title + " " + engine.Version + "\n" + credits + "\n## Examples\n\n"
	for _, example := range examples.All() {
		text += fmt.Sprintf("- %s: %s.\n", example.Title, example.Credit)
	}
	licences, err := licenceFiles(root)
	if err != nil {
		return "", err
	}
	licences["Quadrat "+engine.Version] = []string{filepath.Join(root, "LICENSE")}
	text += "\n## Software\n\nThe app, the command line and the server are built from these.\n"
	firstWith := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(licences)) {
		text += "\n### " + name + "\n"
		for _, file := range licences[name] {
			data, err := os.ReadFile(file)
			if err != nil {
				return "", err
			}
			if terms := strings.Trim(unixLines(data), "\n"); firstWith[terms] != "" {
				text += fmt.Sprintf("\n%s: the same text as for %s.\n", filepath.Base(file), firstWith[terms])
			} else {
				firstWith[terms], text = name, text+"\n~~~~\n"+terms+"\n~~~~\n"
			}
		}
	}
	return text, nil
}

// licenceFiles finds them for Go itself, and for each module that a program imports on any system.
func licenceFiles(root string) (map[string][]string, error) {
	licences := map[string][]string{}
	for _, target := range []string{"js wasm ./cmd/wasm", "linux amd64", "darwin arm64", "windows amd64"} {
		parts := strings.Fields(target)
		if len(parts) == 2 {
			parts = append(parts, "./cmd/quadrat", "./cmd/web")
		}
		const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
		list, err := askGo(root, parts[0], parts[1], append([]string{"list", "-deps", "-buildvcs=false", "-f", format}, parts[2:]...)...)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(list) {
			fields := strings.Split(strings.TrimSpace(line), "\t")
			module, top := fields[0], fields[1]
			// A package that was taken from elsewhere has a licence of its own, below the module's.
			for folder := fields[2]; len(folder) >= len(top); folder = filepath.Dir(folder) {
				licences[module] = append(licences[module], licencesIn(folder)...)
			}
			if len(licences[module]) == 0 {
				return nil, fmt.Errorf("%s has no licence file, so it cannot be shipped", module)
			}
			slices.Sort(licences[module])
			licences[module] = slices.Compact(licences[module])
		}
	}
	toolchain, err := askGo(root, "js", "wasm", "env", "GOVERSION", "GOROOT")
	version, goRoot, _ := strings.Cut(toolchain, "\n")
	version = "Go " + strings.TrimPrefix(version, "go")
	licences[version] = licencesIn(goRoot)
	// Some systems move Go's files elsewhere. The modules of its own project carry the same ones.
	for module, files := range licences {
		if len(licences[version]) == 0 && strings.HasPrefix(module, "golang.org/x/text ") {
			licences[version] = files
		}
	}
	return licences, err
}

var licenceName = regexp.MustCompile(`^(LICEN[CS]E|COPYING|NOTICE|PATENTS|THIRD_PARTY_LICENSES)(\.txt|\.md)?$`)

func licencesIn(folder string) (files []string) {
	entries, _ := os.ReadDir(folder) // The caller misses the files of a folder that cannot be read.
	for _, entry := range entries {
		switch name := filepath.Join(folder, entry.Name()); {
		case !licenceName.MatchString(entry.Name()):
		case entry.IsDir():
			inner, _ := os.ReadDir(name)
			for _, file := range inner {
				files = append(files, filepath.Join(name, file.Name()))
			}
		default:
			files = append(files, name)
		}
	}
	return files
}
