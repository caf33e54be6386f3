package size

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// flags reads "sd=1 change=0.5".
func flags(line string) job.Options {
	options := job.Options{}
	for _, setting := range strings.Fields(line) {
		flag, value, _ := strings.Cut(setting, "=")
		options[flag] = value
	}
	return options
}

func run(t *testing.T, line string) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "size", nil, flags(line))
}

// The sizes are from R's power.t.test, power.prop.test, qt and qnbinom, and from Cochran's tables.
func TestSizesAgreeWithTheTextbooks(t *testing.T) {
	for _, c := range []struct {
		line, column string
		want         float64
	}{
		{"sd=1 change=0.5", "n", 64},
		{"sd=10 mean=50 change=-10%", "n", 64},
		{"sd=1 change=0.5 power=90 conf=90", "n", 70},
		{"sd=1 change=0.5 revisit=always", "n", 34},
		{"sd=1 change=0.5 loss=20", "draw", 80},
		{"sd=1 change=0.5 loss=20 non-target=10", "draw", 89},
		{"sd=1 change=0.5 loss=20 non-target=10", "draw_95", 99},
		{"sd=10 margin=2", "n", 99},
		{"between=0,40 margin=10%", "n", 99},
		{"sd=10 margin=2 population=500", "n", 83},
		{"sd=10 margin=2 population=1000 non-target=50", "n", 83},
		{"sd=10 margin=2 strata=3", "n", 297},
		{"sd=10 margin=2 strata=north=1200,south=300", "n", 92 + 75},
		{"sd=10 margin=0.0001 population=50", "n", 50},
		{"proportion=0.5 margin=5%", "n", 385},
		{"proportion=50 margin=5 conf=95%", "n", 385},
		{"proportion=50% margin=0.05 population=1000", "n", 278},
		{"proportion=0.5 change=10%", "n", 388},
		{"sd=1 change=0.5 loss=20 visit-cost=100 loss-cost=10 fixed-cost=500", "cost", 2 * (500 + 6400 + 160)},
		{"sd=10 visit-cost=100 fixed-cost=1000 budget=5099", "n", 40},
	} {
		reference.Close(t, c.line, run(t, c.line).Tables[0].Find(c.column).Values[0], c.want, 0)
	}
}

func TestABudgetSaysWhatCanBeHad(t *testing.T) {
	result := run(t, "sd=1 change=0.5 visit-cost=100 budget=8100")
	reference.Close(t, "sites", result.Table("budget").Find("n").Values[0], 40, 0)
	reference.Close(t, "the change that R detects with them", result.Table("budget").Find("detectable").Values[0], 0.634298, 1e-5)
	jobtest.Mentions(t, result.Summary, "Measure 64 new sites in each survey", "costs 12,800", "buys 40 new sites", "simple random sample")
	jobtest.Mentions(t, run(t, "sd=1 margin=0.5 visit-cost=100 budget=150").Summary, "does not cover even the smallest")
}

func TestDoubtfulPlansAreWarnedOf(t *testing.T) {
	for line, phrase := range map[string]string{
		"sd=1 trend=0.05": "good and bad years",

		"sd=1 trend=0.5 years=4 revisit=alternating cycle=3 year-sd=0.1 correlation=0.95": "where there is none",
		"sd=1 trend=0.22 revisit=always years=8":                                          "lower than planned",
		"proportion=0.02 margin=2%":                                                       "rarer class",
	} {
		jobtest.Mentions(t, run(t, line).Warnings, phrase)
	}
}

func TestBadGuessesAreRefusedBesideTheirSetting(t *testing.T) {
	for line, flag := range map[string]string{
		"margin=1": "sd", "sd=1 proportion=0.5 margin=0.1": "sd", "sd=0 margin=1": "sd", "between=5 margin=1": "between",
		"between=9,1 margin=1": "between", "proportion=130 margin=5%": "proportion", "sd=1": "margin", "sd=1 margin=1 change=1": "margin",
		"sd=1 margin=NaN": "margin", "sd=1 margin=1e-9": "margin", "sd=1 margin=10%": "mean", "sd=1 change=0": "change",
		"proportion=0.95 change=10%": "change", "proportion=0.5 trend=10%": "trend", "sd=1 trend=0.01 year-sd=1": "trend",
		"sd=1 trend=1 year-sd=-1": "year-sd", "sd=1 change=1 revisit=rotating": "revisit", "sd=1 trend=1 years=3 revisit=alternating": "cycle",
		"sd=1 margin=0.01 population=50 loss=20": "margin", "sd=1 margin=1 strata=a=1,b=50": "strata", "sd=1 margin=1 strata=a=9,b": "strata",
		"sd=1 margin=1 strata=0": "strata", "sd=1 margin=1 strata=a=9,b=9 population=20": "population",
		"sd=1 budget=100": "visit-cost", "sd=1 budget=100 visit-cost=90": "budget",
	} {
		if got := jobtest.Refused(t, Commands(), "size", nil, flags(line)); got != flag {
			t.Errorf("%s: the error is beside %q, want %q", line, got, flag)
		}
	}
}

// Any settings give a clear refusal, or finite tables in which the target is met.
func TestAnySettingsAreAnsweredOrRefused(t *testing.T) {
	choices := [][]string{
		{"sd=1 mean=5", "sd=1e-9 mean=1e9", "between=-3,90", "proportion=0.02", "proportion=60%"},
		{"margin=5%", "margin=0.5", "change=-1%", "change=30%", "trend=1% years=3", "trend=2% year-sd=2% years=12", "trend=0.9 stay=1"},
		{"", "revisit=always", "revisit=rotating annual=30", "revisit=alternating cycle=2 correlation=0.99", "correlation=0 power=99.9 conf=50"},
		{"", "population=2", "population=40", "strata=a=30,b=5000", "strata=3 population=900"},
		{"", "loss=90 non-target=50", "loss=10"},
		{"", "visit-cost=10 budget=900", "visit-cost=1e-3 loss-cost=5 budget=1e12"},
	}
	r, answered := rng.New(1, "settings", 0), 0
	for range 200 {
		line := ""
		for _, group := range choices {
			line += " " + group[r.IntN(len(group))]
		}
		result, err := jobtest.Try(t, Commands(), "size", nil, flags(line))
		if err != nil {
			jobtest.Refused(t, Commands(), "size", nil, flags(line))
			continue
		}
		answered++
		for _, table := range result.Tables {
			for _, c := range table.Columns {
				if c.Name != "detectable" && slices.ContainsFunc(c.Values, func(v float64) bool { return !(v >= 0 && v < math.Inf(1)) }) {
					t.Errorf("%s: %s of %s is %v", line, c.Name, table.Name, c.Values)
				}
			}
		}
		if power := result.Tables[0].Find("power"); power != nil && power.Values[0] < 0.8 {
			t.Errorf("%s: the power is %v", line, power.Values[0])
		}
	}
	if answered < 60 {
		t.Errorf("only %d were answered", answered)
	}
}
