//go:build !js

// Package e2e drives the built app in a real Chromium. Set SHOTS to a folder to keep screenshots.
// Its tests are all left out under -short.
package e2e

import (
	"context"
	"flag"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"testing"
	"testing/fstest"

	"quadrat/internal/build/site"
	"quadrat/internal/testkit/chromium"
	"quadrat/web"
)

// What all tests share.
var (
	app        *site.App
	appHandler http.Handler
	firstTab   context.Context
)

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		return
	}
	var err error
	if app, err = site.Build(".."); err != nil {
		log.Fatal(err)
	}
	files := fstest.MapFS{}
	for name, data := range app.Served() {
		files[name] = &fstest.MapFile{Data: data}
	}
	if appHandler, err = web.NewServer(files, ""); err != nil {
		log.Fatal(err)
	}
	var stop func()
	if firstTab, stop, err = chromium.Start(""); err != nil {
		log.Fatal(err)
	}
	code := m.Run()
	stop()
	os.Exit(code)
}

// origins are those already served. The system hands a freed port out again, and the browser would then
// reopen an earlier test's project.
var origins sync.Map

// serve gives a handler an origin of its own, and so an empty storage.
func serve(t testing.TB, handler http.Handler) *httptest.Server {
	server := httptest.NewServer(handler)
	if _, used := origins.LoadOrStore(server.URL, true); used {
		defer server.Close()
		return serve(t, handler)
	}
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server
}

// openApp shows the first screen in a new tab of 1366 by 768 pixels.
func openApp(t testing.TB) *tab {
	t.Helper()
	p := newTab(firstTab, t)
	p.visit(serve(t, appHandler).URL)
	return p
}

// openExample is openApp, and then a click on an example.
func openExample(t testing.TB, id string) *tab {
	t.Helper()
	p := openApp(t)
	p.click("[data-example=" + id + "]")
	return p
}
