package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// OverTiles is the Method for points that each stand for a rectangle, as a raster's cells do. A point is
// drawn when the lattice falls in its tile, and never if that is nil. The tiles may lie on another plane
// than the points. area is the whole population's on that plane, and unit the length of its unit on theirs.
func (s Systematic) OverTiles(tiles []*frame.Box, area, unit float64) Method {
	return func(p Population, n int) (Sampler, error) {
		return &overTiles{p.Geometry, tiles, s.Lattice(frame.Box{}, area/float64(n)), unit}, nil
	}
}

type overTiles struct {
	g       *frame.Geometry
	tiles   []*frame.Box
	lattice spatial.Lattice
	unit    float64
}

func (o *overTiles) Draw(r *rand.Rand) (sites []Site) {
	l := RandomStart(o.lattice, r)
	cell := &Cell{Size: l.StepX * l.StepY, Width: l.StepX * o.unit, Height: l.StepY * o.unit}
	for i, t := range o.tiles {
		if t == nil {
			continue
		}
		// Only the first point past the tile's corner is tried, so that none is hit twice.
		row := math.Ceil((t.MinY - l.Y) / l.StepY)
		origin := l.X + float64(row*l.Skew)
		if l.Y+float64(row*l.StepY) < t.MaxY && origin+float64(math.Ceil((t.MinX-origin)/l.StepX)*l.StepX) < t.MaxX {
			ip := min(1, t.Width()/l.StepX) * min(1, t.Height()/l.StepY)
			sites = append(sites, Site{Unit: i, X: o.g.X[i], Y: o.g.Y[i], IP: ip, Group: len(sites) + 1, Cell: cell})
		}
	}
	return sites
}
