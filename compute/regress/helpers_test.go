package regress

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// polygon makes one feature of rings given as x, y, x, y and so on.
func polygon(rings ...[]float64) *frame.Geometry {
	g := frame.NewShapes(frame.Polygons)
	for _, ring := range rings {
		for i := 0; i <= len(ring); i += 2 {
			g.Add(ring[i%len(ring)], ring[i%len(ring)+1])
		}
		g.EndPart()
	}
	g.EndFeature()
	return g
}

// notched is an L with a hole. Blocks of side 4 from its centre have many partial shapes, and its
// corners are on their cells, so those shapes are exact.
func notched() *frame.Geometry {
	return polygon([]float64{-13, -11, 13, -11, 13, 1.5, 2.5, 1.5, 2.5, 11, -13, 11}, []float64{-7, -5, -7, -2.5, -3, -2.5, -3, -5})
}

// survey is sites in a region, with a model matrix and a response that has a smooth pattern and outliers.
type survey struct {
	x, y, response []float64
	covariates     linalg.Matrix
	outline        *frame.Geometry
}

func newSurvey(seed uint64, outline *frame.Geometry, n, p int) survey {
	r, box, locator := rng.New(seed, "survey", 0), outline.Bounds(), spatial.NewLocator(outline)
	s := survey{covariates: linalg.NewMatrix(n, p), outline: outline}
	for len(s.x) < n {
		x, y := box.MinX+box.Width()*r.Float64(), box.MinY+box.Height()*r.Float64()
		if !locator.Contains(x, y) {
			continue
		}
		row, response := s.covariates.Row(len(s.x)), math.Sin(x/2)*math.Cos(y/3)+r.NormFloat64()
		if r.IntN(20) == 0 {
			response += 8
		}
		for j := range row {
			row[j] = 1 + float64(j)*(r.NormFloat64()+x/10)
			response += row[j]
		}
		s.x, s.y, s.response = append(s.x, x), append(s.y, y), append(s.response, response)
	}
	return s
}

func (s survey) bootstrap(loss Loss, size float64, steps int) *Bootstrap {
	grid := must(NewGrid(must(NewRegion(s.outline)), size, steps))
	return NewBootstrap(must(Fit(s.covariates, s.response, loss)), s.x, s.y, grid, 7)
}

func agree(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance*max(1, math.Abs(want[i]))) {
			t.Fatalf("%s: value %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}
