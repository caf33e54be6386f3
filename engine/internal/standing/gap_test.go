package standing

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// The sites lie in clumps, which a test that compared them with an even spread would take for a gap.
func TestAGapIsFoundAndChanceIsNot(t *testing.T) {
	reference.Slow(t)
	const trials = 300
	const sites = 30
	var alarms, found, east float64
	for k := range trials {
		r := rng.New(1, "gap", k)
		places := frame.NewPoints(nil, nil)
		for range sites / 3 {
			x := r.Float64()
			y := r.Float64()
			for range 3 {
				places.Add(x+0.05*r.NormFloat64(), y+0.05*r.NormFloat64())
			}
		}
		order := r.Perm(sites)
		if gap(places, order[:17], order[17:]) != "" {
			alarms++
		}
		var visited, unvisited []int
		for i, x := range places.X {
			further := 0
			for _, other := range places.X {
				if other > x {
					further++
				}
			}
			if further < 13 {
				unvisited = append(unvisited, i)
			} else {
				visited = append(visited, i)
			}
		}
		switch gap(places, visited, unvisited) {
		case "":
		case "east", "north-east", "south-east":
			east++
			found++
		default:
			found++
		}
	}
	t.Logf("false alarms %.3f, gaps found %.3f, put in the east %.3f", alarms/trials, found/trials, east/trials)
	if alarms/trials > 0.01+3*math.Sqrt(0.01/trials) || found/trials < 0.95 || east/trials < 0.9 {
		t.Error("the test is not at its level, or misses gaps")
	}
}
