package fieldwork

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// The north has 120 units and the south 60. The rows are not in the order of use.
const season = `siteID,siteuse,stratum,wgt,owner,status
S-1,Base,north,30,public,Sampled
S-2,Base,north,30,private,dry
S-3,Base,north,30,private,Landowner denial
S-4,Base,north,30,private,Sampled
S-10,Over,north,30,public,
S-9,Over,north,30,public,Sampled
S-11,Over,north,30,public,
S-12,Base,south,20,public,Sampled
S-13,Base,south,20,private,Sampled
S-14,Base,south,20,public,Sampled
S-15,Over,south,20,public,
`

func adjusted(t *testing.T, text string, options job.Options) *job.Result {
	t.Helper()
	options["non-target"] = "dry"
	return jobtest.Run(t, Commands(), "adjust", jobtest.Text("season.csv", text), options)
}

func TestAdjustByHand(t *testing.T) {
	result := adjusted(t, season, job.Options{})
	// Five evaluated sites share the north's 120; the three sampled then share the 96 that are target.
	expect(t, result.Table("weights"), map[string]string{"wgt_frame": "24|24|24|24|0|24|0|20|20|20|0", "wgt": "32|0|0|32|0|32|0|20|20|20|0"})
	expect(t, result.Table("sites"), map[string]string{"siteID": "S-1|S-4|S-9|S-12|S-13|S-14", "wgt": "32|32|32|20|20|20", "wgt_design": "30|30|30|20|20|20"})
	expect(t, result.Table("progress"), map[string]string{"next_replacement": "S-10|S-15", "replacements_needed": "1|0"})
	jobtest.Mentions(t, result.Summary, "size 180.", "about 156. That is 87% of the whole", "from 25 to 26",
		"Visit next: S-10 in north")
	jobtest.Mentions(t, result.Notes, "“Landowner denial” as no access")
	reference.Close(t, "standard error", result.Table("extent").Find("StdError.U").Values[0], 120*math.Sqrt(0.8*0.2/4), 1e-9)
	reference.Close(t, "relative error", result.Table("sites").Find("target_cv").Values[0], 0.25, 1e-9)
	if slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, "out of order") }) {
		t.Errorf("S-9 comes before S-10: %q", result.Warnings)
	}
}

func TestAdjustByClassAndKnownSizes(t *testing.T) {
	expect(t, adjusted(t, season, job.Options{"class": "stratum,owner"}).Table("sites"), map[string]string{"wgt": "24|48|24|20|20|20"})
	expect(t, adjusted(t, season, job.Options{"sizes": "north=150,south=30"}).Table("sites"), map[string]string{"wgt": "40|40|40|10|10|10"})
}

const neighbours = `siteID,siteuse,replsite,wgt,status
S-1,Base,None,10,Sampled
S-2,Base,None,10,dry
S-3,Base,None,10,Landowner denial
S-4,Base,None,10,Landowner denial
S-5,Near-1st,S-1,10,
S-6,Near-1st,S-2,10,Sampled
S-7,Near-1st,S-3,10,Sampled
S-8,Near-1st,S-4,10,dry
`

func TestANeighbourTakesOnlyItsOwnSitesWeight(t *testing.T) {
	result := adjusted(t, neighbours, job.Options{})
	// Three of the four planned sites are target, and two of those have a measurement.
	expect(t, result.Table("weights"), map[string]string{"wgt_frame": "10|10|10|10|0|0|0|0"})
	expect(t, result.Table("sites"), map[string]string{"siteID": "S-1|S-7", "wgt": "15|15"})
	expect(t, result.Table("progress"), map[string]string{"replacements_needed": "2"})
	jobtest.Mentions(t, result.Summary, "size 40.", "about 30. That is 75% of the whole")
	jobtest.Mentions(t, result.Warnings, "left out of the estimates: S-6")
}

func TestStatusesSetByHand(t *testing.T) {
	result := adjusted(t, season, job.Options{"set": "S-11=sampled,S-14=not-evaluated"})
	expect(t, result.Table("sites"), map[string]string{"siteID": "S-1|S-4|S-9|S-11|S-12|S-13", "wgt": "25|25|25|25|30|30"})
	jobtest.Mentions(t, result.Warnings, "out of order in north: later ones were evaluated before S-10",
		"leave out 1 base site with no status (S-14)")

	jobtest.Mentions(t, adjusted(t, fourSites, job.Options{"table": "progress"}).Summary, "No site has been evaluated")
	result = adjusted(t, fourSites, job.Options{"otherwise": "sampled", "set": "Site-02=no-access"})
	expect(t, result.Table("sites"), map[string]string{"wgt": "7.5|7.5", "status": "Sampled|Sampled"})
	expect(t, result.Table("progress"), map[string]string{"next_replacement": "Site-04", "next_x": "2000"})
}

func TestUnrepresentedPartsAreNamed(t *testing.T) {
	result := adjusted(t, season, job.Options{"class": "stratum,owner", "set": "S-4=no-access,S-12=not-evaluated,S-13=not-evaluated,S-14=not-evaluated"})
	jobtest.Mentions(t, result.Warnings, `No site of "south" has been evaluated`, `No site of "north / private" was sampled, so estimates from these weights leave out its 48`)
}

func TestAdjustRefusals(t *testing.T) {
	for phrase, c := range map[string]struct {
		text    string
		options job.Options
	}{
		`row 3, column "status": it is not clear which status is meant by "dry"`: {season, nil},
		`row 2, column "wgt"`:        {strings.Replace(fourSites, ",5,1", ",0,1", 1), nil},
		"no site was sampled, since": {fourSites, nil},
		"no site was sampled, so":    {strings.ReplaceAll(season, "Sampled", "Refused"), job.Options{"non-target": "dry"}},
		"adjusted already":           {strings.Replace(fourSites, "depth", "wgt_design", 1), nil},
		`no site "S-77"`:             {season, job.Options{"non-target": "dry", "set": "S-77=sampled"}},
		"does not give a site":       {season, job.Options{"non-target": "dry", "set": "S-1=gone"}},
		"given as both":              {season, job.Options{"non-target": "dry", "no-access": "dry"}},
		`"south" has no size`:        {season, job.Options{"non-target": "dry", "sizes": "north=9"}},
		`row 2, column "owner"`:      {strings.Replace(season, "public", "", 1), job.Options{"non-target": "dry", "class": "owner"}},
	} {
		jobtest.Refused(t, Commands(), "adjust", jobtest.Text("season.csv", c.text), c.options, phrase)
	}
}
