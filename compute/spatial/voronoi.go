package spatial

import "slices"

// firstNeighbours settle most of a cell before its corners are checked.
const firstNeighbours = 10

// Voronoi returns each point's cell: the part of a convex anticlockwise boundary that is nearest to
// it. Repeated points share a cell, which goes to the first of them; owner is that row for every point.
//
// A cell is cut down from the boundary until no corner has a nearer point, which takes O(log n) a
// cell on average.
func Voronoi(x, y []float64, boundary []Point) (cells [][]Point, owner []int) {
	c := carver{tree: NewTree(x, y), x: x, y: y}
	cells, owner = make([][]Point, len(x)), make([]int, len(x))
	// Neighbours in the tree's order share what is in the processor's cache.
	for _, p := range c.tree.points {
		c.near = c.tree.Nearest(p.x, p.y, firstNeighbours, c.near)
		if owner[p.row] = c.near[0].Row; owner[p.row] == p.row {
			cells[p.row] = slices.Clone(c.carve(p, boundary))
		}
	}
	return cells, owner
}

type carver struct {
	tree        *Tree
	x, y        []float64
	near        []Neighbour
	ring, spare []Point
	used        []int
}

func (c *carver) carve(p point, boundary []Point) []Point {
	c.ring, c.used = append(c.ring[:0], boundary...), append(c.used[:0], p.row)
	for _, n := range c.near {
		if n.Squared > 0 {
			c.cut(p, n.Row)
		}
	}
	// No point beyond those just used can claim a corner less than half as far away.
	safe := c.near[len(c.near)-1].Squared / 4
	for k := 0; k < len(c.ring); k++ {
		corner := c.ring[k]
		own := squared(corner.X-p.x, corner.Y-p.y)
		if own <= safe {
			continue
		}
		if rival := c.tree.Closest(corner.X, corner.Y); rival.Squared < own && !slices.Contains(c.used, rival.Row) {
			c.cut(p, rival.Row)
			k = -1
		}
	}
	return c.ring
}

func (c *carver) cut(p point, rival int) {
	x, y := c.x[rival], c.y[rival]
	bisector := HalfPlane{Point{(p.x + x) / 2, (p.y + y) / 2}, Point{x - p.x, y - p.y}}
	c.ring, c.spare = ClipConvex(c.spare[:0], c.ring, bisector), c.ring
	c.used = append(c.used, rival)
}
