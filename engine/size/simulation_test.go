package size

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/engine/monitoring"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var surveys = flag.Int("surveys", 4000, "how many surveys to simulate for each plan's power")

// programme is a plan as a crew would carry it out.
type programme struct {
	job.Options
	n, years int
}

func (p programme) number(flag string, otherwise float64) float64 {
	if v, err := strconv.ParseFloat(p.Options[flag], 64); err == nil {
		return v
	}
	return otherwise
}

// visits lists the sites of each year.
func (p programme) visits() [][]int {
	years := make([][]int, p.years)
	panels := map[string][]design.Panel{"": design.Rotating(1, p.years), "always": {design.Always(p.years)},
		"alternating": design.Alternating(5, p.years), "rotating": design.Rotating(3, p.years)}[p.Options["revisit"]]
	for k, panel := range panels {
		sites := p.n
		if p.Options["revisit"] == "rotating" {
			sites = (p.n + k%3) / 3
		}
		var drawn []int
		for site := range sites {
			drawn = append(drawn, k*p.n+site)
		}
		for year, visited := range panel.Visited {
			if visited {
				years[year] = append(years[year], drawn...)
			}
		}
	}
	return years
}

// file has one drawing of the sites, and a column for each of so many simulated populations.
func (p programme) file(r *rand.Rand, columns []string) string {
	rho, effect := p.number("correlation", 0.5), p.number("change", p.number("trend", 0))
	var text strings.Builder
	text.WriteString("siteID,year,wgt," + strings.Join(columns, ",") + "\n")
	lasting := map[[2]int]float64{}
	for year, sites := range p.visits() {
		levels := make([]float64, len(columns))
		for k := range levels {
			levels[k] = effect*float64(year) + p.number("year-sd", 0)*r.NormFloat64()
		}
		for _, site := range sites {
			fmt.Fprintf(&text, "S%d,%d,%v", site, 2000+year, 1e6/float64(len(sites)))
			for k, level := range levels {
				before, seen := lasting[[2]int{site, k}]
				cell := "no"
				if share := p.number("proportion", 0); share == 0 {
					lasting[[2]int{site, k}] = cmp.Or(before, r.NormFloat64())
					cell = strconv.FormatFloat(level+math.Sqrt(rho)*lasting[[2]int{site, k}]+math.Sqrt(1-rho)*r.NormFloat64(), 'f', 3, 64)
				} else {
					chance := share + level
					if seen { // This regression on the first visit gives the correlation.
						chance += rho * math.Sqrt(chance*(1-chance)/(share*(1-share))) * (before - share)
					}
					if lasting[[2]int{site, k}] = 0; r.Float64() < chance {
						cell, lasting[[2]int{site, k}] = "yes", 1
					}
				}
				text.WriteString("," + cell)
			}
			text.WriteString("\n")
		}
	}
	return text.String()
}

// With 4,000 surveys, 0.03 is over four Monte Carlo errors.
func TestPowerIsThatOfChangeAndTrend(t *testing.T) {
	reference.Slow(t)
	columns := make([]string, 100)
	for k := range columns {
		columns[k] = "v" + strconv.Itoa(k)
	}
	for _, line := range []string{
		"sd=1 change=0.5", "sd=1 change=0.3 revisit=always correlation=0.7", "proportion=0.3 change=0.15",
		"proportion=0.3 change=0.12 revisit=always", "sd=1 trend=0.07", "sd=1 trend=0.06 revisit=always year-sd=0.1",
		"sd=1 trend=0.06 revisit=alternating correlation=0.8", "sd=1 trend=0.08 revisit=rotating correlation=0.8", "proportion=0.3 trend=0.04 years=8",
		"sd=1 trend=0.093 revisit=always years=8",
	} {
		planned := run(t, line).Tables[0]
		p := programme{Options: flags(line), n: int(planned.Find("n").Values[0]), years: 2}
		command, bound := "change", ""
		if p.Options["trend"] != "" {
			command, bound, p.years = "trend", "Trend_", int(p.number("years", 10))
		}
		r, detected := rng.New(1, line, 0), 0
		for range *surveys / len(columns) {
			found := jobtest.Run(t, monitoring.Commands(), command, jobtest.Text("visits.csv", p.file(r, columns)),
				job.Options{"var": job.JoinList(columns), "design": "srs"}).Tables[0]
			class, lower := found.Find("Category"), found.Find(bound+"LCB95Pct", "LCB95Pct.P")
			for i, v := range lower.Values {
				if v > 0 && (class == nil || class.Text(i) == "yes") {
					detected++
				}
			}
		}
		got, want := float64(detected)/float64(*surveys), planned.Find("power").Values[0]
		if t.Logf("%s: n = %d, power %.3f, simulated %.3f", line, p.n, want, got); math.Abs(got-want) > 0.03 {
			t.Errorf("%s: the simulated power is too far from the planned", line)
		}
	}
}
