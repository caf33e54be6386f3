package workspace

import (
	"testing"

	"quadrat/engine/job"
	"quadrat/engine/project"
)

func TestTabsThatSaveAtOnceLoseNothingOfASharedProject(t *testing.T) {
	b := newBrowser()
	tabs := []*tab{b.newTab(), b.newTab()}
	for _, tab := range tabs {
		d := tab.library.NewWithID("shared")
		d.Share(func(own, other *Document) (project.Project, error) {
			return own.WithSettings("step", other.Settings["step"]), nil
		})
		tab.library.Open(d)
		tab.library.Claim()
	}
	enter := func(tab *tab, key string) {
		d := tab.library.Current()
		d.Amend(d.WithSettings("step", job.Options{key: "yes"}))
		tab.settle()
	}
	enter(tabs[0], "a")
	b.duringSave = func() { enter(tabs[0], "b") }
	enter(tabs[1], "c")
	enter(tabs[0], "d")
	stored, err := tabs[1].library.Load("shared")
	if err != nil || len(b.saved) != 1 || len(stored.Settings["step"]) != 4 {
		t.Fatalf("%d projects are stored, and the shared one is %+v: %v", len(b.saved), stored, err)
	}
	delete(b.saved, "shared")
	if enter(tabs[1], "e"); b.saved["shared"].Revision != 1 {
		t.Errorf("after a deletion, these are stored: %v", b.saved)
	}
}
