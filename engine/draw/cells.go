package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

func (o *CellOptions) layout() design.Layout {
	switch o.Cells {
	case "grid":
		return design.Grid
	case "own":
		return design.Given
	case "compact":
		return design.Compact
	}
	if o.Cells == "shifted-grid" || o.Density == "normal" {
		return design.ShiftedGrid
	}
	return design.Compact
}

// onePerStratum is the method of one stratum of the request, which it divides into cells.
func onePerStratum(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if p.cells == nil {
		if err := p.readCells(ctx); err != nil {
			return nil, err
		}
	}
	cells := *p.cells
	if p.options.Density == "normal" {
		spreads, err := p.strata.amounts(p.options.Spread, "spread")
		if err != nil {
			return nil, err
		}
		if cells.Spread = spreads[slices.Index(p.strata.names, s.Name)]; !usableSpread(cells.Spread) {
			return nil, problem.New("a spread of %v is too narrow", cells.Spread).For("spread").Fix(spreadRemedy)
		}
	}
	if s.Rows != nil {
		if cells.Groups = slice.Take(cells.Groups, s.Rows); cells.Polygons == nil {
			cells.Spreads = slice.Take(cells.Spreads, s.Rows)
		}
	}
	if cells.Layout == design.Given || cells.Side > 0 {
		s.N = 1
	}
	return cells.Prepare, nil
}

const spreadRemedy = "Give at least 0.05, or 0 for a uniform density. For less scatter than that, choose a systematic grid."

func usableSpread(v float64) bool { return v == 0 || v >= design.LeastSpread && !math.IsInf(v, 0) }

// readCells reads the settings that all strata share.
func (p *Prepared) readCells(ctx *job.Context) (err error) {
	o, source := p.options, p.Frame
	p.cells = &design.OnePerStratum{Layout: o.layout(), Side: o.CellSide, EqualUnits: o.PointChance == "equal" && p.Finite()}
	switch {
	case o.CellFile.Given():
		if source, err = p.readCellFile(ctx); err != nil {
			return err
		}
	case o.CellColumn != "":
		p.cells.Groups = p.Find(o.CellColumn).Categories().Codes
	case o.Cells == "own" && p.Finite():
		return problem.New("a list of units needs polygons or a column to make its strata").For("cell-file").Fix("Give one of them, or choose compact strata.")
	}
	if o.SpreadColumn == "" {
		return nil
	}
	if p.cells.Spreads, err = source.Numbers(o.SpreadColumn, "spread-column"); err != nil {
		return err
	}
	if i := slices.IndexFunc(p.cells.Spreads, func(v float64) bool { return !usableSpread(v) }); i >= 0 {
		return source.Fault(i, o.SpreadColumn, "the spread is missing or too narrow").For("spread-column").Fix(spreadRemedy)
	}
	return nil
}

func (p *Prepared) readCellFile(ctx *job.Context) (*frame.Frame, error) {
	file, err := ctx.Load(p.options.CellFile)
	if err != nil {
		return nil, err
	}
	polygons, err := p.data.Align(ctx, file)
	switch {
	case err != nil:
		return nil, err
	case polygons.Kind != frame.Polygons:
		return nil, problem.New("strata must be polygons, not %s", polygons.Kind).In(file.Name).For("cell-file").Fix("Choose a file of polygons.")
	case overlapOf(polygons) > slightOverlap:
		return nil, problem.New("the strata overlap").In(file.Name).For("cell-file").Fix("Every place must lie in one stratum: remove the overlaps.")
	}
	if p.cells.Polygons = polygons; !p.Finite() {
		return file.Frame, nil
	}
	locator := spatial.NewLocator(polygons)
	var outside []int
	for i, x := range p.Geometry.X {
		if !locator.Contains(x, p.Geometry.Y[i]) {
			outside = append(outside, p.SourceRow(i))
		}
	}
	if len(outside) == p.Len() {
		return nil, problem.New("none of the strata holds a point of the frame").In(file.Name).For("cell-file").Fix("Check both files' coordinate systems.")
	} else if outside != nil && p.candidates.AreCells() {
		ctx.Say(say.Warning("cells-outside-strata", "%s: cells that lie in no polygon of %s joined the nearest one.",
			say.File(p.Name), say.File(file.Name)))
	} else if outside != nil {
		ctx.Say(say.Warning("points-outside-strata",
			"%s: points that lie in no polygon of %s joined the nearest one (%s).", say.File(p.Name),
			say.File(file.Name), say.Rows(outside)))
	}
	return file.Frame, nil
}

// cellColumns give each site its cell, numbered through all strata. A replacement has the number of
// the base site whose cell it shares, if there is one.
func cellColumns(sites []design.Site) []*frame.Column {
	missing := slices.Repeat([]float64{math.NaN()}, len(sites))
	numbers, sizes, widths, heights := missing, slices.Clone(missing), slices.Clone(missing), slices.Clone(missing)
	numbered := map[*design.Cell]float64{}
	for k, site := range sites {
		cell := site.Cell
		if site.Use == design.Near {
			cell = sites[site.Origin].Cell
		}
		switch {
		case site.Use == design.Base:
			numbers[k], numbered[cell] = float64(k+1), float64(k+1)
		case site.Use == design.Near:
			numbers[k] = numbers[site.Origin]
		case numbered[cell] > 0:
			numbers[k] = numbered[cell]
		}
		sizes[k], widths[k], heights[k] = cell.Size, cell.Width, cell.Height
	}
	return []*frame.Column{frame.NumberColumn(sitefile.Cell, numbers), frame.NumberColumn(sitefile.CellSize, sizes),
		frame.NumberColumn(sitefile.CellWidth, widths), frame.NumberColumn(sitefile.CellHeight, heights)}
}

