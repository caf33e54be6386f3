//go:build js

// Wasm is the browser program. The script that loads it starts it as the page or as a worker, and
// hands it a `host` object to register with.
package main

import (
	"runtime"
	"syscall/js"

	"quadrat/cmd/wasm/workers"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/internal/base/later"
	"quadrat/internal/page/browser"
)

func main() {
	host := js.Global().Get("host")
	if host.Get("serve").Truthy() {
		host.Call("serve", workers.Serve())
		select {}
	}
	// Without ballast the page's heap is so small that opening a project waits for collections.
	ballast := make([]byte, 16<<20)
	defer runtime.KeepAlive(ballast)
	go supplyLater(host)
	pool := workers.NewPool(host.Get("spawn"), host.Get("workers").Int())
	host.Call("ready", map[string]any{
		"version": engine.Version,
		"run":     js.FuncOf(func(_ js.Value, args []js.Value) any { return runForScript(pool, args[0]) }),
		"mount":   js.FuncOf(func(_ js.Value, args []js.Value) any { return mount(pool, args[0], args[1]) }),
	})
	select {}
}

// supplyLater waits for the end of the download.
func supplyLater(host js.Value) {
	read, err := browser.Await(host.Call("later"))
	if err != nil {
		later.Supply(nil, problem.New("Quadrat could not download its background map and examples").
			Fix("Everything else works. Reload the page to try again."))
		return
	}
	later.Supply(func(name string) []byte { return browser.Bytes(read.Invoke(name)) }, nil)
}
