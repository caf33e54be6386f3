package regress

import (
	"math"

	"quadrat/compute/spatial"
	"quadrat/internal/base/slice"
)

// Search compares block sizes by the method of Hall, Horowitz and Jing (1995): a good size gives
// the same variances on the whole region and, scaled down with it, on each of its halves.
type Search struct {
	// The whole region comes first, then the halves in which the model can be fitted.
	parts []part
}

// part is a region and the model fitted to its sites.
type part struct {
	region *Region
	model  *Model
	x, y   []float64
	// share is its fraction of the whole area, and half its number, or -1 for the whole.
	share float64
	half  int
}

// NewSearch fits the model again in the west, east, south and north halves of the region, leaving
// out any half in which that fails.
func NewSearch(m *Model, x, y []float64, region *Region) *Search {
	s := &Search{parts: []part{{region, m, x, y, 1, -1}}}
	rows := make([]int, 0, len(x))
	for h, side := range region.halves() {
		half := part{half: h}
		rows = rows[:0]
		for i := range x {
			if side.Beyond(spatial.Point{X: x[i], Y: y[i]}) < 0 {
				rows = append(rows, i)
			}
		}
		half.x, half.y = slice.Take(x, rows), slice.Take(y, rows)
		var err error
		if half.region, err = region.clip(side); err != nil {
			continue
		}
		if half.model, err = Fit(m.x.Take(rows), slice.Take(m.y, rows), m.loss); err == nil {
			half.share = half.region.area / region.area
			s.parts = append(s.parts, half)
		}
	}
	return s
}

// Halves is the number of halves in which the model could be fitted, at most 4.
func (s *Search) Halves() int { return len(s.parts) - 1 }

// Trial is the settings of one block size in a search.
type Trial struct {
	Size float64
	// Steps is as in NewGrid.
	Steps, Replicates int
	Seed              uint64
	// Refit takes the plain path, to check and to time the fast one.
	Refit bool
}

// Outcome is what a block size gave.
type Outcome struct {
	// Replicates are those of the whole region. For a robust model they are first-order ones.
	Replicates Replicates
	// Xi is Ξ = Σₕ Σᵢ ((aₕVₕᵢ − Vᵢ)/Vᵢ)² over halves h and coefficients i, where aₕ is the half's share
	// of the area: half the sites give twice the variance, and no coefficient's unit should matter.
	// Printed is the paper's Σₕ Σᵢ (Vₕᵢ − Vᵢ)². Both are NaN if some half cannot be resampled.
	Xi, Printed float64
}

// Try resamples the region and its halves at one block size. Its error is that of NewGrid.
func (s *Search) Try(t Trial) (Outcome, error) {
	whole, err := s.parts[0].resample(t)
	if err != nil {
		return Outcome{}, err
	}
	out, unknown := Outcome{Replicates: whole}, Outcome{whole, math.NaN(), math.NaN()}
	if s.Halves() == 0 || !whole.Usable() {
		return unknown, nil
	}
	variances := make([]float64, whole.Terms)
	for j := range variances {
		variances[j] = whole.Term(j).Variance()
	}
	for _, half := range s.parts[1:] {
		replicates, tooLarge := half.resample(t)
		if tooLarge != nil || !replicates.Usable() {
			return unknown, nil //nolint:nilerr // the size still serves the whole region
		}
		for j, v := range variances {
			own := replicates.Term(j).Variance()
			out.Xi += (half.share*own/v - 1) * (half.share*own/v - 1)
			out.Printed += (own - v) * (own - v)
		}
	}
	return out, nil
}

func (p *part) resample(t Trial) (Replicates, error) {
	grid, err := NewGrid(p.region, t.Size*math.Sqrt(p.share), t.Steps)
	if err != nil {
		return Replicates{}, err
	}
	b, first := NewBootstrap(p.model, p.x, p.y, grid, t.Seed), (p.half+1)*t.Replicates
	if t.Refit {
		return b.refit(first, t.Replicates), nil
	}
	return b.linear(first, t.Replicates), nil
}

// Least is the position of the smallest criterion that is not NaN, or -1.
func Least(criteria []float64) int {
	best := -1
	for i, v := range criteria {
		if !math.IsNaN(v) && (best < 0 || v < criteria[best]) {
			best = i
		}
	}
	return best
}
