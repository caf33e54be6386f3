// Package release builds release 1.0.0 from the repository's history, for tests and benchmarks to set
// beside today's program. What it builds is kept in .tools.
package release

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"quadrat/internal/build/site"
)

// Commit is release 1.0.0.
const Commit = "91abcf9"

// ErrNoHistory is the answer where the source is no clone, or too shallow a one.
var ErrNoHistory = errors.New("commit " + Commit + " is not in this checkout's history")

// Source is a folder with the release's source. Root is the folder that holds go.mod.
func Source(root string) (string, error) {
	return kept(root, "source", func(folder string) error {
		if _, err := run(root, "git", "cat-file", "-e", Commit+"^{commit}"); err != nil {
			return ErrNoHistory
		}
		zipped, err := run(root, "git", "archive", "--format=zip", Commit)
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

// Command is the path of the release's command line, built for this machine.
func Command(root string) (string, error) {
	const name = "quadrat.exe" // Windows needs the extension, and other systems ignore it.
	folder, err := built(root, "command", func(source, folder string) error {
		_, err := run(source, "go", "build", "-trimpath", "-buildvcs=false", "-o", filepath.Join(folder, name), "./cmd/quadrat")
		return err
	})
	return filepath.Join(folder, name), err
}

// writer has the release build its page with its own code, and write the files that %s stands for.
const writer = `package main

import ("log"; "os"; "quadrat/internal/site")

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
func Site(root string) (fs.FS, error) { return written(root, "site", "app.Served()") }

// Single is the release's quadrat.html.
func Single(root string) ([]byte, error) {
	files, err := written(root, "single", `site.Files{"quadrat.html": app.Packed().Single()}`)
	if err != nil {
		return nil, err
	}
	return fs.ReadFile(files, "quadrat.html")
}

func written(root, name, files string) (fs.FS, error) {
	folder, err := built(root, name, func(source, folder string) error {
		tool := "./tools/write" + name
		if err := (site.Files{"main.go": fmt.Appendf(nil, writer, files)}).Write(filepath.Join(source, tool)); err != nil {
			return err
		}
		_, err := run(source, "go", "run", "-trimpath", "-buildvcs=false", tool, folder)
		return err
	})
	return os.DirFS(folder), err
}

func built(root, name string, build func(source, folder string) error) (string, error) {
	source, err := Source(root)
	if err != nil {
		return "", err
	}
	return kept(root, name, func(folder string) error { return build(source, folder) })
}

// kept fills a folder once. It does so under another name, so that none is ever seen half made.
func kept(root, name string, fill func(folder string) error) (string, error) {
	folder, err := filepath.Abs(filepath.Join(root, ".tools", "release-"+Commit, name))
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
