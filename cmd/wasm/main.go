//go:build js

// Wasm is the browser program. The script that loads it starts it as the page or as a worker, and
// hands it a `host` object to register with.
package main

import (
	"syscall/js"

	"quadrat/cmd/wasm/workers"
	"quadrat/engine"
)

// ballast is never read. Without it the page's heap is so small that opening a project waits for collections.
var ballast []byte

func main() {
	host := js.Global().Get("host")
	if host.Get("serve").Truthy() {
		host.Call("serve", workers.Serve())
		select {}
	}
	ballast = make([]byte, 16<<20)
	pool := workers.NewPool(host.Get("spawn"), host.Get("workers").Int())
	host.Call("ready", map[string]any{
		"version": engine.Version,
		"run":     js.FuncOf(func(_ js.Value, args []js.Value) any { return runForScript(pool, args[0]) }),
		"mount":   js.FuncOf(func(_ js.Value, args []js.Value) any { return mount(pool, args[0], args[1]) }),
	})
	select {}
}
