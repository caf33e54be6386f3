package components

import (
	"testing"

	"quadrat/components/ui"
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
