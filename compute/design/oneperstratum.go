package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/internal/base/slice"
)

// Layout is how a one-per-stratum design divides the population. Its strata are called cells here,
// to tell them from a Plan's.
type Layout uint8

// The layouts.
const (
	// Compact gives exactly n cells of equal size, in a population of any shape.
	Compact Layout = iota
	// Grid gives about n squares, clipped to the population.
	Grid
	// ShiftedGrid moves the grid at random for each draw.
	ShiftedGrid
	// Given takes OnePerStratum.Polygons or Groups as the cells, or else each feature. It ignores n.
	Given
)

// OnePerStratum is the generalised one-per-stratum design of Wang and Zhu: one site is drawn from
// each cell, independently. A draw is O(n) once the cells exist. It ignores Population.Size.
//
// With a shifted grid on polygons, a place is drawn in every whole square and kept if it is on the
// frame, so the density is constant whatever the spread. The same is done on points when there is a
// spread, and the nearest point is taken; IP is then the number of hits a point can expect, over the
// number it got. Otherwise the probabilities under a shifted grid are those given the shift.
type OnePerStratum struct {
	Layout Layout
	// Side is the side of a grid's squares, or 0 to follow n.
	Side float64
	// Polygons must not overlap. A point in none of them joins the nearest.
	Polygons *frame.Geometry
	// Groups numbers each feature's cell, from 0.
	Groups []int32
	// Spread is the standard deviation of a normal density about the cell's middle, as a fraction of
	// its side and at least LeastSpread. It is 0 for a uniform density.
	Spread float64
	// Spreads replaces Spread with a value for each of Polygons or else each feature, of which a
	// cell takes the mean. A shifted grid ignores it.
	Spreads []float64
	// EqualUnits has each point count the same, rather than by the area of its Voronoi polygon.
	EqualUnits bool
}

// LeastSpread is the narrowest density. Below it the design is as good as systematic.
const LeastSpread = 0.05

// region is a cell before it has a density: some points, or pieces of lines or polygons.
type region struct {
	units           []int
	pieces, outline []spatial.Shape
	// source is the given polygon that it came from.
	source int
}

// divider cuts one population into regions.
type divider struct {
	OnePerStratum
	g      *frame.Geometry
	stands []float64
	shapes []spatial.Shape
	// land is nil unless the population is points.
	land *territory
}

// Prepare is the Method.
func (o OnePerStratum) Prepare(p Population, n int) (Sampler, error) {
	p.Size = nil
	if err := p.Check(n); err != nil {
		return nil, err
	}
	d := &divider{OnePerStratum: o, g: p.Geometry, stands: p.Stands}
	if !p.finite() {
		d.shapes = spatial.Shapes(d.g)
	} else if d.land = newTerritory(d.g); !o.EqualUnits {
		d.land.divide()
	}
	if err := d.checkSide(); err != nil {
		return nil, err
	}
	var regions []region
	switch o.Layout {
	case Compact:
		regions = d.compact(n)
	case Grid:
		regions = d.grid(d.mesh(n, 0))
	case ShiftedGrid:
		return d.shifted(n), nil
	default:
		regions = d.given()
	}
	if len(regions) == 0 {
		return nil, problem.New("none of the strata's polygons meets the frame").For("cell-file").Fix("Check both files' coordinate systems.")
	}
	// These cells serve many draws, which repays the copying. A shifted grid's serve one.
	var packer spatial.Packer
	for k, r := range regions {
		regions[k].pieces = packer.Pack(r.pieces)
	}
	return d.prepare(regions), nil
}

// cells is a prepared one-per-stratum design.
type cells []cellSampler

type cellSampler struct {
	Cell
	g      *frame.Geometry
	pieces []spatial.Shape
	// masses are the units' or pieces' shares, and ends their running totals.
	masses, ends []float64
	// bell is the density on lines and polygons, and total its integral over the cell.
	bell  bell
	total float64
}

func (d *divider) prepare(regions []region) cells {
	all := make(cells, len(regions))
	for k, r := range regions {
		c := &all[k]
		c.g, c.pieces, c.units, c.Outline = d.g, r.pieces, r.units, r.outline
		if d.land != nil {
			d.weighUnits(c, d.spreadOf(r))
		} else {
			c.weighPieces(d.spreadOf(r))
		}
		c.ends = runningTotals(c.masses)
	}
	return all
}

