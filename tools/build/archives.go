package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"log"
	"os"
	"strings"
	"testing/fstest"
	"time"

	"quadrat/internal/site"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

// archives holds the server and the command line for each platform.
func archives(version string) (site.Files, error) {
	out := site.Files{}
	for _, platform := range platforms {
		log.Print("building for ", platform)
		system, architecture, _ := strings.Cut(platform, "/")
		name := "quadrat-" + version + "-" + strings.Replace(system, "darwin", "macos", 1) + "-" + architecture
		contents, err := release(name, system, architecture)
		if err != nil {
			return nil, err
		}
		var archive bytes.Buffer
		if system == "windows" {
			zipped := zip.NewWriter(&archive)
			err, name = errors.Join(zipped.AddFS(contents), zipped.Close()), name+".zip"
		} else {
			packed := gzip.NewWriter(&archive)
			tarred := tar.NewWriter(packed)
			err, name = errors.Join(tarred.AddFS(contents), tarred.Close(), packed.Close()), name+".tar.gz"
		}
		if err != nil {
			return nil, err
		}
		out[name] = archive.Bytes()
	}
	return out, nil
}

func release(folder, system, architecture string) (fs.FS, error) {
	now := time.Now()
	contents := fstest.MapFS{folder: {Mode: fs.ModeDir | 0o755, ModTime: now}}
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
	for _, name := range []string{"README.md", "LICENSE"} {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		contents[folder+"/"+name] = &fstest.MapFile{Data: data, Mode: 0o644, ModTime: now}
	}
	return contents, nil
}
