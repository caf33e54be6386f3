package estimates

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/thin"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// term is one total to reproduce: the population's size, a column's sum, or a class's size, perhaps within
// one stratum.
type term struct {
	column, class, stratum string
	// values has the term at each site, and total is NaN until it is known.
	values []float64
	total  float64
}

func (t *term) String() string {
	switch {
	case t.column == "":
		return "the population's size"
	case t.class != "":
		return t.column + " = " + t.class
	case t.stratum != "":
		return t.column + " in stratum " + t.stratum
	}
	return t.column
}

// typedAs lists the names by which the term's total may be typed, the plainest first.
func (t *term) typedAs() []string {
	switch {
	case t.class != "":
		return []string{t.column + "/" + t.class, t.class}
	case t.stratum != "":
		return []string{t.stratum + "/" + t.column, t.stratum}
	}
	return []string{t.column}
}

// readTyped takes the totals that were typed. They come before any from a frame.
func readTyped(terms []*term, items []string) error {
	for _, item := range items {
		cut := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(0, cut)])
		total, err := strconv.ParseFloat(strings.TrimSpace(item[cut+1:]), 64)
		if err != nil || math.IsNaN(0*total) {
			return problem.New("%q is not a total", item).For("known-totals").Fix("Give a number without thousands separators, as elevation=52000.")
		}
		var names []string
		var named []*term
		for _, t := range terms {
			if names = append(names, t.typedAs()[0]); slices.ContainsFunc(t.typedAs(), func(n string) bool { return strings.EqualFold(n, name) }) {
				named = append(named, t)
			}
		}
		if len(named) != 1 {
			return problem.New("%q does not name exactly one covariate or class that the sites have", item).For("known-totals").
				Fix("Give the population's size as a number alone, and the others by the names " + words.Quoted(names[1:]) + ".")
		}
		named[0].total = total
	}
	return nil
}

// measured is a frame as rows with the amount that each stands for, or a raster as one row for each value or stratum.
type measured struct {
	*frame.Frame
	// amounts are the ways to measure the rows: by count, and by length or area.
	amounts [][]float64
}

// tabulate gives what the totals of a column need of a frame. A raster is summed without a row for each cell.
func (ft *frameTotals) tabulate(ctx *job.Context, t *term) (*measured, error) {
	data := ft.data
	if data.Raster == nil {
		m := &measured{data.Frame, [][]float64{slices.Repeat([]float64{1}, data.Len())}}
		if data.Plane != nil && data.Plane.Kind != frame.Points {
			sizes := make([]float64, m.Len())
			for i := range sizes {
				sizes[i] = data.Plane.Measure(i)
			}
			m.amounts = append(m.amounts, sizes)
		}
		return m, nil
	}
	band := frame.BandOf(data.Raster, t.column)
	if band == nil {
		return nil, problem.New("the raster has no band %q", t.column).For("covariates").Fix("Choose one of its bands, or type that total.")
	}
	areas, err := data.CellAreas()
	if err != nil {
		return nil, err
	}
	cells := thin.Frame{Raster: data.Raster, Measures: areas, Summed: band}
	if t.class != "" {
		cells.GroupBy, cells.Summed = append(cells.GroupBy, band), nil
	}
	if t.stratum == "" {
		// Without strata, the frame is wherever the covariate has a value.
		cells.Raster = &raster.Raster{Grid: data.Raster.Grid, Bands: []*raster.Band{band}}
	} else {
		header, _ := frame.BandColumns(data.Raster, nil) // No cell is read.
		strata, err := ft.strataIn(frame.New("", header...))
		if err != nil {
			return nil, err
		}
		cells.GroupBy = append(cells.GroupBy, frame.BandOf(data.Raster, strata.Name))
	}
	census, err := cells.Count(ctx.Progress)
	if err != nil {
		return nil, problem.From(err).In(data.Name).For("frame")
	}
	var means, counts, area []float64
	for _, g := range census.Groups {
		if cells.Summed != nil && g.Known.Cells < g.Drawable.Cells {
			return nil, problem.New("the covariate is missing in some cells, so its total is not known").In(data.Name).At(0, t.column).
				For("covariates").Fix("Keep only the cells that have it, or remove this covariate.")
		}
		mean, _ := g.Moments()
		means, counts, area = append(means, mean), append(counts, float64(g.Drawable.Cells)), append(area, g.Measure())
	}
	m := &measured{census.Table(data.Name), [][]float64{area}}
	if cells.Summed != nil {
		m.Frame = m.With(frame.NumberColumn(band.Name, means))
	}
	if data.EqualCells() {
		m.amounts = [][]float64{counts, area}
	}
	return m, nil
}

