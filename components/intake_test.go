package components

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/examples"
)

func (p *page) drop(files ...ui.File) {
	p.t.Helper()
	p.send(p.one(".app"), "drop", ui.Event{Files: files})
}

// districts is a map of 6 by 5 squares, and a table of their counts.
func districts() (outlines, counts ui.File) {
	var features []string
	table := "code,deaths,births\n"
	for i := range 30 {
		x := 10 + i%6
		y := 45 + i/6
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"key":"D%d"},"geometry":`+
			`{"type":"Polygon","coordinates":`+
			`[[[%[2]d,%[3]d],[%[4]d,%[3]d],[%[4]d,%[5]d],[%[2]d,%[5]d],[%[2]d,%[3]d]]]}}`,
			i, x, y, x+1, y+1))
		table += fmt.Sprintf("D%d,%d,%d\n", i, 5+i%7, 1000+10*i)
	}
	collection := `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
	return ui.FileOf("districts.geojson", []byte(collection)), ui.FileOf("counts.csv", []byte(table))
}

func TestCountsAndTheirMapLeadToSmallAreasInAnyOrder(t *testing.T) {
	outlines, counts := districts()
	for name, drops := range map[string][][]ui.File{
		"together": {{counts, outlines}}, "map first": {{outlines}, {counts}}, "counts first": {{counts}, {outlines}},
	} {
		t.Run(name, func(t *testing.T) {
			p := openPage(t, newFakeStore(), "")
			for _, files := range drops {
				p.drop(files...)
			}
			p.click("[data-onward]", ".primary")
			settings := map[string]string{"input": "counts.csv", "frame": "districts.geojson", "cases": "deaths"}
			for flag, want := range settings {
				if got := p.one("[data-tool=smallarea]", "[data-flag="+flag+"]", "[selected]").says(); got != want {
					t.Errorf("%s is %q, want %q", flag, got, want)
				}
			}
		})
	}
}

func TestADroppedFileLeadsToTheStepThatSuitsIt(t *testing.T) {
	units := "x,y,moose\n"
	for i := range 100 {
		count := ""
		if i%4 == 0 {
			count = fmt.Sprint(i % 7)
		}
		units += fmt.Sprintf("%d,%d,%s\n", 5000+i%10*100, 5000+i/10*100, count)
	}
	lakes, _ := examples.Find("lakes")
	files := map[string][]byte{"krige": []byte(units), "estimate": surveyFile("1"), "draw": lakes.Data()}
	for tool, data := range files {
		p := openPage(t, newFakeStore(), "")
		p.drop(ui.FileOf("mine.csv", data))
		if p.click("[data-onward]", ".primary"); p.all("[data-tool="+tool+"]") == nil {
			t.Errorf("a file for %s leads to %s", tool, p.one(".screen").attributes["data-tool"])
		}
	}
}

func TestResultsDroppedOnTheDesignAreJoined(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.set("n", "3")
	p.run()
	p.drop(ui.FileOf("depths.csv", []byte("siteID,depth\nSite-1,4\nSite-2,5\nSite-3,9\n")))
	p.expect("[data-tool=join]", "3 of 3 sites")
}

func TestEstimatesFollowACorrectionUnasked(t *testing.T) {
	p, sheet := eightDepths(t, newFakeStore(), Tools())
	p.correct("depths.csv", sheet("9"))
	p.visit("estimate")
	if p.expect(".summary", "5.5"); p.all("[data-behind]") != nil {
		t.Error(p.one("[data-behind]").says())
	}
}

func TestAnErrorAppearsOnceAndNamesTheSurvey(t *testing.T) {
	p, sheet := eightDepths(t, newFakeStore(), Tools())
	p.correct("depths.csv", bytes.Replace(sheet("9"), []byte("Sampled"), []byte("flooded"), 1))
	p.visit("adjust")
	if errors := p.all(".error"); len(errors) != 1 {
		t.Errorf("the error appears %d times", len(errors))
	}
	p.expect(".error", "Survey 1 (field results)", "flooded")
	p.checkFileNames()
}

func TestDownloadsAreNamedByProjectSurveyAndContent(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.run()
	p.press("CSV")
	p.plan("revisit")
	p.press("Excel")
	want := []string{"wheat-field-sites.csv", "wheat-field-survey-2-sites.xlsx"}
	if got := slices.Sorted(maps.Keys(p.host.downloads)); !slices.Equal(got, want) {
		t.Errorf("the downloads are %q, want %q", got, want)
	}
}

func TestEachLayerOfAFrameHasItsOwnStyleAndKey(t *testing.T) {
	line := func(name string, y float64) ui.File {
		shape := fmt.Appendf(nil, `{"type":"LineString","coordinates":[[10,%v],[16,%[1]v]]}`, y)
		return ui.FileOf(name+".geojson", shape)
	}
	outlines, _ := districts()
	p := openPage(t, newFakeStore(), "")
	p.drop(outlines, line("roads", 46), line("streams", 47), line("fences", 48))
	p.click("[data-onward]", ".primary")
	p.one("[data-tool=prepare]")
	p.expect(".fixed", "roads", "streams", "fences")
	colours := map[string]bool{}
	dashes := map[string]bool{}
	for _, path := range p.all(".moving", "[stroke-width=1.5]") {
		colours[path.attributes["stroke"]] = true
		dashes[path.attributes["stroke-dasharray"]] = true
	}
	if len(colours) != 3 || len(dashes) != 3 {
		t.Errorf("three layers have the colours %v and the dashes %v", colours, dashes)
	}
}
