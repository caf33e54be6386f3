package draw

import (
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
)

// found is what the frame has at some places.
type found struct {
	// table has the frame's columns, and rows each place's row in it, or -1 off the frame.
	table *frame.Frame
	rows  []int
	// centres are where a site would stand there: at the place itself, or in the middle of its cell.
	centres *frame.Geometry
}

// ground finds places of the plane in the frame. It is nil for scattered points, which have no edge.
type ground func(places *frame.Geometry) (found, error)

// groundOf suits polygons, a raster, and points on a square grid.
func (p *Population) groundOf(ctx *job.Context) (ground, error) {
	switch {
	case p.Outlines != nil:
		return nil, problem.New("subplots are places, but the frame is taken as whole units").For("units", "continuous").
			Fix("Take the frame as a continuous surface, or draw without subplots.")
	case p.Geometry.Kind == frame.Lines:
		return nil, problem.New("subplots need an area, but the frame has lines").In(p.Name).For("subplots").
			Fix("Draw without subplots, or widen the lines into polygons.")
	case p.Geometry.Kind == frame.Polygons:
		locator := spatial.NewLocator(p.Geometry)
		return p.byRow(locator.Locate), nil
	case p.candidates.Narrowed:
		return p.readCells, nil
	case p.candidates.AreCells():
		return p.listedCells(), nil
	}
	side, locate := squareGrid(p.Geometry)
	if locate == nil {
		ctx.Say(say.Warning("subplots-without-edge", "The points of %s are not a square grid, so they show no edge, "+
			"and every subplot belongs to its site's point.%> To mark subplots outside the area, draw from its "+
			"polygons or a raster%s.", say.File(p.Name), say.Setting(job.MainInput)))
		return nil, nil
	}
	ctx.Say(say.Note("points-taken-as-squares", "For the subplots, each point of the frame is the centre of a square "+
		"with sides of %s %s.", say.Number(side), say.Words(p.data.LengthUnit())))
	return p.byRow(locate), nil
}

func (p *Population) byRow(locate func(x, y float64) int) ground {
	return func(places *frame.Geometry) (found, error) {
		f := found{table: p.Frame, centres: frame.NewPoints(slices.Clone(places.X), slices.Clone(places.Y))}
		for k, x := range places.X {
			row := locate(x, places.Y[k])
			f.rows = append(f.rows, row)
			if row >= 0 && p.Finite() {
				f.centres.X[k] = p.Geometry.X[row]
				f.centres.Y[k] = p.Geometry.Y[row]
			}
		}
		return f, nil
	}
}

// listedCells serves a raster whose cells are all rows of the population.
func (p *Population) listedCells() ground {
	rowOf := map[raster.Cell]int{}
	for i, cell := range p.data.CellsAt(p.data.Own(p.Geometry)) {
		rowOf[cell] = i + 1
	}
	return p.byRow(func(x, y float64) int {
		own := p.data.Own(frame.NewPoints([]float64{x}, []float64{y}))
		return rowOf[p.data.CellAt(own.X[0], own.Y[0])] - 1
	})
}

// readCells serves a raster of which the population lists only a part.
func (p *Population) readCells(places *frame.Geometry) (found, error) {
	table, err := frame.OfCells(p.Name, p.data.Raster, p.data.CellsAt(p.data.Own(places)))
	if err != nil {
		return found{}, err
	}
	cells, err := p.data.WithCells(table)
	if err != nil {
		return found{}, err
	}
	needed := []*frame.Column{table.Find(frame.ColumnsOfBand(p.data.Raster.Bands[0], nil)[0].Name)}
	for _, need := range p.options.needed() {
		needed = append(needed, table.Find(need.Name))
	}
	f := found{table: table, centres: cells.Plane, rows: slices.Repeat([]int{-1}, table.Len())}
	for i := range f.rows {
		if !slices.ContainsFunc(needed, func(c *frame.Column) bool { return c.IsMissing(i) }) {
			f.rows[i] = i
		}
	}
	return f, nil
}

