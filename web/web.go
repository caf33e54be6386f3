// Package web holds the built app and serves it. The sources are in static.
package web

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"
)

//go:embed built
var built embed.FS

// Built is the app as `make site` wrote it: every file gzipped, with .gz after its name.
func Built() fs.FS {
	files, _ := fs.Sub(built, "built") // The name is valid.
	return files
}

// Policy lets the app load only its own files, and images from anywhere, for the map tiles that a
// user may ask for.
const Policy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; connect-src 'self'; " +
	"style-src 'self'; img-src 'self' blob: data: https: http:; manifest-src 'self'; base-uri 'none'; form-action 'none'"

var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png", ".wasm": "application/wasm",
}

type asset struct {
	packed []byte
	digest string
}

// Server serves gzipped files as they are to those who accept that.
type Server struct {
	assets map[string]asset
	policy string
}

// NewServer serves files laid out as in Built. Ancestors lists who may put the app in an iframe, as
// the policy's frame-ancestors does; "" allows all.
func NewServer(files fs.FS, ancestors string) (*Server, error) {
	s := &Server{assets: map[string]asset{}, policy: Policy}
	if ancestors != "" {
		s.policy += "; frame-ancestors " + ancestors
	}
	names, err := fs.Glob(files, "*.gz")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		packed, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		s.assets["/"+strings.TrimSuffix(name, ".gz")] = asset{packed, fmt.Sprintf("%.12x", sha256.Sum256(packed))}
	}
	index, found := s.assets["/index.html"]
	if !found {
		return nil, errors.New("the app was not built into this program: build it with `make run` or `make install`")
	}
	s.assets["/"] = index
	return s, nil
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", s.policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "strict-origin-when-cross-origin")
	file, found := s.assets[r.URL.Path]
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "This server only hands out files.", http.StatusMethodNotAllowed)
		return
	case !found:
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", contentTypes[cmp.Or(path.Ext(r.URL.Path), ".html")])
	header.Set("Cache-Control", "no-cache")
	header.Set("Vary", "Accept-Encoding")
	// The files are public, and pages of other origins embed them.
	header.Set("Access-Control-Allow-Origin", "*")
	body, tag := file.packed, file.digest+"-gzip"
	if acceptsGzip(r.Header.Get("Accept-Encoding")) {
		header.Set("Content-Encoding", "gzip")
	} else {
		var err error
		if body, err = unpack(body); err != nil {
			http.Error(w, "The file is damaged.", http.StatusInternalServerError)
			return
		}
		tag = file.digest
	}
	header.Set("ETag", strconv.Quote(tag))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}

func acceptsGzip(accepted string) bool {
	for coding := range strings.SplitSeq(strings.ReplaceAll(accepted, " ", ""), ",") {
		if name, quality, weighted := strings.Cut(coding, ";q="); strings.EqualFold(name, "gzip") {
			return !weighted || strings.Trim(quality, "0.") != ""
		}
	}
	return false
}

func unpack(packed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
