//go:build js

package main

import (
	"context"
	"strings"
	"syscall/js"

	"quadrat/cmd/wasm/storage"
	"quadrat/cmd/wasm/workers"
	"quadrat/components"
	"quadrat/components/dom"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/base/later"
	"quadrat/internal/page/browser"
)

// page is the workbench.Host of one app.
type page struct {
	*dom.Root
	*workers.Pool
	// announce is a JavaScript function of an event's name, the command and the result as JSON bytes.
	announce js.Value
	// stopWatching is nil unless the position is being followed.
	stopWatching func()
}

// mount starts an app in an element, and returns the functions by which the script steers it.
func mount(pool *workers.Pool, element, settings js.Value) map[string]any {
	host := &page{Root: dom.NewRoot(element), Pool: pool, announce: settings.Get("announce")}
	app := workbench.New(host, &storage.Store{}, components.Tools(), configOf(settings))
	host.Mount(app.Render)
	host.Go(func() { _ = later.Wait() }) // Maps are then drawn again, with their background.
	started := make(chan struct{})
	host.Go(func() {
		app.Start()
		close(started)
		settings.Call("started")
	})
	return map[string]any{
		"unsaved": js.FuncOf(func(js.Value, []js.Value) any { return app.Unsaved() }),
		"load": browser.Listener(func(file js.Value) {
			host.Go(func() {
				<-started
				app.Load(dom.File(file))
			})
		}),
		"offerUpgrade": browser.Listener(func(reload js.Value) {
			host.Go(func() { app.OfferUpgrade(func() { reload.Invoke() }) })
		}),
	}
}

func configOf(settings js.Value) workbench.Config {
	text := func(name string) string { return browser.Text(settings.Get(name)) }
	config := workbench.Config{Key: text("key"), Example: text("example"), CRS: text("crs"), Embedded: settings.Get("embedded").Truthy()}
	for _, step := range strings.Fields(strings.ReplaceAll(strings.ToLower(text("steps")), ",", " ")) {
		config.Steps = append(config.Steps, workbench.Step(step))
	}
	if address := text("preload"); address != "" {
		folder, _, _ := strings.Cut(address, "?")
		name := browser.Window().Call("unescape", folder[strings.LastIndex(folder, "/")+1:]).String()
		config.Preload = &ui.File{Name: name, Read: func() ([]byte, error) {
			buffer, err := browser.Await(js.Global().Get("host").Call("fetchBytes", address))
			if err != nil {
				return nil, problem.New("it could not be fetched (%v)", err).In(address).Fix("Check the address, or load the file by hand.")
			}
			return browser.Bytes(buffer), nil
		}}
	}
	return config
}

func (p *page) Compute(ctx context.Context, call job.Call, watch workbench.Watch) ([]byte, error) {
	return p.Pool.Compute(ctx, workers.Task{Call: call, Progress: watch.Progress, Forecast: watch.Forecast, Partial: watch.Partial})
}

func (p *page) Raster(picture svg.Picture) ([]byte, error) {
	buffer, err := browser.Await(js.Global().Get("host").Call("raster", browser.Array(picture.File())))
	if err != nil {
		return nil, problem.New("the browser could not make a PNG file (%v)", err).Fix("Download the SVG file instead.")
	}
	return browser.Bytes(buffer), nil
}

func (p *page) Manual() ([]byte, error) {
	buffer, err := browser.Await(js.Global().Get("host").Call("manual"))
	if err != nil {
		return nil, err
	}
	return browser.Bytes(buffer), nil
}

func (p *page) Download(name string, data []byte) {
	js.Global().Get("host").Call("download", name, browser.Array(data))
}

func (p *page) Announce(event, command string, result *job.Result) {
	if p.announce.Truthy() {
		p.announce.Invoke(event, command, browser.Array(result.JSON()))
	}
}

func (p *page) Pause() { _, _ = browser.Await(js.Global().Get("host").Call("pause")) }

// FromDisk reports whether the page has no web address.
func (p *page) FromDisk() bool {
	return !strings.HasPrefix(browser.Window().Get("location").Get("origin").String(), "http")
}
