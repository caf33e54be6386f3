package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// farApart is the ratio of a frame's size to its base weights at which other units are suspected.
const farApart = 3

// sizeFrame settles the frame's size: as typed, as measured on the frame, as the file carries it, or else
// as the base sites' weights add up.
func (r *adjustRequest) sizeFrame(ctx *job.Context, a *adjustment) (err error) {
	category, carried := a.stratum, a.file.Extent(a.weight)
	if r.Category != "" {
		if category, err = a.classes([]string{r.Category}, "category", func(int) bool { return true }); err != nil {
			return err
		}
	}
	ownSizes := r.Category == "" && len(r.Sizes) == 0 && !slices.ContainsFunc(a.survey.Strata, func(h adjust.Frame) bool { return h.Size == 0 })
	if ownSizes && r.Frame.Given() {
		if ownSizes, err = r.isOwnFrame(ctx, a, carried.Frame); err != nil {
			return err
		}
	}
	if ownSizes {
		a.frameSize, a.sizeIsKnown = carried.Frame, true
		a.warnOfAbsent(ctx, carried)
		return nil
	}
	sizes, err := r.frameSizes(ctx, a.roster, category)
	if err != nil {
		return err
	}
	if a.sizeIsKnown = len(r.Sizes) > 0 || r.Frame.Given(); a.sizeIsKnown || r.Category != "" {
		a.survey.Groups, a.survey.Sizes = textsOf(category), map[string]float64{}
	}
	for c, size := range sizes {
		if a.frameSize += size; a.survey.Groups != nil {
			a.survey.Sizes[category.Levels[c]] = size
		}
	}
	if a.survey.BySize && a.survey.Groups != nil {
		ctx.Say(say.Warning("size-weights-scaled",
			"The sites were drawn in proportion to a size, so scaling their weights to add up to the frame makes "+
				"totals much less precise.%> Leave out the frame's size to keep the true weights%s%s.",
			say.Set("sizes", ""), say.Set("category", "")))
	}
	return nil
}

// isOwnFrame reports whether the frame given is the one whose size the sites carry, which counts any
// legacy sites that it lacked.
func (r *adjustRequest) isOwnFrame(ctx *job.Context, a *adjustment, carried float64) (bool, error) {
	whole, err := r.frameParts(ctx, a.roster, nil)
	if err != nil {
		return false, err
	}
	measured := slice.Sum(whole.sizes)
	legacy := 0.0
	for _, use := range a.file.Uses {
		if use == design.Legacy && a.survey.Finite {
			legacy++
		}
	}
	switch added := carried - measured; {
	case math.Abs(added) <= 1e-6*carried:
	case added > 0 && added <= legacy:
		ctx.Say(say.Note("frame-lacks-legacy-sites",
			"%s has %s, and the survey's frame also has %s that it lacks.", say.File(whole.Name),
			say.Count(int(measured), "unit"), say.Count(int(added), "legacy site")))
	default:
		ctx.Say(say.Warning("frame-size-differs",
			"The sites were drawn from a frame of size %s, but %s measures %s, which was used.%> To keep the first, "+
				"leave the frame out%s.", say.Number(carried), say.File(whole.Name), say.Number(measured),
			say.Set("frame", "")))
		return false, nil
	}
	return true, nil
}

// warnOfAbsent speaks of planned sites that the file lacks, and of parts of the frame that had none.
func (a *adjustment) warnOfAbsent(ctx *job.Context, carried sitefile.Extent) {
	ctx.Say(say.Note("frame-size-from-sites",
		"The frame's size, %s, came with the sites.", say.Number(carried.Frame)))
	if carried.Strata < carried.Frame*(1-1e-6) {
		ctx.Say(say.Warning("frame-part-without-sites",
			"No site stands for %s of the frame's %s, so every estimate leaves that part out.%> Sample it, or say "+
				"in your report that it is not covered.", say.Number(carried.Frame-carried.Strata),
			say.Number(carried.Frame)))
	}
	var base []int
	for i := range a.Len() {
		if !a.file.StandsIn(i) {
			base = append(base, i)
		}
	}
	if here := a.file.Part(base).Extent(a.weight.Take(base)); here.Rows < here.Strata*(1-1e-6) {
		message := say.Warning("planned-sites-absent",
			"The file has only %s%% of the sites that were planned. The others were taken as not evaluated, "+
				"so these stand for the whole frame.%> If they are the sites of one part of it, give that part's size%s.",
			say.Digits(100*here.Rows/here.Strata, 2), say.Setting("sizes"))
		if a.Find(sitefile.Panel) != nil {
			message.Level = say.NoteLevel
		}
		ctx.Say(message)
	}
}

// frameSizes gives the size of the frame in each category, where the sites' own is not to be used.
func (r *adjustRequest) frameSizes(ctx *job.Context, sites *roster, category *frame.Column) (sizes []float64, err error) {
	planned := make([]float64, len(category.Levels))
	for i, w := range sites.weight.Values {
		if !sites.file.StandsIn(i) {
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
		gap := say.F("the frame's size for %q is %s, but its base sites' weights add up to %s",
			say.Class(category.Levels[c]), say.Number(size), say.Number(planned[c]))
		if r.Frame.Given() {
			return nil, problem.New("%s", gap).For("frame").Fix("Use the frame that the sites were drawn from, or type its sizes in the units of the weights.")
		}
		ctx.Say(say.Warning("frame-size-far-from-weights", "Check the units: %s%s.", gap, say.Setting("sizes")))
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
	if unequal && !sites.file.BySize() {
		ctx.Say(say.Note("frame-size-estimated",
			"The frame's size was taken to be the sum of the base sites' weights. They are unequal, so that is an "+
				"estimate%>: give the frame or its sizes to use the true one."))
	} else {
		ctx.Say(say.Note("frame-size-from-weights",
			"The frame's size was taken to be the sum of the base sites' weights."))
	}
	if sites.Find(sitefile.Use) == nil && sites.count(adjust.NotEvaluated) > 0 {
		ctx.Say(say.Warning("replacements-not-marked",
			"No column tells base sites from replacements, so every row counts as a base site. If some are "+
				"replacements, the frame's size is overstated%>: give its true size%s.", say.Setting("sizes")))
	}
	return nil
}

func (r *adjustRequest) measureFrame(ctx *job.Context, sites *roster, category *frame.Column) ([]float64, error) {
	whole, err := r.frameParts(ctx, sites, category)
	if err != nil {
		return nil, err
	}
	sizes := make([]float64, len(category.Levels))
	column := whole.classes
	switch {
	case column == nil && len(sizes) == 1:
		return []float64{slice.Sum(whole.sizes)}, nil
	case column == nil:
		return nil, problem.New("none of its columns holds the sites' %s", category.Name).In(whole.Name).For("frame").
			Fix("Use the frame that the sites were drawn from, or type its sizes.")
	}
	column = column.Categories()
	for code, rows := range column.Groups() {
		c := slices.Index(category.Levels, column.Levels[code])
		if c < 0 {
			ctx.Say(say.Warning("category-without-sites",
				"No site was drawn where %s is %q, so the estimates leave out that part of the frame%s.",
				say.Column(column.Name), say.Class(column.Levels[code]), say.Setting("category")))
			continue
		}
		for _, i := range rows {
			sizes[c] += whole.sizes[i]
		}
	}
	if c := slices.Index(sizes, 0); c >= 0 {
		return nil, problem.New("nothing in it is %q", category.Levels[c]).In(whole.Name).At(0, column.Name).For("frame").
			Fix("Use the frame that the sites were drawn from.")
	}
	return sizes, nil
}
