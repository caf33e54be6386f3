// Package layers holds the code to the structure in docs/architecture.md.
package layers

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"quadrat/internal/testkit/reference"
)

// ranks runs from the top down. A package has the rank of the nearest folder above it that is listed,
// and may import only from its own rank and those below.
var ranks = [][]string{
	{"bench", "e2e", "tools"},
	{"internal/testkit"},
	{"internal/build"},
	{"cmd", "web"},
	{"components"},
	{"components/internal", "components/workbench", "components/maps", "components/charts",
		"components/dom", "components/svg", "components/ui"},
	{"internal/page"},
	{"engine", "engine/internal/rehearsal", "examples", "internal/crew"},
	{"engine/internal", "engine/job", "engine/sitefile", "internal/meaning", "internal/oldtext", "internal/schema"},
	{"formats"},
	{"compute", "internal/geometry", "internal/room", "internal/rounding"},
	{"internal/base"},
}

func rankOf(folder string) (rank int, ranked bool) {
	for ; folder != "."; folder = path.Dir(folder) {
		if rank := slices.IndexFunc(ranks, func(peers []string) bool { return slices.Contains(peers, folder) }); rank >= 0 {
			return rank, true
		}
	}
	return 0, false
}

// knowBrowser lets charset borrow the browser's code pages, which would be large to download.
var knowBrowser = []string{"components/dom", "formats/internal/charset", "internal/page/browser"}

// mayImport keeps files, the network and the browser out of components and all that is below them.
func mayImport(folder, imported string) bool {
	own, _ := rankOf(folder)
	if other, ours := strings.CutPrefix(imported, "quadrat/"); ours {
		rank, ranked := rankOf(other)
		return !ranked || rank >= own // An unranked package is a fault of its own.
	}
	if components, _ := rankOf("components"); own < components {
		return true
	}
	return imported != "os" && imported != "net/http" && (imported != "syscall/js" || slices.Contains(knowBrowser, folder))
}

func faultsIn(module fs.FS) (faults []string, err error) {
	err = fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		folder := path.Dir(name)
		if _, ranked := rankOf(folder); !ranked {
			faults = append(faults, folder+" has no rank: move it into a group, or add it to ranks")
			return nil
		}
		source, err := fs.ReadFile(module, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		// Nothing can import a program. One that generates a package's tables may read files.
		if err != nil || file.Name.Name == "main" && !strings.HasPrefix(folder, "cmd/") {
			return err
		}
		for _, spec := range file.Imports {
			if imported := strings.Trim(spec.Path.Value, `"`); !mayImport(folder, imported) {
				faults = append(faults, name+" imports "+imported)
			}
		}
		return nil
	})
	return slices.Compact(faults), err
}

func TestImportsRunOneWay(t *testing.T) {
	faults, err := faultsIn(os.DirFS(reference.Root(t)))
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range faults {
		t.Error(fault)
	}
}

func TestFaultsAreFound(t *testing.T) {
	for _, c := range []struct {
		folder, imported string
		faults           int
	}{
		{"internal/base/fresh", "strings", 0},
		{"internal/page/fresh", "quadrat/engine", 0},
		{"internal/fresh", "strings", 1},
		{"internal/base/fresh", "quadrat/compute/frame", 1},
		{"internal/crew", "os", 1},
		{"engine/internal/fresh", "quadrat/engine/draw", 1},
		{"components/internal/fresh", "quadrat/components/screens/frames", 1},
		{"components/ui", "syscall/js", 1},
		{"cmd/wasm/workers", "quadrat/internal/testkit/reference", 1},
	} {
		module := fstest.MapFS{c.folder + "/a.go": {Data: fmt.Appendf(nil, "package a\nimport %q", c.imported)}}
		if faults, err := faultsIn(module); err != nil || len(faults) != c.faults {
			t.Errorf("%s importing %s: %q, %v", c.folder, c.imported, faults, err)
		}
	}
}
