package overlay

import "slices"

// curve is one or more closed outlines. That of a single stroke is only counted until a drawing takes
// it, so that a layer which is too large is refused before its edges exist.
type curve struct {
	// It has either a pen and a stroke, or edges.
	pen    *pen
	stroke stroke
	edges  []edge

	count     int
	bounds    box
	backwards bool
}

func curveOf(edges []edge) curve { return curve{edges: edges, count: len(edges), bounds: boxOf(edges)} }

func edgesIn(curves []curve) (count int) {
	for k := range curves {
		count += curves[k].count
	}
	return count
}

// addCurves takes over curves whose winding numbers add up.
func (d *drawing) addCurves(curves []curve, owner int) error {
	count := edgesIn(curves)
	if err := checkRoom(len(d.edges)+count, len(d.edges)); err != nil {
		return err
	}
	collect(count)
	// Room for the cuts saves copying what may be hundreds of megabytes.
	d.edges = slices.Grow(d.edges, min(count+count/4, mostEdges-len(d.edges)))
	for k, c := range curves {
		start := len(d.edges)
		d.edges = append(d.edges, c.edges...)
		if c.pen != nil {
			d.edges = c.pen.appendOutline(d.edges, c.stroke)
		}
		for i := start; i < len(d.edges); i++ {
			d.edges[i].ring = int32(len(d.rings))
			if c.backwards {
				d.edges[i].turn *= -1
			}
		}
		curves[k] = curve{}
	}
	d.rings = append(d.rings, ring{owner: int32(owner)})
	return nil
}

// reachSide is the number of cells along each side of a reach.
const reachSide = 256

// reach is a coarse map of where some rings, and all that they enclose, may be.
type reach struct {
	bounds box
	// sums has, for each corner of a cell, the number of cells in reach below it and to its left.
	sums cellTable
}

// cellTable has a margin of a cell on each side, and one more row and column for its sums.
type cellTable [reachSide + 3][reachSide + 3]int32

// accumulate replaces each number by the sum of those up to it in both directions.
func (t *cellTable) accumulate() {
	for i := range t {
		for j := 1; j < len(t); j++ {
			t[i][j] += t[i][j-1]
		}
		for j := 0; j < len(t) && i > 0; j++ {
			t[i][j] += t[i-1][j]
		}
	}
}

// cell is the one that holds a point. What lies beyond the bounds is in the margin.
func (r *reach) cell(p point) (i, j int) {
	along := func(v, low, high int64) int {
		if v < low {
			return 0
		}
		return int(min(1+(v-low)*reachSide/(high-low+1), reachSide+1))
	}
	return along(p.x, r.bounds.low.x, r.bounds.high.x), along(p.y, r.bounds.low.y, r.bounds.high.y)
}

// reachOf takes in every cell but those that can be flooded from the margin without meeting an edge's box.
func reachOf(edges []edge) *reach {
	r := &reach{bounds: boxOf(edges)}
	walls := new(cellTable)
	for k := range edges {
		left, bottom := r.cell(edges[k].box().low)
		right, top := r.cell(edges[k].box().high)
		walls[left][bottom]++
		walls[right+1][bottom]--
		walls[left][top+1]--
		walls[right+1][top+1]++
	}
	walls.accumulate()
	const flooded = -1
	for front := [][2]int{{0, 0}}; len(front) > 0; front = front[1:] {
		if i, j := front[0][0], front[0][1]; min(i, j) >= 0 && max(i, j) <= reachSide+1 && walls[i][j] == 0 {
			walls[i][j] = flooded
			front = append(front, [2]int{i - 1, j}, [2]int{i + 1, j}, [2]int{i, j - 1}, [2]int{i, j + 1})
		}
	}
	for i := range reachSide + 2 {
		for j := range reachSide + 2 {
			if walls[i][j] != flooded {
				r.sums[i+1][j+1] = 1
			}
		}
	}
	r.sums.accumulate()
	return r
}

// misses reports whether a curve lies wholly outside.
func (r *reach) misses(c curve) bool {
	if c.count == 0 {
		return true
	}
	left, bottom := r.cell(c.bounds.low)
	right, top := r.cell(c.bounds.high)
	return r.sums[right+1][top+1]-r.sums[left][top+1]-r.sums[right+1][bottom]+r.sums[left][bottom] == 0
}
