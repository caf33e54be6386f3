package site

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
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
	return files.tarball("package")
}

func (f Files) tarball(folder string) ([]byte, error) {
	var archive bytes.Buffer
	packed := gzip.NewWriter(&archive)
	tarred := tar.NewWriter(packed)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		header := &tar.Header{Name: folder + "/" + name, Mode: 0o644, Size: int64(len(f[name])), ModTime: time.Now()}
		if err := tarred.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := tarred.Write(f[name]); err != nil {
			return nil, err
		}
	}
	err := errors.Join(tarred.Close(), packed.Close())
	return archive.Bytes(), err
}
