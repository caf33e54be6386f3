package workspace

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"quadrat/compute/problem"
	"quadrat/engine/project"
)

// storage is how a document stands with the Store.
type storage struct {
	id       string
	revision int
	// dirty is set by a change and cleared when its saving starts.
	dirty, saving bool
	fault         error
	// elsewhere is set when another tab had the project open first.
	elsewhere bool
	// downloaded is when the project file was last downloaded, and downloadedRevision what it held.
	downloaded         time.Time
	downloadedRevision int
}

// ID is what the project is stored under. It changes when the project becomes a copy.
func (d *Document) ID() string { return d.storage.id }

// Unsaved reports whether closing the page now would lose some of this project.
func (d *Document) Unsaved() bool {
	return d.storage.dirty || d.storage.saving || d.storage.fault != nil
}

// Saving reports whether a save is under way.
func (d *Document) Saving() bool { return d.storage.saving }

// SaveFault is why the last save failed, or nil.
func (d *Document) SaveFault() error { return d.storage.fault }

// SaveStatus says in a word or two whether the project is stored.
func (d *Document) SaveStatus() string {
	switch {
	case d.storage.fault != nil:
		return "Not saved"
	case d.Unsaved():
		return "Saving…"
	case d.storage.revision > 0:
		return "Saved"
	}
	return ""
}

// SaveSoon saves in the background. Changes that are made meanwhile go into one more save.
func (d *Document) SaveSoon() {
	s, l := &d.storage, d.library
	if s.dirty = true; s.saving {
		return
	}
	s.saving = true
	l.host.Go(func() {
		for s.dirty {
			s.dirty = false
			s.fault = d.save()
		}
		s.saving = false
		l.aside = slices.DeleteFunc(l.aside, func(other *Document) bool { return !other.Unsaved() })
	})
}

func (d *Document) save() error {
	s := &d.storage
	err := ErrConflict
	isShared := d.sharing.unite != nil
	if !s.elsewhere || isShared {
		err = d.write()
	}
	for isShared && errors.Is(err, ErrConflict) && d.rejoin() {
		err = d.write()
	}
	if errors.Is(err, ErrConflict) {
		s.id = newID()
		s.revision = 0
		s.elsewhere = false
		d.Name += copySuffix
		d.library.events.Copied(d.Name)
		err = d.write()
	}
	if err != nil {
		return problem.From(err).Fix("Your work is still here. Download the project file to keep it.")
	}
	return nil
}

func (d *Document) write() error {
	s, l := &d.storage, d.library
	if s.revision == 0 && d == l.open {
		l.store.Claim(s.id)
		l.events.Claimed()
	}
	saved := Saved{ID: s.id, Name: d.Title(), Time: time.Now(), Revision: s.revision + 1, Manifest: d.Marshal()}
	if err := l.store.Save(saved, d.needed()); err != nil {
		return err
	}
	s.revision = saved.Revision
	l.events.Stored()
	return nil
}

const downloadKey = "downloaded "

// Download packs the project file, hands it to deliver, and remembers that for later visits.
func (d *Document) Download(deliver func(data []byte)) error {
	s := &d.storage
	now, revision := time.Now(), s.revision
	data, err := project.Pack(d.Project, d.needed(), d.library.host.Pause)
	if err != nil {
		return err
	}
	deliver(data)
	s.downloaded = now
	s.downloadedRevision = revision
	d.library.store.Remember(downloadKey+s.id, fmt.Sprint(now.Unix(), " ", revision))
	return nil
}

// Downloaded is when the project file was last downloaded, or zero, and whether the project has changed since.
func (d *Document) Downloaded() (when time.Time, changed bool) {
	return d.storage.downloaded, d.storage.downloadedRevision != d.storage.revision || d.Unsaved()
}

func (d *Document) recallDownload() {
	s := &d.storage
	var seconds int64
	if _, err := fmt.Sscan(d.library.store.Recall(downloadKey+s.id), &seconds, &s.downloadedRevision); err == nil {
		s.downloaded = time.Unix(seconds, 0)
	}
}
