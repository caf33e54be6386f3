package components

import (
	"bytes"
	"testing"

	"quadrat/components/ui"
	"quadrat/internal/crew"
)

func TestAListGoesFromTheFormToTheWeights(t *testing.T) {
	desk := plannedCrews(t, "1")
	desk.press("Add a list, as of trees or households")
	desk.expect(".results", "list has no name")
	desk.change("fish", "[name=list]")
	desk.change("length", "[data-detail=1]", "[name=Name]")
	desk.press("Add to the list’s measurements")
	desk.change("mass", "[data-detail=2]", "[name=Name]")
	desk.send(desk.one("[data-detail=2]", "[name=Required]"), "change", ui.Event{Value: "true"})
	if _, lines, _ := bytes.Cut(desk.downloaded("Field sheet for Crew A"),
		[]byte("The list of fish")); !bytes.Contains(lines, []byte("mass")) {
		t.Error("the field sheet has no lines for the list")
	}
	store := newFakeStore()
	phone := onPhone(t, store, desk.downloaded("Crew file for Crew A"))
	id := phone.openNextSite()
	phone.click("[data-status=Sampled]")
	phone.expect("[data-lacking]", "the list of fish")
	for _, length := range []string{"11", "99", "13"} {
		phone.click("[data-add]")
		phone.typeInto("length", length)
		phone.typeInto("mass", "2")
	}
	phone.press("No. 2: 99 · 2")
	phone.press("Yes, remove it")
	phone.click("[data-add]")
	phone.typeInto("length", "15")

	phone = openPage(t, store, "")
	phone.expect("[data-lacking]", "mass of no. 3")
	phone.click("[data-send]")
	phone.expect("dialog", "Required entries are missing at "+id)
	phone.press("Download the file")
	phone.typeInto("mass", "3")
	phone.press("Back to the list")
	phone.openNextSite()
	phone.click("[data-status=Sampled]")
	phone.press("No fish here")

	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "a.csv", phone.sendResults())
	sites := desk.lastTable("sites")
	var lengths, fish float64
	for i, count := range sites.Find("members").Values {
		if fish += count; count > 0 {
			lengths += sites.Find("length").Values[i]
		}
	}
	if sites.Len() != 4 || fish != 3 || lengths != 39 {
		t.Errorf("the weights have %d rows, with %v fish that measure %v", sites.Len(), fish, lengths)
	}
}

func TestASelectionCannotBeDrawnAgain(t *testing.T) {
	desk := plannedCrews(t, "1")
	desk.press("Add a list, as of trees or households")
	desk.change("households", "[name=list]")
	desk.change("nets", "[data-detail=1]", "[name=Name]")
	desk.change("2", "[name=take]")
	desk.send(desk.one("[data-background]", "input"), "change", ui.Event{Value: "true"})
	blank := desk.downloaded("Crew file for Crew A")
	if given, err := crew.Read("a.csv", blank); err != nil || len(given.Background) != 1 {
		t.Fatalf("the file has no background: %v", err)
	}
	store := newFakeStore()
	phone := onPhone(t, store, blank)
	id := phone.openNextSite()
	other := openPage(t, store, "")
	count := func(p *page, text string) string {
		p.click("[data-status=Sampled]")
		p.typeInto("list_total", text)
		p.click("[data-select]")
		return p.one("[data-selection]").says()
	}
	phone.click("[data-status=Sampled]")
	phone.expect("[data-lacking]", "the count of households")
	first := count(phone, "87")
	phone.press("Clear the status")
	for way, again := range map[string]string{"clearing": count(phone, "87"), "another tab": count(other, " 87"),
		"reloading": count(openPage(t, store, ""), "087"), "nonsense": count(phone, "-3"), "a detour": func() string {
			count(other, "88")
			return count(phone, "87")
		}()} {
		if again != first {
			t.Errorf("after %s, %q became %q", way, first, again)
		}
	}
	phone.send(phone.all("[class=member]")[0], "click", ui.Event{})
	phone.typeInto("nets", "2")
	phone.send(phone.all("[class=member]")[0], "click", ui.Event{})
	phone.press("Refused")

	sent := phone.sendResults()
	if bytes.Contains(sent, []byte("quadrat_background")) {
		t.Error("the background was sent back")
	}
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "a.csv", sent)
	desk.expect("[data-table=checks]", id, "changed from 87, then 88 to 87")
	if sites := desk.lastTable("sites"); sites.Len() != 1 || sites.Find("mem_wgt").Values[0] != 87 {
		t.Errorf("the weights are %v", sites.Find("mem_wgt"))
	}
}

func TestThePhoneAsksOfACountFarFromTheFrames(t *testing.T) {
	desk := plannedCrews(t, "1")
	desk.press("Add a list, as of trees or households")
	desk.change("households", "[name=list]")
	desk.change("nets", "[data-detail=1]", "[name=Name]")
	desk.change("yes-no", "[data-detail=1]", "[name=Kind]")
	desk.change("2", "[name=take]")
	desk.change("Greet the chief first.", "[name=instructions]")
	given, err := crew.Read("a.csv", desk.downloaded("Crew file for Crew A"))
	if err != nil {
		t.Fatal(err)
	}
	for i := range given.Sites {
		given.Sites[i].Name = "Ahero"
		given.Sites[i].Expected = 196
	}
	phone := onPhone(t, newFakeStore(), given.Bytes())
	phone.openNextSite()
	phone.expect("[data-instructions]", "Greet the chief first.")
	phone.click("[data-status=Sampled]")
	phone.typeInto("list_total", "2000")
	phone.click("[data-select]")
	phone.click("[data-select]")
	phone.expect("[data-key=count]", "in Ahero is 2,000, but the frame has 196.")
	phone.click("[data-confirm-count]")
	phone.expect("[data-selection]", "You listed 2,000.")
	phone.send(phone.all("[class=member]")[0], "click", ui.Event{})
	phone.press("Yes")
}
