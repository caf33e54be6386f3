package sitefile_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var stageTrials = flag.Int("stages", 0, "samples in each row of the coverage study of two stages; 0 runs a quick part")

// ground is a population whose truth is known. A place that is not in the target has the value NaN.
type ground struct {
	files jobtest.Files
	value func(x, y float64) float64
	// total and size are those of the target population.
	total, size float64
}

// isNonTarget marks a tenth of all places, and the whole of one block in twelve.
func isNonTarget(x, y, block float64) bool {
	hash := func(a, b float64) float64 { return rng.New(uint64(a), "non-target", int(b)).Float64() }
	return hash(x, y) < 0.1 || hash(x/block, y/block) < 1.0/12
}

// listed has the units of a file, with coordinates counted from their corner so that blocks fall on clusters.
func listed(t *testing.T, path, x, y, variable string, block float64) ground {
	table := reference.CSV(t, reference.Open(t, path))
	places := frame.NewPoints(table.Find(x).Values, table.Find(y).Values)
	box := places.Bounds()
	values := map[[2]float64]float64{}
	g := ground{value: func(x, y float64) float64 { return values[[2]float64{x, y}] }}
	var text strings.Builder
	text.WriteString("x,y\n")
	for i, value := range table.Find(variable).Values {
		at := [2]float64{places.X[i] - box.MinX + 1000*block, places.Y[i] - box.MinY + 1000*block}
		if _, repeated := values[at]; repeated {
			continue
		}
		fmt.Fprintf(&text, "%v,%v\n", at[0], at[1])
		values[at] = math.NaN()
		if !isNonTarget(at[0], at[1], block) {
			values[at] = value
			g.total += value
			g.size++
		}
	}
	g.files = jobtest.Text("units.csv", text.String())
	return g
}

// ragged is a star of 60 uneven points, whose values are skewed and rise towards its edge.
func ragged() ground {
	const centre, corners = 10_000.0, 120
	r := rng.New(1, "ragged", 0)
	var xs, ys []float64
	var ring []string
	for k := range corners {
		radius := 1500 + 500*r.Float64() + 1500*r.Float64()*float64(k%2)
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		xs = append(xs, math.Round(centre+radius*cos))
		ys = append(ys, math.Round(centre+radius*sin))
		ring = append(ring, fmt.Sprint(xs[k], " ", ys[k]))
	}
	g := ground{files: jobtest.Text("star.csv", "WKT\n\"POLYGON(("+strings.Join(append(ring, ring[0]), ",")+"))\"\n")}
	g.value = func(x, y float64) float64 {
		if math.Sin(x/37)*math.Sin(y/41) > 0.7 || math.Hypot(x-9000, y-9200) < 600 {
			return math.NaN()
		}
		smooth := 0.5*math.Sin(x/400)*math.Cos(y/300) + math.Hypot(x-centre, y-centre)/2000
		return math.Exp(smooth + 0.6*math.Sin(x/23+y/31))
	}
	// The truth is a sum over a fine grid, with each row's crossings of the outline found by hand.
	const step = 4.0
	for y := centre - 3600 + step/2; y < centre+3600; y += step {
		var crossings []float64
		for k := range corners {
			if next := (k + 1) % corners; (ys[k] > y) != (ys[next] > y) {
				crossings = append(crossings, xs[k]+(y-ys[k])*(xs[next]-xs[k])/(ys[next]-ys[k]))
			}
		}
		for x := centre - 3600 + step/2; x < centre+3600; x += step {
			inside := false
			for _, crossing := range crossings {
				inside = inside != (crossing < x)
			}
			if inside && !math.IsNaN(g.value(x, y)) {
				g.total += g.value(x, y) * step * step
				g.size += step * step
			}
		}
	}
	return g
}

