//go:build js

package main

import (
	"errors"
	"fmt"
	"strings"
	"syscall/js"

	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/internal/page/browser"
)

var _ workbench.Device = (*page)(nil)

func navigator() js.Value { return browser.Window().Get("navigator") }

func (p *page) WatchPosition(react func(lon, lat, accuracy float64, fault error)) {
	geolocation := navigator().Get("geolocation")
	if p.stopWatching != nil {
		p.stopWatching()
	}
	if p.stopWatching = nil; react == nil {
		return
	}
	if !geolocation.Truthy() || !browser.Window().Get("isSecureContext").Truthy() {
		react(0, 0, 0, problem.New("this browser gives no position to a page opened in this way"))
		return
	}
	found := browser.Listener(func(position js.Value) {
		at := position.Get("coords")
		react(at.Get("longitude").Float(), at.Get("latitude").Float(), at.Get("accuracy").Float(), nil)
		p.Redraw()
	})
	failed := browser.Listener(func(reason js.Value) {
		fault := problem.New("this device cannot find its position just now")
		if reason.Get("code").Equal(reason.Get("PERMISSION_DENIED")) {
			fault = problem.New("location is not allowed for this page")
		}
		react(0, 0, 0, fault)
		p.Redraw()
	})
	watch := geolocation.Call("watchPosition", found, failed, map[string]any{"enableHighAccuracy": true, "maximumAge": 10_000})
	p.stopWatching = func() {
		geolocation.Call("clearWatch", watch)
		found.Release()
		failed.Release()
	}
}

func shareable(name string, data []byte) map[string]any {
	file := browser.Window().Get("File").New([]any{browser.Array(data)}, name, map[string]any{"type": "text/csv"})
	return map[string]any{"files": []any{file}}
}

func (p *page) CanShare() bool {
	return navigator().Get("canShare").Truthy() && navigator().Call("canShare", shareable("crew.csv", nil)).Truthy()
}

func (p *page) Share(name string, data []byte) (bool, error) {
	_, err := browser.Await(navigator().Call("share", shareable(name, data)))
	if fault, thrown := errors.AsType[*browser.Fault](err); thrown && fault.Name != "AbortError" {
		return false, problem.New("the file could not be shared (%s)", fault.Name).Fix("Download it instead.")
	}
	return err == nil, nil
}

func (p *page) Copy(text string) error {
	if clipboard := navigator().Get("clipboard"); clipboard.Truthy() {
		if _, err := browser.Await(clipboard.Call("writeText", text)); err == nil {
			return nil
		}
	}
	return problem.New("this browser does not let the page copy").Fix("Press and hold the text to copy it.")
}

// NavigationLink is an address of RFC 5870, but for Apple's systems, which do not know those.
func (p *page) NavigationLink(lon, lat float64) string {
	place := fmt.Sprintf("%.6f,%.6f", lat, lon)
	if strings.Contains(browser.Text(navigator().Get("userAgent")), "Mac OS X") {
		return "maps://?daddr=" + place
	}
	return "geo:" + place + "?q=" + place
}

// Address is where the page was opened from, for the crews' hand-out.
func (p *page) Address() string {
	location := browser.Window().Get("location")
	return location.Get("origin").String() + location.Get("pathname").String()
}
