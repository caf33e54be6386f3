package components

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

func (p *page) typeInto(name, text string) {
	p.t.Helper()
	p.send(p.one("[name="+name+"]"), "input", ui.Event{Value: text})
}

// downloaded presses a button, and returns the one file that it gives.
func (p *page) downloaded(label string) []byte {
	p.t.Helper()
	clear(p.host.downloads)
	p.press(label)
	for _, data := range p.host.downloads {
		return data
	}
	p.t.Fatalf("%q gave no file: %.600s", label, p.one(".banners").says())
	return nil
}

func (p *page) sendResults() []byte {
	p.click("[data-send]")
	return p.downloaded("Download the file")
}

func plannedCrews(t *testing.T, seed string) *page {
	p := openPage(t, newFakeStore(), "lakes")
	for _, setting := range [][2]string{{"stratum", ""}, {"n", "8"}, {"over", "6"}, {"seed", seed}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	p.press("Prepare crews")
	p.press("Add a crew")
	p.press("Add a measurement")
	p.expect(".results", "has no name")
	for _, box := range [][2]string{{"Name", "secchi"}, {"Unit", "m"}, {"From", "0"}, {"To", "20"}} {
		p.send(p.one("[data-measurement=1]", "[name="+box[0]+"]"), "change", ui.Event{Value: box[1]})
	}
	return p
}

func onPhone(t *testing.T, store *fakeStore, file []byte) *page {
	p := openPage(t, store, "")
	p.upload("frame", "crew.csv", file)
	return p
}

func (p *page) openNextSite() string {
	p.t.Helper()
	p.click("[data-list=due]", "button")
	return p.one("h1").says()
}

func TestTheOfficeSettlesWhatItAndACrewDisputed(t *testing.T) {
	desk, store := plannedCrews(t, "1"), newFakeStore()
	blank := desk.downloaded("Crew file for Crew A")
	phone := onPhone(t, store, blank)
	phone.expect("[data-position]", "no distances")
	id := phone.openNextSite()
	phone.click("[data-status=Sampled]")
	phone.typeInto("secchi", "31")
	phone.expect(".measurements", "outside the expected range, 0 to 20")
	first := phone.sendResults()
	desk.upload("context", "a.csv", first) // A crew file finds the desk from any button.
	desk.expect(".summary", "1 of 8 planned")
	desk.expect("[data-table=checks]", id, "31 is outside")

	desk.send(desk.one("[name=site]"), "change", ui.Event{Value: id})
	desk.typeInto("secchi", "3.1")
	desk.press("Save")
	// The crew opens its first file again, on a device that was restarted, and makes another correction.
	phone = openPage(t, store, "")
	phone.press("Back to the list")
	phone.press("Menu")
	phone.upload("crew-file", "crew.csv", blank)
	phone.press("Menu")
	phone.upload("crew-file", "wrong.csv", []byte("x,y\n1,2\n3,4\n"))
	phone.expect("[role=alert]", "not a crew file")
	phone.click("[data-site=" + id + "]")
	if len(store.saved) != 1 || phone.one("[name=secchi]").attributes["value"] != "31" {
		t.Fatalf("the entry is gone, or there are %d projects", len(store.saved))
	}
	phone.typeInto("secchi", "1,3")
	second := phone.sendResults()
	desk.upload("crew-files", "b.csv", second)
	desk.expect("[data-dispute="+id+"]", "Office", "Crew A", "3.1", "1.3")
	desk.checkWording()
	desk.press("Keep this one: " + id + " by Crew A")
	for _, file := range [][]byte{first, second} {
		desk.upload("crew-files", "again.csv", file)
		desk.expect(".banners", "nothing new")
	}
	if sites := desk.lastTable("sites"); desk.all("[data-dispute]") != nil || sites.Len() != 1 || sites.Find("secchi").Values[0] != 1.3 {
		t.Errorf("the weights have %d sites, and the desk says %s", sites.Len(), desk.one(".results").says())
	}

	other := plannedCrews(t, "2")
	other.goTo(toolByID(t, "merge"))
	other.upload("crew-files", "a.csv", first)
	other.expect("[role=alert]", "a.csv", "another draw")
}

func TestMoreReplacementsReachACrewThatRanOut(t *testing.T) {
	desk := plannedCrews(t, "1")
	phone := onPhone(t, newFakeStore(), desk.downloaded("Crew file for Crew A"))
	for k := range 4 {
		phone.openNextSite()
		phone.click("[data-status=Refused]")
		phone.expect(".next", []string{"Site-09", "Site-10", "Site-11", "have run out"}[k])
		phone.press("Back to the list")
	}
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "a.csv", phone.sendResults())
	desk.expect(".summary", "replacements will run out")
	desk.goTo(toolByID(t, "draw"))
	desk.press("Add sites or replacements")
	desk.change("4", "[name=add-over]")
	desk.send(desk.one("dialog", "form"), "submit", ui.Event{})
	desk.goTo(toolByID(t, "crews"))
	phone.press("Menu")
	phone.upload("crew-file", "crew.csv", desk.downloaded("Crew file for Crew A"))
	phone.expect("[data-list=due]", "Site-09", "Site-10", "Site-11", "Site-15")
	for phone.all("[data-list=due]") != nil {
		phone.openNextSite()
		phone.click("[data-status=Sampled]")
		phone.press("Back to the list")
	}
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "a.csv", phone.sendResults())
	desk.expect(".summary", "4 of 8 planned sites, with 4 lost and 4 to visit")
	desk.press("See the weights")
	if text := desk.one(".results").says(); desk.lastTable("sites").Len() != 4 || strings.Contains(text, "out of order") {
		t.Errorf("the weights say %.900s", text)
	}
}

