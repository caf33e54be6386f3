// Package release lists the releases, and builds them from the repository's history for tests and
// benchmarks to set beside today's program. What it builds is kept in .tools.
package release

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"quadrat/internal/build/site"
)

// Release is a commit that users were given.
type Release struct{ Version, Commit string }

// list has a line for each release. tools/api.sh reads it too.
//
//go:embed releases.txt
var list string

// All lists the releases, oldest first.
func All() (releases []Release) {
	for line := range strings.Lines(list) {
		version, commit, _ := strings.Cut(strings.TrimSpace(line), " ")
		releases = append(releases, Release{version, commit})
	}
	return releases
}

// ErrNoHistory is the answer where the source is no clone, or too shallow a one.
var ErrNoHistory = errors.New("the commit is not in this checkout's history")

// At is the release that a revision, such as HEAD, would be. Root is the folder that holds go.mod.
func At(root, revision string) (Release, error) {
	commit, err := run(root, "git", "rev-parse", "--verify", "--short", revision+"^{commit}")
	if err != nil {
		return Release{}, err
	}
	r := Release{Commit: string(bytes.TrimSpace(commit))}
	version, err := r.Run(root, "version", `package main
		import ("fmt"; "quadrat/engine")
		func main() { fmt.Print(engine.Version) }`)
	r.Version = string(version)
	return r, err
}

// Pin adds the release to the list.
func (r Release) Pin(root string) error {
	path := filepath.Join(root, "internal", "build", "release", "releases.txt")
	return os.WriteFile(path, fmt.Appendln([]byte(list), r.Version, r.Commit), 0o644)
}

// source is a folder with the release's source.
func (r Release) source(root string) (string, error) {
	return r.kept(root, "source", func(folder string) error {
		if _, err := run(root, "git", "cat-file", "-e", r.Commit+"^{commit}"); err != nil {
			return fmt.Errorf("%s: %w", r.Commit, ErrNoHistory)
		}
		zipped, err := run(root, "git", "archive", "--format=zip", r.Commit)
		if err != nil {
			return err
		}
		files, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
		if err != nil {
			return err
		}
		return os.CopyFS(folder, files)
	})
}

// Run runs a Go program inside the release's module, and returns what it prints.
func (r Release) Run(root, name, program string, args ...string) ([]byte, error) {
	source, err := r.source(root)
	if err != nil {
		return nil, err
	}
	tool := "./tools/" + name
	if err := (site.Files{"main.go": []byte(program)}).Write(filepath.Join(source, tool)); err != nil {
		return nil, err
	}
	return run(source, "go", append([]string{"run", "-trimpath", "-buildvcs=false", tool}, args...)...)
}

// Command is the path of the release's command line, built for this machine.
func (r Release) Command(root string) (string, error) {
	const name = "quadrat.exe" // Windows needs the extension, and other systems ignore it.
	source, err := r.source(root)
	if err != nil {
		return "", err
	}
	folder, err := r.kept(root, "command", func(folder string) error {
		path := filepath.Join(folder, name)
		_, err := run(source, "go", "build", "-trimpath", "-buildvcs=false", "-o", path, "./cmd/quadrat")
		return err
	})
	return filepath.Join(folder, name), err
}

// writer has the release build its page with its own site package, and write the files that %s stands for.
const writer = `package main

import ("log"; "os"; %q)

func main() {
	app, err := site.Build(".")
	if err == nil {
		err = %s.Write(os.Args[1])
	}
	if err != nil {
		log.Fatal(err)
	}
}
`

// Site is the release's page, as web.NewServer takes it. Its program is unpacked, as in the browser tests.
func (r Release) Site(root string) (fs.FS, error) { return r.written(root, "site", "app.Served()") }

// Single is the release's quadrat.html.
func (r Release) Single(root string) ([]byte, error) {
	files, err := r.written(root, "single", `site.Files{"quadrat.html": app.Packed().Single()}`)
	if err != nil {
		return nil, err
	}
	return fs.ReadFile(files, "quadrat.html")
}

func (r Release) written(root, name, files string) (fs.FS, error) {
	source, err := r.source(root)
	if err != nil {
		return nil, err
	}
	folder, err := r.kept(root, name, func(folder string) error {
		_, err := r.Run(root, name, fmt.Sprintf(writer, sitePackage(source), files), folder)
		return err
	})
	return os.DirFS(folder), err
}

// sitePackage is the import path of the package that builds the page. Up to 1.1.0 it was internal/site.
func sitePackage(source string) string {
	if _, err := os.Stat(filepath.Join(source, "internal", "site")); err == nil {
		return "quadrat/internal/site"
	}
	return "quadrat/internal/build/site"
}

// kept fills a folder once. It does so under another name, so that none is ever seen half made.
func (r Release) kept(root, name string, fill func(folder string) error) (string, error) {
	folder, err := filepath.Abs(filepath.Join(root, ".tools", "release-"+r.Commit, name))
	if _, absent := os.Stat(folder); err != nil || absent == nil {
		return folder, err
	}
	draft := fmt.Sprint(folder, "-", os.Getpid())
	defer func() { _ = os.RemoveAll(draft) }()
	if err := os.MkdirAll(draft, 0o755); err != nil {
		return "", err
	}
	if err := fill(draft); err != nil {
		return "", err
	}
	err = os.Rename(draft, folder)
	if _, absent := os.Stat(folder); absent == nil { // Another process may have been first.
		return folder, nil
	}
	return "", err
}

func run(folder, program string, args ...string) ([]byte, error) {
	var said bytes.Buffer
	command := exec.Command(program, args...)
	command.Dir, command.Stderr = folder, &said
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %v: %w\n%s", program, args, err, &said)
	}
	return out, nil
}