// squareGrid finds the point whose square holds a place. It is nil unless the points lie on an upright square grid.
func squareGrid(points *frame.Geometry) (side float64, locate func(x, y float64) int) {
	const probes, slack = 200, 0.01
	tree := spatial.NewTree(points.X, points.Y)
	var gaps []float64
	for i := 0; i < points.Len(); i += 1 + points.Len()/probes {
		nearest := tree.Nearest(points.X[i], points.Y[i], 2, nil)
		gaps = append(gaps, nearest[len(nearest)-1].Distance())
	}
	slices.Sort(gaps)
	side = gaps[len(gaps)/2]
	node := func(x, y float64) [2]float64 {
		return [2]float64{math.Round((x - points.X[0]) / side), math.Round((y - points.Y[0]) / side)}
	}
	rowOf := make(map[[2]float64]int, points.Len())
	for i, x := range points.X {
		at := node(x, points.Y[i])
		miss := frame.Distance((x-points.X[0])/side-at[0], (points.Y[i]-points.Y[0])/side-at[1])
		if !(miss < slack) || rowOf[at] > 0 {
			return 0, nil
		}
		rowOf[at] = i + 1
	}
	return side, func(x, y float64) int { return rowOf[node(x, y)] - 1 }
}

// drawsFrom reports whether a site of stratum h could be drawn at place k.
func (p *Prepared) drawsFrom(f found, k, h int) bool {
	row := f.rows[k]
	return row >= 0 && (p.strata.column == "" || f.table.Find(p.strata.column).Text(row) == p.strata.names[h])
}

// layout places a pattern of subplots on the frame.
type layout struct {
	*Prepared
	offsets []spatial.Point
	ground  ground
}

// subplots has every subplot of some sites, site after site.
type subplots struct {
	found
	places *frame.Geometry
	// shares are the parts of their site's weight that they carry. One outside the frame has 0.
	shares []float64
}

// offBorder keeps a subplot that falls on the border of two cells in the same one, from whichever end it is traced.
const offBorder = 1e-4

// lay gives a subplot the share 1/m, where m counts the positions in the frame from which a site would have reached
// it. Inland that is the number of subplots. Near the edge it is fewer, and the larger share makes up for the sites
// that cannot be drawn outside. So every place has the same expected weight (Birnbaum and Sirken's multiplicity).
func (l *layout) lay(sites []design.Site) (s subplots, err error) {
	count := len(l.offsets)
	s.places = frame.NewPoints(nil, nil)
	nudged := frame.NewPoints(nil, nil)
	for _, site := range sites {
		for _, offset := range l.offsets {
			s.places.Add(site.X+offset.X, site.Y+offset.Y)
			nudged.Add(site.X+offset.X+offBorder, site.Y+offset.Y+offBorder)
			s.rows = append(s.rows, site.Unit)
		}
	}
	s.table = l.Frame
	s.shares = slices.Repeat([]float64{1 / float64(count)}, len(s.rows))
	if l.ground == nil {
		return s, nil
	}
	if s.found, err = l.ground(nudged); err != nil {
		return s, err
	}
	origins := frame.NewPoints(nil, nil)
	for k, x := range s.centres.X {
		for _, offset := range l.offsets {
			origins.Add(x-offset.X-offBorder, s.centres.Y[k]-offset.Y-offBorder)
		}
	}
	reached, err := l.ground(origins)
	if err != nil {
		return s, err
	}
	for k := range s.shares {
		site := sites[k/count]
		ways := 0.0
		for j := range count {
			if j == k%count || l.drawsFrom(reached, k*count+j, site.Stratum) {
				ways++
			}
		}
		s.shares[k] = 1 / ways
		switch isFirst := k%count == 0; {
		case isFirst && s.table == l.Frame:
			s.rows[k] = site.Unit
		case !isFirst && !l.drawsFrom(s.found, k, site.Stratum):
			s.shares[k] = 0
		}
	}
	return s, nil
}
