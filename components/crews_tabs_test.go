package components

import (
	"strings"
	"testing"

	"quadrat/engine/project"
	"quadrat/internal/crew"
)

func (p *page) sample(id, secchi string) {
	p.t.Helper()
	p.click("[data-site=" + id + "]")
	p.click("[data-status=Sampled]")
	p.typeInto("secchi", secchi)
	p.press("Back to the list")
}

func sentFile(t *testing.T, p *page) crew.File {
	t.Helper()
	f, err := crew.Read("sent.csv", p.sendResults())
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestTwoTabsKeepOneSetOfEntries(t *testing.T) {
	store := newFakeStore()
	blank := plannedCrews(t, "1").downloaded("Crew file for Crew A")
	given, _ := crew.Read("a.csv", blank)
	first := onPhone(t, store, blank)
	second := openPage(t, store, "")
	first.sample(given.Sites[0].ID, "1")
	first.expect("[data-risk]", "1 site", "seven days")
	second.sample(given.Sites[1].ID, "2")

	// A card that was left open builds on what the other tab has typed there since.
	first.click("[data-site=" + given.Sites[1].ID + "]")
	second.sample(given.Sites[1].ID, "2.5")
	first.typeInto("notes", "windy")
	second.sample(given.Sites[2].ID, "3")

	f := sentFile(t, first)
	for k, want := range []string{"Sampled||1|", "Sampled||2.5|windy", "Sampled||3|"} {
		if got := strings.Join(f.Form.Agreed(f.Sites[k]), "|"); got != want {
			t.Errorf("%s has %s, want %s", f.Sites[k].ID, got, want)
		}
	}
	second.sample(given.Sites[3].ID, "4")
	second.expect("[data-send]", "Send 1")
	if sentFile(t, second).Visited() != 4 || second.all("[data-risk]") != nil || len(store.saved) != 1 {
		t.Errorf("there are %d projects, and the second tab says %s", len(store.saved), second.says())
	}
}

func TestABoxIsDrawnWithItsLastKeystrokeWhileStorageIsRead(t *testing.T) {
	store := newFakeStore()
	phone := openPage(t, store, "")
	phone.upload("frame", "crew.csv", plannedCrews(t, "1").downloaded("Crew file for Crew A"))
	phone.openNextSite()
	phone.click("[data-status=Sampled]")
	drawn := ""
	store.duringList = func() {
		phone.typeInto("secchi", "31")
		drawn = phone.one("[name=secchi]").attributes["value"]
	}
	phone.typeInto("secchi", "3")
	if kept := phone.one("[name=secchi]").attributes["value"]; drawn != "31" || kept != "31" {
		t.Errorf("the box was drawn with %q, and has %q", drawn, kept)
	}
}

func TestEntriesThatAnEarlierReleaseSplitAreSent(t *testing.T) {
	blank := plannedCrews(t, "1").downloaded("Crew file for Crew A")
	given, _ := crew.Read("a.csv", blank)
	store, apart := newFakeStore(), newFakeStore()
	phone := onPhone(t, store, blank)
	phone.sample(given.Sites[0].ID, "1")
	onPhone(t, apart, blank).sample(given.Sites[1].ID, "2")

	copied := apart.saved[given.Key()]
	p, err := project.Unmarshal(copied.Manifest)
	if err != nil {
		t.Fatal(err)
	}
	key := "visit " + given.Sites[1].ID
	p.Settings["crew"][key] = strings.Trim(p.Settings["crew"][key], "[]")
	copied.ID = "copy"
	copied.Name += " (copy)"
	copied.Manifest = p.Marshal()
	store.saved["copy"] = copied
	store.blobs["copy"] = apart.blobs[given.Key()]
	if n := sentFile(t, phone).Visited(); n != 2 {
		t.Errorf("the file has %d sites", n)
	}
}
