package charset

import "syscall/js"

// decodeAsian borrows the browser's decoders, since the tables would be a large download.
func decodeAsian(name string, data []byte) string {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return js.Global().Get("TextDecoder").New(name).Call("decode", array).String()
}
