package draw

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

const leastPerSite, mostCandidates = 8, 1 << 21

// hits is the size of each group's pool, from the most sites that the settings could give it.
// It takes no account of replacements, since asking for more of those must not move the sites.
func (r *rasterRows) hits(ctx *job.Context, census *thin.Census) ([]int, error) {
	dues, err := r.dues(ctx, census.Groups)
	if err != nil {
		return nil, err
	}
	perSite, hits, pooled := math.Floor(max(leastPerSite, min(r.perSite, r.most/slice.Sum(dues)))), make([]int, len(dues)), 0
	for k, g := range census.Groups {
		// A whole number for each site gives compact strata of one site equal weights.
		hits[k] = int(dues[k] * max(perSite, math.Ceil(r.least/float64(len(dues))/dues[k])))
		if cells := g.Drawable.Cells; cells <= 2*hits[k] {
			pooled += cells
		} else {
			pooled += hits[k]
		}
	}
	if pooled > mostCandidates {
		return nil, problem.New("so many sites in so many strata cannot be drawn from so large a raster").For("n").
			Fix("Ask for fewer sites, or draw from each part of the raster in turn.")
	}
	return hits, nil
}

// largest is the greatest and the total of typed numbers. A bad one is refused later, by name.
func largest(items []string) (most, total float64) {
	for _, item := range items {
		v, _ := parseAmount(item[strings.LastIndex(item, "=")+1:], "")
		most, total = max(most, min(v, mostSites)), total+min(v, mostSites)
	}
	return most, total
}

// dues are roughly the most sites that each group could get.
func (r *rasterRows) dues(ctx *job.Context, groups []*thin.Group) ([]float64, error) {
	o := r.options
	stratumOf := func(g *thin.Group) float64 {
		if o.Stratum == "" {
			return 0
		}
		return g.Values[0]
	}
	shares, parts, whole := map[float64]float64{}, map[float64]float64{}, 0.0
	for _, g := range groups {
		shares[stratumOf(g)], parts[stratumOf(g)], whole = shares[stratumOf(g)]+g.Measure(), parts[stratumOf(g)]+1, whole+g.Measure()
	}
	if o.Allocation == "neyman" && o.Stratum != "" {
		census, err := r.exactly(ctx, "", o.Neyman, "neyman")
		if whole = 0; err != nil {
			return nil, err
		}
		for _, g := range census.Groups {
			if _, squares := g.Moments(); squares > 0 {
				shares[stratumOf(g)] *= math.Sqrt(squares / g.Known.Measure)
			} else {
				shares[stratumOf(g)] = 0
			}
			whole += shares[stratumOf(g)]
		}
	}
	n, _ := largest(r.size.N)
	if o.CellFile.Given() {
		file, err := ctx.Load(o.CellFile)
		if err != nil {
			return nil, err
		}
		n = float64(file.Len())
	}
	dues := make([]float64, len(groups))
	for k, g := range groups {
		h, due := stratumOf(g), n
		switch {
		case r.size.NColumn != "":
			due = min(g.Values[len(g.Values)-1], mostSites)
		case o.Cycles != nil:
			due = float64(*o.Cycles * o.SetSize)
		case o.CellSide > 0:
			due = min(g.Measure()*cmp.Or(r.cellArea, 1)/(o.CellSide*o.CellSide), mostSites)
		case !isNamed(r.size.N):
			due *= max(shares[h]/cmp.Or(whole, 1), 1/float64(len(shares)))
		}
		due = max(due, float64(*cmp.Or(o.MinN, new(0))))
		if byCategory, total := largest(o.CatyN); isNamed(o.CatyN) && total > 0 {
			due *= byCategory / total
		} else if o.Stratum != "" || !isNamed(r.size.N) {
			due /= parts[h]
		}
		dues[k] = math.Ceil(max(due, 2))
	}
	return dues, nil
}