func TestAReplacementOutOfOrderNeedsAReason(t *testing.T) {
	desk := plannedCrews(t, "1")
	phone := onPhone(t, newFakeStore(), desk.downloaded("Crew file for Crew B"))
	phone.click("[data-site=Site-13]")
	if phone.all("[data-status]") != nil {
		t.Error("a status can be given without a reason")
	}
	phone.typeInto("why", "<b>On our way</b>")
	phone.click("[data-status=Sampled]")
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "b.csv", phone.sendResults())
	desk.expect("[data-table=checks]", "Taken out of order: <b>On our way</b>")
	desk.press("See the weights")
	desk.expect(".remarks", "out of order", "before Site-12.")
	desk.press("Undo")
	if desk.goTo(toolByID(t, "merge")); desk.all(".summary") != nil {
		t.Error("one undo does not take back a merge")
	}
}

func TestWhatIsHandedOutStaysAndServesOneSurvey(t *testing.T) {
	desk := plannedCrews(t, "1")
	sheet := string(desk.downloaded("Field sheet for Crew B"))
	if !strings.Contains(sheet, "secchi (m)") || !strings.Contains(sheet, "region") || !strings.Contains(sheet, "Site-12") ||
		strings.Contains(sheet, "Site-09") || !strings.Contains(sheet, ">12</text>") {
		t.Errorf("the sheet lacks the form, the attributes, a number on its map, or keeps to no share: %s", sheet[len(sheet)-3000:])
	}
	for _, kind := range []string{"GPX", "GeoPackage", "Excel template"} {
		desk.downloaded(fmt.Sprint(kind, " for all crews"))
	}
	phone := onPhone(t, newFakeStore(), desk.downloaded("Crew file for Crew A"))
	phone.openNextSite()
	phone.click("[data-status=Sampled]")
	thisYear := phone.sendResults()
	desk.press("Undo")
	if !desk.one("[data-measurement=1]", "[name=Unit]").is("[readonly]") {
		t.Error("undo went back past the handing out")
	}

	desk.goTo(toolByID(t, "overview"))
	desk.plan(project.Revisit)
	desk.goTo(toolByID(t, "crews"))
	if desk.one("[name=Name]").attributes["value"] != "secchi" {
		t.Error("the next survey does not start with the form")
	}
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "a.csv", thisYear)
	desk.expect("[role=alert]", "another draw")
}

func TestTheFieldSheetSaysWhenEachPanelIsDue(t *testing.T) {
	p := openPage(t, newFakeStore(), "lakes")
	for _, setting := range [][2]string{{"stratum", ""}, {"n", "8"}, {"revisit", "alternating"}, {"cycle", "2"},
		{"years", "4"}, {"first-year", "2030"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	sheet := string(p.downloaded("Download field sheet"))
	if strings.Count(sheet, "is due in") != 2 || !strings.Contains(sheet, "is due in 2031, 2033.") {
		t.Errorf("the sheet says %.300s", sheet[strings.Index(sheet, "Visit every"):])
	}
}

func TestEachCrewsProgressIsShownHoweverItsResultsCome(t *testing.T) {
	desk := plannedCrews(t, "1")
	phone := onPhone(t, newFakeStore(), desk.downloaded("Crew file for Crew A"))
	phone.openNextSite()
	phone.click("[data-status=Sampled]")
	desk.upload("context", "a.csv", phone.sendResults())
	first := "Crew A: 1 site sampled, 0 refused or not reached, 0 non-target and 3 still to visit."
	desk.expect("[data-standings]", first,
		"Crew B: 0 sites sampled, 0 refused or not reached, 0 non-target and 4 still to visit.")

	// The other crew sends a plain table. Each of its two losses calls for a replacement.
	desk.goTo(toolByID(t, "crews"))
	phone = onPhone(t, newFakeStore(), desk.downloaded("Crew file for Crew B"))
	table := "siteID,status\n"
	for k, status := range []string{"Sampled", "Refused", "Non-target"} {
		table += phone.all("[data-list=due]", "[data-site]")[k].attributes["data-site"] + "," + status + "\n"
	}
	desk.goTo(toolByID(t, "merge"))
	desk.upload("crew-files", "b.csv", []byte(table))
	desk.expectNone("[role=alert]")
	desk.press("Add to Field results")
	desk.click("dialog", ".entries", "button")
	desk.press("Give statuses and adjust weights")
	desk.expect("[data-standings]", first,
		"Crew B: 1 site sampled, 1 refused or not reached, 1 non-target and 3 still to visit.")
}
