package draw

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/rng"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/thin"
)

const (
	// A pool has from mostPerSite down to leastPerSite candidates for each site, as mostCandidates allows.
	mostPerSite, leastPerSite = 64, 8
	mostCandidates            = 1 << 20
	leastCandidates           = 1 << 15
	// rememberedBytes holds a land-cover map of 20,000 by 20,000 cells.
	rememberedBytes = 400 << 20
)

// population is Population for any frame, a raster too.
func (r *request) population(ctx *job.Context) (*Population, error) {
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	} else if data.Raster == nil {
		r.SuitUnits(ctx, data, r.Design)
		return r.Population(ctx, data)
	}
	measures, err := data.CellAreas()
	if err != nil {
		return nil, err
	}
	rows := &rasterRows{data: data}
	if data.EqualCells() {
		rows.cellArea, measures = measures[0], slices.Repeat([]float64{1}, len(measures))
	} else {
		ctx.Note("The cells of %s differ in area, so their chances follow their true areas, and the weights are areas.", data.Name)
	}
	list, err := r.listCells(ctx, rows, measures)
	if err != nil {
		fault := problem.From(err)
		return nil, fault.In(cmp.Or(fault.File, data.Name))
	} else if list.Len() == 0 {
		return nil, problem.New("no cell has the values that the design needs").In(data.Name).Fix("Check the file, or choose another.")
	}
	listed, err := data.WithCells(list)
	if err != nil {
		return nil, err
	}
	return r.populationOf(ctx, listed, rows)
}

// listCells is a pool of candidates or, for settings that need every cell, them all.
func (r *request) listCells(ctx *job.Context, rows *rasterRows, measures []float64) (*frame.Frame, error) {
	for _, need := range r.needed() {
		none, _ := frame.OfCells(rows.data.Name, rows.data.Raster, nil) // No cell is read.
		if _, err := none.Column(need.name, need.flag); err != nil {
			return nil, err
		}
	}
	flag, needs := r.needsEveryCell(rows.data.Raster)
	if flag == "" {
		list, err := r.thinned(ctx, rows, measures)
		if !errors.Is(err, thin.ErrTooManyGroups) {
			return list, err
		}
		flag, needs = "stratum", "a draw from over 255 strata and categories"
	}
	list, err := rows.data.Listed()
	if err != nil {
		fault := problem.From(err)
		if rest, tooLarge := strings.CutPrefix(fault.Cause, "this needs"); tooLarge {
			fault.Cause = needs + " needs" + rest
			fault = fault.For(flag).Fix("Choose otherwise, keep only the study area's cells first, or use a coarser raster.")
		}
		return nil, fault
	}
	for _, row := range list.Columns[0].Values {
		rows.stands = append(rows.stands, measures[int(row)-1])
	}
	rows.shares = rows.stands
	return list, nil
}

// needsEveryCell names a setting that a pool of candidates cannot serve, if there is one.
func (r *request) needsEveryCell(grid *raster.Raster) (flag, what string) {
	traits, _ := design.Named(r.Design)
	for _, need := range r.needed() {
		if frame.BandOf(grid, need.name) == nil && need.role != "covariate" {
			return need.flag, "a " + need.role + " by position"
		}
	}
	switch {
	case !traits.Unequal || traits.Totals:
		return "design", "this design"
	case r.Legacy.Given() || r.LegacyColumn != "":
		return "legacy", "a draw with legacy sites"
	case r.everyCell || slices.ContainsFunc(r.Near, func(item string) bool { return item != "0" }):
		return "near", "finding nearest replacements"
	case r.NColumn != "":
		return "n-column", "a column of sample sizes"
	}
	return "", ""
}