func describeCells(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	columns, outlines := cellColumns(sites), frame.NewShapes(frame.Polygons)
	var rows []int
	var strata []string
	for k, site := range sites {
		if site.Use == design.Base {
			rows, strata = append(rows, k), append(strata, p.stratumName(site.Stratum))
			spatial.AddFeature(outlines, site.Cell.Outline...)
		}
	}
	outlines.CRS = p.Geometry.CRS
	table := frame.New(schema.Cells.Name, columns[0].Take(rows), frame.TextColumn("stratum", strata),
		columns[1].Take(rows))
	table.Geometry = p.data.Own(outlines)
	result.Tables = append(result.Tables, table)
	result.Methods = append(result.Methods, p.cellSentence())
	p.explainCells(ctx, len(rows), slice.Sum(table.Columns[2].Values))
	return columns
}

func (p *Prepared) cellSentence() string {
	layout := [...]string{"compact strata of equal size", "the squares of a grid, clipped to the frame", "the squares of a randomly shifted grid", "given strata"}[p.cells.Layout]
	density := "a uniform density"
	if o := p.options; o.Density == "normal" {
		density = fmt.Sprintf("a truncated normal density whose standard deviation, as a fraction of the stratum's side, was %s", cmp.Or(o.SpreadColumn, words.List(o.Spread)))
	}
	sentence := "Sites were drawn independently from " + layout + ", with " + density + "."
	if p.Finite() && !p.cells.EqualUnits {
		sentence += " Each unit stood for its Voronoi polygon."
	}
	return sentence
}

func (p *Prepared) explainCells(ctx *job.Context, count int, covered float64) {
	o, normal := p.options, p.options.Density == "normal"
	switch p.cells.Layout {
	case design.Compact:
	case design.Grid:
		ctx.Say(say.Note("site-in-each-square",
			"The frame meets %s of the grid, and each got a site. Compact strata give exactly the number asked for.",
			say.Count(count, "square")))
	case design.Given:
		ctx.Say(say.Note("site-in-each-stratum", "Each of the %s got a site, whatever sample size was typed.",
			say.Count(count, "stratum", "strata")))
		if p.partial() && o.CellFile.Given() && count < p.cells.Polygons.Len() {
			ctx.Say(say.Warning("polygons-without-sites", "%s no site, for lying off the frame or being too small to "+
				"hold a candidate. The weights allow for that.%> To be sure of a site in each, attach the polygons to "+
				"the raster and name their column%s.",
				say.Count(p.cells.Polygons.Len()-count, "polygon has", "polygons have"), say.Command("prepare")))
		}
		if share := covered / p.size(); o.CellFile.Given() && share < 1-slightOverlap {
			ctx.Say(say.Warning("strata-cover-part-of-frame",
				"The strata cover only %s%% of the frame. Estimates will not cover the rest%s.",
				say.Digits(100*share, 3), say.Setting("cell-file")))
		}
	case design.ShiftedGrid:
		ctx.Say(say.Note("grid-shifted",
			"The grid was shifted at random, so the number of sites varies from draw to draw."))
		if p.Finite() && normal && !p.cells.EqualUnits {
			ctx.Say(say.Warning("probabilities-are-expected-hits", "The inclusion probabilities are approximate: "+
				"each is the number of times a unit can expect to be hit, and a unit hit twice has twice the weight. "+
				"Totals are still unbiased."))
		} else if p.Geometry.Kind != frame.Polygons {
			ctx.Say(say.Note("probabilities-given-grid",
				"The inclusion probabilities are exact for the grid as it fell."))
		}
	}
	if p.Finite() && !p.cells.EqualUnits {
		ctx.Say(say.Note("chance-by-voronoi-area", "Within a stratum, a unit's chance follows the area of its "+
			"Voronoi polygon. That is equal on a regular grid; elsewhere you may prefer an equal chance for each."))
	}
}

func describeLattice(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	cell := sites[0].Cell
	sentence := say.Words("The grid was " + p.options.Lattice)
	switch {
	case p.Geometry.Kind == frame.Lines:
		sentence = say.Words("Sites were equally spaced along the lines, joined end to end")
	case len(p.Strata) == 1:
		sentence = say.F("%s, with points %s %s apart", sentence, say.Number(cell.Width),
			say.Words(p.data.LengthUnit()))
	}
	if p.candidates.AreCells() {
		sentence = say.F("%s. A cell was drawn when a point of the grid fell in it", sentence)
	} else if p.Finite() {
		sentence = say.F("%s. A unit was drawn when a point of the grid fell in its Voronoi polygon, so isolated "+
			"units were more likely", sentence)
	}
	if p.Geometry.Kind != frame.Lines {
		sentence = say.F("%s. The number of sites is the one asked for on average", sentence)
	}
	ctx.Say(say.Note("lattice-laid", "%s.", sentence))
	result.Methods = append(result.Methods, sentence.String()+".")
	return cellColumns(sites)
}
