package workspace

import (
	"context"
	"errors"
	"maps"
	"testing"
)

// corrected has the steps a → b → c and x on one layer, which has then been corrected, and y on another.
func corrected(t *tab) *Document {
	d := t.library.Current()
	setFile(d, "lakes.csv", "wrong")
	setFile(d, "roads.csv", "roads")
	for _, step := range [][2]string{{"a", "lakes"}, {"b", "a"}, {"c", "b"}, {"x", "lakes"}, {"y", "roads"}} {
		d.Change(d.WithOutcome(outcomeOf(d, step[0], step[1]+".csv")))
	}
	setFile(d, "lakes.csv", "right")
	return d
}

func behind(d *Document) (steps string) {
	for _, step := range "abcxy" {
		if d.IsBehind(string(step)) {
			steps += string(step)
		}
	}
	return steps
}

func seedOf(d *Document, step string) string {
	run, _ := d.Run(step)
	return d.Result(run).Seed
}

func TestACorrectionFlowsForwardAndIsUndoneWithItsResults(t *testing.T) {
	d := corrected(newBrowser().newTab())
	if behind(d) != "abcx" {
		t.Fatalf("%q are behind", behind(d))
	}
	if tried, err := catchUp(t.Context(), d, "abcxy", nil); err != nil || tried != "abcx" || behind(d) != "" {
		t.Errorf("it tried %q with %v, and %q are behind", tried, err, behind(d))
	}
	if seedOf(d, "c") != "right a b c" {
		t.Errorf("the last step made %q", seedOf(d, "c"))
	}
	if d.Undo(); behind(d) != "" || seedOf(d, "c") != "wrong a b c" {
		t.Errorf("after one undo %q are behind, and the last step has %q", behind(d), seedOf(d, "c"))
	}
}

func TestTheCauseStaysTheUsersOwnFile(t *testing.T) {
	d := corrected(newBrowser().newTab())
	if tried, _ := catchUp(t.Context(), d, "ac", nil); tried != "a" {
		t.Errorf("it tried %q, though c rests on b, which is not wanted", tried)
	}
	if d.Cause("a") != "" || d.Cause("b") != "lakes.csv" || d.Cause("c") != "lakes.csv" {
		t.Errorf("the causes are %q, %q and %q", d.Cause("a"), d.Cause("b"), d.Cause("c"))
	}
}

func TestWhatRestsOnAFailedStepStaysBehind(t *testing.T) {
	d := corrected(newBrowser().newTab())
	faults := map[string]error{"b": errors.New("first"), "x": errors.New("second")}
	tried, err := catchUp(t.Context(), d, "abcxy", faults)
	if tried != "abx" || !errors.Is(err, faults["b"]) || behind(d) != "bcx" {
		t.Errorf("it tried %q with %v, and %q are behind", tried, err, behind(d))
	}
}

func TestCatchingUpStopsWhenCancelledOrClosed(t *testing.T) {
	page := newBrowser().newTab()
	d := corrected(page)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if tried, _ := catchUp(ctx, d, "abcxy", nil); tried != "" {
		t.Errorf("when cancelled it tried %q", tried)
	}
	page.library.Open(page.library.NewWithID("other"))
	if tried, _ := catchUp(t.Context(), d, "abcxy", nil); tried != "" {
		t.Errorf("when closed it tried %q", tried)
	}
}

func TestARunWaitsOnlyForWhatItReads(t *testing.T) {
	d := corrected(newBrowser().newTab())
	run, _ := d.Run("c")
	if got := d.BehindUnder(run); !maps.Equal(got, map[string]bool{"a": true, "b": true}) {
		t.Errorf("it waits for %v", got)
	}
}

func TestARepeatIsDroppedWhenTheUserWasFaster(t *testing.T) {
	for name, meanwhile := range map[string]func(d *Document){
		"":                func(d *Document) { rename(d, "another name") },
		"corrected again": func(d *Document) { setFile(d, "lakes.csv", "better still") },
		"undid it":        func(d *Document) { d.Undo() },
		"ran the step":    func(d *Document) { d.Change(d.WithOutcome(outcomeOf(d, "a", "roads.csv"))) },
	} {
		d := corrected(newBrowser().newTab())
		old, _ := d.Run("a")
		repeat := outcomeOf(d, "a", "lakes.csv").Run
		if meanwhile(d); d.Overtaken(old, repeat) != (name != "") {
			t.Errorf("%q: overtaken is %v", name, d.Overtaken(old, repeat))
		}
	}
}

func TestACorrectionDuringACatchUpGetsOneMore(t *testing.T) {
	page := newBrowser().newTab()
	d := corrected(page)
	setFile(d, "roads.csv", "new roads")
	rounds := 0
	page.fellBehind = func(d *Document) {
		if rounds++; rounds == 1 {
			setFile(d, "lakes.csv", "better still")
		}
	}
	if !d.CatchingUp() {
		t.Error("no catch-up is waiting")
	}
	if page.settle(); rounds != 2 || d.CatchingUp() {
		t.Errorf("there were %d rounds, and catching up is %v", rounds, d.CatchingUp())
	}
}
