package components

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/components/ui"
)

func TestVillagesThenHouseholdsTakeOneTick(t *testing.T) {
	villages := "village,lon,lat,households\n"
	for k := range 120 {
		villages += fmt.Sprintf("V%d,%.2f,%.2f,%d\n", k, 32+0.05*float64(k%12), 1+0.05*float64(k/12), 40+k)
	}
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "villages.csv", []byte(villages))
	p.goTo(toolByID(t, "draw"))
	expect := func(selector, text string) {
		t.Helper()
		if says := p.one(selector).says(); !strings.Contains(says, text) {
			t.Errorf("%s says %q, want %q", selector, says, text)
		}
	}
	p.send(p.one("[name=two-stages]"), "change", ui.Event{Value: "true"})
	p.checkFormIsShort()
	expect("[data-flag=per-cluster]", "Households in each cluster")
	p.set("n", "25")
	p.set("per-cluster", "8")
	p.run()
	expect(".summary", "25 of 120 clusters were drawn")
	expect(".summary", "8 households")

	p.send(p.one("[name=two-stages]"), "change", ui.Event{Value: "false"})
	p.run()
	expect(".summary", "25 sites were drawn")
	expect(".summary", "Each stands for 4.8 possible sites")
}