func (r *request) thinned(ctx *job.Context, rows *rasterRows, measures []float64) (*frame.Frame, error) {
	cells := thin.Frame{Raster: rows.data.Raster.Remembering(rememberedBytes), Measures: measures}
	for _, need := range r.needed() {
		switch b := frame.BandOf(cells.Raster, need.name); {
		case b == nil:
		case need.flag == "aux" && frame.New("", frame.ColumnsOfBand(b, nil)...).Find(need.name).IsNumeric():
			cells.Size = b
		case need.flag == "stratum" || need.flag == "caty":
			cells.GroupBy = append(cells.GroupBy, b)
		default:
			cells.Needed = append(cells.Needed, b)
		}
	}
	census, err := cells.Count(ctx.Progress)
	if err == nil {
		err = r.checkMissing(ctx, census)
	}
	if err != nil {
		return nil, err
	}
	hits, err := r.candidates(census.Groups)
	if err != nil {
		return nil, err
	}
	pattern := map[string]thin.Pattern{"srs": thin.Independent, "bas": thin.Regular}[r.Design]
	pool, err := census.Thin(hits, pattern, rng.New(r.Seed, "candidates", 0))
	if err != nil {
		return nil, err
	}
	total, idle := 0, 0
	for _, g := range census.Groups {
		total, idle = total+g.Drawable.Cells, idle+g.Idle.Cells
	}
	if idle > 0 && total > 0 {
		ctx.Warn("Column %q is zero in %s. They cannot be drawn, so estimates will not cover them (--aux).", r.Aux, words.Count(idle, "cell"))
	}
	rows.stands, rows.shares, rows.pooled, rows.thinned = pool.Stands, pool.Shares, true, len(pool.Cells) < total
	return frame.OfCells(rows.data.Name, cells.Raster, pool.Cells)
}

func (r *request) checkMissing(ctx *job.Context, census *thin.Census) error {
	for _, need := range r.needed() {
		switch count := census.Missing[frame.BandOf(census.Raster, need.name)]; {
		case count > 0 && r.SkipMissing:
			ctx.Warn("The population and the weights leave out %s with no value in %q.", words.Count(count, "cell"), need.name)
		case count > 0:
			return problem.New("the %s is missing in %s", need.role, words.Count(count, "cell")).At(0, need.name).For(need.flag).
				Fix("Choose to leave out rows with missing values, or use a layer that covers the whole frame.")
		}
	}
	return nil
}

// candidates is the size of each group's pool, from the most sites that the settings could give it.
// It takes no account of replacements, since asking for more of those must not move the sites.
func (r *request) candidates(groups []*thin.Group) ([]int, error) {
	largest := func(items []string) (most, total float64) {
		for _, item := range items {
			v, _ := parseAmount(item[strings.LastIndex(item, "=")+1:], "") // A bad number is refused later, by name.
			most, total = max(most, min(v, mostSites)), total+min(v, mostSites)
		}
		return most, total
	}
	n, total := largest(r.N)
	if r.Caty != "" {
		_, byCategory := largest(r.CatyN)
		n = max(total, byCategory)
	}
	whole, dues := 0.0, make([]float64, len(groups))
	for _, g := range groups {
		whole += g.Drawable.Measure + g.Idle.Measure
	}
	for k, g := range groups {
		if dues[k] = n; !isNamed(r.N) && r.Caty == "" && r.Allocation != "neyman" {
			dues[k] = n * max((g.Drawable.Measure+g.Idle.Measure)/whole, 1/float64(len(groups)))
		}
		dues[k] = max(dues[k], 2, float64(*cmp.Or(r.MinN, new(0))))
	}
	perSite, hits, pooled := max(leastPerSite, min(mostPerSite, mostCandidates/sum(dues))), make([]int, len(groups)), 0
	for k, g := range groups {
		hits[k] = max(int(perSite*dues[k]), leastCandidates/len(groups))
		pooled += min(hits[k], g.Drawable.Cells)
	}
	if pooled > 4*mostCandidates {
		return nil, problem.New("so many sites in so many strata cannot be drawn from so large a raster").For("n").
			Fix("Ask for fewer sites, or draw from each part of the raster in turn.")
	}
	return hits, nil
}
