package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
)

func TestServer(t *testing.T) {
	server, err := NewServer(fstest.MapFS{"index.html": {Data: []byte("plain")}, "index.html.gz": {Data: []byte("packed")},
		"quadrat.bin": {Data: []byte("program")}, "quadrat.js": {}, "README.md": {}}, "https://intranet.example")
	if err != nil {
		t.Fatal(err)
	}
	ask := func(method, path string, headers ...string) *httptest.ResponseRecorder {
		request, answer := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
		for i := 0; i < len(headers); i += 2 {
			request.Header.Set(headers[i], headers[i+1])
		}
		server.ServeHTTP(answer, request)
		return answer
	}
	packed := ask("GET", "/", "Accept-Encoding", "br, gzip;q=0.5")
	tag := packed.Header().Get("ETag")
	for _, c := range []struct {
		answer            *httptest.ResponseRecorder
		status            int
		body, header, has string
	}{
		{packed, http.StatusOK, "packed", "Content-Encoding", "gzip"},
		{ask("GET", "/", "Accept-Encoding", "gzip;q=0", "If-None-Match", tag), http.StatusOK, "plain", "Content-Type", "text/html"},
		{ask("GET", "/", "Accept-Encoding", "gzip", "If-None-Match", tag), http.StatusNotModified, "", "Cache-Control", "no-cache"},
		{ask("GET", "/quadrat.bin?1", "Accept-Encoding", "gzip"), http.StatusOK, "program", "Content-Type", "application/octet-stream"},
		{ask("GET", "/quadrat.js"), http.StatusOK, "", "Content-Type", "text/javascript"},
		{ask("GET", "/README.md"), http.StatusNotFound, "404", "Content-Security-Policy", "frame-ancestors https://intranet.example"},
		{ask("POST", "/"), http.StatusMethodNotAllowed, "only", "Allow", "GET"},
	} {
		if got := c.answer; got.Code != c.status || !strings.Contains(got.Body.String(), c.body) || !strings.Contains(got.Header().Get(c.header), c.has) {
			t.Errorf("got %d %q %v, want %d %q with %s %q", got.Code, got.Body, got.Header(), c.status, c.body, c.header, c.has)
		}
	}
}

func TestAServerWithoutTheAppSaysHowToBuildIt(t *testing.T) {
	if _, err := NewServer(fstest.MapFS{}, ""); err == nil || !strings.Contains(err.Error(), "make run") {
		t.Errorf("got %v", err)
	}
}
