//go:build !unix

package room

import "runtime"

// available holds WebAssembly to the 4 GB that it can address. Windows pages to disk instead.
func available(bytes int) bool {
	var held runtime.MemStats
	runtime.ReadMemStats(&held)
	return runtime.GOARCH != "wasm" || held.Sys+uint64(bytes) < 4<<30
}
