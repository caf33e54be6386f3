package engine_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var noiseSurveys = flag.Int("noise-surveys", 0, "how many surveys of pure noise to run for each case of the full study")

func TestTheRiseInPoorPhosphorusLeads(t *testing.T) {
	files := jobtest.Input(t, reference.Peer(t, "nrsa_epa7.csv"))
	for _, by := range []string{"", "STATE"} {
		options := job.Options{"var": "BMMI_COND,NITR_COND,BMMI,PHOS_COND", "by": by, "population": "stream length"}
		result := jobtest.Run(t, engine.Commands(), "change", files, options)
		jobtest.Mentions(t, result.Summary[:1], "stream length with poor PHOS_COND rose from 44% to 69%")
		if all := strings.Join(result.Summary, " "); strings.Contains(all, "Not Assessed") {
			t.Error(all)
		}
	}
}

// graded has 100 sites in each of two years, with so many of them in each class.
func graded(columns map[string][2][4]int) *frame.Frame {
	var sites frame.Builder
	for year := range 2 {
		for i := range 100 {
			cells := []frame.Cell{frame.Int("year", 2021+5*year), frame.Number("wgt", 30),
				frame.Text("region", []string{"east", "north", "west"}[i%3]), frame.Number("depth", float64(2+i%7))}
			for _, name := range []string{"fish", "nitrogen", "phosphorus"} {
				class := 0
				for rest := i; rest >= columns[name][year][class]; class++ {
					rest -= columns[name][year][class]
				}
				cells = append(cells, frame.Text(name, []string{"Good", "Fair", "Poor", "Not Assessed"}[class]))
			}
			sites.Row(cells...)
		}
	}
	return sites.Frame("sites")
}

// Other classes change more than the one of concern, and come before it in the tables.
var streams = map[string][2][4]int{
	"fish":       {{20, 60, 20, 0}, {20, 20, 22, 38}},
	"nitrogen":   {{10, 20, 70, 0}, {12, 16, 72, 0}},
	"phosphorus": {{46, 10, 44, 0}, {11, 20, 69, 0}},
}

func TestAClearChangeOfConcernLeads(t *testing.T) {
	for _, by := range []string{"", "region"} {
		options := job.Options{"var": "fish,nitrogen,depth,phosphorus", "by": by, "population": "lakes", "design": "srs"}
		result := runOn(t, "change", graded(streams), options)
		jobtest.Mentions(t, result.Summary[:1],
			"From 2021 to 2026, the share of lakes with poor phosphorus rose from 44% to 69% (95% interval for the rise: ")
		lead := result.Findings[0]
		if lead.Key() != "change/phosphorus///Poor//2026" || lead.Since != "2021" || lead.Direction != say.Worse {
			t.Errorf("%+v", lead)
		}
		reference.Close(t, "before", *lead.Before, 44, 1e-12)
		if all := strings.Join(result.Summary, " "); strings.Contains(all, "Not Assessed") {
			t.Error(all)
		}
		jobtest.Message(t, result, "unassessed-share-changed")
		changes := slices.DeleteFunc(result.Findings, func(f say.Finding) bool { return f.Kind != say.Change })
		if rows := result.Table("mean").Len() + result.Table("cat").Len(); len(changes) != rows {
			t.Errorf("%d findings for %d rows", len(changes), rows)
		}
	}
	options := job.Options{"var": "phosphorus", "concern": "phosphorus=good", "design": "srs"}
	jobtest.Mentions(t, runOn(t, "change", graded(streams), options).Summary[:1], "good phosphorus fell from 46% to 11%")
}

func TestEstimatesSpeakOfTheSurvey(t *testing.T) {
	sites := graded(streams).Take(everyNth(100, 1))
	for _, c := range []struct {
		options job.Options
		want    string
	}{
		{job.Options{"var": "depth,fish,phosphorus", "population": "lakes", "survey-name": "2021"},
			"In 2021, 44% of lakes had poor phosphorus (95% interval "},
		{job.Options{"var": "fish", "concern": "fish=none"}, "60% of the population had fair fish ("},
		{job.Options{"var": "depth", "units": "depth=m", "population": "lakes"},
			"The mean of depth across lakes is 4.95 m (95% interval "},
		{job.Options{"var": "depth", "units": "depth=t/ha", "wgt-units": "ha", "population": "the farm"},
			"The farm holds 14,900 t of depth (95% interval "},
	} {
		c.options["design"] = "srs"
		lead := runOn(t, "estimate", sites, c.options).Summary[0]
		if !strings.HasPrefix(lead, c.want) || strings.Contains(lead, ". ") {
			t.Errorf("%q, want %q", lead, c.want)
		}
	}
}

