package workspace

import (
	"errors"
	"slices"
	"testing"

	"quadrat/engine/project"
)

// stored is a tab whose project, "lakes", has one file and is saved.
func stored() (*tab, *Document) {
	page := newBrowser().newTab()
	d := page.library.Current()
	rename(d, "lakes")
	setFile(d, "lakes.csv", "x,y")
	page.settle()
	return page, d
}

func openInNewTab(t *testing.T, b *browser, id string) (page *tab, d *Document, claimed bool) {
	t.Helper()
	page = b.newTab()
	d, err := page.library.Load(id)
	if err != nil {
		t.Fatal(err)
	}
	page.library.Open(d)
	return page, d, page.library.Claim()
}

func TestChangesShareASaveAndNoneIsMissed(t *testing.T) {
	page := newBrowser().newTab()
	d := page.library.Current()
	if d.SaveStatus() != "" || page.library.Unsaved() {
		t.Errorf("an empty project is %q", d.SaveStatus())
	}
	setFile(d, "lakes.csv", "old")
	setFile(d, "lakes.csv", "x,y")
	if d.SaveStatus() != "Saving…" || !page.library.Unsaved() {
		t.Errorf("a changed project is %q", d.SaveStatus())
	}
	page.duringSave = func() { rename(d, "late") }
	if page.settle(); page.saves != 2 || d.SaveStatus() != "Saved" || page.library.Unsaved() {
		t.Errorf("after %d saves it is %q", page.saves, d.SaveStatus())
	}
	_, again, _ := openInNewTab(t, page.browser, d.ID())
	file, _ := again.File("lakes.csv")
	if again.Name != "late" || string(again.Contents(file)) != "x,y" || len(page.blobs[d.ID()]) != 1 {
		t.Errorf("it reopens as %q, with %q", again.Name, page.blobs[d.ID()])
	}
}

func TestAProjectThatCannotBeSavedStaysInMemory(t *testing.T) {
	page := newBrowser().newTab()
	page.fault = errors.New("the disk is full")
	l := page.library
	d := l.Current()
	rename(d, "lakes")
	if page.settle(); d.SaveStatus() != "Not saved" || d.SaveFault() == nil {
		t.Errorf("it is %q", d.SaveStatus())
	}
	l.Open(l.New(project.Project{}, nil))
	if list, _ := l.List(); l.Aside(d.ID()) != d || !l.Unsaved() || len(list) != 1 || list[0].Name != "lakes" {
		t.Errorf("after it was closed the list is %v", list)
	}
	page.fault = nil
	d.SaveSoon()
	if page.settle(); l.Aside(d.ID()) != nil || l.Unsaved() || page.saved[d.ID()].Name != "lakes" {
		t.Errorf("with room again the store has %v", page.saved)
	}
}

func TestDeletingAnUnsavedProjectLeavesNothingToLose(t *testing.T) {
	page, d := stored()
	page.fault = errors.New("the disk is full")
	rename(d, "ponds")
	page.settle()
	l := page.library
	l.Open(l.New(project.Project{}, nil))
	if err := l.Delete(d.ID()); err != nil {
		t.Fatal(err)
	}
	if list, _ := l.List(); len(list) != 0 || l.Unsaved() {
		t.Errorf("the list is %v", list)
	}
}

func TestNoTabOverwritesAnothersWork(t *testing.T) {
	for _, claimsWork := range []bool{true, false} {
		first, original := stored()
		if !claimsWork {
			clear(first.claims)
		}
		second, d, claimed := openInNewTab(t, first.browser, original.ID())
		if claimed == claimsWork {
			t.Errorf("the second tab's claim gave %v", claimed)
		}
		if !claimsWork { // Then only the revision shows the conflict.
			original.SaveSoon()
			first.settle()
		}
		key := d.Key()
		rename(d, "ponds")
		second.settle()
		if first.saved[original.ID()].Name != "lakes" || first.saved[d.ID()].Name != "ponds (copy)" {
			t.Errorf("the store has %d projects, and the first is %q", len(first.saved), first.saved[original.ID()].Name)
		}
		if !slices.Equal(second.copies, []string{"ponds (copy)"}) || d.Key() != key || d.Unsaved() {
			t.Errorf("the user was told of %q, and the copy is %q", second.copies, d.SaveStatus())
		}
	}
}

func TestAProjectDeletedElsewhereIsStoredAgain(t *testing.T) {
	page, d := stored()
	id := d.ID()
	delete(page.saved, id)
	if page.library.Restore("another") || !page.library.Restore(id) {
		t.Error("it restores other projects, or not this one")
	}
	if page.settle(); page.saved[id].Name != "lakes" || page.copies != nil {
		t.Errorf("the store has %v", page.saved)
	}
}

func TestADamagedProjectIsRefused(t *testing.T) {
	page, d := stored()
	file, _ := d.File("lakes.csv")
	page.blobs[d.ID()][file.Checksum] = []byte("x,z")
	if _, err := page.library.Load(d.ID()); err == nil {
		t.Error("it opened")
	}
}

func TestADownloadIsRememberedUntilTheProjectChanges(t *testing.T) {
	page, d := stored()
	if when, _ := d.Downloaded(); !when.IsZero() {
		t.Errorf("it was downloaded at %v", when)
	}
	var packed []byte
	if err := d.Download(func(data []byte) { packed = data }); err != nil {
		t.Fatal(err)
	}
	if p, _, err := project.Unpack("lakes.quadrat", packed, nil); err != nil || p.Name != "lakes" {
		t.Errorf("the file holds %q, with %v", p.Name, err)
	}
	clear(page.claims)
	later, d, _ := openInNewTab(t, page.browser, d.ID())
	if when, changed := d.Downloaded(); when.IsZero() || changed {
		t.Errorf("at the next visit it was downloaded at %v, and changed is %v", when, changed)
	}
	rename(d, "ponds")
	later.settle()
	if _, changed := d.Downloaded(); !changed {
		t.Error("a saved change is taken to be in the file")
	}
}
