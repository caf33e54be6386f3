//go:build !js

// Package wasmtest runs the unit tests of the packages that build only for the browser: those in files
// named *_js_test.go. Each package's tests are compiled to WebAssembly, and run in an empty page.
package wasmtest

import (
	"flag"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"quadrat/internal/build/site"
	"quadrat/internal/testkit/chromium"
	"quadrat/internal/testkit/reference"
)

var only = flag.String("only", "", "run only the tests in the page whose names match this")

// runTests gives the tests the runtime that the app has, with an empty host.
const runTests = `
async function runTests(only) {
  let Printed = "", Code = -1;
  console.log = (line) => { Printed += line + "\n"; };
  const argv = ["test", "-test.v", "-test.timeout=2m", "-test.run=" + only];
  const go = Object.assign(newGo({}), {argv, exit: (status) => { Code = status; }});
  await go.run((await WebAssembly.instantiateStreaming(fetch("test.wasm"), go.importObject)).instance);
  return {Printed, Code};
}`

type outcome struct {
	Printed string
	Code    int
}

func TestInTheBrowser(t *testing.T) {
	reference.Slow(t)
	root := reference.Root(t)
	runtime, err := site.WasmExec(root)
	if err != nil {
		t.Fatal(err)
	}
	tab, stop, err := chromium.Start("")
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	// In a tab without the focus, no element matches :focus.
	focused := emulation.SetFocusEmulationEnabledParams{Enabled: true}
	if _, err := chromedp.Call(tab, emulation.SetFocusEmulationEnabled, focused); err != nil {
		t.Fatal(err)
	}
	for _, folder := range testedFolders(t, root) {
		t.Run(path.Base(folder), func(t *testing.T) {
			served := t.TempDir()
			goForWasm(t, root, "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", filepath.Join(served, "test.wasm"), "./"+folder)
			watchSources(t, root, folder)
			page := site.Files{
				"index.html": []byte(`<!doctype html><title>Tests</title><script src="run.js"></script><body>`),
				"run.js":     []byte(site.RuntimeScript(runtime) + runTests),
			}
			if err := page.Write(served); err != nil {
				t.Fatal(err)
			}
			server := httptest.NewServer(http.FileServer(http.Dir(served)))
			defer server.Close()
			if err := chromedp.Do(tab, chromedp.Navigate(server.URL)); err != nil {
				t.Fatal(err)
			}
			run := chromedp.Evaluate[outcome]("runTests("+strconv.Quote(*only)+")", chromedp.EvalAwaitPromise)
			got, err := chromedp.Run(tab, run)
			t.Log("\n" + got.Printed)
			if err != nil || got.Code != 0 || *only == "" && !strings.Contains(got.Printed, "--- PASS") {
				t.Errorf("the tests ended with code %d (%v)", got.Code, err)
			}
		})
	}
}

func testedFolders(t *testing.T, root string) (folders []string) {
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, "_js_test.go") && !slices.Contains(folders, path.Dir(name)) {
			folders = append(folders, path.Dir(name))
		}
		return err
	})
	if err != nil || len(folders) == 0 {
		t.Fatalf("no tests were found (%v)", err)
	}
	return folders
}

// watchSources lists the folders that went into the tests, so that go test caches no result past a change in one.
func watchSources(t *testing.T, root, folder string) {
	const ownFolders = "{{if and .Module .Module.Main}}{{.Dir}}\n{{end}}"
	for source := range strings.Lines(goForWasm(t, root, "list", "-deps", "-test", "-f", ownFolders, "./"+folder)) {
		if _, err := os.ReadDir(strings.TrimSpace(source)); err != nil {
			t.Fatal(err)
		}
	}
}

func goForWasm(t *testing.T, root string, args ...string) string {
	var complaints strings.Builder
	command := exec.Command("go", args...)
	command.Dir = root
	command.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0")
	command.Stderr = &complaints
	said, err := command.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &complaints)
	}
	return string(said)
}
