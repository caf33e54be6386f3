package crews_test

import (
	"slices"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestTheFormsUnitsReachTheEstimates(t *testing.T) {
	sites, f := drawAndShare(t, job.Options{"n": "12", "over": "4", "seed": "1"}, "A")
	f.Form.Fields = append(slices.Clone(f.Form.Fields), crew.Field{Name: "catch", Kind: crew.Number, Unit: "kg"})
	f = worked(f, func(crew.Site) crew.Visit { return crew.Visit{Status: crew.Sampled}.WithValue("catch", "2") })
	results := jobtest.Run(t, commands, "merge", filesOf(sites, f), nil).Tables[0]
	survey := adjusted(t, sites, jobtest.Written(t, "results.csv", results)).Tables[0]
	files := jobtest.Files{job.MainInput: jobtest.Written(t, "adjusted.csv", survey)}
	totals := jobtest.Run(t, commands, "estimate", files, job.Options{"var": "catch"}).Table("total")
	reference.Close(t, "total", totals.Find("Estimate").Values[0], 2*side*side, 1e-12)
	if unit := totals.Find("Unit"); unit == nil || unit.Text(0) != "kg" {
		t.Errorf("the total's unit is %v", unit)
	}
}
