package draw

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
)

// rememberedBytes holds a land-cover map of 20,000 by 20,000 cells.
const rememberedBytes = 400 << 20

// pooling says what a raster's pool of candidates is for.
type pooling struct {
	designs []string
	size    Size
	seed    uint64
	// A pool has perSite candidates for each site and least in all, but fewer where they would pass most.
	perSite, least, most float64
	// rehearsal makes the pool itself the population.
	rehearsal bool
}

// some reports whether any of the designs has a trait.
func (u pooling) some(has func(design.Traits) bool) bool {
	return slices.ContainsFunc(u.designs, func(name string) bool {
		traits, _ := design.Named(name)
		return has(traits)
	})
}

func (r *request) population(ctx *job.Context) (*Population, error) {
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	}
	r.SuitUnits(ctx, data, r.Design)
	use := pooling{designs: []string{r.Design}, size: r.Size, seed: r.Seed, perSite: 64, least: 1 << 15, most: 1 << 18}
	if use.some(func(t design.Traits) bool { return t.Totals }) {
		// A sample is balanced on the pool's totals, so those must be near the raster's.
		use.perSite, use.least, use.most = 1024, 1<<18, 1<<19
	}
	if r.fewCandidates > 0 {
		use.perSite, use.least = r.fewCandidates, 1
	}
	return r.pooled(ctx, data, use)
}

// Rehearsed is Population for any frame on which samples of up to n sites will be tried. A large raster
// is narrowed to a random part of its cells: usually from least to most of them.
func (o *Options) Rehearsed(ctx *job.Context, data *job.Dataset, designs []string, n, least, most int, seed uint64) (*Population, error) {
	p, err := o.pooled(ctx, data, pooling{designs, Size{N: []string{strconv.Itoa(n)}}, seed, 64, float64(least), float64(most), true})
	if err == nil && p.narrowing() != nil {
		ctx.Say(say.Note("raster-narrowed", "%s", p.narrowing()))
	}
	return p, err
}

// pooled is Population for any frame. A raster's rows are a pool of its cells.
func (o *Options) pooled(ctx *job.Context, data *job.Dataset, use pooling) (*Population, error) {
	if data.Raster == nil {
		return o.Population(ctx, data)
	}
	// Cells have areas of their own. Voronoi polygons serve only to even out a shifted grid's normal densities.
	if o.Density != "normal" || o.layout() != design.ShiftedGrid {
		o.PointChance = "equal"
	}
	p, err := (&rasterRows{pooling: use, options: o, data: data, counted: map[[2]string]*thin.Census{}}).population(ctx)
	if err != nil {
		fault := problem.From(err)
		return nil, fault.In(cmp.Or(fault.File, data.Name))
	}
	return p, nil
}

func (r *rasterRows) population(ctx *job.Context) (*Population, error) {
	census, err := r.count(ctx)
	if err != nil {
		return nil, err
	}
	hits, err := r.hits(ctx, census)
	if err != nil {
		return nil, err
	}
	pattern := thin.Spread
	if slices.Contains(r.designs, "bas") && r.cellArea == 0 {
		pattern = thin.Regular // It cannot draw from a pool in which a cell was hit twice.
	} else if slices.Contains(r.designs, "srs") && !r.rehearsal {
		pattern = thin.Independent
	}
	pool, err := census.Thin(hits, pattern, rng.New(r.seed, "candidates", 0))
	if err != nil {
		return nil, err
	}
	idle := 0
	for k, g := range census.Groups {
		r.total, idle, r.thinned = r.total+g.Drawable.Cells+g.Idle.Cells, idle+g.Idle.Cells, r.thinned || isThinned(g, pool[k])
	}
	if idle > 0 && idle < r.total {
		ctx.Say(say.Warning("sizes-of-zero",
			"Column %q is zero in %s. They cannot be drawn, so estimates will not cover them%s.",
			say.Column(r.options.Aux), say.Count(idle, "cell"), say.Setting("aux")))
	}
	if r.some(func(t design.Traits) bool { return t.Lattice }) {
		if err := r.addLattices(ctx, census, pool, hits); err != nil {
			return nil, err
		}
	}
	return r.listed(ctx, pool)
}

func isThinned(g *thin.Group, pool []thin.Candidate) bool {
	return len(pool) < g.Drawable.Cells+min(1, g.Idle.Cells)
}

// listed makes a row of each candidate.
func (r *rasterRows) listed(ctx *job.Context, pool thin.Pool) (*Population, error) {
	r.rows = slices.Concat(pool...)
	cells, rows := make([]raster.Cell, len(r.rows)), make([]int32, len(r.rows))
	for i, c := range r.rows {
		cells[i], rows[i] = c.Cell, int32(c.Row+1)
	}
	list, err := frame.OfCells(r.data.Name, r.cells.Raster, cells)
	if err != nil {
		return nil, err
	}
	list.SourceRows = rows
	data, err := r.data.WithCells(list)
	if err != nil {
		return nil, err
	}
	return r.options.populationOf(ctx, data, r)
}

