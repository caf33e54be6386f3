package kriging

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var (
	limitTrials = flag.Int("limits", 0, "run the study of areas above a limit with this many trials")
	limitSeed   = flag.Uint64("limits-seed", 1, "the seed of that study's samples")
)

// knownPopulation has a value for every unit.
type knownPopulation struct{ x, y, z []float64 }

// readKnown takes a file and its three columns.
func readKnown(t *testing.T, source string) knownPopulation {
	names := strings.Fields(source)
	table := reference.CSV(t, reference.Open(t, names[0]))
	return knownPopulation{table.Find(names[1]).Values, table.Find(names[2]).Values, table.Find(names[3]).Values}
}

func (p knownPopulation) percentile(share float64) float64 {
	return slices.Sorted(slices.Values(p.z))[int(share*float64(len(p.z)))]
}

// sample leaves all but some rows empty, and writes those below a detection limit as non-detects.
func (p knownPopulation) sample(rows []int, detectionLimit float64) jobtest.Files {
	file := []byte("x,y,z\n")
	for i, z := range p.z {
		file = fmt.Appendf(file, "%v,%v,", p.x[i], p.y[i])
		switch {
		case !slices.Contains(rows, i):
		case z < detectionLimit:
			file = fmt.Append(file, "<", detectionLimit)
		default:
			file = fmt.Append(file, z)
		}
		file = append(file, '\n')
	}
	return jobtest.Text("units.csv", string(file))
}

// score tallies intervals.
type score struct{ trials, covered, width, bias float64 }

func (s *score) add(truth, estimate, lower, upper float64) {
	s.trials++
	s.covered += indicator(lower <= truth && truth <= upper)
	s.width += upper - lower
	s.bias += estimate - truth
}

func (s score) String() string {
	return fmt.Sprintf("covers %.3f, width %.3g, bias %.2g", s.covered/s.trials, s.width/s.trials, s.bias/s.trials)
}

// holds allows three standard errors of so many independent trials.
func (s score) holds(t *testing.T, what string, least, trials float64) {
	t.Helper()
	t.Log(what, s)
	if !(s.covered/s.trials >= least-3*math.Sqrt(least*(1-least)/trials)) {
		t.Errorf("%s should cover %v", what, least)
	}
}

func TestAreasAboveALimitAndSinglePlacesAreCovered(t *testing.T) {
	reference.Slow(t)
	const voorst = "brus/grdVoorst.csv s1 s2 z"
	const boston = "populations/boston.csv x y "
	const kandahar = "brus/grdKandahar.csv s1 s2 poppy"
	for _, c := range []struct {
		name, source string
		// undetected is the share of the population that is below the detection limit.
		undetected float64
	}{
		{"Boston", boston + "CMEDV", 0}, {"Kandahar", kandahar, 0}, {"Voorst", voorst, 0},
		{"nondetects", boston + "LSTAT", 0.4}, {"crime", boston + "CRIM", 0}, {"nitrogen", boston + "NOX", 0},
		{"income", "populations/elect80.csv x y income", 0},
	} {
		trials := cmp.Or(*limitTrials, 12)
		if *limitTrials == 0 && c.name != "Boston" && c.name != "Kandahar" {
			continue
		}
		t.Run(c.name, func(t *testing.T) { studyLimits(t, readKnown(t, c.source), c.undetected, trials) })
	}
}

func studyLimits(t *testing.T, p knownPopulation, undetected float64, trials int) {
	units := float64(len(p.z))
	truth := slice.Sum(p.z) / units
	var mean score
	var shares [2]score
	var tenths [10]score
	// wrong counts the places that were called almost surely below, and above, and those of them that were not.
	var called, wrong [2]float64
	warned := 0
	for trial := range trials {
		rows := rng.New(*limitSeed, "limit study", trial).Perm(len(p.z))[:100]
		files := p.sample(rows, p.percentile(undetected))
		for k, percentile := range []float64{0.5, 0.9} {
			limit := p.percentile(percentile)
			result := jobtest.Run(t, Commands(), "krige", files,
				job.Options{"var": "z", "crs": "none", "log": "true", "threshold": fmt.Sprint(limit)})
			add := func(s *score, table string, row int, truth, scale float64) {
				at := func(column string) float64 { return result.Table(table).Find(column).Values[row] / scale }
				s.add(truth/scale, at("Estimate"), at("LCB95Pct"), at("UCB95Pct"))
			}
			sites := result.Table("sites")
			above := 0.0
			for i, z := range p.z {
				above += indicator(z > limit)
				if chance := sites.Find("PAbove").Values[i]; !slices.Contains(rows, i) && math.Abs(chance-0.5) >= 0.45 {
					side := int(math.Round(chance))
					called[side]++
					wrong[side] += math.Abs(indicator(z > limit) - float64(side))
				}
			}
			add(&shares[k], "threshold", 0, 100*above/units, 1)
			if k > 0 {
				continue
			}
			add(&mean, "prediction", 1, truth, truth)
			warned += int(indicator(jobtest.Says(result, "log-means-rescaled")))
			estimates := sites.Find("Estimate").Values
			order := slices.DeleteFunc(slice.Sequence(len(p.z)), func(i int) bool { return slices.Contains(rows, i) })
			slices.SortFunc(order, func(i, j int) int { return cmp.Compare(estimates[i], estimates[j]) })
			for rank, i := range order {
				add(&tenths[10*rank/len(order)], "sites", i, p.z[i], truth)
			}
		}
	}
	shares[0].holds(t, "the share above the median", 0.9, float64(trials))
	shares[1].holds(t, "the share above the 90th percentile", 0.9, float64(trials))
	mean.holds(t, "the mean, as a multiple of the true one,", 0.9, float64(trials))
	for k, tenth := range tenths {
		// A trial's places are not independent, and count as ten.
		tenth.holds(t, fmt.Sprint("tenth ", k+1), 0.88, 10*float64(trials))
	}
	t.Logf("wrongly almost surely below %.3f, and above %.3f; %d means rescaled",
		wrong[0]/called[0], wrong[1]/called[1], warned)
}