// addLattices gives the pool its tiles. A thinned group gets the cells under a lattice so much finer than
// its sites' that any start takes every so many of those rows and columns, and is a true lattice too.
func (r *rasterRows) addLattices(ctx *job.Context, census *thin.Census, pool thin.Pool, hits []int) error {
	grid := r.cells.Grid
	middle := raster.Cell{Column: grid.Columns / 2, Row: grid.Rows / 2}
	corners := &frame.Frame{Geometry: &frame.Geometry{Kind: frame.Points, CRS: grid.CRS}}
	corners.Geometry.X, corners.Geometry.Y = grid.Ring(middle, 1, 1, 1)
	placed, err := r.data.WithCells(corners)
	if err != nil {
		return err
	}
	// The ring leaves its corner along a row or down a column, as the grid is mirrored or not.
	x, y, t := placed.Plane.X, placed.Plane.Y, grid.Transform
	shape := frame.Distance(x[1]-x[0], y[1]-y[0]) / frame.Distance(x[3]-x[0], y[3]-y[0])
	if float64(t[1]*t[5]) < float64(t[2]*t[4]) {
		shape = 1 / shape
	}
	if hits = slices.Clone(hits); r.thinned && !r.rehearsal {
		if err := r.refine(ctx, pool, hits); err != nil {
			return err
		}
	}
	plane, lattices, random := thin.NewPlane(r.cells.Measures, shape), make([]spatial.Lattice, len(pool)), rng.New(r.seed, "lattices", 0)
	for k, g := range census.Groups {
		if isThinned(g, pool[k]) {
			lattices[k] = design.RandomStart(r.options.systematic().Lattice(frame.Box{}, g.Measure()/float64(hits[k])), random)
		}
	}
	var laid thin.Pool
	if r.thinned {
		if laid, err = census.Lay(plane, lattices); err != nil {
			return err
		}
	}
	for k, own := range pool {
		switch thinned := lattices[k].StepX > 0; {
		case thinned && !r.rehearsal:
			pool[k] = withLattice(own, laid[k], lattices[k].StepX*lattices[k].StepY)
		case thinned && math.Abs(float64(len(laid[k]))/float64(hits[k])-1) < 0.2:
			// The lattice shows the group well enough to be the population, with any legacy sites.
			pool[k] = append(slices.DeleteFunc(own, func(c thin.Candidate) bool { return c.Stands > r.cells.Measures[c.Row] }), laid[k]...)
		default:
			for i, c := range own {
				own[i].Tile = plane.Tile(c.Cell, c.Stands/r.cells.Measures[c.Row])
			}
		}
	}
	return nil
}

// refine makes each group's hits a square number of times its stratum's sites.
func (r *rasterRows) refine(ctx *job.Context, pool thin.Pool, hits []int) error {
	p, err := r.listed(ctx, pool)
	if err != nil {
		return err
	}
	counts, err := (&Prepared{Population: p, units: design.Population{Geometry: p.Geometry}}).allocate(ctx, r.size, nil)
	if err != nil {
		return err
	}
	finer, stratumOf, first := int(min(8, max(2, math.Sqrt(r.most/float64(slice.Sum(counts)))))), make([]int, p.Len()), 0
	for h, rows := range p.members {
		for _, i := range rows {
			stratumOf[i] = h
		}
	}
	for k := range pool {
		hits[k], first = finer*finer*max(1, counts[stratumOf[first]]), first+len(pool[k])
	}
	return nil
}

// withLattice adds a lattice's cells to a pool, whose own still give the sizes and serve as neighbours.
func withLattice(pool, laid []thin.Candidate, area float64) []thin.Candidate {
	rowOf := make(map[raster.Cell]int, len(pool))
	for i, c := range pool {
		rowOf[c.Cell], pool[i].Stands = i, area
	}
	for _, c := range laid {
		if i, found := rowOf[c.Cell]; found && pool[i].Tile == nil {
			pool[i].Tile = c.Tile
		} else {
			pool = append(pool, c)
		}
	}
	return pool
}
