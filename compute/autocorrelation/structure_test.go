package autocorrelation

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func gridPoints(side int) *frame.Geometry {
	g := frame.NewPoints(nil, nil)
	for i := range side * side {
		g.Add(0.1*float64(i%side), 0.1*float64(i/side))
	}
	return g
}

func TestPointsOnAGridAreRookNeighbours(t *testing.T) {
	g := gridPoints(9)
	nb, _ := Within(g.X, g.Y, DefaultDistance(g), 1000)
	if diff := cmp.Diff(Lattice(9, 9, Rook), nb); diff != "" {
		t.Error(diff)
	}
	for i := range g.Y {
		g.Y[i] *= 1.3
	}
	if nb, _ := Within(g.X, g.Y, DefaultDistance(g), 1000); !cmp.Equal(Lattice(9, 9, Rook), nb) {
		t.Errorf("with unequal steps the neighbours are %v", nb)
	}
	if _, fits := Within(g.X, g.Y, 5, 1000); fits {
		t.Error("6,480 links passed a limit of 1,000")
	}
	if diff := cmp.Diff(Neighbours{{1}, {0, 2}, {1}}, Nearest([]float64{0, 1, 5}, []float64{0, 0, 0}, 1)); diff != "" {
		t.Error(diff)
	}
}

func TestCorrelogramMatchesListsOfEachOrder(t *testing.T) {
	y := smoothField(6, rng.New(1, "lags", 0))
	lags := Correlogram(y, Lattice(6, 6, Rook), 99)
	if len(lags) != 10 {
		t.Fatalf("%d lags on a map 10 steps across", len(lags))
	}
	for _, lag := range lags {
		nb := make(Neighbours, 36)
		for pair := range 36 * 36 {
			if i, j := pair/36, pair%36; math.Abs(float64(i/6-j/6))+math.Abs(float64(i%6-j%6)) == float64(lag.Order) {
				nb[i] = append(nb[i], j)
			}
		}
		reference.Close(t, "z", lag.Moran.Z, Moran(y, nb).Z, 1e-10)
		reference.Close(t, "c", lag.Geary, GearyC(y, nb), 1e-10)
	}
}

func TestQIsTheShareOfVarianceBetweenZones(t *testing.T) {
	// Within-zone squares 2 + 2 of 17.5; F = 13.5 on (1, 4) is t = 3.674 on 4 degrees of freedom.
	got := QStatistic([]float64{1, 2, 3, 4, 5, 6}, [][]int{{0, 1, 2}, {3, 4, 5}})
	reference.Close(t, "q", got.Q, 1-4/17.5, 1e-12)
	reference.Close(t, "p", got.P, 1-math.Sqrt(got.Q)*(1+(1-got.Q)/2), 1e-9)
}

// smoothField sums noise over 3 × 3 blocks: stationary, and not the test's own autoregression.
func smoothField(side int, r *rand.Rand) []float64 {
	noise, y := make([]float64, (side+2)*(side+2)), make([]float64, side*side)
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	for i := range y {
		for k := range 9 {
			y[i] += noise[(i/side+k/3)*(side+2)+i%side+k%3] / 3
		}
	}
	return y
}

func TestStationarityTellsTwoRegimesFromOne(t *testing.T) {
	const side, maps = 14, 8
	windows := NewWindows(gridPoints(side), Lattice(side, side, Rook), 25)
	falseAlarms, found := 0, 0
	for k := range maps {
		r := rng.New(1, "regimes", k)
		y := smoothField(side, r)
		if _, p := windows.Stationarity(y, 1); p <= 0.05 {
			falseAlarms++
		}
		for i := range len(y) / 2 {
			y[i] = r.NormFloat64()
		}
		if _, p := windows.Stationarity(y, 1); p <= 0.05 {
			found++
		}
	}
	// At the nominal level, three alarms in eight have probability 0.006.
	if falseAlarms > 2 || found < maps/2 {
		t.Errorf("%d false alarms and %d finds on %d maps of each kind", falseAlarms, found, maps)
	}
}
