package autocorrelation

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// counties reads the North Carolina polygons and SID74/BIR74.
func counties(t *testing.T) (*frame.Geometry, []float64) {
	var file struct {
		Features []struct {
			Properties struct{ SID74, BIR74 float64 }
			Geometry   struct{ Coordinates json.RawMessage }
		}
	}
	if err := json.Unmarshal(reference.Bytes(t, reference.Open(t, "nc_counties.geojson")), &file); err != nil {
		t.Fatal(err)
	}
	shapes := frame.NewShapes(frame.Polygons)
	var rates []float64
	for _, feature := range file.Features {
		var parts [][][][2]float64
		if json.Unmarshal(feature.Geometry.Coordinates, &parts) != nil {
			parts = make([][][][2]float64, 1)
			if err := json.Unmarshal(feature.Geometry.Coordinates, &parts[0]); err != nil {
				t.Fatal(err)
			}
		}
		for _, ring := range slices.Concat(parts...) {
			for _, p := range ring {
				shapes.Add(p[0], p[1])
			}
			shapes.EndPart()
		}
		shapes.EndFeature()
		rates = append(rates, feature.Properties.SID74/feature.Properties.BIR74)
	}
	return shapes, rates
}

func TestNorthCarolinaMatchesSpdep(t *testing.T) {
	shapes, rates := counties(t)
	var got frame.Builder
	for rule, name := range []string{Queen: "queen", Rook: "rook"} {
		nb := Touching(shapes, Contiguity(rule), DefaultGap(shapes))
		moran := Moran(rates, nb)
		got.Row(frame.Text("contiguity", name), frame.Int("links", nb.Links()), frame.Number("moran", moran.Statistic),
			frame.Number("moran_variance", moran.Variance), frame.Number("geary", GearyC(rates, nb)))
	}
	reference.Match(t, got.Frame("got"), reference.CSV(t, reference.Open(t, "expected/nc_autocorrelation.csv")), 1e-9)
}

func TestMomentsMatchEveryPermutation(t *testing.T) {
	values := []float64{1, 4, 2, 9, 3, 3, 20}
	oneWayWithAnIsland := Neighbours{{1, 2}, {0}, {0, 1, 3}, {4}, {3, 5}, {0, 4}, {}}
	var morans, gearys []float64
	for _, order := range combin.Permutations(7, 7) {
		y := make([]float64, 7)
		for i, from := range order {
			y[i] = values[from]
		}
		morans, gearys = append(morans, MoranI(y, oneWayWithAnIsland)), append(gearys, GearyC(y, oneWayWithAnIsland))
	}
	for test, all := range map[Test][]float64{
		Moran(values, oneWayWithAnIsland): morans, Geary(values, oneWayWithAnIsland): gearys,
	} {
		mean, variance := stat.PopMeanVariance(all, nil)
		reference.Close(t, "mean", test.Expected, mean, 1e-10)
		reference.Close(t, "variance", test.Variance, variance, 1e-10)
	}
}

func TestUndefinedStatisticsAreMissing(t *testing.T) {
	if i := MoranI([]float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, Lattice(2, 3, Rook)); !math.IsNaN(i) {
		t.Errorf("a constant gave I = %v", i)
	}
	if test := Moran([]float64{1, 2, 3, 7}, Lattice(2, 2, Queen)); !math.IsNaN(test.P) || test.Variance != 0 {
		t.Errorf("four mutual neighbours gave %+v", test)
	}
}
