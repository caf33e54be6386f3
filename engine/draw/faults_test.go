package draw

import (
	"testing"

	"quadrat/internal/testkit/jobtest"
)

func TestBadRequestsNameTheCause(t *testing.T) {
	gaps := jobtest.Text("gaps.csv", "x,y,zone,size,debt\n1000,1,a,1,1\n2000,2,,2,-1\n3000,3,b,,1\n4000,5,b,4,1\n")
	for _, c := range []struct {
		files         jobtest.Files
		options, flag string
		phrases       []string
	}{
		{plots(), "stratum=zone", "stratum", []string{`no column "zone"`, `"side"`}},
		{plots(), "n=61", "n", []string{"plots.csv", "61 sites", "60 units"}},
		{plots(), "n=0", "n", []string{"sample size is 0"}},
		{plots(), "n=2.5", "n", []string{"whole number"}},
		{plots(), "n=1,000", "n", []string{"without separators"}},
		{plots(), "n=east=2", "n", []string{"no column gives them"}},
		{plots(), "stratum=side n=east=21,west=2", "n", []string{`stratum "east"`, "20 units"}},
		{plots(), "stratum=side n=east=2,west=2,north=2", "n", []string{`no stratum "north"`, `"east" and "west"`}},
		{plots(), "stratum=side n=east=2", "n", []string{`stratum "west"`, "west=0"}},
		{plots(), "stratum=id n=5", "n", []string{"cannot cover 60 strata"}},
		{plots(), "n=5 caty=kind caty-n=big=2,huge=3", "caty-n", []string{`no category "huge"`}},
		{plots(), "n=5 caty=kind caty-n=big=5", "caty-n", []string{`category "small"`}},
		{plots(), "n=6 caty=kind caty-n=big=2,small=3", "caty-n", []string{"add up to 5"}},
		{plots(), "n=30 caty=kind caty-n=big=20,small=10", "caty-n", []string{`"big" has 18 units`}},
		{plots(), "aux=size caty=kind", "caty", []string{"both"}},
		{plots(), "aux=kind", "aux", []string{"row 2", "not a number"}},
		{gaps, "n=2 stratum=zone", "stratum", []string{"gaps.csv", "row 3", `"zone"`, "missing"}},
		{gaps, "n=2 caty=zone", "caty", []string{"row 3", "category is missing"}},
		{gaps, "n=2 aux=size", "aux", []string{"row 4", "size is missing"}},
		{gaps, "n=2 aux=debt", "aux", []string{"row 3", "size is -1"}},
		{fields(), "n=3 units=list", "n", []string{"2 units", "continuous"}},
		{fields(), "units=squares unit-size=0.01", "unit-size", []string{"1,000,000"}},
		{fields(), "wgt-units=km crs=EPSG:5070", "wgt-units", []string{"not a measure of polygons"}},
		{plots(), "n=2 legacy-column=old", "n", []string{"3 legacy sites", "only 2"}},
		{with(plots(), "legacy", "old.csv", "x,y\n1001,5001\n"), "stratum=side", "legacy", []string{"old.csv", "row 2", "no stratum"}},
		{with(plots(), "legacy", "old.csv", "x,y\n91001,5001\n"), "", "legacy", []string{"far outside"}},
		{plots(), "n=30 mindis=250", "mindis", []string{"of 30 sites could be placed 250 apart", "such as"}},
		{plots(), "n=50 over=11", "over", []string{"only 10 units"}},
		{plots(), "n=5 near=11", "near", []string{"at most 10"}},
		{plots(), "n=4 revisit=alternating", "n", []string{"5 panels"}},
		{plots(), "design=one-per-stratum density=normal spread=0.01", "spread", []string{"too narrow"}},
		{plots(), "design=one-per-stratum cells=own", "cell-file", []string{"polygons or a column"}},
		{plots(), "design=bas aux=size", "design", []string{"equal"}},
		{jobtest.Text("ledger.csv", "lon,lat\n(78.6),35.1\n(78.5),35.2\n"), "", "x", []string{"row 2", `"(78.6)" is not a coordinate`}},
		{jobtest.Text("bare.csv", "a,b\n1,2\n"), "", "x", []string{"no coordinates"}},
	} {
		if blamed := jobtest.Refused(t, Commands(), "draw", c.files, settings(c.options), c.phrases...); blamed != c.flag {
			t.Errorf("%s: the fault is put to %q, want %q", c.options, blamed, c.flag)
		}
	}
	left := drawFrom(t, gaps, "n=2 stratum=zone aux=size skip-missing=true")
	jobtest.Mentions(t, left.Warnings, "row 3", "row 4")
	expect(t, "what is left", left.Table("sites").Find("x").Values, 1000, 4000)
}

func TestAwkwardFramesWork(t *testing.T) {
	many := drawFrom(t, fields(), "n=30")
	jobtest.Mentions(t, many.Warnings, "empty geometry", "row 4")
	expect(t, "more sites than polygons", []int{many.Table("sites").Len()}, 30)

	clash := drawFrom(t, jobtest.Text("old.csv", "siteID,x,y,WGT,stratum,design,sframe_wgt\nA,1000,1,7,s,d,8\n"), "n=1")
	sites := clash.Table("sites")
	expect(t, "columns", sites.Names()[11:18], "sframe_siteID", "sframe_WGT_2", "sframe_stratum", "sframe_design", "sframe_wgt", "fpcsize", "design")
	expect(t, "values", []string{sites.Find("siteID").Text(0), sites.Find("sframe_siteID").Text(0), sites.Find("wgt").Text(0)}, "Site-1", "A", "1")
	jobtest.Mentions(t, clash.Notes, `"siteID" is now "sframe_siteID"`)

	twice := jobtest.Text("twice.csv", "wkt\n\"POLYGON((1000 0,1009 0,1009 9,1000 0))\"\n\"POLYGON((1000 0,1009 0,1009 9,1000 0))\"\n")
	jobtest.Mentions(t, drawFrom(t, twice, "n=4").Warnings, "overlap", "50%")
	jobtest.Mentions(t, drawFrom(t, plots(), "n=5 mindis=150").Methods, "minimum distance of 150")
}

func TestEveryDesignDrawsFromDegenerateFrames(t *testing.T) {
	for _, text := range []string{
		"x,y\n1000,5\n", "x,y\n1000,5\n1000,5\n1000,5\n", "x,y\n1000,5\n1001,6\n1002,7\n", "x,y\n1000,5\n1001,5\n1009,5\n",
		"wkt\n\"LINESTRING(1000 0,1000 9)\"\n", "wkt\n\"POLYGON((1000 0,2000 1000,2000 1001,1000 0))\"\n",
	} {
		for _, d := range spatialDesigns() {
			result, err := jobtest.Try(t, Commands(), "draw", jobtest.Text("odd.csv", text), settings("n=1 design="+d.Name))
			if d.Name == "systematic" && err != nil {
				jobtest.Mentions(t, []string{err.Error()}, "no site fell")
			} else if err != nil || !(weight(sampled(result)) > 0) {
				t.Errorf("%s on %q: %v", d.Name, text, err)
			}
		}
	}
}

func TestNoTwoSettingsShareAFlag(t *testing.T) {
	for _, command := range Commands() {
		seen := map[string]bool{}
		for _, field := range command.Fields() {
			if seen[field.Flag] {
				t.Errorf("%s has two settings named %q", command.Name, field.Flag)
			}
			seen[field.Flag] = true
		}
	}
}
