//go:build js

// Package browser has the few conversions that all code at the JavaScript boundary needs.
package browser

import (
	"fmt"
	"syscall/js"
)

// Window is the global object of the page or worker. Go's own global is a private one, so that the
// runtime leaves nothing behind in an embedding page.
func Window() js.Value { return js.Global().Get("window") }

// Fault is an exception or a rejection.
type Fault struct{ Name, Message string }

func (f *Fault) Error() string { return f.Name + ": " + f.Message }

func faultOf(reason js.Value) *Fault {
	if reason.Type() != js.TypeObject {
		return &Fault{"Error", Window().Call("String", reason).String()}
	}
	return &Fault{reason.Get("name").String(), reason.Get("message").String()}
}

// Await blocks the goroutine until a promise settles.
func Await(promise js.Value) (js.Value, error) {
	var value js.Value
	settled := make(chan error, 1)
	kept := Listener(func(v js.Value) { value = v; settled <- nil })
	broken := Listener(func(reason js.Value) { settled <- faultOf(reason) })
	defer kept.Release()
	defer broken.Release()
	promise.Call("then", kept, broken)
	err := <-settled
	return value, err
}

// Promise runs a task in a goroutine. The task's second result, if not undefined, rejects it.
func Promise(task func() (value, rejection js.Value)) js.Value {
	start := js.FuncOf(func(_ js.Value, settle []js.Value) any {
		go func() {
			if value, rejection := task(); rejection.IsUndefined() {
				settle[0].Invoke(value)
			} else {
				settle[1].Invoke(rejection)
			}
		}()
		return nil
	})
	defer start.Release()
	return Window().Get("Promise").New(start)
}

// Listener makes a JavaScript function of one argument. It must not block.
func Listener(listen func(js.Value)) js.Func {
	return js.FuncOf(func(_ js.Value, args []js.Value) any {
		listen(append(args, js.Undefined())[0])
		return nil
	})
}

// Catch turns an exception thrown during the calling function into its error.
func Catch(err *error) {
	switch thrown := recover().(type) {
	case nil:
	case js.Error:
		*err = faultOf(thrown.Value)
	default:
		*err = fmt.Errorf("%v", thrown)
	}
}

// Array copies bytes out to a Uint8Array.
func Array(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

// Bytes copies a Uint8Array or an ArrayBuffer in.
func Bytes(source js.Value) []byte {
	if source.Get("buffer").IsUndefined() {
		source = js.Global().Get("Uint8Array").New(source)
	}
	data := make([]byte, source.Length())
	js.CopyBytesToGo(data, source)
	return data
}

// Items lists an array, or anything like one.
func Items(list js.Value) []js.Value {
	items := make([]js.Value, list.Length())
	for i := range items {
		items[i] = list.Index(i)
	}
	return items
}

// Text is a string's value, and "" for anything else.
func Text(v js.Value) string {
	if v.Type() != js.TypeString {
		return ""
	}
	return v.String()
}