// noise is two surveys of 200 sites in ten regions of unequal size, with unequal weights and half the sites
// revisited. Its ten variables differ neither between regions nor between years, but that shift is added to the
// first variable in the largest region's second year. Four are normal, three lognormal and three are classes.
func noise(random *rand.Rand, years int, shift float64) (sites *frame.Frame, variables string) {
	const count = 200
	type place struct {
		id           string
		x, y, weight float64
		level        [10]float64
	}
	places := make([]place, count)
	var table frame.Builder
	for year := range years {
		for i := range places {
			p := &places[i]
			if year == 0 || i%2 == 0 {
				*p = place{id: fmt.Sprint("s", year, "-", i), x: random.Float64(), y: random.Float64(),
					weight: float64(10 + 10*random.IntN(4))}
				for k := range p.level {
					p.level[k] = random.NormFloat64()
				}
			}
			region := int(10 * math.Pow(p.x, 1.5))
			cells := []frame.Cell{frame.Text("siteID", p.id), frame.Int("year", 2025+year), frame.Number("wgt", p.weight),
				frame.Number("x", 5e5+1e4*p.x), frame.Number("y", 5e5+1e4*p.y), frame.Text("region", fmt.Sprint("r", region))}
			for k, level := range p.level {
				z := 0.8*level + 0.6*random.NormFloat64()
				if k == 0 && region == 0 && year == years-1 {
					z += shift
				}
				cells = append(cells, noiseCell(k, z))
			}
			table.Row(cells...)
		}
	}
	return table.Frame("sites"), "v0,v1,v2,v3,v4,v5,v6,v7,v8,v9"
}

func noiseCell(variable int, z float64) frame.Cell {
	name := fmt.Sprint("v", variable)
	switch {
	case variable < 4:
		return frame.Number(name, z)
	case variable < 7:
		return frame.Number(name, math.Exp(z))
	case z > 0.6*float64(variable-7):
		return frame.Text(name, "Poor")
	}
	return frame.Text(name, "Good")
}

// headlined is the share of surveys in which a sentence names a region.
func headlined(t *testing.T, command, variance string, surveys int, shift float64) float64 {
	random := rand.New(rand.NewPCG(27, 1))
	count := 0
	for range surveys {
		options := job.Options{"by": "region", "variance": variance}
		years := 2
		if command == "estimate" {
			options["statistics"] = "mean,cat"
			years = 1
		}
		var sites *frame.Frame
		sites, options["var"] = noise(random, years, shift)
		spoken := say.Spoken(runOn(t, command, sites, options).Findings)
		if len(spoken) == 0 {
			t.Fatal("nothing was said")
		}
		if slices.ContainsFunc(spoken, func(f say.Finding) bool { return f.Group != "" }) {
			count++
		}
	}
	return float64(count) / float64(surveys)
}

// Without the adjustment, nearly every survey would name one of its 100 comparisons.
func TestNoiseSeldomNamesASubpopulation(t *testing.T) {
	reference.Slow(t)
	surveys := max(100, *noiseSurveys)
	variances := []string{"auto"}
	if *noiseSurveys > 0 {
		variances = append(variances, "local")
	}
	for _, command := range []string{"estimate", "change"} {
		for _, variance := range variances {
			t.Run(command+"-"+variance, func(t *testing.T) {
				share := headlined(t, command, variance, surveys, 0)
				t.Logf("a region is named in %.1f%% of %d surveys", 100*share, surveys)
				if share > 0.07 {
					t.Error("that is over 7%")
				}
			})
		}
		t.Run(command+"-shifted", func(t *testing.T) {
			power := headlined(t, command, "auto", surveys/5, 1)
			t.Logf("with a shift of one standard deviation, a region is named in %.0f%% of %d", 100*power, surveys/5)
			if power < 0.5 {
				t.Error("a real difference is mostly missed")
			}
		})
	}
}