// frameTotals fills in totals from a frame.
type frameTotals struct {
	*SurveyFile
	data *job.Dataset
	// size is the population's as typed or as the sites carry it, or else 0. weighed is the sum of the weights.
	size, weighed float64
	tables        map[string]*measured
}

// amounts chooses how to measure the frame's rows, and scales them to the units of the weights.
func (ft *frameTotals) amounts(ctx *job.Context, m *measured) ([]float64, error) {
	sum := func(values []float64) float64 { return sumBy(values, nil, 1)[0] }
	apart := func(values []float64) float64 { return math.Abs(math.Log(sum(values) / ft.weighed)) }
	amounts := m.amounts[len(m.amounts)-1]
	if ft.Find(sitefile.Units) != nil || ft.Find(sitefile.Design) == nil && apart(m.amounts[0]) < apart(amounts) {
		amounts = m.amounts[0]
	}
	own := sum(amounts)
	switch near := apart(amounts) < math.Log(farFrom); {
	case near && ft.Find(sitefile.TargetError) != nil && own >= ft.sites.Extent(ft.weight).Strata*(1-1e-6):
		return nil, problem.New("the frame's totals include its non-target part, which the sites no longer stand for").For("frame").
			Fix("Give a frame of the target population alone, or type its totals.")
	case near && ft.size == 0 || near && ft.Find(sitefile.TargetError) != nil:
		return amounts, nil
	case ft.size == 0 || !near && !isUnitFactor(own/ft.size):
		return nil, problem.New("its size is %s, but the weights add up to %s", words.Number(own), words.Number(ft.weighed)).For("known-totals").
			Fix("Check that it is the frame that the sites were drawn from. If only the units differ, type its size in those of the weights.")
	case near && math.Abs(own/ft.size-1) > 0.01:
		ctx.Say(say.Warning("covariate-frame-size-differs",
			"%s has a size of %s, but the population's is %s. Its means were taken for the population's: check that "+
				"it covers the same ground%s.", say.File(ft.data.Name), say.Number(own), say.Number(ft.size),
			say.Setting("frame")))
	}
	scaled := slices.Clone(amounts)
	for i := range scaled {
		scaled[i] *= ft.size / own
	}
	return scaled, nil
}

// isUnitFactor tells a ratio of sizes that only turns metres into another unit of length or area.
func isUnitFactor(ratio float64) bool {
	return slices.ContainsFunc(unit.Sizes(), func(size unit.Size) bool {
		return size.Factor > 1 && math.Abs(ratio/size.Factor-1) < 0.01
	})
}

// fill finds a term's total, and the population's size as that frame shows it.
func (ft *frameTotals) fill(ctx *job.Context, t *term, siblings []*term) (size float64, err error) {
	m := ft.tables[t.column]
	if m == nil {
		if m, err = ft.tabulate(ctx, t); err != nil {
			return 0, err
		}
		ft.tables[t.column] = m
	}
	amounts, err := ft.amounts(ctx, m)
	if err != nil {
		return 0, err
	}
	c, err := m.Column(t.column, "covariates")
	var values []float64
	if err == nil && t.class == "" {
		values, err = m.Numbers(t.column, "covariates")
	}
	strata := &frame.Column{}
	if err == nil && t.stratum != "" {
		strata, err = ft.strataIn(m.Frame)
	}
	if t.total = 0; err != nil {
		return 0, err
	}
	for i, amount := range amounts {
		switch size += amount; {
		case c.IsMissing(i):
			return 0, m.Fault(i, c.Name, "the covariate is missing, so its total is not known").For("covariates").Fix("Fill it in, or remove this covariate.")
		case t.class == "" && (t.stratum == "" || strata.Text(i) == t.stratum):
			t.total += amount * values[i]
		case t.class != "" && c.Text(i) == t.class:
			t.total += amount
		case t.class != "" && !slices.ContainsFunc(siblings, func(s *term) bool { return s.column == t.column && s.class == c.Text(i) }):
			return 0, problem.New("no site is in class %q", c.Text(i)).At(0, c.Name).For("covariates").Fix("Merge it with a similar class, or remove this covariate.")
		}
	}
	return size, nil
}

// strataIn finds the frame's column for the sites' strata, which drawn sites also carry under its own name.
func (ft *frameTotals) strataIn(m *frame.Frame) (*frame.Column, error) {
	for _, c := range m.Columns {
		if own := ft.Find(c.Name); own != nil && slices.Equal(own.Categories().Codes, ft.stratum.Categories().Codes) {
			return c, nil
		}
	}
	return nil, problem.New("none of its columns holds the sites' strata").For("known-totals").Fix("Type the covariate's total in each stratum, as north=1200.")
}
