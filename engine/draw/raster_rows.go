package draw

import (
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// rasterRows says how the rows of a population, which are a pool of a raster's cells, stand for it.
// Its measure is cells where they are equal, and otherwise square metres.
type rasterRows struct {
	pooling
	options *Options
	data    *job.Dataset
	cells   thin.Frame
	rows    []thin.Candidate
	// cellArea is that of every cell, or 0 where they differ.
	cellArea float64
	// total counts the frame's cells, and thinned is whether the pool lacks any.
	total   int
	thinned bool
	counted map[[2]string]*thin.Census
}

// partial is whether the rows are only a random part of the population, so that sums over them are estimates.
func (p *Population) partial() bool {
	return p.raster != nil && p.raster.thinned && !p.raster.rehearsal
}

// measure is the count, length or area of the frame that row i accounts for.
func (p *Population) measure(i int) float64 {
	switch {
	case p.raster == nil:
		return p.Geometry.Measure(i)
	case p.raster.rehearsal:
		return p.raster.rows[i].Stands
	}
	return p.raster.rows[i].Share
}

// Stands is the number of cells or the area that each row of a raster stands for. It is nil unless some
// stand for other than one unit.
func (p *Population) Stands() []float64 {
	if p.raster == nil || !p.raster.thinned && p.raster.cellArea > 0 {
		return nil
	}
	stands := make([]float64, p.Len())
	for i, c := range p.raster.rows {
		stands[i] = c.Stands
	}
	return stands
}

// Data is the file as it was read or, for a raster, the cells that stand for it.
func (p *Population) Data() *job.Dataset { return p.data }

// Narrowing is a sentence on the cells that stand for a raster, or "" if none were left out.
func (p *Population) Narrowing() string { return p.narrowing().String() }

func (p *Population) narrowing() say.Phrase {
	if p.raster == nil || !p.raster.thinned {
		return nil
	}
	return say.F("The raster's %s were narrowed at random to %s, each weighted by what it stands for. Patterns finer "+
		"than their spacing count as noise.", say.Count(p.raster.total, "cell"), say.Int(p.Len()))
}

// twoPhases says in plain words what drawing from candidates means for this design, or is nil.
func (s *sample) twoPhases() say.Phrase {
	if !s.partial() {
		return nil
	}
	text := say.F("The raster's %s were first narrowed at random to %s, and the sites were drawn from those. The "+
		"weights allow exactly for both steps.", say.Count(s.raster.total, "cell"), say.Count(s.Len(), "candidate"))
	switch {
	case s.areas != nil && s.areas.spread != nil:
		text = say.F("%s DUST's neighbours and distances are those among the candidates.", text)
	case s.units.Balance != nil:
		text = say.F("%s The sample was balanced on the candidates' estimates of the totals.", text)
	}
	if slices.ContainsFunc(s.Strata, func(h design.Stratum) bool { return h.Near > 0 }) {
		text = say.F("%s Nearest replacements are the nearest candidates, which need not be adjacent cells.", text)
	}
	return text
}

// weighRows makes each row's chance follow how much of a raster it stands for, too.
func (p *Prepared) weighRows() {
	if p.units.Stands = p.Stands(); p.units.Stands == nil {
		return
	}
	for i := 0; p.partial() && i < p.Len(); i++ {
		p.units.Own = append(p.units.Own, p.raster.cells.Measures[p.raster.rows[i].Row])
	}
	if !p.Design.traits.Unequal {
		return
	}
	sizes := make([]float64, p.Len())
	for h := range p.members {
		// Only ratios within a stratum matter, and these are mostly 1, which adds up without rounding.
		rows := p.rowsOf(h)
		for _, i := range rows {
			if sizes[i] = p.units.Stands[i] / p.units.Stands[rows[len(rows)-1]]; p.units.Size != nil {
				sizes[i] *= p.units.Size[i]
			}
		}
	}
	if p.units.Size != nil || slices.Min(sizes) < slices.Max(sizes) {
		p.units.Size = sizes
	}
}

// exactly counts the whole raster by stratum and the classes of one column, with the moments of another.
// Either may be "".
func (r *rasterRows) exactly(ctx *job.Context, classes, numbers, flag string) (census *thin.Census, err error) {
	key := [2]string{classes, numbers}
	if r.counted[key] != nil {
		return r.counted[key], nil
	}
	cells := thin.Frame{Raster: r.cells.Raster, Measures: r.cells.Measures, Needed: slices.Concat(r.cells.GroupBy, r.cells.Needed)}
	if r.cells.Size != nil {
		cells.Needed = append(cells.Needed, r.cells.Size)
	}
	for k, name := range []string{r.options.Stratum, classes, numbers} {
		var b *raster.Band
		if name == "" {
			continue
		} else if b, _, err = r.band(name, flag); err != nil {
			return nil, err
		}
		if k < 2 {
			cells.GroupBy = append(cells.GroupBy, b)
		} else {
			cells.Summed = b
		}
	}
	if census, err = cells.Count(ctx.Progress); err == nil {
		r.counted[key] = census
	}
	return census, err
}

// part is the cells of a raster that share a stratum and a class.
type part struct {
	*thin.Group
	stratum, class string
}

// parts is exactly, with each group's names.
func (p *Population) parts(ctx *job.Context, classes, numbers, flag string) (parts []part, err error) {
	census, err := p.raster.exactly(ctx, classes, numbers, flag)
	if err != nil {
		return nil, err
	}
	table := census.Table("")
	for k, g := range census.Groups {
		part := part{Group: g}
		if p.strata.column != "" {
			part.stratum = table.Find(p.strata.column).Text(k)
		}
		if classes != "" {
			part.class = table.Find(classes).Text(k)
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// total is the sum of the part's numbers, each times its cell's measure.
func (p part) total() float64 {
	if p.Known.Cells == 0 {
		return 0
	}
	mean, _ := p.Moments()
	return mean * p.Known.Measure
}

// tilesOf is the ground that each of a raster's rows stands for.
func (p *Population) tilesOf(rows []int) (tiles []*frame.Box) {
	for _, c := range slice.Take(p.raster.rows, rows) {
		tiles = append(tiles, c.Tile)
	}
	return tiles
}

// snap moves legacy sites to the centres of their cells, and refuses any that is in none of the frame.
func (p *Population) snap(file *job.Dataset, places *frame.Geometry) (*frame.Geometry, error) {
	rowOf, snapped := make(map[raster.Cell]int, p.Len()), frame.NewPoints(nil, nil)
	for i, c := range p.raster.rows {
		rowOf[c.Cell] = i
	}
	for k, c := range p.raster.data.CellsAt(p.raster.data.Own(places)) {
		i, found := rowOf[c]
		if !found {
			return nil, file.Fault(k, "", "the site is on no cell of the frame").For("legacy").Fix("Remove it from the legacy sites, or check its coordinates.")
		}
		snapped.Add(p.Geometry.X[i], p.Geometry.Y[i])
	}
	return snapped, nil
}
