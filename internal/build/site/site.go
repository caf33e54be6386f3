// Package site builds the app from web/static and cmd/wasm, in each of the forms it is handed out in.
package site

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/kjk/lzma"

	"quadrat/internal/page/manual"
)

// The most bytes that the first screen may wait for, that a first visit may transfer, and that the single file may weigh.
const (
	FirstBudget  = 5_000_000
	VisitBudget  = 6_500_000
	SingleBudget = 8_500_000
)

// These have an extension that every web server is willing to serve.
const (
	programName = "quadrat.bin"
	manualName  = "manual.bin"
)

// Files are contents by name.
type Files map[string][]byte

// Write puts the files in a folder, which it makes if need be.
func (f Files) Write(folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for name, data := range f {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// App is the compiled program and the sources that go round it.
type App struct {
	// Version is the release. Changing it makes another edition of the same program.
	Version string
	// Program is the wasm: as compiled, or as Packed has made it.
	Program []byte

	// first is how many of those bytes the first screen needs. The rest is for package later.
	first int
	// digest is the SHA-256 of the program as compiled.
	digest [sha256.Size]byte
	static Files
	manual *manual.Manual
	// script is what the page and the package have in common, and page what only the page has.
	script, page string
}

// facts is the `build` object that the scripts read.
type facts struct {
	ID         string   `json:"id"`
	Version    string   `json:"version"`
	Program    string   `json:"program"`
	Manual     string   `json:"manual"`
	PackedSize int      `json:"packedSize"`
	FirstSize  int      `json:"firstSize"`
	Digest     []byte   `json:"digest"`
	Files      []string `json:"files,omitempty"`
}

func (f facts) declaration() string {
	text, _ := json.Marshal(f) // It holds only text and numbers.
	return "const build = " + string(text) + ";\n"
}

func (a *App) facts() facts {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(a.static)) {
		hash.Write(a.static[name])
	}
	hash.Write(a.Program)
	hash.Write([]byte(a.Version + a.script + a.page))
	id := fmt.Sprintf("%.6x", hash.Sum(nil))
	return facts{ID: id, Version: a.Version, Program: programName + "?" + id, Manual: manualName + "?" + id,
		PackedSize: len(a.Program), FirstSize: a.first, Digest: a.digest[:]}
}

// RuntimeScript declares newGo(host), which makes Go's runtime with a global object of its own.
func RuntimeScript(wasmExec string) string {
	return "const realGlobal = globalThis;\nfunction newGo(host) {\n" +
		"const globalThis = { window: realGlobal, host, Object, Array, Uint8Array, Date, crypto, performance, TextEncoder, TextDecoder };\n" +
		wasmExec + "\nconst fs = globalThis.fs;\nreturn new globalThis.Go();\n}\n"
}

func (a *App) loader(f facts) []byte {
	return []byte("(() => {\n\"use strict\";\n" + f.declaration() + a.script + a.page + "})();\n")
}

// Packed is the app with its program compressed, which takes some seconds.
func (a *App) Packed() *App {
	first := pack(a.Program[:a.first])
	packed := *a
	packed.first = len(first)
	packed.Program = append(first, pack(a.Program[a.first:])...)
	return &packed
}

func pack(data []byte) []byte {
	var file bytes.Buffer
	// The level is valid, and writing to memory cannot fail. Higher ones take longer and save little.
	w := lzma.NewWriterSizeLevel(&file, int64(len(data)), 4)
	_, _ = w.Write(data)
	_ = w.Close()
	return file.Bytes()
}

// BeforeFirstScreen counts the bytes that the first screen waits for, from a server that compresses nothing.
func (a *App) BeforeFirstScreen() int {
	return a.first + len(a.loader(a.facts())) + len(a.static["index.html"]) + len(a.static["page.css"])
}

// Static is for any web server. The page unpacks the program itself, so no headers are needed.
func (a *App) Static() Files {
	files, f := maps.Clone(a.static), a.facts()
	files["quadrat.js"], files[programName] = a.loader(f), a.Program
	f.Files = []string{"quadrat.js", "page.css", "icon.svg", "manifest.json", "icon-192.png", "icon-512.png", f.Program, f.Manual}
	files["sw.js"] = append([]byte(f.declaration()), a.static["sw.js"]...)
	return files
}

// Served is for package web: Static, and beside each text file its gzipped form.
func (a *App) Served() Files {
	files := a.Static()
	for name, data := range maps.Clone(files) {
		if utf8.Valid(data) {
			files[name+".gz"] = gzipped(data)
		}
	}
	return files
}

// Single is the whole app as one HTML file.
func (a *App) Single() []byte {
	script, style := string(a.loader(a.facts())), string(a.static["page.css"])
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	policy := "default-src 'none'; script-src " + digest(script) + " 'wasm-unsafe-eval'; style-src " + digest(style) +
		"; worker-src blob:; img-src blob: data: https: http:; base-uri 'none'; form-action 'none'"
	return []byte(strings.NewReplacer(
		`href="icon.svg"`, `href="data:image/svg+xml;base64,`+base64.StdEncoding.EncodeToString(a.static["icon.svg"])+`"`,
		`<link rel="manifest" href="manifest.json">`, `<meta http-equiv="Content-Security-Policy" content="`+policy+`">`,
		`<link rel="stylesheet" href="page.css">`, "<style>"+style+"</style>",
		`<script src="quadrat.js"></script>`, "<script>"+script+"</script>",
		"</body>", inline("quadrat-program", a.Program)+inline("quadrat-manual", a.static[manualName])+
			`<script type="text/plain" id="quadrat-notices">`+"\n"+string(a.Notices())+"</script>\n</body>",
	).Replace(string(a.static["index.html"])))
}

func inline(id string, data []byte) string {
	return `<script type="application/octet-stream" id="` + id + `">` + base64.StdEncoding.EncodeToString(data) + "</script>\n"
}

// Notices is the credits and licences of all that is shipped.
func (a *App) Notices() []byte { return a.static[NoticesName] }

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	// The level is valid, and writing to memory cannot fail.
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}
