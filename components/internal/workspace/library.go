package workspace

import (
	"errors"
	"maps"
	"slices"
	"time"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// Saved is a project as the browser stores it.
type Saved struct {
	ID, Name string
	Time     time.Time
	// Revision counts the saves, so that one tab cannot overwrite another's.
	Revision int
	Manifest []byte
}

// ErrConflict is a Store's answer when another tab has saved or deleted the project meanwhile.
var ErrConflict = errors.New("the project was changed in another tab")

// Store keeps projects between visits.
type Store = StoreOf[Saved]

// StoreOf is a Store for any spelling of Saved, since package workbench has released a type of its own.
type StoreOf[S any] interface {
	List() ([]S, error)
	Load(id string) (S, project.Blobs, error)
	// Save stores the project and just these blobs, wholly or not at all. What is stored must be at
	// the revision before.
	Save(saved S, blobs project.Blobs) error
	Delete(id string) error
	// Claim marks the project as open here, in place of the last one. It is false when the project
	// is open elsewhere.
	Claim(id string) bool
	// Recall and Remember keep small preferences. Losing one is harmless, so they do not fail.
	Recall(key string) string
	Remember(key, value string)
}

// Host runs tasks in the background, on the one thread that all share, and pauses long work.
type Host interface {
	Go(task func())
	Pause()
}

// Events tell the owner of a Library what its documents do. None may be nil.
type Events struct {
	// Changed follows every change to a project.
	Changed func()
	// FellBehind is called in the background after a change has put results out of date. See CatchUp.
	FellBehind func(d *Document)
	// Claimed comes when the open project's ID becomes this tab's, and Stored when a project is known to be stored.
	Claimed, Stored func()
	// Copied tells that another tab has the project, so that changes now go into a copy of that name.
	Copied func(name string)
}

// Library has the open project, and the way to all the others.
type Library struct {
	// Persistent is set once the browser has agreed never to clear the Store by itself.
	Persistent bool

	store  Store
	host   Host
	events Events
	open   *Document
	// aside are the projects that were closed before they were safely stored.
	aside []*Document
}

// NewLibrary returns a library in which an empty project is open.
func NewLibrary(store Store, host Host, events Events) *Library {
	l := &Library{store: store, host: host, events: events}
	l.open = l.New(project.Project{}, nil)
	return l
}

// New makes a document that is neither open nor stored yet.
func (l *Library) New(p project.Project, blobs project.Blobs) *Document {
	d := &Document{
		Project: p, library: l, key: newID(),
		blobs: project.Blobs{}, opened: map[string]*Opened{}, results: map[string]*job.Result{},
		storage:   storage{id: newID()},
		staleness: staleness{behind: p.Behind(), causes: map[string]string{}},
	}
	maps.Copy(d.blobs, blobs)
	return d
}

// NewWithID makes an empty document that will be stored under an ID, which has no spaces.
func (l *Library) NewWithID(id string) *Document {
	d := l.New(project.Project{}, nil)
	d.storage.id = id
	return d
}

// Current is the open project.
func (l *Library) Current() *Document { return l.open }

// Aside is the project of that ID if it waits in memory to be stored, and else nil.
func (l *Library) Aside(id string) *Document {
	if at := slices.IndexFunc(l.aside, func(d *Document) bool { return d.ID() == id }); at >= 0 {
		return l.aside[at]
	}
	return nil
}

// Load reads a stored project and checks that it is whole.
func (l *Library) Load(id string) (*Document, error) {
	saved, blobs, err := l.store.Load(id)
	if err != nil {
		return nil, err
	}
	p, err := project.Unmarshal(saved.Manifest)
	if err == nil {
		err = p.Verify(blobs, l.host.Pause)
	}
	if err != nil {
		return nil, problem.From(err).In(saved.Name)
	}
	d := l.New(p.Migrated(blobs), blobs)
	d.storage = storage{id: saved.ID, revision: saved.Revision}
	return d, nil
}

// Open makes d the open project. The last one stays in memory if it is not safely stored.
func (l *Library) Open(d *Document) {
	l.aside = slices.DeleteFunc(l.aside, func(other *Document) bool { return other == d })
	if l.open.Unsaved() && l.open != d {
		l.aside = append(l.aside, l.open)
	}
	l.open = d
}

// Claim marks the open project as this tab's. It is false when another tab was first, and changes then go into a copy.
func (l *Library) Claim() bool {
	d := l.open
	d.storage.elsewhere = !l.store.Claim(d.ID())
	if d.storage.downloaded.IsZero() {
		d.recallDownload()
	}
	if d.storage.revision > 0 {
		l.events.Stored()
	}
	l.events.Claimed()
	return !d.storage.elsewhere
}

// List has the stored projects, newest first, and then those that are only in memory, even if the Store fails.
func (l *Library) List() ([]Saved, error) {
	list, err := l.store.List()
	for _, d := range append([]*Document{l.open}, l.aside...) {
		if d.Unsaved() && !slices.ContainsFunc(list, func(s Saved) bool { return s.ID == d.ID() }) {
			list = append(list, Saved{ID: d.ID(), Name: d.Title()})
		}
	}
	slices.SortFunc(list, func(x, y Saved) int { return y.Time.Compare(x.Time) })
	return list, err
}

// Delete removes a project that is not open, from memory and from the Store.
func (l *Library) Delete(id string) error {
	l.aside = slices.DeleteFunc(l.aside, func(d *Document) bool { return d.ID() == id })
	return l.store.Delete(id)
}

// Restore answers another tab's deletion. If that was of the open project, it is stored again, so that "Saved" stays
// true, and the result is true.
func (l *Library) Restore(id string) bool {
	if l.open.ID() != id {
		return false
	}
	l.open.storage.revision = 0
	l.open.storage.elsewhere = false
	l.open.SaveSoon()
	return true
}

// Unsaved reports whether closing the page now would lose work.
func (l *Library) Unsaved() bool {
	return l.open.Unsaved() || slices.ContainsFunc(l.aside, (*Document).Unsaved)
}

// Link lets Of reach the open project through whatever embeds it, and gives that no exported method.
type Link struct{ library *Library }

// Link returns the library's Link.
func (l *Library) Link() Link { return Link{l} }

func (k Link) openProject() *Document { return k.library.open }

// Of is the project that is open behind a workbench.View.
func Of(view interface{ openProject() *Document }) *Document { return view.openProject() }
