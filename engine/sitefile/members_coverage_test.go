package sitefile_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var memberTrials = flag.Int("members", 60, "samples in each row of the coverage study of members and composites")

// intervalTally follows the intervals of one statistic.
type intervalTally struct {
	truth, width, squares float64
	covered, trials       int
}

func (y *intervalTally) add(t *testing.T, table *frame.Frame, suffix string, texts ...string) {
	lower := cellOf(t, table, "LCB95Pct"+suffix, texts...)
	upper := cellOf(t, table, "UCB95Pct"+suffix, texts...)
	miss := cellOf(t, table, "Estimate"+suffix, texts...) - y.truth
	if lower <= y.truth && y.truth <= upper {
		y.covered++
	}
	y.width += upper - lower
	y.squares += miss * miss
	y.trials++
}

// check allows three Monte Carlo errors below 0.93. The width is given over that of 1.96 true errors on each side.
func (y *intervalTally) check(t *testing.T, name string) {
	n := float64(y.trials)
	coverage := float64(y.covered) / n
	t.Logf("%-34s covers %.3f, width %.2f", name, coverage, y.width/n/(2*1.96*math.Sqrt(y.squares/n)))
	if coverage < 0.93-3*math.Sqrt(0.93*0.07/n) {
		t.Errorf("%s covers %.3f", name, coverage)
	}
}

// likeSites is 400 units with a smooth pattern and a large effect of their own.
func likeSites(r *rand.Rand) (x, y, effect []float64) {
	for range 400 {
		east := r.Float64()
		north := r.Float64()
		x = append(x, 500000+10000*east)
		y = append(y, 4500000+10000*north)
		effect = append(effect, 0.7*math.Sin(5*east)+east*north+0.8*r.NormFloat64())
	}
	return x, y, effect
}

func unitsFile(t *testing.T, x, y, sizes []float64) jobtest.Files {
	numbers := make([]float64, len(x))
	for i := range numbers {
		numbers[i] = float64(i)
	}
	return jobtest.Files{job.MainInput: jobtest.Written(t, "units.csv", frame.New("", frame.NumberColumn("x", x),
		frame.NumberColumn("y", y), frame.NumberColumn("place", numbers), frame.NumberColumn("homes", sizes)))}
}

func TestIntervalsOfMembersCover(t *testing.T) {
	reference.Slow(t)
	r := rng.New(1, "members", 0)
	x, y, effect := likeSites(r)
	// Each member is a line of the list. Both values are much alike within a site.
	lines := make([][]string, len(x))
	sizes := make([]float64, len(x))
	var count, yes, volume float64
	for i := range x {
		sizes[i] = math.Ceil(8 + 30*math.Exp(0.6*r.NormFloat64()+0.3*effect[i]))
		for range int(sizes[i]) {
			answer := "no"
			if effect[i]+0.5*r.NormFloat64() > -0.3 {
				answer = "yes"
				yes++
			}
			size := math.Exp(0.5*effect[i] + 0.25*r.NormFloat64())
			lines[i] = append(lines[i], fmt.Sprintf("%d,%s,%v\n", i, answer, size))
			volume += size
			count++
		}
	}
	units := unitsFile(t, x, y, sizes)
	for _, c := range []struct{ name, draw, join string }{
		{"8 in each of 25 by size", "n=25 aux=homes", "site-total=homes"},
		{"8 in each of 25, random", "n=25 design=srs", "site-total=homes"},
		{"all in each of 40", "n=40", ""},
	} {
		share := &intervalTally{truth: 100 * yes / count}
		mean := &intervalTally{truth: volume / count}
		total := &intervalTally{truth: volume}
		for trial := range *memberTrials {
			drawn := run(t, "draw", units, fmt.Sprint("crs=32618 ", c.draw, " seed=", trial+1)).Tables[0]
			var list strings.Builder
			list.WriteString("place,net,volume\n")
			for _, place := range drawn.Find("place").Values {
				all := lines[int(place)]
				for k, i := range r.Perm(len(all)) {
					if k < 8 || c.join == "" {
						list.WriteString(all[i])
					}
				}
			}
			joined := joinMembers(t, jobtest.Written(t, "sites.csv", drawn), textFile("list.csv", list.String()), c.join)
			result := run(t, "estimate", next(t, joined.Tables[0]), "var=net,volume statistics=mean,total,cat")
			share.add(t, result.Table("cat"), ".P", "yes")
			mean.add(t, result.Table("mean"), "", "volume")
			total.add(t, result.Table("total"), "", "volume")
		}
		share.check(t, c.name+": share")
		mean.check(t, c.name+": mean")
		total.check(t, c.name+": total")
	}
}

func TestIntervalsOfCompositesCover(t *testing.T) {
	reference.Slow(t)
	r := rng.New(2, "composites", 0)
	x, y, effect := likeSites(r)
	carbon := make([]float64, len(x))
	truth := 0.0
	for i := range carbon {
		carbon[i] = 60 * math.Exp(0.3*effect[i]+0.6*math.Sin((x[i]-500000)/2500))
		truth += carbon[i] / float64(len(x))
	}
	units := unitsFile(t, x, y, carbon)
	// Runs of a GRTS sample's order are interleaved, and strips of it are compact.
	for _, layout := range []string{"interleaved", "strips"} {
		for _, composites := range []int{4, 8} {
			mean := &intervalTally{truth: truth}
			for trial := range *memberTrials {
				drawn := run(t, "draw", units, fmt.Sprint("crs=32618 n=", 6*composites, " seed=", trial+1)).Tables[0]
				groups := make([]float64, drawn.Len())
				sums := make([]float64, composites)
				for i, east := range drawn.Geometry.X {
					rank := i
					if layout == "strips" {
						rank = 0
						for _, other := range drawn.Geometry.X {
							if other < east {
								rank++
							}
						}
					}
					groups[i] = float64(rank / 6)
					sums[rank/6] += carbon[int(drawn.Find("place").Values[i])] / 6
				}
				values := make([]float64, len(groups))
				for i, group := range groups {
					values[i] = sums[int(group)]
				}
				cores := drawn.With(frame.NumberColumn("composite", groups), frame.NumberColumn("soc", values))
				result := run(t, "estimate", next(t, cores), "var=soc cluster=composite statistics=mean")
				mean.add(t, result.Table("mean"), "", "soc")
			}
			mean.check(t, fmt.Sprint(composites, " composites, ", layout))
		}
	}
}
