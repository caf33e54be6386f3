package workbench

import (
	"cmp"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
)

// document is an open project, with its history and all that the screens have made of it.
type document struct {
	project.Project
	blobs      project.Blobs
	undo, redo []project.Project
	// changes counts the steps of undo that were ever made.
	changes int

	// id changes when the project becomes a copy, and key never does.
	id, key  string
	revision int
	// dirty is set by a change and cleared when its saving starts.
	dirty, saving bool
	saveFault     error
	// elsewhere is set when another tab had the project open first.
	elsewhere bool
	// riskSeen is set when the user has put off downloading the project file.
	riskSeen   bool
	downloaded download

	// survey is the ID of the one that the user chose, or nil. Analyses has the chosen step, by the first
	// of its tool and survey.
	survey   *string
	analyses map[string]string
	// behind is Project.Behind. Corrected is set by a change and cleared when the quick steps start on it.
	behind                map[string]string
	corrected, catchingUp bool
	// causes has, for each file that was made again, the correction that led to that.
	causes map[string]string

	opened  map[string]*Opened
	results map[string]*job.Result
	screens map[string]*screenState
}

const undoDepth = 100

func newDocument(p project.Project, blobs project.Blobs) *document {
	if blobs == nil {
		blobs = project.Blobs{}
	}
	return &document{Project: p, blobs: blobs, id: newID(), key: newID(), behind: p.Behind(), analyses: map[string]string{}, causes: map[string]string{},
		opened: map[string]*Opened{}, results: map[string]*job.Result{}, screens: map[string]*screenState{}}
}

func newID() string { return strconv.FormatUint(rand.Uint64(), 36) }

func (d *document) unsaved() bool { return d.dirty || d.saving || d.saveFault != nil }

func (d *document) result(run project.Run) *job.Result {
	if d.results[run.Result] == nil {
		d.results[run.Result], _ = wire.DecodeResult(d.blobs[run.Result]) // It was checked when the project opened.
	}
	return d.results[run.Result]
}

// change makes next the project, as one step that can be undone.
func (a *App) change(d *document, next project.Project) {
	d.undo, d.redo = append(d.undo[max(0, len(d.undo)-undoDepth+1):], d.Project), nil
	d.changes++
	a.become(d, next)
	a.catchUpSoon(d)
}

// Together makes all that an action changes one step of undo.
func (v *View) Together(action func()) {
	d := v.app.doc
	before := d.changes
	action()
	if extra := min(d.changes-before, len(d.undo)) - 1; extra > 0 {
		d.undo, d.changes = d.undo[:len(d.undo)-extra], before+1
	}
}

// travel moves one step from one side of the history to the other.
func (a *App) travel(from, to *[]project.Project) {
	if n := len(*from); n > 0 {
		next := (*from)[n-1]
		*from, *to = (*from)[:n-1], append(*to, a.doc.Project)
		for _, screen := range a.doc.screens {
			screen.fault = nil
		}
		a.become(a.doc, next)
		a.catchUpSoon(a.doc)
	}
}

func (a *App) become(d *document, next project.Project) {
	d.Project, d.behind = next, next.Behind()
	if len(d.behind) == 0 {
		clear(d.causes)
	}
	d.forgetUnused()
	a.changes++
	a.saveSoon(d)
}

// forgetUnused frees what was decoded from files and results that are gone, and their bytes too once
// no undo or redo leads back to them.
func (d *document) forgetUnused() {
	used := map[string]bool{}
	mark := func(p project.Project) {
		for _, sum := range p.Checksums() {
			used[sum] = true
		}
	}
	mark(d.Project)
	maps.DeleteFunc(d.results, func(sum string, _ *job.Result) bool { return !used[sum] })
	maps.DeleteFunc(d.opened, func(_ string, o *Opened) bool { return !used[o.Checksum] })
	for _, p := range slices.Concat(d.undo, d.redo) {
		if len(used) >= len(d.blobs) {
			return
		}
		mark(p)
	}
	maps.DeleteFunc(d.blobs, func(sum string, _ []byte) bool { return !used[sum] })
}

func (a *App) saveSoon(d *document) {
	if d.dirty = true; d.saving {
		return
	}
	d.saving = true
	a.host.Go(func() {
		for d.dirty {
			d.dirty = false
			d.saveFault = a.save(d)
		}
		d.saving = false
		a.others = slices.DeleteFunc(a.others, func(other *document) bool { return !other.unsaved() })
	})
}

func (a *App) save(d *document) error {
	err := ErrConflict
	if !d.elsewhere {
		err = a.write(d)
	}
	if errors.Is(err, ErrConflict) {
		d.id, d.revision, d.elsewhere = newID(), 0, false
		d.Name += " (copy)"
		a.tell("This project is also in use in another tab, so your changes here go into a copy, “" + d.Name + "”. Both are under Projects.")
		err = a.write(d)
	}
	if err != nil {
		return problem.From(err).Fix("Your work is still here. Download the project file to keep it.")
	}
	return nil
}

func (a *App) write(d *document) error {
	if d.revision == 0 && d == a.doc {
		a.store.Claim(d.id)
		a.rememberPlace()
	}
	err := a.store.Save(Saved{ID: d.id, Name: d.title(), Time: time.Now(), Revision: d.revision + 1, Manifest: d.Marshal()}, d.needed())
	if err == nil {
		d.revision++
		a.askToPersist()
	}
	return err
}

// needed is the blobs of the project as it now is, which stay whole while it goes on changing.
func (d *document) needed() project.Blobs {
	needed := project.Blobs{}
	for _, sum := range d.Checksums() {
		needed[sum] = d.blobs[sum]
	}
	return needed
}

func (d *document) title() string { return cmp.Or(d.Name, "Untitled project") }
