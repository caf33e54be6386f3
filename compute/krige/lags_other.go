//go:build !(go1.27 && goexperiment.simd && wasm)

package krige

func (h *histogram) between(one, other cloud) { h.betweenPlain(one, other) }
