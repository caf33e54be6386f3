package workspace

import (
	"context"
	"maps"
	"slices"
	"strings"

	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
)

// browser is the storage that its tabs share. It keeps the contract of workbench.Store.
type browser struct {
	saved       map[string]Saved
	blobs       map[string]project.Blobs
	preferences map[string]string
	claims      map[*tab]string
	saves       int
	// fault, unless nil, is the answer to every save, and duringSave happens while the next one is under way.
	fault      error
	duringSave func()
}

func newBrowser() *browser {
	return &browser{saved: map[string]Saved{}, blobs: map[string]project.Blobs{},
		preferences: map[string]string{}, claims: map[*tab]string{}}
}

// tab is a Store and a Host with a library. Its background tasks wait for settle.
type tab struct {
	*browser
	library    *Library
	tasks      []func()
	copies     []string
	fellBehind func(d *Document)
}

func (b *browser) newTab() *tab {
	t := &tab{browser: b, fellBehind: func(*Document) {}}
	t.library = NewLibrary(t, t, Events{
		Changed: func() {}, Claimed: func() {}, Stored: func() {},
		FellBehind: func(d *Document) { t.fellBehind(d) },
		Copied:     func(name string) { t.copies = append(t.copies, name) },
	})
	return t
}

func (t *tab) Go(task func()) { t.tasks = append(t.tasks, task) }
func (t *tab) Pause()         {}

func (t *tab) settle() {
	for len(t.tasks) > 0 {
		task := t.tasks[0]
		t.tasks = t.tasks[1:]
		task()
	}
}

func (t *tab) Claim(id string) bool {
	delete(t.claims, t)
	if slices.Contains(slices.Collect(maps.Values(t.claims)), id) {
		return false
	}
	t.claims[t] = id
	return true
}

func (b *browser) List() ([]Saved, error) { return slices.Collect(maps.Values(b.saved)), nil }

func (b *browser) Load(id string) (Saved, project.Blobs, error) { return b.saved[id], b.blobs[id], nil }

func (b *browser) Save(saved Saved, blobs project.Blobs) error {
	if meanwhile := b.duringSave; meanwhile != nil {
		b.duringSave = nil
		meanwhile()
	}
	switch {
	case b.fault != nil:
		return b.fault
	case b.saved[saved.ID].Revision != saved.Revision-1:
		return ErrConflict
	}
	b.saved[saved.ID] = saved
	b.blobs[saved.ID] = blobs
	b.saves++
	return nil
}

func (b *browser) Delete(id string) error {
	delete(b.saved, id)
	return nil
}

func (b *browser) Recall(key string) string   { return b.preferences[key] }
func (b *browser) Remember(key, value string) { b.preferences[key] = value }

func rename(d *Document, name string) {
	next := d.Project
	next.Name = name
	d.Change(next)
}

func setFile(d *Document, name, text string) { d.Change(d.WithContents(name, []byte(text))) }

// outcomeOf is a step that reads one file, and writes its text and the step's name to step.csv.
func outcomeOf(d *Document, step, input string) *Outcome {
	from, _ := d.File(input)
	data := []byte(string(d.Contents(from)) + " " + step)
	made := project.File{Name: step + ".csv", Checksum: project.Checksum(data, nil), MadeBy: step}
	result := &job.Result{Seed: string(data)}
	encoded := wire.EncodeResult(result)
	run := project.Run{Tool: step, Command: "join", Inputs: map[string]project.File{job.MainInput: from},
		Output: made.Name, Result: project.Checksum(encoded, nil)}
	return &Outcome{Run: run, Result: result, Made: []project.File{made},
		Blobs: project.Blobs{made.Checksum: data, run.Result: encoded}}
}

// catchUp repeats the wanted steps with outcomeOf, and lists those that it tried.
func catchUp(ctx context.Context, d *Document, wanted string, faults map[string]error) (tried string, err error) {
	err = d.CatchUp(ctx, func(step string) bool { return strings.Contains(wanted, step) }, func(old project.Run) error {
		tried += old.Tool
		if faults[old.Tool] == nil {
			d.Amend(d.WithOutcome(outcomeOf(d, old.Tool, old.Inputs[job.MainInput].Name)))
		}
		return faults[old.Tool]
	})
	return tried, err
}
