package storage

import (
	"errors"
	"reflect"
	"strings"
	"syscall/js"
	"testing"
	"time"

	"quadrat/components/workbench"
	"quadrat/engine/project"
	"quadrat/internal/page/browser"
)

// script runs the body of an async function.
func script(t *testing.T, body string) js.Value {
	t.Helper()
	value, err := browser.Await(browser.Window().Call("eval", "(async () => {"+body+"})()"))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// emptyStore stands for a tab of a browser that has stored nothing. Any further Store is another tab.
func emptyStore(t *testing.T) *Store {
	script(t, `sessionStorage.clear();
		await new Promise((resolve) => { indexedDB.deleteDatabase("quadrat").onsuccess = resolve; })`)
	return &Store{}
}

// fake replaces a method for the length of a test. The replacement may call real.
func fake(t *testing.T, method, replacement string) {
	restore := script(t, "const real = "+method+"; "+method+" = "+replacement+"; return () => { "+method+" = real; }")
	t.Cleanup(func() { restore.Invoke() })
}

func revision(id string, number int) workbench.Saved {
	return workbench.Saved{
		ID:       id,
		Name:     "Étangs",
		Revision: number,
		Time:     time.UnixMilli(1_800_000_000_000 + int64(number)),
		Manifest: []byte(`{"name":"Étangs"}`),
	}
}

func save(t *testing.T, s *Store, next workbench.Saved, blobs project.Blobs) {
	t.Helper()
	if err := s.Save(next, blobs); err != nil {
		t.Fatal(err)
	}
}

// wantStored loads the project in another tab.
func wantStored(t *testing.T, want workbench.Saved, wantBlobs project.Blobs) {
	t.Helper()
	got, blobs, err := (&Store{}).Load(want.ID)
	if err != nil || !reflect.DeepEqual(got, want) || !reflect.DeepEqual(blobs, wantBlobs) {
		t.Errorf("loaded %v with %v (%v), want %v with %v", got, blobs, err, want, wantBlobs)
	}
}

func wantError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("the error is %v, and should say %q", err, phrase)
	}
}

func TestProjectsAreKeptApart(t *testing.T) {
	s := emptyStore(t)
	first := project.Blobs{"0a": {0, 255}, "ff": {1}}
	second := project.Blobs{"0a": {0, 255}}
	save(t, s, revision("p", 1), first)
	save(t, s, revision("p2", 1), second)
	wantStored(t, revision("p", 1), first)
	if err := s.Delete("p"); err != nil {
		t.Fatal(err)
	}
	wantStored(t, revision("p2", 1), second)
	_, _, err := s.Load("p")
	wantError(t, err, "no longer in this browser")
	if list, err := s.List(); err != nil || !reflect.DeepEqual(list, []workbench.Saved{revision("p2", 1)}) {
		t.Errorf("the list is %v (%v)", list, err)
	}
	// A blob left behind would pass for this one, which has its key.
	again := project.Blobs{"ff": {2}}
	save(t, s, revision("p", 1), again)
	wantStored(t, revision("p", 1), again)
}

func TestASaveWritesOnlyNewBlobsAndDropsUnusedOnes(t *testing.T) {
	s := emptyStore(t)
	save(t, s, revision("p", 1), project.Blobs{"kept": {1}, "dropped": {2}})
	save(t, s, revision("p", 2), project.Blobs{"kept": {9}, "added": {3}})
	wantStored(t, revision("p", 2), project.Blobs{"kept": {1}, "added": {3}})
}

func TestATabCannotSaveOverAnothersWork(t *testing.T) {
	s := emptyStore(t)
	theirs := project.Blobs{"theirs": {1}}
	save(t, s, revision("p", 1), nil)
	save(t, &Store{}, revision("p", 2), theirs)
	for _, stale := range []workbench.Saved{revision("p", 1), revision("p", 2), revision("deleted", 2)} {
		if err := s.Save(stale, project.Blobs{"mine": {2}}); !errors.Is(err, workbench.ErrConflict) {
			t.Errorf("saving revision %d of %s gives %v", stale.Revision, stale.ID, err)
		}
	}
	wantStored(t, revision("p", 2), theirs)
}

