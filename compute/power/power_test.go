package power

import (
	"math"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/monitor"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// The values are those of R 4.2.2's power.t.test and power.prop.test, with strict = TRUE.
func TestChangeAgreesWithR(t *testing.T) {
	mean := Guess{SD: 1, Units: math.Inf(1), Correlation: 0.5, Level: 0.95}
	share := Guess{Proportion: 0.3, Units: math.Inf(1), Level: 0.95}
	for name, c := range map[string]struct{ got, want float64 }{
		"two samples":  {mean.Change(64, 0.5, false), 0.801459557922},
		"three sites":  {mean.Change(3, -2, false), 0.462640811891},
		"paired":       {mean.Change(34, 0.5, true), 0.807777501279},
		"a proportion": {share.Change(200, 0.1, false), 0.554650483928},
	} {
		reference.Close(t, name, c.got, c.want, 1e-8)
	}
}

func TestPowerIsContinuousWhereItsFormulaChanges(t *testing.T) {
	reference.Close(t, "a large shift", beyond(63.7, 30.0001, 1), beyond(63.7, 29.9999, 1), 1e-3)
	reference.Close(t, "many degrees of freedom", beyond(1.96, 2.8, manyDF+1), beyond(1.96, 2.8, manyDF), 1e-4)
}

// Panels that are each visited once are fresh draws, which take the other route: the noncentral t.
func TestImhofsIntegralAgreesWithTheNoncentralT(t *testing.T) {
	g := Guess{SD: 2, Units: math.Inf(1), Correlation: 0.6, YearSD: 0.1, Level: 0.95}
	for _, years := range []int{3, 4, 10, 50} {
		for _, slope := range []float64{0, 0.01, -0.2, 3, 1e6} {
			reference.Close(t, "power", g.Trend(20, slope, Panels(design.Rotating(1, years), 0)), g.Trend(20, slope, Fresh(years)), 1e-6)
		}
	}
}

func TestFalseAlarmsUnderPanelsAgreeWithSimulation(t *testing.T) {
	const years, trials = 8, 20_000
	g := Guess{SD: 1, Units: math.Inf(1), Correlation: 0.8, Level: 0.95}
	for name, panels := range map[string][]design.Panel{"rotating": design.Rotating(3, years), "alternating": design.Alternating(3, years)} {
		r, alarms := rng.New(1, name, 0), 0.0
		for range trials {
			times, sums := make([]float64, years), make([]float64, years)
			for _, panel := range panels {
				site := math.Sqrt(0.8) * r.NormFloat64()
				for year, visited := range panel.Visited {
					if times[year] = float64(year); visited {
						sums[year] += site + math.Sqrt(0.2)*r.NormFloat64()
					}
				}
			}
			if line, _ := monitor.FitLine(times, sums, nil); line.Slope.P() < 0.05 {
				alarms++
			}
		}
		want := g.Trend(30, 0, Panels(panels, 0))
		if got := alarms / trials; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/trials) {
			t.Errorf("%s: %v false alarms, and %v were computed", name, got, want)
		}
	}
}

func TestFewestFindsEveryBoundary(t *testing.T) {
	for want := range 45 {
		got, found := Fewest(2, 40, func(n int) bool { return n >= want })
		if found != (want <= 40) || found && got != max(2, want) {
			t.Errorf("a boundary at %d gave %d, %v", want, got, found)
		}
	}
}

// With large good and bad years the margin of sampling alone never binds, which leaves the t test of the line.
func TestPanelTrendAtPermanentSitesTendsToTheNoncentralT(t *testing.T) {
	always := Panels([]design.Panel{design.Always(7)}, 0)
	g := Guess{SD: 1, Units: math.Inf(1), Correlation: 0.6, YearSD: 50, Level: 0.95}
	for _, slope := range []float64{0, 10, -30} {
		reference.Close(t, "power", g.PanelTrend(40, slope, always), g.Trend(40, slope, always), 1e-3)
	}
}

func TestPanelTrendRaisesFewFalseAlarmsUnderRotatingPanels(t *testing.T) {
	g := Guess{SD: 1, Units: math.Inf(1), Correlation: 0.8, Level: 0.95}
	rotating := Panels(design.Rotating(3, 8), 0)
	if panel, regression := g.PanelTrend(30, 0, rotating), g.Trend(30, 0, rotating); panel > 0.05 || regression < 0.15 {
		t.Errorf("the panel model has %v false alarms, and regression %v", panel, regression)
	}
}
