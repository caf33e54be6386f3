package fieldwork

import (
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

const fourSites = `siteID,siteuse,x,y,wgt,depth
Site-01,Base,1000,1000,5,1
Site-02,Base,2000,1000,5,2
Site-03,Base,1000,2000,5,3
Site-04,Over,2000,2000,5,4
`

func withResults(sites, results string) jobtest.Files {
	files := jobtest.Text("sites.csv", sites)
	files["results"] = job.File{Name: "lab.csv", Data: []byte(results)}
	return files
}

// texts joins a column's cells with "|".
func texts(t *testing.T, table *frame.Frame, name string) string {
	t.Helper()
	c, err := table.Column(name, "")
	if err != nil {
		t.Fatal(err)
	}
	cells := make([]string, c.Len())
	for i := range cells {
		cells[i] = c.Text(i)
	}
	return strings.Join(cells, "|")
}

func expect(t *testing.T, table *frame.Frame, columns map[string]string) {
	t.Helper()
	for name, want := range columns {
		if got := texts(t, table, name); got != want {
			t.Errorf("%s.%s = %s, want %s", table.Name, name, got, want)
		}
	}
}

func TestJoinListsEveryMismatch(t *testing.T) {
	files := withResults(fourSites, "SITE_ID,pH,fish\nSite-02,7,trout\nsite 3,6,none\nSite-99,5,eel\n,4,eel\nSite-01,8,pike\nSite-02,8,perch\nSite-01,8,pike\n")
	result := jobtest.Run(t, Commands(), "join", files, nil)
	expect(t, result.Table("survey"), map[string]string{"pH": "8|||", "fish": "pike|||", "wgt": "5|5|5|5"})
	expect(t, result.Table("problems"), map[string]string{
		"problem": "no such site|no such site|no ID|duplicate row|repeated|no results",
		"siteID":  "site 3|Site-99||Site-01|Site-02|Site-03",
		"rows":    "3|4|5|6, 8|2, 7|",
	})
	jobtest.Mentions(t, result.Warnings, "site 3 and Site-99", "disagree in lab.csv: Site-02", "no row in lab.csv: Site-03")
	if g := result.Table("survey").Geometry; g == nil || !slices.Equal(g.X, []float64{1000, 2000, 1000, 2000}) {
		t.Error("the sites lost their places")
	}
	for repeats, want := range map[string]map[string]string{
		"first": {"pH": "8|7|6|"}, "last": {"pH": "8|8|6|"}, "mean": {"pH": "8|7.5|6|", "fish": "pike||none|"},
		"all": {"pH": "8|7|8|6|", "siteID": "Site-01|Site-02|Site-02|Site-03|Site-04"},
	} {
		expect(t, jobtest.Run(t, Commands(), "join", files, job.Options{"repeats": repeats, "loose": "true"}).Table("survey"), want)
	}
}

func TestJoinKeepsTheDesignAndPrefersMeasurements(t *testing.T) {
	result := jobtest.Run(t, Commands(), "join", withResults(fourSites, "siteID,wgt,depth,siteuse\nSite-01,80,1.5,Base\nSite-02,90,2,Base\n"), nil)
	survey := result.Table("survey")
	expect(t, survey, map[string]string{"wgt": "5|5|5|5", "wgt_field": "80|90||", "depth": "1.5|2||", "depth_frame": "1|2|3|4"})
	jobtest.Mentions(t, result.Warnings, `"wgt", and they disagree at 2 sites`, `"depth", and they disagree at 1 site`)
	if len(survey.Columns) != 10 || survey.Find("n_to_visit").Text(0) != "1" {
		t.Errorf("the columns are %q", survey.Names())
	}
}

func TestLooseMatchingNeverGuessesBetweenSites(t *testing.T) {
	files := withResults("siteID,wgt\nA-1,1\na1,1\nB-1-12,1\nB-11-2,1\n", "siteID,pH\na 01,7\nb 11.2,6\n")
	expect(t, jobtest.Run(t, Commands(), "join", files, job.Options{"loose": "true"}).Table("survey"), map[string]string{"pH": "|||6"})
}

func TestJoinRefusals(t *testing.T) {
	jobtest.Refused(t, Commands(), "join", withResults(fourSites, "siteID,pH\nLake-1,7\n"), nil, "none of its IDs")
	jobtest.Refused(t, Commands(), "join", withResults(fourSites, "siteID,pH\nsite1,7\n"), nil, "match them loosely")
	jobtest.Refused(t, Commands(), "join", withResults(fourSites, "lake,pH\nErie,7\n"), nil, "no column of site IDs")
	jobtest.Refused(t, Commands(), "join", withResults(fourSites+"Site-02,Over,3000,3000,5,5\n", "siteID,pH\nSite-01,7\n"), nil, "row 6", `"Site-02"`)
}

func TestJoinCountsTheRowsOfATemplateThatAreStillEmpty(t *testing.T) {
	files := withResults(fourSites, "siteID,siteuse,pH\nSite-01,Base,7\nSite-02,Base,\nSite-03,Base,\nSite-04,Over,6\n")
	jobtest.Mentions(t, jobtest.Run(t, Commands(), "join", files, nil).Summary, "2 rows have nothing filled in")
}
