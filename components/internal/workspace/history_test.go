package workspace

import (
	"go/build"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/engine/project"
)

func emptyDocument() *Document { return newBrowser().newTab().library.Current() }

// namesBack undoes all that can be undone, and lists the project's name before and after each step.
func namesBack(d *Document) string {
	names := []string{d.Name}
	for d.Undo() {
		names = append(names, d.Name)
	}
	return strings.Join(names, ",")
}

func TestThePackageKnowsNoMarkup(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range pkg.Imports {
		if strings.HasPrefix(path, "quadrat/components") || strings.Contains(path, "gomponents") {
			t.Errorf("it imports %s", path)
		}
	}
}

func TestAChangeAfterAnUndoEndsTheRedo(t *testing.T) {
	d := emptyDocument()
	if d.CanUndo() || d.Undo() || d.Redo() {
		t.Error("an empty project has a history")
	}
	rename(d, "a")
	rename(d, "b")
	if d.Undo(); d.Name != "a" || !d.CanRedo() {
		t.Errorf("after an undo it is %q", d.Name)
	}
	if d.Redo(); d.Name != "b" || d.CanRedo() {
		t.Errorf("after a redo it is %q", d.Name)
	}
	d.Undo()
	rename(d, "c")
	if d.CanRedo() || namesBack(d) != "c,a," {
		t.Error("the undone change is still in the history")
	}
}

func TestWhatMakesAStepOfUndo(t *testing.T) {
	for name, c := range map[string]struct {
		act  func(d *Document)
		want string
	}{
		"changes made together": {func(d *Document) {
			d.Together(func() {
				rename(d, "b")
				d.Together(func() {
					rename(d, "c")
					rename(d, "d")
				})
				rename(d, "e")
			})
		}, "e,a,"},
		"an action that changes nothing": {func(d *Document) { d.Together(func() {}) }, "a,"},
		"an amendment":                   {func(d *Document) { d.Amend(project.Project{Name: "b"}) }, "b,"},
		"a change for good":              {func(d *Document) { d.ChangeForGood(project.Project{Name: "b"}) }, "b"},
		"a change for good among others": {func(d *Document) {
			d.Together(func() {
				d.ChangeForGood(project.Project{Name: "b"})
				rename(d, "c")
				rename(d, "d")
			})
		}, "d,b"},
	} {
		d := emptyDocument()
		rename(d, "a")
		c.act(d)
		if got := namesBack(d); got != c.want {
			t.Errorf("after %s, undo goes through %q, want %q", name, got, c.want)
		}
	}
}

func TestAFullHistoryDropsItsOldestSteps(t *testing.T) {
	d := emptyDocument()
	for k := range undoDepth + 20 {
		rename(d, strconv.Itoa(k))
	}
	if names := strings.Split(namesBack(d), ","); len(names) != undoDepth+1 || d.Name != "19" {
		t.Errorf("undo went through %d states, back to %q", len(names), d.Name)
	}
}

func TestUndoNeverTakesBackSitesThatHaveLeftThePage(t *testing.T) {
	d := emptyDocument()
	setFile(d, "sites.csv", "first draw")
	setFile(d, "sites.csv", "second draw")
	rename(d, "a")
	rename(d, "b")
	setFile(d, "sites.csv", "third draw")
	d.Undo()
	d.Undo()
	sites, _ := d.File("sites.csv")
	d.FixSites(project.FirstSurvey, sites)
	d.Undo()
	states := 0
	for more := true; more; more = d.Redo() {
		states++
		if now, _ := d.File("sites.csv"); !now.Same(sites) || !d.Survey(project.FirstSurvey).Fixed {
			t.Errorf("the state %q has other sites, or they are not fixed", d.Name)
		}
	}
	if got := namesBack(d); states != 3 || got != "b,a," {
		t.Errorf("%d states are left: %q", states, got)
	}
}

func TestBytesAreFreedWhenNoStepOrUndoNeedsThem(t *testing.T) {
	d := emptyDocument()
	held := func() (texts []string) {
		for data := range maps.Values(d.blobs) {
			texts = append(texts, string(data))
		}
		slices.Sort(texts)
		return texts
	}
	setFile(d, "f.csv", "1")
	setFile(d, "f.csv", "2")
	setFile(d, "f.csv", "3")
	third, _ := d.File("f.csv")
	d.KeepOpened(&Opened{File: third})
	if d.Undo(); !slices.Equal(held(), []string{"1", "2", "3"}) || d.Opened(third) != nil {
		t.Errorf("with an undo and a redo it holds %q, and has decoded %v", held(), d.Opened(third))
	}
	if rename(d, "a"); !slices.Equal(held(), []string{"1", "2"}) {
		t.Errorf("without the redo it holds %q", held())
	}
}
