package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

func (d *divider) shifted(n int) Sampler {
	if d.g.Kind == frame.Lines || d.land != nil && (d.Spread == 0 || d.EqualUnits) {
		return &recut{d, d.mesh(n, 0.5)}
	}
	box, side := d.extent(float64(n))
	if d.Side > 0 {
		side = d.Side
	}
	t := &thrown{divider: d, mesh: spatial.Mesh{Origin: spatial.Point{X: box.MinX, Y: box.MinY}, Width: side, Height: side}}
	ground := d.shapes
	if d.land == nil {
		t.locator = spatial.NewLocator(d.g)
	} else {
		t.tree, ground = spatial.NewTree(d.g.X, d.g.Y), []spatial.Shape{spatial.Polygon(d.land.boundary)}
	}
	seen := map[[2]int]bool{}
	t.mesh.Cut(ground, func(i, j int, _ []spatial.Shape) {
		for k := range 4 {
			if square := [2]int{i + k%2, j + k/2}; !seen[square] {
				seen[square], t.squares = true, append(t.squares, square)
			}
		}
	})
	return t
}

// shift moves a mesh down and to the left by up to one square.
func shift(m spatial.Mesh, r *rand.Rand) spatial.Mesh {
	m.Origin.X -= float64(r.Float64() * m.Width)
	m.Origin.Y -= float64(r.Float64() * m.Height)
	return m
}

// recut cuts the population afresh for each shift.
type recut struct {
	*divider
	mesh spatial.Mesh
}

func (s *recut) Draw(r *rand.Rand) []Site { return s.prepare(s.grid(shift(s.mesh, r))).Draw(r) }

// thrown draws a place in every whole square that a shift could bring onto the population.
type thrown struct {
	*divider
	mesh    spatial.Mesh
	squares [][2]int
	locator *spatial.Locator
	tree    *spatial.Tree
}

func (t *thrown) Draw(r *rand.Rand) []Site {
	m := shift(t.mesh, r)
	area := m.Width * m.Height
	var sites []Site
	var features []int
	hit := map[int]int{}
	for _, square := range t.squares {
		box := m.Box(square[0], square[1])
		x, y := box.MinX+float64(t.fraction(r)*m.Width), box.MinY+float64(t.fraction(r)*m.Height)
		add := func(site Site) {
			site.Group = len(sites) + 1
			site.Cell = &Cell{Size: 1 / site.IP, Width: m.Width, Height: m.Height, Outline: []spatial.Shape{spatial.Polygon(spatial.Rectangle(box))}}
			if t.stands != nil {
				site.Cell.Size *= t.stands[site.Unit]
			}
			sites = append(sites, site)
		}
		if t.land == nil {
			features = t.locator.LocateAll(x, y, features)
			for _, feature := range features {
				add(Site{Unit: feature, X: x, Y: y, IP: 1 / area})
			}
			continue
		}
		owner := t.tree.Closest(x, y).Row
		if polygon, share := t.land.polygon(owner); polygon.Contains(spatial.Point{X: x, Y: y}) {
			i, expected := t.land.oneOf(owner, r), share*polygon.Measure()/area
			if at, again := hit[i]; again {
				sites[at].IP = 1 / (1/sites[at].IP + 1/expected)
			} else {
				hit[i] = len(sites)
				add(t.land.site(i, expected))
			}
		}
	}
	return sites
}

// fraction draws one coordinate within the unit square.
func (t *thrown) fraction(r *rand.Rand) float64 {
	for {
		u := r.Float64()
		if z := (u - 0.5) / max(t.Spread, LeastSpread); t.Spread == 0 || r.Float64() < math.Exp(-z*z/2) {
			return u
		}
	}
}
