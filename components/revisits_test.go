package components

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// yearOfResults has the sites of two panels, and no column of years. One site is refused in every year.
func yearOfResults(sites *frame.Frame, year int) []byte {
	panels := sites.Find("panel").Categories()
	due := slices.DeleteFunc(panels.Groups(), func(rows []int) bool { return panels.Text(rows[0]) == "OverSamp" })
	text := "Site ID,Status,TP (ug/L)\n"
	for _, i := range slices.Concat(due[year], due[year+1]) {
		result := fmt.Sprint("Sampled,", 15+i*7%20+2*year*(1+i%3))
		if i == due[1][0] {
			result = "Refused,"
		}
		text += sites.Find("siteID").Text(i) + "," + result + "\n"
	}
	return []byte(text)
}

func TestAFileForEachYearOfAPanelDesignLeadsToChange(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "lakes")
	lacks := func(phrases ...string) {
		t.Helper()
		for _, phrase := range phrases {
			if _, after, found := strings.Cut(p.says(), phrase); found {
				t.Errorf("the page says %q%.200s", phrase, after)
			}
		}
	}
	p.expect(".panel", "Plan the next survey")
	for _, setting := range [][2]string{{"n", "60"}, {"revisit", "rotating"}, {"stay", "2"}, {"years", "2"}} {
		p.set(setting[0], setting[1])
	}
	p.expect(".panel", "all panels together")
	p.run()
	sites := p.lastTable("sites")

	p.visit("join")
	p.upload("results", "results 2025.csv", yearOfResults(sites, 0))
	p.expect(".summary", "40 of")
	lacks("base sites have no row")
	p.upload("results", "results 2026.csv", yearOfResults(sites, 1))
	p.press("More results of this survey")
	p.expect(".screen", "20 sites have several rows")

	p.click("[data-question=rows]", ".primary") // The likely answer.
	p.expect(".summary", "20 sites were revisited")
	lacks("disagree", "repeated ID")

	p.visit("adjust")
	p.run()
	p.expect(".summary", "2025: Of 40 sites evaluated: 39 sampled", "2026: Of 40 sites evaluated: 39 sampled")
	p.visit("change")
	p.run()
	p.expect(".summary", "2025", "2026")
	p.visit("report")
	p.expect(".screen", "20 sites were revisited")
	lacks("disagree")
}