func (d *divider) spreadOf(r region) float64 {
	switch {
	case d.Spreads == nil || d.Layout == ShiftedGrid:
		return d.Spread
	case d.Polygons != nil:
		return d.Spreads[r.source]
	}
	total, size := 0.0, float64(len(r.units))
	for _, i := range r.units {
		total += d.Spreads[i]
	}
	for _, piece := range r.pieces {
		total, size = total+float64(d.Spreads[piece.Feature]*piece.Measure()), size+piece.Measure()
	}
	return total / size
}

func (c *cellSampler) measure(m spatial.Moments) {
	c.Size, c.Width, c.Height = m.Measure, math.Sqrt(12*m.Variance.X), math.Sqrt(12*m.Variance.Y)
}

// deviation is a fraction of the side of the square that is as spread out as the cell.
func (c *cellSampler) deviation(spread float64) float64 {
	if spread == 0 {
		return 0
	}
	return max(spread, LeastSpread) * frame.Distance(c.Width, c.Height) / math.Sqrt2
}

func (c *cellSampler) weighPieces(spread float64) {
	c.measure(spatial.MomentsOf(c.pieces...))
	for _, piece := range c.pieces {
		c.masses = append(c.masses, max(0, piece.Measure()))
	}
	if c.total = c.Size; spread == 0 {
		return
	}
	// A cell whose middle is a speck far from the rest gets a wider bell, which can be drawn from.
	c.bell = bell{spatial.Middle(c.pieces...), c.deviation(spread)}
	for c.total = c.bell.integral(c.pieces...); c.total < 0.005*c.Size; c.total = c.bell.integral(c.pieces...) {
		c.bell.deviation *= 1.5
	}
}

// weighUnits gives each point the integral of the density over its Voronoi polygon.
func (d *divider) weighUnits(c *cellSampler, spread float64) {
	m := d.land.moments(c.units)
	c.measure(m)
	b := bell{m.Centre, c.deviation(spread)}
	c.masses = make([]float64, len(c.units))
	for k, i := range c.units {
		// The floor keeps a chance for a point far out in the tail.
		if d.EqualUnits {
			c.masses[k] = max(b.height(spatial.Point{X: d.g.X[i], Y: d.g.Y[i]}), 1e-12)
		} else {
			polygon, share := d.land.polygon(i)
			c.masses[k] = share * max(b.integral(polygon), 1e-12*polygon.Measure(), 1e-18*c.Width*c.Height)
		}
	}
	if d.stands != nil {
		c.Size = 0
		for k, i := range c.units {
			c.masses[k], c.Size = c.masses[k]*d.stands[i], c.Size+d.stands[i]
		}
	}
}

// moments takes each point as a small rectangle, so that a block of a grid measures as that block.
func (t *territory) moments(units []int) spatial.Moments {
	x, y := slice.Take(t.g.X, units), slice.Take(t.g.Y, units)
	m := spatial.Moments{Measure: float64(len(units))}
	for k := range units {
		m.Centre.X, m.Centre.Y = m.Centre.X+x[k]/m.Measure, m.Centre.Y+y[k]/m.Measure
	}
	m.Variance = spatial.Point{X: variance(x) + t.margin.X*t.margin.X/3, Y: variance(y) + t.margin.Y*t.margin.Y/3}
	return m
}

func (all cells) Draw(r *rand.Rand) []Site {
	sites := make([]Site, len(all))
	for k := range all {
		sites[k] = all[k].draw(r)
		sites[k].Group, sites[k].Cell = k+1, &all[k].Cell
	}
	return sites
}

func (c *cellSampler) draw(r *rand.Rand) Site {
	if c.units != nil {
		k := pick(c.ends, r)
		i := c.units[k]
		return Site{Unit: i, X: c.g.X[i], Y: c.g.Y[i], IP: c.masses[k] / c.ends[len(c.ends)-1]}
	}
	for {
		piece := c.pieces[pick(c.ends, r)]
		p := placeOn(piece, r)
		if height := c.bell.height(p); height == 1 || r.Float64() < height {
			return Site{Unit: piece.Feature, X: p.X, Y: p.Y, IP: height / c.total}
		}
	}
}
