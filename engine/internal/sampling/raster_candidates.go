package sampling

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling/cells"
	"quadrat/engine/job"
)

const (
	// rememberedBytes holds a land-cover map of 20,000 by 20,000 cells.
	rememberedBytes = 400 << 20
	mostCandidates  = 1 << 21
	mostMarked      = 1 << 18
)

// narrowing is a raster on its way to candidates.
type narrowing struct {
	Plan
	ctx    *job.Context
	whole  *cellFrame
	census *cells.Census
	// wanted and groups have each group's number of candidates, and those found.
	wanted []int
	groups cells.Candidates
	// narrowed marks the groups whose candidates are not all their cells.
	narrowed []bool
}

func (f *cellFrame) Candidates(ctx *job.Context, plan Plan) (*Candidates, error) {
	whole := *f
	whole.answered = map[string]*Parts{}
	if plan.Remember {
		whole.raster = f.raster.Remembering(rememberedBytes)
	}
	if !f.unit.IsCells() {
		ctx.Say(say.Note("cells-differ-in-area",
			"The cells of %s differ in area, so their chances follow their true areas, and the weights are areas.",
			say.File(f.data.Name)))
	}
	n := &narrowing{Plan: plan, ctx: ctx, whole: &whole}
	for _, step := range []func() error{n.count, n.checkMissing, n.scatter, n.layLattices} {
		if err := step(); err != nil {
			return nil, f.blame(err)
		}
	}
	listed, err := n.listed()
	if err != nil {
		return nil, f.blame(err)
	}
	return listed, nil
}

// count sorts the bands by what the plan needs of them, and reads the raster for the first time.
func (n *narrowing) count() (err error) {
	counted := &cells.Frame{Raster: n.whole.raster, Measures: n.whole.sizes}
	for _, need := range n.Needs {
		b, numeric, err := n.whole.band(need.Name, need.Flag)
		if err != nil {
			return err
		}
		canLack := slices.Contains(counted.Bands, b)
		switch {
		case need.Use == Sizing && numeric:
			counted.Size = b
		case need.Use == Grouping:
			counted.GroupBy = append(counted.GroupBy, b)
		case canLack:
			counted.Needed = append(counted.Needed, b)
		}
		if canLack {
			n.whole.needed = append(n.whole.needed, b)
		}
	}
	if counted.Kept, err = n.keptCells(); err != nil {
		return err
	}
	n.census, err = counted.Count(n.ctx.Progress)
	return err
}

func (n *narrowing) checkMissing() error {
	for _, need := range n.Needs {
		switch count := n.census.Missing[frame.BandOf(n.whole.raster, need.Name)]; {
		case count > 0 && n.SkipMissing:
			n.ctx.Say(say.Warning("cells-left-out", "The population and the weights leave out %s with no value in %q.",
				say.Count(count, "cell"), say.Column(need.Name)))
		case count > 0:
			return problem.New("the %s is missing in %s", need.Role, words.Count(count, "cell")).
				At(0, need.Name).For(need.Flag).
				Fix("Choose to leave out rows with missing values, or use a layer that covers the whole frame.")
		}
	}
	if n.census.Groups == nil {
		return problem.New("no cell has the values that the design needs").Fix("Check the file, or choose another.")
	}
	return nil
}

// scatter reads the raster for the second time, to pick each group's candidates.
func (n *narrowing) scatter() (err error) {
	groups := partsOf(n.whole.data.Name, n.census)
	if n.wanted, err = n.Count(n.whole, groups); err != nil {
		return err
	}
	total := 0
	idle := 0
	for k, g := range n.census.Groups {
		total += g.Taken(n.wanted[k])
		idle += g.Idle.Cells
	}
	if total > mostCandidates {
		return problem.New("so many sites in so many strata cannot be drawn from so large a raster").For("n").
			Fix("Ask for fewer sites, or draw from each part of the raster in turn.")
	}
	if idle > 0 && idle < groups.Extent().Units {
		size := n.Needs[slices.IndexFunc(n.Needs, func(need Need) bool { return need.Use == Sizing })]
		n.ctx.Say(say.Warning("sizes-of-zero",
			"Column %q is zero in %s. They cannot be drawn, so estimates will not cover them%s.",
			say.Column(size.Name), say.Count(idle, "cell"), say.Setting(size.Flag)))
	}
	if n.groups, err = n.census.Narrow(n.wanted, n.Pattern, rng.New(n.Seed, "candidates", 0)); err != nil {
		return err
	}
	n.narrowed = make([]bool, len(n.groups))
	for k, g := range n.census.Groups {
		n.narrowed[k] = len(n.groups[k]) < g.Drawable.Cells+min(1, g.Idle.Cells)
	}
	return nil
}

// listed makes a row of each candidate.
func (n *narrowing) listed() (*Candidates, error) {
	c := &Candidates{
		Cells:    partsOf("", n.census).Extent().Units,
		Narrowed: slices.Contains(n.narrowed, true), Sized: n.census.Size != nil,
		whole: n.whole, rows: slices.Concat(n.groups...), asPopulation: n.AsPopulation,
	}
	places := make([]raster.Cell, len(c.rows))
	rows := make([]int32, len(c.rows))
	for i, row := range c.rows {
		places[i] = row.Cell
		rows[i] = int32(row.Row + 1)
	}
	table, err := frame.OfCells(n.whole.data.Name, n.whole.raster, places)
	if err != nil {
		return nil, err
	}
	table.SourceRows = rows
	c.Data, err = n.whole.data.WithCells(table)
	return c, err
}

func (f *cellFrame) cellsAt(plane *frame.Geometry) []raster.Cell {
	return f.data.CellsAt(f.data.Own(plane))
}

// keptCells are those under the plan's places, and those that its column marks. Faults in them are told later.
func (n *narrowing) keptCells() (kept []raster.Cell, err error) {
	places, err := n.Kept()
	if err != nil {
		return nil, err
	} else if places != nil {
		kept = n.whole.cellsAt(places)
	}
	if n.Marker.Name == "" {
		return kept, nil
	}
	b, _, err := n.whole.band(n.Marker.Name, n.Marker.Flag)
	if err != nil {
		return nil, err
	}
	reader := n.whole.raster.Reader(b)
	last := math.NaN()
	marks := false
	for row := range n.whole.raster.Rows {
		values, err := reader.Row(row)
		if err != nil {
			return nil, err
		}
		for column, v := range values {
			if v != last && !math.IsNaN(v) {
				last = v
				marks = n.Marks(frame.New("", frame.ColumnsOfBand(b, []float64{v})...).Find(n.Marker.Name, b.Name).
					Text(0))
			}
			if marks && v == last {
				kept = append(kept, raster.Cell{Column: column, Row: row})
			}
		}
		if len(kept) > mostMarked {
			return nil, problem.New("over %s cells are marked as %s", words.Int(mostMarked), n.Marker.Role).
				At(0, n.Marker.Name).For(n.Marker.Flag).Fix("Choose a band that is 0 or empty but for those sites.")
		}
	}
	return kept, nil
}
