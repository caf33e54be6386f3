// Package hotspot gives the chance that sites hit a patch, such as a spill, whose place and direction are unknown.
package hotspot

import (
	"math"
	"math/cmplx"

	"quadrat/compute/say"
	"quadrat/compute/search"
	"quadrat/compute/spatial"
)

// Patch is an ellipse. A request embeds it for its flags.
type Patch struct {
	Radius float64 `flag:"hot-spot" label:"Radius of a hot spot (m)" help:"The smallest patch that must not be missed, such as a spill. For a long patch, give half its length." min:"0.001" max:"1e7"`
	Shape  float64 `flag:"hot-spot-shape" label:"Its width divided by its length" help:"1 is a round patch, and 0.5 is twice as long as it is wide." default:"1" min:"0.05" max:"1" when:"hot-spot"`
}

// Describe reads "a round hot spot with a radius of 10 m".
func (p Patch) Describe(unit string) say.Phrase {
	if p.Shape == 1 {
		return say.F("a round hot spot with a radius of %s %s", say.Number(p.Radius), say.Words(unit))
	}
	return say.F("a hot spot %s %s long and %s %s wide", say.Number(2*p.Radius), say.Words(unit),
		say.Number(2*p.Radius*p.Shape), say.Words(unit))
}

// turns are evenly spaced directions, as numbers to multiply by. A circle needs only one.
func (p Patch) turns() []complex128 {
	count := 90
	if p.Shape == 1 {
		count = 1
	}
	turns := make([]complex128, count)
	for k := range turns {
		turns[k] = cmplx.Rect(1, math.Pi*(float64(k)+0.5)/float64(count))
	}
	return turns
}

// rounded is a step on a plane that is turned and stretched to make the patch a circle of radius 1.
func (p Patch) rounded(step, turn complex128) complex128 {
	step *= turn
	return complex(real(step)/p.Radius, imag(step)/(p.Radius*p.Shape))
}

func dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// OnGrid is the chance that an endless square or triangular grid hits the patch.
func (p Patch) OnGrid(spacing float64, triangular bool) (chance float64) {
	second := complex(0, spacing)
	if triangular {
		second = cmplx.Rect(spacing, math.Pi/3)
	}
	turns := p.turns()
	for _, turn := range turns {
		chance += coveredByDiscs(p.rounded(complex(spacing, 0), turn), p.rounded(second, turn))
	}
	return chance / float64(len(turns))
}

// coveredByDiscs is the share of the plane within 1 of the lattice with the steps a and b. After Gauss's reduction a
// point's neighbours are at ±a, ±b and ±(a − b), and its disc loses a segment to each that is nearer than 2.
func coveredByDiscs(a, b complex128) float64 {
	for {
		b -= complex(math.Round(dot(a, b)/dot(a, a)), 0) * a
		if dot(b, b) >= dot(a, a) {
			break
		}
		a, b = b, a
	}
	if dot(a, b) < 0 {
		b = -b
	}
	cell := math.Abs(imag(cmplx.Conj(a) * b))
	if circumradius := cmplx.Abs(a*b*(a-b)) / (2 * cell); circumradius <= 1 {
		return 1
	}
	area := math.Pi
	for _, step := range []complex128{a, b, a - b} {
		if half := cmplx.Abs(step) / 2; half < 1 {
			area -= 2 * (math.Acos(half) - half*math.Sqrt(1-half*half))
		}
	}
	return area / cell
}

// Spacing is that of the widest grid with at least the given chance.
func (p Patch) Spacing(chance float64, triangular bool) float64 {
	enough := func(spacing float64) bool { return p.OnGrid(spacing, triangular) >= chance }
	low, _ := search.Bisect(0, 4*p.Radius/math.Sqrt(chance), 50, enough)
	return low
}

// Among returns a function that gives the chance that any of the sites is in the patch, if its centre is at x, y.
func (p Patch) Among(sites *spatial.Places) func(x, y float64) float64 {
	tree := spatial.NewTree(sites.X, sites.Y)
	turns := p.turns()
	var near []spatial.Neighbour
	return func(x, y float64) float64 {
		switch gap := tree.Closest(x, y).Distance(); {
		case gap > p.Radius:
			return 0
		case gap <= p.Radius*p.Shape:
			return 1
		}
		near = tree.Within(x, y, p.Radius, near[:0])
		hits := 0.0
		for _, turn := range turns {
			for _, site := range near {
				if step := p.rounded(complex(sites.X[site.Row]-x, sites.Y[site.Row]-y), turn); dot(step, step) <= 1 {
					hits++
					break
				}
			}
		}
		return hits / float64(len(turns))
	}
}

// Percent never rounds a chance up to certainty, or down to nothing.
func Percent(chance float64) say.Phrase {
	switch {
	case chance > 0.995 && chance < 1:
		return say.Words("over 99%")
	case chance < 0.005:
		return say.Words("under 1%")
	}
	return say.F("%s%%", say.Fixed(100*chance, 0))
}
