//go:build js

package storage

import "quadrat/internal/page/browser"

// KeepFile stores a file that belongs to no project, such as the maps' background.
func (s *Store) KeepFile(key string, data []byte) error {
	return s.transact("readwrite", func(t transaction) error {
		t.store(preferences).Call("put", browser.Array(data), key)
		return nil
	})
}

// KeptFile returns what KeepFile stored, or nil.
func (s *Store) KeptFile(key string) (data []byte) {
	_ = s.transact("readonly", func(t transaction) error {
		found, err := wait(t.store(preferences).Call("get", key))
		if found.Truthy() {
			data = browser.Bytes(found)
		}
		return err
	})
	return data
}
