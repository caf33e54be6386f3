package design

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

// noise is so many covariates with no spatial pattern, the last of them 0 or 1.
func noise(g *frame.Geometry, count int) (columns [][]float64) {
	r := rng.New(1, "noise", 0)
	for j := range count {
		column := make([]float64, g.Len())
		for i := range column {
			if column[i] = 5 + r.NormFloat64(); j == count-1 {
				column[i] = float64(r.IntN(2))
			}
		}
		columns = append(columns, column)
	}
	return columns
}

func TestTheCubeKeepsItsProbabilities(t *testing.T) {
	for name, g := range frames() {
		t.Run(name, func(t *testing.T) {
			draw := mustPlan(t, Population{Geometry: g, Size: sizes(g), Balance: noise(g, 3)}, Stratum{Method: Cube, N: 9})
			checkUnbiased(t, newZones(g), 9, 1000, func(trial int) []Site {
				sites := draw(trial)
				if len(sites) != 9 {
					t.Fatalf("%d sites", len(sites))
				}
				return sites
			})
		})
	}
}

// Only the last q units are rounded, each by at most one site, so a total's error is at most q of the
// largest departure (Deville and Tillé 2004), and typically that of under q sites where a random sample has n.
func TestTheCubeBalancesEvenWhereItSweeps(t *testing.T) {
	const n, draws = 100, 30
	g := scatter(10_000)
	p := Population{Geometry: g, Balance: noise(g, 4)}
	draw, west := mustPlan(t, p, Stratum{Method: Cube, N: n}), make([]float64, draws)
	squares, middle := make([]float64, len(p.Balance)), stat.Mean(g.X, nil)
	for trial := range draws {
		sites := draw(trial)
		for j, column := range p.Balance {
			mean, deviation := stat.MeanStdDev(column, nil)
			sum := 0.0
			for _, site := range sites {
				sum += (column[site.Unit] - mean) / deviation
			}
			squares[j] += sum * sum / draws
		}
		for _, site := range sites {
			if site.X < middle {
				west[trial]++
			}
		}
	}
	if most := floats.Max(squares); most > 5 {
		t.Errorf("the totals err as those of %.1f random sites would", most)
	}
	// A random sample's count has a standard deviation of 5.
	if mean, deviation := stat.MeanStdDev(west, nil); deviation > 2.5 || math.Abs(mean-n/2) > 1+4*deviation/math.Sqrt(draws) {
		t.Errorf("the west has %.1f ± %.1f sites", mean, deviation)
	}
}
