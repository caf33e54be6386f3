package sitefile_test

import (
	"fmt"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestTwoStagesMatchRWithBothCorrections(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "two-stage/expected.csv"))
	result := run(t, "estimate", open(t, "two-stage/srs_srs.csv"),
		"var=som weight=w2 cluster=psu weight1=w1 fpc=N cluster-size=M variance=srs")
	for _, statistic := range []string{"mean", "total"} {
		for column, suffix := range map[string]string{"Estimate": "", "StdError": "_se"} {
			reference.Close(t, statistic+suffix, first(result, statistic, column),
				cellOf(t, expected, "value", "srs_srs both fpc", statistic+suffix), 1e-8)
		}
	}
}

func drawBlocks(t *testing.T, more string) *frame.Frame {
	const blocks = "x=s1 y=s2 cluster-grid=250 n=20 per-cluster=4 seed=3 "
	return run(t, "draw", open(t, "brus/grdVoorst.csv"), blocks+more).Tables[0]
}

// inYear gives every site of a cluster nearly the same value, which is another each year.
func inYear(sites *frame.Frame, year int) *frame.Frame {
	values := make([]float64, sites.Len())
	for i := range values {
		values[i] = rng.New(1, sitefile.ClusterOf(sites).Text(i), year).NormFloat64() + 0.001*float64(i%4)
	}
	return sites.With(frame.NumberColumn("value", values),
		frame.NumberColumn("year", slices.Repeat([]float64{float64(year)}, sites.Len())))
}

// inYears stacks so many surveys of the sites.
func inYears(t *testing.T, sites *frame.Frame, years int) jobtest.Files {
	var stacked []byte
	for year := range years {
		text := jobtest.Written(t, "sites.csv", inYear(sites, 2020+year)).Data
		if stacked != nil {
			text = text[slices.Index(text, '\n')+1:]
		}
		stacked = append(stacked, text...)
	}
	return jobtest.Text("years.csv", string(stacked))
}

// Four sites that repeat one value say no more than one of them does.
func TestEveryAnalysisFindsTheClustersInTheFile(t *testing.T) {
	sites := drawBlocks(t, "")
	var firsts []int
	for _, rows := range sitefile.ClusterOf(sites).Groups() {
		firsts = append(firsts, rows[0])
	}
	for _, c := range []struct {
		command       string
		years         int
		table, column string
	}{
		{"estimate", 1, "mean", "StdError"}, {"change", 2, "mean", "StdError"}, {"trend", 4, "trend", "Trend_Std_Error"},
	} {
		result := run(t, c.command, inYears(t, sites, c.years), "var=value variance=srs")
		single := run(t, c.command, inYears(t, sites.Take(firsts), c.years), "var=value variance=srs cluster=none")
		reference.Close(t, c.command, first(result, c.table, c.column), first(single, c.table, c.column), 0.005)
		jobtest.Message(t, single, "clusters-ignored")
	}
}

func TestProgressNamesTheNextReplacementAtEitherStage(t *testing.T) {
	sites := drawBlocks(t, "over=2 per-cluster-over=2")
	for lost, want := range map[string]string{
		"Site-008":                        "Site-011",
		sitefile.ClusterOf(sites).Text(7): "Site-121",
	} {
		result := run(t, "adjust", next(t, sites), fmt.Sprint("otherwise=sampled set=", lost, "=no-access"))
		if got := result.Table("progress").Find("next_replacement").Text(0); got != want {
			t.Errorf("with %s lost, the next is %s, want %s", lost, got, want)
		}
		jobtest.Message(t, result, "fieldwork-unfinished")
	}
}

func TestAShareToRevisitIsOfWholeClusters(t *testing.T) {
	sites := next(t, drawBlocks(t, "over=2 per-cluster-over=2"))
	half := run(t, "revisit", sites, "share=50").Tables[0]
	groups := sitefile.ClusterOf(half).Categories().Groups()
	if len(groups) != 12 || half.Len() != 72 {
		t.Errorf("%d sites in %d clusters are kept, want 72 in 12", half.Len(), len(groups))
	}
	adjusted := run(t, "adjust", next(t, half), "otherwise=sampled")
	reference.Close(t, "weight", first(adjusted, "sites", "wgt"), 7528.0/40, 1e-9)
	jobtest.Refused(t, engine.Commands(), "revisit", sites, job.Options{"as-legacy": "true"}, "drawn in clusters")
}
