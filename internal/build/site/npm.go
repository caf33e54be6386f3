package site

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing/fstest"
	"time"
)

const packageFile = `{
  "name": "quadrat",
  "version": %q,
  "description": "Plans and analyses spatial surveys, in a browser or in Node",
  "license": "MIT",
  "private": true,
  "type": "module",
  "engines": { "node": ">=20" },
  "types": "./index.d.ts",
  "exports": { ".": { "types": "./index.d.ts", "node": "./node.js", "default": "./browser.js" } }
}
`

// Package is the file that npm installs.
func (a *App) Package(root string) ([]byte, error) {
	sources, err := readFolder(filepath.Join(root, "web", "package"))
	if err != nil {
		return nil, err
	}
	module := func(name string) []byte {
		return []byte(a.facts().declaration() + a.script + string(sources["common.js"]) + string(sources[name]))
	}
	asModule := func(data []byte) []byte {
		return []byte(`export default "` + base64.StdEncoding.EncodeToString(data) + "\";\n")
	}
	files := Files{
		"package.json": fmt.Appendf(nil, packageFile, a.Version),
		"browser.js":   module("browser.js"),
		"node.js":      module("node.js"),
		"program.js":   asModule(a.Program),
		"manual.js":    asModule(a.static[manualName]),
		"index.d.ts":   append(sources["index.d.ts"], generatedTypes()...),
		NoticesName:    a.Notices(),
	}
	for name, source := range map[string]string{"LICENSE": "LICENSE", "README.md": "docs/embedding.md"} {
		if files[name], err = os.ReadFile(filepath.Join(root, source)); err != nil {
			return nil, err
		}
	}
	now := time.Now()
	contents := fstest.MapFS{"package": {Mode: fs.ModeDir | 0o755, ModTime: now}}
	for name, data := range files {
		contents["package/"+name] = &fstest.MapFile{Data: data, Mode: 0o644, ModTime: now}
	}
	return Tarball(contents)
}

// Tarball packs files as .tar.gz.
func Tarball(contents fs.FS) ([]byte, error) {
	var archive bytes.Buffer
	packed := gzip.NewWriter(&archive)
	tarred := tar.NewWriter(packed)
	err := errors.Join(tarred.AddFS(contents), tarred.Close(), packed.Close())
	return archive.Bytes(), err
}
