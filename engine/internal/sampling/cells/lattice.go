package cells

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/spatial"
)

// Plane lays a raster flat so that each cell's area is its measure: columns are equally wide, and rows
// as high as that takes.
type Plane struct {
	width float64
	// tops has the edge of each row, and the last row's other edge.
	tops []float64
}

// NewPlane gives the cells of the middle row their own shape, which is their width over their height.
func NewPlane(measures []float64, shape float64) *Plane {
	p := &Plane{width: math.Sqrt(measures[len(measures)/2] * shape), tops: make([]float64, len(measures)+1)}
	for row, measure := range measures {
		p.tops[row+1] = p.tops[row] + measure/p.width
	}
	return p
}

// Tile is the cell, enlarged about its centre to so many times its area.
func (p *Plane) Tile(c raster.Cell, times float64) *frame.Box {
	top, bottom, scale := p.tops[c.Row], p.tops[c.Row+1], math.Sqrt(times)
	return around(float64((float64(c.Column)+0.5)*p.width), (top+bottom)/2, scale*p.width, scale*(bottom-top))
}

func around(x, y, width, height float64) *frame.Box {
	return &frame.Box{MinX: x - float64(width/2), MinY: y - float64(height/2), MaxX: x + float64(width/2), MaxY: y + float64(height/2)}
}

// Lay finds each group's cells under the points of its own lattice, unless that is empty. Each has its
// point's tile, and stands for that area. A lattice with a random start makes that unbiased.
func (c *Census) Lay(p *Plane, lattices []spatial.Lattice) (Candidates, error) {
	laid := make(Candidates, len(c.Groups))
	return laid, c.scan(0.85, 0.95, func(s *strip, g *Group) {
		l, tops := lattices[g.index], p.tops[s.top:s.top+s.rows+1]
		for j := math.Floor((tops[0] - l.Y) / l.StepY); l.StepY > 0; j++ {
			y, origin := l.Y+float64(j*l.StepY), l.X+float64(j*l.Skew)
			row, on := slices.BinarySearch(tops, y)
			if !on {
				row--
			}
			if row == s.rows {
				return
			}
			for i := math.Floor((float64(float64(s.left)*p.width) - origin) / l.StepX); row >= 0; i++ {
				x := origin + float64(i*l.StepX)
				column := int(math.Floor(x / p.width))
				if column >= s.right {
					break
				} else if column >= s.left && s.code(row, column) == g.code {
					laid[g.index] = append(laid[g.index],
						Candidate{Cell: raster.Cell{Column: column, Row: s.top + row}, Stands: l.StepX * l.StepY, Tile: around(x, y, l.StepX, l.StepY)})
				}
			}
		}
	})
}