// survey visits the sites. A tenth of the clusters refuse all access, and so do a tenth of the other sites.
func (g ground) survey(t *testing.T, sites *frame.Frame, seed int) *frame.Frame {
	file, err := sitefile.Read(sites)
	if err != nil {
		t.Fatal(err)
	}
	statuses := make([]adjust.Status, sites.Len())
	work := file.Fieldwork(sites.Find(sitefile.Weight).Values, sites.Find(sitefile.Stratum).Categories(), statuses)
	values := make([]float64, sites.Len())
	texts := make([]string, sites.Len())
	r := rng.New(uint64(seed), "refusals", 0)
	for i := range values {
		values[i] = math.NaN()
	}
	work.Evaluate(func(i int) adjust.Status {
		value := g.value(sites.Find(sitefile.X).Values[i], sites.Find(sitefile.Y).Values[i])
		closed := rng.New(uint64(seed), sitefile.ClusterOf(sites).Text(i), 0).Float64() < 0.1
		status := adjust.Sampled
		switch {
		case math.IsNaN(value):
			status = adjust.NonTarget
		case closed || r.Float64() < 0.1:
			status = adjust.NoAccess
		default:
			values[i] = value
		}
		texts[i] = status.String()
		return status
	})
	return sites.With(frame.TextColumn("status", texts), frame.NumberColumn("value", values))
}

// go test ./engine/sitefile -run TwoStagesCover -v -stages 500 gives the table in docs/methods/clusters.md.
func TestTwoStagesCover(t *testing.T) {
	reference.Slow(t)
	grounds := map[string]ground{
		"Voorst": listed(t, "brus/grdVoorst.csv", "s1", "s2", "z", 250),
		"Boston": listed(t, "populations/boston.csv", "x", "y", "CMEDV", 3000),
		"ragged": ragged(),
	}
	for _, row := range []struct {
		ground, design string
		quick          bool
	}{
		{"Voorst", "cluster-grid=250 n=20 per-cluster=5", false},
		{"Voorst", "cluster-grid=250 n=20 per-cluster=5 design=srs cluster-chance=equal", false},
		{"Voorst", "cluster-grid=250 n=50 per-cluster=3 design=lpm2", false},
		{"Boston", "cluster-grid=3000 n=20 per-cluster=3", true},
		{"Boston", "cluster-grid=3000 n=40 per-cluster=4", false},
		{"Boston", "cluster-grid=3000 n=30 per-cluster=3 design=srs", false},
		{"ragged", "cluster-grid=400 n=20 per-cluster=5", true},
		{"ragged", "cluster-grid=400 n=30 per-cluster=3 cluster-chance=equal", false},
	} {
		trials := *stageTrials
		if trials == 0 && row.quick {
			trials = 120
		}
		t.Run(row.ground+" "+row.design, func(t *testing.T) {
			if trials == 0 {
				t.Skip("only in the full study")
			}
			g := grounds[row.ground]
			tallies := map[string]*intervalTally{"mean": {truth: g.total / g.size}, "total": {truth: g.total}}
			sums := map[string]float64{}
			for seed := range trials {
				drawn := run(t, "draw", g.files, fmt.Sprint(row.design, " over=15 per-cluster-over=4 seed=", seed+1))
				adjusted := run(t, "adjust", next(t, g.survey(t, drawn.Tables[0], seed)), "finished=true")
				result := run(t, "estimate", next(t, adjusted.Tables[0]), "var=value")
				for name, tally := range tallies {
					tally.add(t, result.Table(name), "", "All Sites")
					sums[name] += first(result, name, "Estimate") - tally.truth
				}
			}
			n := float64(trials)
			for _, name := range []string{"mean", "total"} {
				bias := sums[name] / n / math.Sqrt(tallies[name].squares/n)
				tallies[name].check(t, fmt.Sprintf("%s, bias %+.2f RMSE,", name, bias))
				if math.Abs(bias) > max(0.2, 3/math.Sqrt(n)) {
					t.Errorf("the %s has a bias of %.2f of its RMSE", name, bias)
				}
			}
		})
	}
}
