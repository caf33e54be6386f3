package workspace

import (
	"maps"
	"slices"

	"quadrat/engine/job"
	"quadrat/engine/project"
)

const undoDepth = 100

type history struct {
	undo, redo []project.Project
	// steps counts the steps of undo that were ever made.
	steps int
}

// Change makes next the project, as one step that can be undone.
func (d *Document) Change(next project.Project) {
	h := &d.history
	h.undo = append(h.undo[max(0, len(h.undo)-undoDepth+1):], d.Project)
	h.redo = nil
	h.steps++
	d.Amend(next)
	d.catchUpSoon()
}

// ChangeForGood is Change for what others now depend on. Undo goes no further back.
func (d *Document) ChangeForGood(next project.Project) {
	d.Change(next)
	d.history.undo = nil
}

// Amend makes next the project without a step of undo: it belongs to the change that came before.
func (d *Document) Amend(next project.Project) {
	d.adopt(next)
	d.SaveSoon()
}

func (d *Document) adopt(next project.Project) {
	d.Project = next
	d.staleness.follow(next)
	d.forgetUnused()
	d.library.events.Changed()
}

// Together makes all that an action changes one step of undo.
func (d *Document) Together(action func()) {
	h := &d.history
	before := h.steps
	action()
	if extra := min(h.steps-before, len(h.undo)) - 1; extra > 0 {
		h.undo = h.undo[:len(h.undo)-extra]
		h.steps = before + 1
	}
}

// CanUndo reports whether there is a step to go back to.
func (d *Document) CanUndo() bool { return len(d.history.undo) > 0 }

// CanRedo reports whether there is an undone step to make again.
func (d *Document) CanRedo() bool { return len(d.history.redo) > 0 }

// Undo goes one step back, and reports whether there was one.
func (d *Document) Undo() bool { return d.travel(&d.history.undo, &d.history.redo) }

// Redo is the reverse of Undo.
func (d *Document) Redo() bool { return d.travel(&d.history.redo, &d.history.undo) }

func (d *Document) travel(from, to *[]project.Project) bool {
	last := len(*from) - 1
	if last < 0 {
		return false
	}
	next := (*from)[last]
	*from = (*from)[:last]
	*to = append(*to, d.Project)
	d.Amend(next)
	d.catchUpSoon()
	return true
}

// FixSites records that a survey's sites have left the page. Undo and redo then reach only the states that have
// those very sites, and find them fixed there too.
func (d *Document) FixSites(survey string, sites project.File) {
	fixed := func(p project.Project) project.Project {
		then := p.Survey(survey)
		then.Fixed = true
		return p.WithSurvey(then)
	}
	withTheSites := func(states []project.Project) (kept []project.Project) {
		for _, p := range slices.Backward(states) {
			if then, _ := p.File(sites.Name); then.Checksum != sites.Checksum {
				break
			}
			kept = append(kept, fixed(p))
		}
		slices.Reverse(kept)
		return kept
	}
	d.history.undo = withTheSites(d.history.undo)
	d.history.redo = withTheSites(d.history.redo)
	d.Amend(fixed(d.Project))
}

// forgetUnused frees what was decoded from files and results that are gone, and their bytes too once
// no undo or redo leads back to them.
func (d *Document) forgetUnused() {
	used := map[string]bool{}
	mark := func(p project.Project) {
		for _, sum := range p.Checksums() {
			used[sum] = true
		}
	}
	mark(d.Project)
	maps.DeleteFunc(d.results, func(sum string, _ *job.Result) bool { return !used[sum] })
	maps.DeleteFunc(d.opened, func(_ string, o *Opened) bool { return !used[o.Checksum] })
	for _, p := range slices.Concat(d.history.undo, d.history.redo) {
		if len(used) >= len(d.blobs) {
			return
		}
		mark(p)
	}
	maps.DeleteFunc(d.blobs, func(sum string, _ []byte) bool { return !used[sum] })
}
