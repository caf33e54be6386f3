// Package web holds the built app and serves it. The sources are in static.
package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed built
var built embed.FS

// Built is the app as `make site` wrote it: its files, and NAME.gz for those that gzip helps.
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
	".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png", ".bin": "application/octet-stream",
	".txt": "text/plain; charset=utf-8",
}

type asset struct {
	data []byte
	tag  string
}

// Server serves files from memory, gzipped to those who accept that.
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
	names, err := fs.Glob(files, "*")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		s.assets["/"+name] = asset{data, fmt.Sprintf(`"%.12x"`, sha256.Sum256(data))}
	}
	if _, found := s.assets["/index.html"]; !found {
		return nil, errors.New("the app was not built into this program: build it with `make run` or `make install`")
	}
	return s, nil
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", s.policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "strict-origin-when-cross-origin")
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	file, found := s.assets[name]
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "This server only hands out files.", http.StatusMethodNotAllowed)
		return
	case !found || contentTypes[path.Ext(name)] == "":
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	header.Set("Cache-Control", "no-cache")
	header.Set("Vary", "Accept-Encoding")
	// The files are public, and pages of other origins embed them.
	header.Set("Access-Control-Allow-Origin", "*")
	if packed, found := s.assets[name+".gz"]; found && acceptsGzip(r.Header.Get("Accept-Encoding")) {
		header.Set("Content-Encoding", "gzip")
		file = packed
	}
	header.Set("ETag", file.tag)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(file.data))
}

func acceptsGzip(accepted string) bool {
	for coding := range strings.SplitSeq(strings.ReplaceAll(accepted, " ", ""), ",") {
		if name, quality, weighted := strings.Cut(coding, ";q="); strings.EqualFold(name, "gzip") {
			return !weighted || strings.Trim(quality, "0.") != ""
		}
	}
	return false
}
