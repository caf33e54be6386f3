package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"log"
	"os"
	"path"
	"strings"
	"testing/fstest"
	"time"

	"quadrat/internal/build/site"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

const manualPage = "manual.html"

// papers are what goes with the programs: the manual, both as its sources and as one page, and the notices.
func papers(app *site.App) (site.Files, error) {
	files := site.Files{manualPage: app.ManualPage(), site.NoticesName: app.Notices()}
	for _, top := range []string{"README.md", "LICENSE", "docs"} {
		err := fs.WalkDir(os.DirFS("."), top, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files[name], err = os.ReadFile(name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// archives holds the server, the command line and the papers for each platform.
func archives(app *site.App) (site.Files, error) {
	texts, err := papers(app)
	if err != nil {
		return nil, err
	}
	out := site.Files{}
	for _, platform := range platforms {
		log.Print("building for ", platform)
		system, architecture, _ := strings.Cut(platform, "/")
		name := "quadrat-" + app.Version + "-" + strings.Replace(system, "darwin", "macos", 1) + "-" + architecture
		contents, err := release(name, system, architecture, texts)
		if err != nil {
			return nil, err
		}
		if system == "windows" {
			out[name+".zip"], err = zipped(contents)
		} else {
			out[name+".tar.gz"], err = site.Tarball(contents)
		}
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

func zipped(contents fs.FS) ([]byte, error) {
	var archive bytes.Buffer
	packed := zip.NewWriter(&archive)
	err := errors.Join(packed.AddFS(contents), packed.Close())
	return archive.Bytes(), err
}

func release(folder, system, architecture string, texts site.Files) (fs.FS, error) {
	now := time.Now()
	contents := fstest.MapFS{}
	for name, program := range map[string]string{"quadrat": "./cmd/quadrat", "quadrat-web": "./cmd/web"} {
		data, err := site.Compile(".", program, system, architecture)
		if err != nil {
			return nil, err
		}
		if system == "windows" {
			name += ".exe"
		}
		contents[folder+"/"+name] = &fstest.MapFile{Data: data, Mode: 0o755, ModTime: now}
	}
	for name, data := range texts {
		contents[path.Dir(folder+"/"+name)] = &fstest.MapFile{Mode: fs.ModeDir | 0o755, ModTime: now}
		contents[folder+"/"+name] = &fstest.MapFile{Data: data, Mode: 0o644, ModTime: now}
	}
	return contents, nil
}
