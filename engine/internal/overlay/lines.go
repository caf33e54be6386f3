package overlay

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// contact is where a line's edge, known by its first vertex, meets the boundary of a cover. From and
// to are shares of the edge, and differ when it runs along the boundary.
type contact struct {
	vertex, cover int32
	from, to      float64
}

// cutLines cuts lines where they meet sound polygons. The lines keep their own vertices, and a cut
// lies on its edge, so the pieces add up to the whole. A stretch along a boundary is inside.
func cutLines(lines, cover *frame.Geometry, g grid, progress Progress) *Pieces {
	contacts := findContacts(lines, cover, g, progress.span(0, 0.5))
	c := lineCutter{Pieces: &Pieces{runs: frame.NewShapes(frame.Lines)}, grid: g, locator: spatial.NewLocator(cover), numbers: map[int]int{}}
	c.runs.X, c.runs.Y = make([]float64, 0, len(lines.X)+2*len(contacts)), make([]float64, 0, len(lines.X)+2*len(contacts))
	for c.feature = range lines.Len() {
		clear(c.numbers)
		for p, end := lines.PartsOf(c.feature); p < end; p++ {
			// Between contacts with a boundary, a line stays where it is.
			settled := false
			for v := lines.Parts[p]; v+1 < lines.Parts[p+1]; v++ {
				met := 0
				for met < len(contacts) && contacts[met].vertex == v {
					met++
				}
				if lines.X[v] != lines.X[v+1] || lines.Y[v] != lines.Y[v+1] {
					c.follow(lines.X[v:v+2], lines.Y[v:v+2], contacts[:met], settled && met == 0)
					settled = met == 0
				}
				contacts = contacts[met:]
			}
			c.endRun()
		}
		if c.feature%progressEvery == 0 {
			progress(0.5 + 0.5*float64(c.feature)/float64(lines.Len()))
		}
	}
	return c.sorted()
}

// findContacts returns them in the order of the lines' vertices.
func findContacts(lines, cover *frame.Geometry, g grid, progress Progress) (contacts []contact) {
	d := drawing{grid: g, edges: make([]edge, 0, len(cover.X)+len(lines.X))}
	d.addPolygons(cover, 0)
	edges := d.edges
	for p := range len(lines.Parts) - 1 {
		for v := lines.Parts[p]; v+1 < lines.Parts[p+1]; v++ {
			edges = appendEdge(edges, g.snap(lines.X[v], lines.Y[v]), g.snap(lines.X[v+1], lines.Y[v+1]), v, 1)
		}
	}
	finder := pairFinder{edges: edges, fresh: int32(len(d.edges)), across: true, progress: progress, visit: func(i, j int32) bool {
		line := &edges[j]
		if from, to := overlap(line, &edges[i]); from <= to {
			if line.turn < 0 {
				from, to = 1-to, 1-from
			}
			contacts = append(contacts, contact{line.ring, d.rings[edges[i].ring].owner, from, to})
		}
		return true
	}}
	finder.run()
	slices.SortFunc(contacts, func(a, b contact) int { return cmp.Or(int(a.vertex-b.vertex), int(a.cover-b.cover)) })
	return contacts
}

// overlap is the span of the line, from a to b, that holds their crossing and every end of one that
// is within a step of the other. From is above to when they do not meet.
func overlap(line, boundary *edge) (from, to float64) {
	from, to = 1, 0
	var sides [4]float64
	for k, end := range [4]point{line.a, line.b, boundary.a, boundary.b} {
		other := [2]*edge{boundary, line}[k/2]
		if sides[k] = cross(other.a, other.b, end); other.passes(end, sides[k]/2) {
			t := along(line.a, line.b, end)
			from, to = min(from, t), max(to, t)
		}
	}
	if sides[0]*sides[1] < 0 && sides[2]*sides[3] < 0 {
		t := sides[0] / (sides[0] - sides[1])
		from, to = min(from, t), max(to, t)
	}
	return from, to
}

// lineCutter gathers runs: stretches of one line under one cover.
type lineCutter struct {
	*Pieces
	grid           grid
	locator        *spatial.Locator
	feature, cover int
	// numbers has the feature's pieces by their cover.
	numbers map[int]int
	stops   []float64
}

// follow adds an edge, cut at its contacts.
func (c *lineCutter) follow(x, y []float64, contacts []contact, sameCover bool) {
	c.stops = append(c.stops[:0], 1)
	for _, met := range contacts {
		c.stops = append(c.stops, met.from, met.to)
	}
	slices.Sort(c.stops)
	from := 0.0
	for _, to := range c.stops {
		// A stretch that is shorter than the grid can tell goes with the next, or the last.
		short := len(contacts) > 0 && (to-from)*frame.Distance(x[1]-x[0], y[1]-y[0]) < c.grid.tolerance()
		if to == from || short && to < 1 {
			continue
		}
		cover := c.cover
		if !sameCover && (!short || !c.running()) {
			cover = c.coverAt(x, y, (from+to)/2, contacts)
		}
		switch last := len(c.runs.X) - 1; {
		case cover != c.cover || !c.running():
			c.endRun()
			c.runs.Add(between(x, from), between(y, from))
		case from > 0:
			c.runs.X, c.runs.Y = c.runs.X[:last], c.runs.Y[:last]
		}
		c.runs.Add(between(x, to), between(y, to))
		c.cover, from = cover, to
	}
}

func between(ends []float64, t float64) float64 {
	if t == 1 {
		return ends[1]
	}
	return ends[0] + float64(t*(ends[1]-ends[0]))
}

// coverAt looks at the edge as it lies on the grid, since that is where its contacts were found.
func (c *lineCutter) coverAt(x, y []float64, t float64, contacts []contact) int {
	for _, met := range contacts {
		if met.from <= t && t <= met.to {
			return int(met.cover)
		}
	}
	ax, ay := c.grid.place(c.grid.snap(x[0], y[0]))
	bx, by := c.grid.place(c.grid.snap(x[1], y[1]))
	return c.locator.Locate(between([]float64{ax, bx}, t), between([]float64{ay, by}, t))
}

func (c *lineCutter) running() bool { return len(c.runs.X) > int(c.runs.Parts[len(c.runs.Parts)-1]) }

func (c *lineCutter) endRun() {
	if !c.running() {
		return
	}
	c.runs.EndPart()
	c.runs.EndFeature()
	k, known := c.numbers[c.cover]
	if !known {
		k, c.numbers[c.cover] = len(c.List), len(c.List)
		c.List = append(c.List, Piece{Feature: c.feature, Cover: c.cover})
	}
	run := c.runs.Len() - 1
	c.List[k].Size += c.runs.Measure(run)
	c.List[k].sides = append(c.List[k].sides, side(run))
}
