//go:build js

package storage

import (
	"syscall/js"

	"quadrat/internal/page/browser"
)

// The object stores.
const (
	projects    = "projects"
	blobStore   = "blobs"
	preferences = "preferences"
)

var stores = []any{projects, blobStore, preferences}

type transaction struct{ js.Value }

func (t transaction) store(name string) js.Value { return t.Call("objectStore", name) }

func blobsOf(id string) js.Value {
	return browser.Window().Get("IDBKeyRange").Call("bound", []any{id, ""}, []any{id, "~"})
}

// transact commits what the body did, or none of it.
func (s *Store) transact(mode string, body func(transaction) error) error {
	ended, err := s.begin(mode, body)
	if err != nil || mode == "readonly" { // A body waits for all that it reads.
		return err
	}
	return explain(<-ended)
}

// begin does not wait for the commit. Later transactions see what this one wrote all the same.
func (s *Store) begin(mode string, body func(transaction) error) (ended <-chan error, err error) {
	defer func() { err = explain(err) }()
	defer browser.Catch(&err)
	if err := s.connect(); err != nil {
		return nil, err
	}
	t := transaction{s.database.Call("transaction", stores, mode, map[string]any{"durability": "strict"})}
	ended = settled(t.Value, "oncomplete", "onabort")
	attempt := func() (err error) {
		defer browser.Catch(&err)
		return body(t)
	}
	if err := attempt(); err != nil {
		t.abandon()
		return nil, err
	}
	return ended, nil
}

// abandon undoes the transaction, unless the browser has ended it already.
func (t transaction) abandon() {
	var alreadyEnded error
	defer browser.Catch(&alreadyEnded)
	t.Call("abort")
}

func (s *Store) connect() error {
	if s.database.Truthy() {
		return nil
	}
	request := browser.Window().Get("indexedDB").Call("open", "quadrat", 1)
	request.Set("onupgradeneeded", browser.Listener(func(js.Value) {
		for _, name := range stores {
			request.Get("result").Call("createObjectStore", name)
		}
	}))
	database, err := wait(request)
	if err != nil {
		return err
	}
	// Closing lets a newer version in another tab upgrade the database.
	disconnect := browser.Listener(func(js.Value) {
		database.Call("close")
		s.database = js.Undefined()
	})
	database.Set("onversionchange", disconnect)
	database.Set("onclose", disconnect)
	s.database = database
	return nil
}

// wait blocks for a request. The goroutine resumes inside the request's event, so its transaction
// is still active.
func wait(request js.Value) (js.Value, error) {
	if err := <-settled(request, "onsuccess", "onerror"); err != nil {
		return js.Undefined(), err
	}
	return request.Get("result"), nil
}

func settled(source js.Value, success, failure string) <-chan error {
	outcome := make(chan error, 1)
	var listener js.Func
	listener = browser.Listener(func(event js.Value) {
		listener.Release()
		switch reason := source.Get("error"); {
		case "on"+event.Get("type").String() == success:
			outcome <- nil
		case reason.Truthy():
			outcome <- &browser.Fault{Name: reason.Get("name").String(), Message: reason.Get("message").String()}
		default:
			outcome <- &browser.Fault{Name: "AbortError"}
		}
	})
	source.Set(success, listener)
	source.Set(failure, listener)
	return outcome
}
