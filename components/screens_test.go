package components

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/compute/frame"
)

func (p *page) lastTable(name string) *frame.Frame {
	for _, result := range slices.Backward(p.host.results) {
		if table := result.Table(name); table != nil {
			return table
		}
	}
	p.t.Fatalf("no result has a table %q", name)
	return nil
}

func TestSizesByCategoryDifferByStratum(t *testing.T) {
	p := openPage(t, newFakeStore(), "lakes")
	lakes := p.lastTable("plane")
	p.set("caty", "owner")
	p.press("Set categories in each stratum")
	want := map[string]float64{"Forest/Private": 4, "Forest/Public": 21, "Plains/Private": 30, "Plains/Public": 15,
		"Uplands/Private": 10, "Uplands/Public": 10}
	for _, cell := range []string{"Forest/Private", "Forest/Public", "Plains/Private"} {
		p.send(p.one("[data-level="+cell+"]"), "change", ui.Event{Value: frame.FormatNumber(want[cell])})
	}
	p.run()
	p.expect(".summary", "90 sites")
	// A cell's expected number of sites is its number of lakes times their one probability.
	sites, counts := p.lastTable("sites"), map[string]float64{}
	for i := range lakes.Len() {
		counts[lakes.Find("region").Text(i)+"/"+lakes.Find("owner").Text(i)]++
	}
	for i := range sites.Len() {
		cell := sites.Find("region").Text(i) + "/" + sites.Find("owner").Text(i)
		if got := counts[cell] * sites.Find("ip").Values[i]; got < want[cell]-1e-6 || got > want[cell]+1e-6 {
			t.Fatalf("%s expects %v sites, want %v", cell, got, want[cell])
		}
	}
}

// surveyFile has IDs and design columns first, as agencies' files do, and then many measurements.
func surveyFile(extra string) []byte {
	text := "COMID,SITE_ID,wgt,lon,lat,county"
	for k := range 15 {
		text += fmt.Sprint(",metal", k)
	}
	text += ",nitrate\n"
	for i := range 12 {
		nitrate := fmt.Sprint(i + 1)
		if i == 0 {
			nitrate = extra
		}
		text += fmt.Sprintf("%d,S%d,10,-93.%d,45.%d,%c%s,%s\n", 900+i, i, i, i*7%12, 'A'+i%2, strings.Repeat(fmt.Sprint(",", i*i), 15), nitrate)
	}
	return []byte(text)
}

func openSurvey(t *testing.T, firstNitrate string) *page {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "survey2024.csv", surveyFile(firstNitrate))
	p.goTo(toolByID(t, "estimate"))
	return p
}

func TestColumnPickersRankGroupAndSearch(t *testing.T) {
	p := openSurvey(t, "1")
	values := func(selectors ...string) (listed []string) {
		for _, e := range p.all(selectors...) {
			listed = append(listed, e.attributes["value"])
		}
		return listed
	}
	boxes := []string{"[data-flag=var]", "[type=checkbox]"}
	if got := values(boxes...); got[0] != "metal0" || !slices.Equal(got[16:], []string{"county", "wgt", "lon", "lat", "COMID", "SITE_ID"}) {
		t.Errorf("the variables are %q", got)
	}
	if got := values("[data-flag=weight]", "optgroup", "option"); got[0] != "wgt" {
		t.Errorf("the weights are %q", got)
	}
	p.set("var", "metal3")
	p.send(p.one("[data-flag=var]", "[type=search]"), "input", ui.Event{Value: " NITR"})
	if got := values(boxes...); !slices.Equal(got, []string{"metal3", "nitrate"}) {
		t.Errorf("a search leaves %q, want what is chosen and what matches", got)
	}
}

func TestAWarningIsMendedWhereItIsShown(t *testing.T) {
	p := openSurvey(t, "-9999")
	p.set("var", "nitrate")
	p.run()
	p.expect(".remarks", "often means no data")
	p.press("“-9999” means missing")
	p.expect(".summary", "is 7") // The mean of 2 to 12.
	if text := p.one(".results").says(); strings.Contains(text, "often means no data") {
		t.Errorf("the warning stays: %s", text)
	}
}

func TestAnErrorAboutAColumnOffersTheReadersFix(t *testing.T) {
	p := openSurvey(t, "lost")
	p.set("var", "nitrate")
	p.send(p.one(".panel"), "submit", ui.Event{})
	p.expect(".error", "is not a number")
	p.press("“lost” means missing")
	p.expect(".summary", "is 7") // The mean of 2 to 12.
}

func TestOnlyAnAmountsTotalIsHeadlined(t *testing.T) {
	p := openSurvey(t, "1")
	p.expect("[data-flag=design]", "How were the sites drawn?")
	p.set("var", "nitrate")
	if p.run(); strings.Contains(p.one(".summary").says(), "total") {
		t.Errorf("the summary is %q", p.one(".summary").says())
	}
	p.describe("wgt-units", "units")
	p.describe("unit nitrate", "kg")
	p.expect(".summary", "The total of nitrate is 780 kg") // 1 to 12 add up to 78, and each stands for 10.
}
