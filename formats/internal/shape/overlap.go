package shape

import (
	"cmp"
	"slices"
	"sort"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// Overlaps and self-intersections are found by cutting the polygons with horizontal lines. Along a
// line, a sound polygon's winding number is 0 or 1, and at most one polygon's is not 0.
const (
	mostLines  = 20_000
	leastLines = 512
	// freeCrossings is allowed to any file, and one more for each vertex.
	freeCrossings = 500_000
	// sliver is the share of a polygon below which a fault is put down to rounded coordinates.
	sliver = 1e-4
)

type crossing struct {
	x       float64
	feature int32
	turn    int32
}

// cover is what the lines found of one feature. Areas are lengths times the height of a line's band.
type cover struct {
	area, shared, twisted float64
	winding               int32
	// lastX and lastShared are the position and the running overlap at its previous crossing.
	lastX, lastShared float64
}

// checkOverlaps warns of polygons that cross themselves or each other.
func checkOverlaps(f *frame.Frame, job *intake.Job) {
	g := f.Geometry
	lines, bands := chooseLines(g)
	covers := make([]cover, g.Len())
	twice := 0.0
	for k, crossings := range cut(g, lines) {
		twice += sweep(crossings, bands[k], covers)
	}
	var twisted, overlapping []int
	total := 0.0
	for i, c := range covers {
		total += c.area
		if c.twisted > sliver*c.area {
			twisted = append(twisted, i)
		}
		if c.shared > sliver*c.area {
			overlapping = append(overlapping, i)
		}
	}
	warnOf(job, f, twisted, "polygons-cross-themselves", "Polygons cross themselves (%s), so their areas, and the "+
		"weights of sites in them, are wrong. Repair them when you build the frame%s.", say.Command("prepare"))
	warnOf(job, f, overlapping, "polygons-overlap", "Polygons overlap (%s): about %s%% of the area counts more than "+
		"once, which distorts weights. Repair them when you build the frame%s.", say.Digits(100*twice/total, 2),
		say.Command("prepare"))
}

// chooseLines puts a line between each two heights at which there are vertices, so that lines are
// dense where detail is, and thins them where the polygons are too many for that.
func chooseLines(g *frame.Geometry) (lines, bands []float64) {
	box := g.Bounds()
	var levels []float64
	for k := range leastLines + 1 {
		levels = append(levels, box.MinY+box.Height()*float64(k)/leastLines)
	}
	// An odd stride does not fall in step with the corners of a grid's cells.
	for k := 0; k < len(g.Y); k += (len(g.Y) / mostLines) | 1 {
		levels = append(levels, g.Y[k])
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	crossings := 0
	eachEdge(g, levels, func(_, _, first, end int) { crossings += end - first })
	stride := 1 + crossings/(freeCrossings+len(g.Y))
	for k := 0; k+1 < len(levels); k += stride {
		band := levels[min(k+stride, len(levels)-1)] - levels[k]
		// Off centre, because the middle is where a bow tie has no width.
		lines, bands = append(lines, levels[k]+0.382*band), append(bands, band)
	}
	return lines, bands
}

// eachEdge visits the edges, from vertex k-1 to k, with the range of lines that each crosses.
func eachEdge(g *frame.Geometry, lines []float64, visit func(feature, k, first, end int)) {
	for i := range g.Len() {
		for p, end := g.PartsOf(i); p < end; p++ {
			previous := sort.SearchFloat64s(lines, g.Y[g.Parts[p]])
			for k := int(g.Parts[p]) + 1; k < int(g.Parts[p+1]); k++ {
				y := g.Y[k]
				if (previous == 0 || lines[previous-1] < y) && (previous == len(lines) || y <= lines[previous]) {
					continue
				}
				next := sort.SearchFloat64s(lines, y)
				visit(i, k, min(previous, next), max(previous, next))
				previous = next
			}
		}
	}
}

func cut(g *frame.Geometry, lines []float64) [][]crossing {
	crossings := make([][]crossing, len(lines))
	eachEdge(g, lines, func(feature, k, first, end int) {
		// Measuring from the lower end gives neighbours the very same point on an edge they share.
		low, high, turn := k, k-1, int32(1)
		if g.Y[low] > g.Y[high] {
			low, high, turn = high, low, -1
		}
		for line := first; line < end; line++ {
			x := g.X[low] + (lines[line]-g.Y[low])/(g.Y[high]-g.Y[low])*(g.X[high]-g.X[low])
			crossings[line] = append(crossings[line], crossing{x, int32(feature), turn})
		}
	})
	return crossings
}

// sweep walks one line, adds what it finds to the covers and returns the area counted again.
func sweep(crossings []crossing, band float64, covers []cover) (twice float64) {
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
	var shared, previous float64
	open := 0
	for _, at := range crossings {
		if open > 1 {
			shared += band * (at.x - previous)
			twice += band * (at.x - previous) * float64(open-1)
		}
		c := &covers[at.feature]
		if c.winding != 0 {
			c.area += band * (at.x - c.lastX)
			c.shared += shared - c.lastShared
			if open--; c.winding != 1 {
				c.twisted += band * (at.x - c.lastX)
			}
		}
		if c.winding += at.turn; c.winding != 0 {
			open++
		}
		c.lastX, c.lastShared, previous = at.x, shared, at.x
	}
	return twice
}
