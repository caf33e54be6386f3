//go:build js

package storage

import (
	"slices"
	"syscall/js"

	"quadrat/components/workbench"
	"quadrat/internal/page/browser"
)

var _ workbench.Keeper = (*Store)(nil)

// Persist asks the browser never to clear the database by itself. Firefox puts that to the user.
func (s *Store) Persist(answer func(granted bool)) {
	manager := browser.Window().Get("navigator").Get("storage")
	if !manager.Truthy() || !manager.Get("persist").Truthy() { // As over plain HTTP.
		answer(false)
		return
	}
	go func() {
		granted, err := browser.Await(manager.Call("persist"))
		answer(err == nil && granted.Truthy())
	}()
}

// OpenElsewhere looks for another tab's Claim.
func (s *Store) OpenElsewhere(id string) bool {
	locks := browser.Window().Get("navigator").Get("locks")
	if s.claimed == id || !locks.Truthy() {
		return false
	}
	state, err := browser.Await(locks.Call("query"))
	return err == nil && slices.ContainsFunc(browser.Items(state.Get("held")), func(lock js.Value) bool {
		return lock.Get("name").String() == lockName(id)
	})
}

func lockName(id string) string { return "quadrat " + id }

// OnDeleted hears of the projects that other tabs delete, which covers those that hold no lock.
func (s *Store) OnDeleted(react func(id string)) {
	s.deletions = browser.Window().Get("BroadcastChannel").New("quadrat deleted")
	s.deletions.Set("onmessage", browser.Listener(func(message js.Value) { react(browser.Text(message.Get("data"))) }))
}

// inTab calls a method of sessionStorage, which is this tab's alone and outlasts a reload.
func inTab(method string, args ...any) (value string) {
	var blocked error
	defer browser.Catch(&blocked)
	return browser.Text(browser.Window().Get("sessionStorage").Call(method, args...))
}
