package crews_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var trees = crew.List{Name: "trees", Fields: []crew.Field{
	{Name: "species", Kind: crew.Choice, Choices: []string{"oak", "pine"}},
	{Name: "dbh", Kind: crew.Number, Max: new(200.0), Required: true}}}

func TestAListOfTreesReachesTheEstimates(t *testing.T) {
	sites, f := drawAndShare(t, job.Options{"n": "12", "over": "4", "seed": "1"}, "A")
	f.Form.List = trees
	var plots, stems, diameters, depths float64
	f = worked(f, func(s crew.Site) crew.Visit {
		if s.ID == "Site-02" {
			return crew.Visit{Status: crew.NoAccess}.WithMember("a", "dbh", "99")
		}
		plots++
		depths += plots
		visit := crew.Visit{Status: crew.Sampled, Notes: "flat", None: true}.WithValue("depth", fmt.Sprint(plots))
		// A third of the plots are empty, and some have two trees that are alike.
		for k := range int(plots) % 3 {
			id := fmt.Sprint(k)
			visit = visit.WithMember(id, "species", "oak").WithMember(id, "dbh", fmt.Sprint(20+plots, ",5"))
			stems++
			diameters += 20.5 + plots
		}
		return visit.WithMember("blank", "dbh", " ")
	})
	merged := jobtest.Run(t, commands, "merge", filesOf(sites, f), nil)
	jobtest.Mentions(t, rowsOf(merged.Table("checks"), "siteID", "problem"), "Site-02 The list of trees is not used")
	files := jobtest.Files{job.MainInput: sites, "results": jobtest.Written(t, "results.csv", merged.Tables[0])}
	joined := jobtest.Run(t, commands, "join", files, job.Options{"repeats": "members"})
	survey := jobtest.Files{job.MainInput: jobtest.Written(t, "survey.csv", joined.Tables[0])}
	weighted := jobtest.Run(t, commands, "adjust", survey, nil)
	survey[job.MainInput] = jobtest.Written(t, "adjusted.csv", weighted.Tables[0])
	estimate := func(table, variable string) float64 {
		return jobtest.Run(t, commands, "estimate", survey, job.Options{"var": variable}).Table(table).
			Find("Estimate").Values[0]
	}
	reference.Close(t, "trees in all", estimate("total", "members"), side*side*stems/plots, 1e-9)
	reference.Close(t, "mean diameter of trees", estimate("mean", "dbh"), diameters/stems, 1e-9)
	reference.Close(t, "mean depth of plots", estimate("mean", "depth"), depths/plots, 1e-9)

	if unasked := jobtest.Run(t, commands, "join", files, nil); unasked.Tables[0].Len() != joined.Tables[0].Len() {
		t.Errorf("with no settings there are %d rows", unasked.Tables[0].Len())
	}
	averaged := jobtest.Run(t, commands, "join", files, job.Options{"repeats": "mean"}).Tables[0]
	if dbh := averaged.Find("dbh").Values; len(dbh) != 16 || dbh[0] != 21.5 || !math.IsNaN(dbh[1]) {
		t.Errorf("as repeat readings they give %v", dbh)
	}
}

func TestWhatAListLacksIsChecked(t *testing.T) {
	sites, f := drawAndShare(t, job.Options{"n": "4", "seed": "1"}, "A")
	f.Form.Fields = []crew.Field{{Name: "slope", Kind: crew.Number, Required: true}}
	f.Form.List = trees
	sampled := crew.Visit{Status: crew.Sampled}.WithValue("slope", "3")
	f = recorded(f, 0, crew.Visit{Status: crew.Sampled, None: true})
	f = recorded(f, 1, sampled)
	f = recorded(f, 2, sampled.WithMember("a", "dbh", "320").WithMember("b", "species", "oak"))
	f = recorded(f, 3, sampled.WithMember("a", "dbh", "30"))
	other := f.With(3, crew.Visit{Edits: map[string]int64{"other": 1}, Status: crew.Sampled}.
		WithValue("slope", "3").WithMember("a", "dbh", "31"))
	merged := jobtest.Run(t, commands, "merge", filesOf(sites, f, other), nil)
	want := []string{"Site-1 Still needed: slope.", "Site-2 Still needed: the list of trees.",
		"Site-3 dbh of no. 1: 320 is outside the expected range, 200 or less.", "Site-3 Still needed: dbh of no. 2."}
	if got := rowsOf(merged.Table("checks"), "siteID", "problem"); !slices.Equal(got, want) {
		t.Errorf("the checks are %q", got)
	}
	files := jobtest.Files{job.MainInput: sites, "results": jobtest.Written(t, "results.csv", merged.Tables[0])}
	doubts := rowsOf(jobtest.Run(t, commands, "join", files, nil).Table(schema.Doubts.Name), "siteID", "column", "value")
	if !slices.Equal(doubts, []string{"Site-2 status Sampled", "Site-3 dbh 320"}) {
		t.Errorf("the join asks about %q", doubts)
	}
	if got := rowsOf(merged.Table("disagreements"), "siteID", "column"); len(got) != 2 || got[0] != "Site-4 trees" {
		t.Errorf("the disagreements are %q", got)
	}
}
