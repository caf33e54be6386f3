//go:build js

// Package storage keeps projects in IndexedDB.
//
// The database "quadrat", version 1, has three stores: "projects" holds {id, name, time, revision,
// manifest} by id; "blobs" holds bytes by [id, checksum]; and "preferences" holds text by name.
package storage

import (
	"errors"
	"strings"
	"syscall/js"
	"time"

	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/engine/project"
	"quadrat/internal/page/browser"
)

// Store is one app's workbench.Store.
type Store struct {
	database js.Value
	// claimed is the project whose lock is held, and release gives it up.
	claimed string
	release js.Value
	// deletions is the channel on which tabs tell each other what they delete.
	deletions js.Value
}

// List returns the stored projects.
func (s *Store) List() (list []workbench.Saved, err error) {
	err = s.transact("readonly", func(t transaction) error {
		records, err := wait(t.store(projects).Call("getAll"))
		if err == nil {
			for _, record := range browser.Items(records) {
				list = append(list, saved(record))
			}
		}
		return err
	})
	return list, err
}

func saved(record js.Value) workbench.Saved {
	return workbench.Saved{ID: record.Get("id").String(), Name: record.Get("name").String(), Revision: record.Get("revision").Int(),
		Time: time.UnixMilli(int64(record.Get("time").Float())), Manifest: []byte(record.Get("manifest").String())}
}

// Load returns one project with its blobs.
func (s *Store) Load(id string) (found workbench.Saved, blobs project.Blobs, err error) {
	blobs = project.Blobs{}
	err = s.transact("readonly", func(t transaction) error {
		record, keys := t.store(projects).Call("get", id), t.store(blobStore).Call("getAllKeys", blobsOf(id))
		// Requests finish in order, so the last one's end is the end of all.
		contents, err := wait(t.store(blobStore).Call("getAll", blobsOf(id)))
		if err != nil {
			return err
		}
		if record.Get("result").IsUndefined() {
			return problem.New("that project is no longer in this browser").Fix("It may have been deleted in another tab.")
		}
		found = saved(record.Get("result"))
		for i, key := range browser.Items(keys.Get("result")) {
			blobs[key.Index(1).String()] = browser.Bytes(contents.Index(i))
		}
		return nil
	})
	return found, blobs, err
}

// Save stores a project in one transaction, writing only the blobs that are new.
func (s *Store) Save(next workbench.Saved, blobs project.Blobs) error {
	return s.transact("readwrite", func(t transaction) error {
		record := t.store(projects).Call("get", next.ID)
		keys, err := wait(t.store(blobStore).Call("getAllKeys", blobsOf(next.ID)))
		if err != nil {
			return err
		}
		revision := 0
		if old := record.Get("result"); old.Truthy() {
			revision = old.Get("revision").Int()
		}
		if revision != next.Revision-1 {
			return workbench.ErrConflict
		}
		stored := map[string]bool{}
		for _, key := range browser.Items(keys) {
			sum := key.Index(1).String()
			if _, stored[sum] = blobs[sum]; !stored[sum] {
				t.store(blobStore).Call("delete", key)
			}
		}
		for sum, data := range blobs {
			if !stored[sum] {
				t.store(blobStore).Call("put", browser.Array(data), []any{next.ID, sum})
			}
		}
		t.store(projects).Call("put", map[string]any{"id": next.ID, "name": next.Name, "time": next.Time.UnixMilli(),
			"revision": next.Revision, "manifest": string(next.Manifest)}, next.ID)
		return nil
	})
}

// Delete removes a project.
func (s *Store) Delete(id string) error {
	err := s.transact("readwrite", func(t transaction) error {
		t.store(projects).Call("delete", id)
		t.store(blobStore).Call("delete", blobsOf(id))
		return nil
	})
	if err == nil && s.deletions.Truthy() {
		s.deletions.Call("postMessage", id)
	}
	return err
}

// Recall returns a preference, or "". A reloaded tab goes back to its own place, and a new tab to the
// last of any.
func (s *Store) Recall(key string) (value string) {
	if value = inTab("getItem", "quadrat "+key); value != "" {
		return value
	}
	_ = s.transact("readonly", func(t transaction) error {
		found, err := wait(t.store(preferences).Call("get", key))
		value = browser.Text(found)
		return err
	})
	return value
}

// Remember keeps a preference if it can.
func (s *Store) Remember(key, value string) {
	put := func(t transaction) error {
		t.store(preferences).Call("put", value, key)
		return nil
	}
	if !strings.HasPrefix(key, workbench.PlaceKey) {
		_ = s.transact("readwrite", put)
		return
	}
	// The tab keeps its place too, so no screen need wait for the disk.
	inTab("setItem", "quadrat "+key, value)
	_, _ = s.begin("readwrite", put)
}

// Claim takes a Web Lock, which the browser frees when the tab closes or crashes. Where there are no
// locks, as over plain HTTP, the revisions alone keep tabs from overwriting each other.
func (s *Store) Claim(id string) bool {
	locks := browser.Window().Get("navigator").Get("locks")
	if s.claimed == id || !locks.Truthy() {
		return true
	}
	if s.release.Truthy() {
		s.release.Invoke()
	}
	release, err := browser.Await(js.Global().Get("host").Call("lock", lockName(id)))
	if s.claimed, s.release = "", release; release.Truthy() {
		s.claimed = id
	}
	return err != nil || release.Truthy()
}

// explain says what a failure of the database means for the user.
func explain(err error) error {
	fault, thrown := errors.AsType[*browser.Fault](err)
	switch {
	case !thrown:
		return err
	case fault.Name == "QuotaExceededError":
		return problem.New("this browser's storage is full, so the project is not saved").Fix("Delete projects that you no longer need.")
	case fault.Name == "VersionError":
		return problem.New("a newer Quadrat has stored projects in this browser, and this one leaves them alone").Fix("Use the newer one.")
	}
	return problem.New("this browser does not let Quadrat store projects (%s)", fault.Name).Fix("Allow this site to store data.")
}