func TestAFailedSaveLeavesTheLastOneWhole(t *testing.T) {
	for phrase, failure := range map[string]string{
		"storage is full": `throw new DOMException("", "QuotaExceededError")`,
		"AbortError":      `real.call(this, value, key).onsuccess = () => this.transaction.abort()`,
	} {
		t.Run(phrase, func(t *testing.T) {
			s := emptyStore(t)
			old := project.Blobs{"old": {1}}
			save(t, s, revision("p", 1), old)
			// The record is written last, when the blobs have been changed already.
			fake(t, "IDBObjectStore.prototype.put", `function (value, key) {
				if (this.name !== "projects") return real.call(this, value, key); `+failure+`}`)
			wantError(t, s.Save(revision("p", 2), project.Blobs{"new": {2}}), phrase)
			wantStored(t, revision("p", 1), old)
		})
	}
}

func TestABrowserThatForbidsStorageIsExplained(t *testing.T) {
	s := emptyStore(t)
	for _, method := range []string{"IDBFactory.prototype.open", "Storage.prototype.getItem", "Storage.prototype.setItem"} {
		fake(t, method, `() => { throw new DOMException("", "SecurityError"); }`)
	}
	wantError(t, s.Save(revision("p", 1), nil), "does not let Quadrat store projects (SecurityError)")
	s.Remember(workbench.PlaceKey, "draw")
	if s.Recall(workbench.PlaceKey) != "" || s.KeptFile("map") != nil {
		t.Error("something was recalled")
	}
}

func TestANewerQuadratMayUpgradeTheDatabase(t *testing.T) {
	s := emptyStore(t)
	save(t, s, revision("p", 1), nil)
	script(t, `await new Promise((resolve, reject) => {
		const request = indexedDB.open("quadrat", 2);
		request.onblocked = () => reject(new Error("the store kept its connection"));
		request.onsuccess = () => resolve(request.result.close());
	})`)
	wantError(t, s.Save(revision("p", 2), nil), "a newer Quadrat")
}

func TestATabRecallsItsOwnPlaceAndANewTabTheLast(t *testing.T) {
	s := emptyStore(t)
	s.Remember(workbench.PlaceKey, "draw")
	t.Run("another tab moves on", func(t *testing.T) {
		fake(t, "Storage.prototype.setItem", "() => {}")
		(&Store{}).Remember(workbench.PlaceKey, "report")
	})
	if got := s.Recall(workbench.PlaceKey); got != "draw" {
		t.Errorf("the tab goes back to %q", got)
	}
	script(t, "sessionStorage.clear()")
	if got := (&Store{}).Recall(workbench.PlaceKey); got != "report" {
		t.Errorf("a new tab goes to %q", got)
	}
}

func TestPreferencesAndFilesOutlastTheTab(t *testing.T) {
	s := emptyStore(t)
	s.Remember("author", "Water Division")
	if err := s.KeepFile("map", []byte{0, 1}); err != nil {
		t.Fatal(err)
	}
	next := &Store{}
	if next.Recall("author") != "Water Division" || string(next.KeptFile("map")) != "\x00\x01" {
		t.Errorf("the next tab has %q and %v", next.Recall("author"), next.KeptFile("map"))
	}
}

func TestOneTabAtATimeHoldsAProject(t *testing.T) {
	js.Global().Get("host").Set("lock", script(t, `const held = new Set();
		return async (name) => held.has(name) ? null : (held.add(name), () => held.delete(name))`))
	first := &Store{}
	second := &Store{}
	for k, step := range []struct {
		tab  *Store
		id   string
		want bool
	}{{first, "p", true}, {first, "p", true}, {second, "p", false}, {first, "q", true}, {second, "p", true}} {
		if step.tab.Claim(step.id) != step.want {
			t.Errorf("claim %d, of %s, should give %v", k+1, step.id, step.want)
		}
	}
}

func TestOtherTabsHearOfADeletion(t *testing.T) {
	s := emptyStore(t)
	heard := make(chan string, 2)
	s.OnDeleted(func(string) { heard <- "its own" })
	(&Store{}).OnDeleted(func(id string) { heard <- id })
	if err := s.Delete("p"); err != nil {
		t.Fatal(err)
	}
	if got := <-heard; got != "p" {
		t.Errorf("a tab heard of %s", got)
	}
}