// count sorts the bands by what the settings need of them, and reads the raster for the first time.
func (r *rasterRows) count(ctx *job.Context) (census *thin.Census, err error) {
	if r.cells.Measures, err = r.data.CellAreas(); err != nil {
		return nil, err
	}
	if r.data.EqualCells() {
		r.cellArea, r.cells.Measures = r.cells.Measures[0], slices.Repeat([]float64{1}, len(r.cells.Measures))
	} else {
		ctx.Say(say.Note("cells-differ-in-area",
			"The cells of %s differ in area, so their chances follow their true areas, and the weights are areas.",
			say.File(r.data.Name)))
	}
	// Each worker has a rehearsal of its own, and they cannot all keep the raster unpacked. Nor can a vast pool.
	r.cells.Raster = r.data.Raster
	if _, n := largest(r.size.N); !r.rehearsal && n*leastPerSite <= r.most {
		r.cells.Raster = r.data.Raster.Remembering(rememberedBytes)
	}
	o, unequal := r.options, !r.some(func(t design.Traits) bool { return !t.Unequal })
	needs := slices.DeleteFunc(append(o.needed(), needed{o.RankBy, "rank-by", "value to rank by"}, needed{o.Zone, "zone", "zone"},
		needed{r.size.NColumn, "n-column", "number of sites"}), func(n needed) bool { return n.name == "" })
	bands := make([]*raster.Band, len(needs))
	for k, need := range needs {
		b, numeric, err := r.band(need.name, need.flag)
		switch bands[k] = b; {
		case err != nil:
			return nil, err
		case need.flag == "aux" && numeric && unequal && !r.rehearsal:
			r.cells.Size = b
		case need.flag == "caty" && unequal || slices.Contains([]string{"stratum", "cell-column", "n-column"}, need.flag):
			r.cells.GroupBy = append(r.cells.GroupBy, b)
		case slices.Contains(r.cells.Bands, b):
			r.cells.Needed = append(r.cells.Needed, b)
		}
	}
	if r.cells.Kept, err = r.legacyCells(ctx); err != nil {
		return nil, err
	}
	if census, err = r.cells.Count(ctx.Progress); err != nil {
		return nil, err
	}
	for k, need := range needs {
		switch count := census.Missing[bands[k]]; {
		case count > 0 && o.SkipMissing:
			ctx.Say(say.Warning("cells-left-out", "The population and the weights leave out %s with no value in %q.",
				say.Count(count, "cell"), say.Column(need.name)))
		case count > 0:
			return nil, problem.New("the %s is missing in %s", need.role, words.Count(count, "cell")).At(0, need.name).For(need.flag).
				Fix("Choose to leave out rows with missing values, or use a layer that covers the whole frame.")
		}
	}
	if census.Groups == nil {
		return nil, problem.New("no cell has the values that the design needs").Fix("Check the file, or choose another.")
	}
	return census, nil
}

// band is the one that gives a column of the cells. It is made for a column that gives their position.
func (r *rasterRows) band(name, flag string) (b *raster.Band, numeric bool, err error) {
	grid := r.cells.Raster
	header, _ := frame.OfCells(r.data.Name, grid, nil) // No cell is read.
	c, err := header.Column(name, flag)
	if err != nil {
		return nil, false, err
	}
	if b = frame.BandOf(grid, c.Name); b != nil {
		return b, c.IsNumeric(), nil
	}
	at := slices.Index(header.Columns, c)
	return raster.Computed(raster.Band{Name: c.Name, Type: raster.Float64, StripeRows: 32}, grid.Columns, func() func(int, []float64) error {
		return func(row int, into []float64) error {
			for column := range into {
				x, y := grid.Centre(raster.Cell{Column: column, Row: row})
				into[column] = [...]float64{float64(row + 1), float64(column + 1), x, y}[at]
			}
			return nil
		}
	}), true, nil
}

// legacyCells are those that the legacy sites lie on, or that a band marks. Faults in them are told later.
func (r *rasterRows) legacyCells(ctx *job.Context) (cells []raster.Cell, err error) {
	o := r.options
	if o.Legacy.Given() {
		file, err := ctx.Load(o.Legacy)
		if err != nil {
			return nil, err
		}
		places, err := r.data.Align(ctx, file)
		if err != nil {
			return nil, err
		}
		cells = r.data.CellsAt(r.data.Own(places))
	}
	if o.LegacyColumn == "" {
		return cells, nil
	}
	b, _, err := r.band(o.LegacyColumn, "legacy-column")
	if err != nil {
		return nil, err
	}
	reader, last, marks := r.cells.Reader(b), math.NaN(), false
	for row := 0; row < r.cells.Rows && err == nil; row++ {
		var values []float64
		values, err = reader.Row(row)
		for column, v := range values {
			if v != last && !math.IsNaN(v) {
				last, marks = v, marksLegacy(frame.New("", frame.ColumnsOfBand(b, []float64{v})...).Find(o.LegacyColumn, b.Name).Text(0))
			}
			if marks && v == last {
				cells = append(cells, raster.Cell{Column: column, Row: row})
			}
		}
		if len(cells) > mostCandidates/leastPerSite {
			return nil, problem.New("over %s cells are marked as legacy sites", words.Int(mostCandidates/leastPerSite)).At(0, o.LegacyColumn).
				For("legacy-column").Fix("Choose a band that is 0 or empty but for those sites.")
		}
	}
	return cells, err
}
