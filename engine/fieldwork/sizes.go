package fieldwork

import (
	"slices"
	"strconv"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
)

// farApart is the ratio of a frame's size to its base weights at which other units are suspected.
const farApart = 3

func (r *adjustRequest) knowsSizes() bool { return len(r.Sizes) > 0 || r.Frame.Given() }

// frameSizes gives the size of the frame in each category: as typed, as measured on the frame, or
// else as the base sites' weights add up.
func (r *adjustRequest) frameSizes(ctx *job.Context, sites *roster, category *frame.Column) (sizes []float64, err error) {
	planned := make([]float64, len(category.Levels))
	for i, w := range sites.weight.Values {
		if !isReplacement(sites.Frame, i) {
			planned[category.Codes[i]] += w
		}
	}
	switch {
	case len(r.Sizes) > 0:
		sizes, err = estimates.Sizes(r.Sizes, category.Levels, "sizes", "category")
	case r.Frame.Given():
		sizes, err = r.measureFrame(ctx, sites, category)
	default:
		return planned, checkPlanned(ctx, sites, category, planned)
	}
	for c, size := range sizes {
		if planned[c] == 0 || max(size/planned[c], planned[c]/size) <= farApart {
			continue
		}
		gap := "the frame's size for " + strconv.Quote(category.Levels[c]) + " is " + words.Number(size) +
			", but its base sites' weights add up to " + words.Number(planned[c])
		if r.Frame.Given() {
			return nil, problem.New("%s", gap).For("frame").Fix("Use the frame that the sites were drawn from, or type its sizes in the units of the weights.")
		}
		ctx.Warn("Check the units: %s.", gap)
	}
	return sizes, err
}

func checkPlanned(ctx *job.Context, sites *roster, category *frame.Column, planned []float64) error {
	if c := slices.Index(planned, 0); c >= 0 {
		return problem.New("%q has no base site, so its size is unknown", category.Levels[c]).In(sites.Name).For("sizes").
			Fix("Give the frame's sizes, or the frame itself.")
	}
	unequal := slices.ContainsFunc(category.Groups(), func(rows []int) bool {
		return slices.ContainsFunc(rows, func(i int) bool {
			return max(sites.weight.Values[i]/sites.weight.Values[rows[0]], sites.weight.Values[rows[0]]/sites.weight.Values[i]) > 1+1e-6
		})
	})
	if unequal {
		ctx.Note("The frame's size was taken to be the sum of the base sites' weights. They are unequal, so that is an estimate: give the frame or its sizes to use the true one.")
	} else {
		ctx.Note("The frame's size was taken to be the sum of the base sites' weights.")
	}
	if sites.Find("siteuse") == nil && sites.count(adjust.NotEvaluated) > 0 {
		ctx.Warn("There is no column “siteuse”, so every row counts as a base site. If some are replacements, the frame's size is overstated: give its true size.")
	}
	return nil
}

func (r *adjustRequest) measureFrame(ctx *job.Context, sites *roster, category *frame.Column) ([]float64, error) {
	whole, err := ctx.Load(r.Frame)
	if err != nil {
		return nil, err
	}
	if err := whole.Located(); err != nil {
		return nil, err
	}
	sizes := make([]float64, len(category.Levels))
	column := frameCounterpart(whole.Frame, sites.Frame, category)
	switch {
	case column == nil && len(sizes) == 1:
		return []float64{whole.Plane.TotalMeasure()}, nil
	case column == nil:
		return nil, problem.New("none of its columns holds the sites' %s", category.Name).In(whole.Name).For("frame").
			Fix("Use the frame that the sites were drawn from, or type its sizes.")
	}
	column = column.Categories()
	for code, rows := range column.Groups() {
		c := slices.Index(category.Levels, column.Levels[code])
		if c < 0 {
			ctx.Warn("No site was drawn where %s is %q, so the estimates leave out that part of the frame.", column.Name, column.Levels[code])
			continue
		}
		for _, i := range rows {
			sizes[c] += whole.Plane.Measure(i)
		}
	}
	if c := slices.Index(sizes, 0); c >= 0 {
		return nil, problem.New("nothing in it is %q", category.Levels[c]).In(whole.Name).At(0, column.Name).For("frame").
			Fix("Use the frame that the sites were drawn from.")
	}
	return sizes, nil
}

// frameCounterpart finds the frame's column for the sites' categories. Drawn sites call it "stratum",
// but also carry it under its own name. An unstratified sample has none.
func frameCounterpart(whole, sites *frame.Frame, category *frame.Column) *frame.Column {
	if category.Levels[0] == allSites {
		return nil
	}
	for _, c := range whole.Columns {
		if carried := sites.Find(c.Name); carried != nil {
			if carried = carried.Categories(); slices.Equal(carried.Levels, category.Levels) && slices.Equal(carried.Codes, category.Codes) {
				return c
			}
		}
	}
	return whole.Find(category.Name)
}
