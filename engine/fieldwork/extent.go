package fieldwork

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
	"quadrat/internal/schema"
)

// extent estimates how much of the frame has each status, from all evaluated sites with their
// weights after the first step. It returns the table and a finding on the target population, and
// sets the adjustment's sizeErrors and omitted.
func (r *adjustRequest) extent(ctx *job.Context, a *adjustment) (*frame.Frame, say.Finding, error) {
	sample, rows := r.evaluated(a)
	statuses := slice.Take(a.statuses, rows)
	strata := frame.Column{Codes: sample.Stratum, Levels: sample.StratumNames}
	if a.survey.Clusters != nil {
		a.inClusters(&sample, rows)
	}
	sample.Target = &estimate.Target{AllEvaluated: true}
	survey, err := estimate.New(sample)
	if err != nil {
		return nil, say.Finding{}, err
	}
	estimator, err := survey.Estimator(estimate.Auto, r.Level())
	if err != nil {
		return nil, say.Finding{}, err
	}
	var table frame.Builder
	target := r.addExtents(&table, "All_Sites", "All Sites", estimator.All(), statuses)
	a.sizeErrors = slices.Repeat([]float64{relativeError(target)}, len(a.stratum.Levels))
	for h, sites := range strata.Groups() {
		if len(sites) > 0 {
			a.sizeErrors[h] = relativeError(r.addExtents(&table, a.stratum.Name, strata.Levels[h], estimator.Domain(strata.Levels[h], sites), statuses))
		}
	}
	if a.unscaled() {
		a.sizeErrors = a.countErrors()
	}
	ctx.Within(say.F("For the size of the target population"), func() { ctx.Say(estimator.Messages()...) })
	if a.survey.Clusters != nil {
		a.sizeErrors = a.clusterErrors(estimator, rows)
	}
	ctx.Say(say.Note("target-size-variance", "The target population's interval uses the %s.",
		say.Words(estimator.Method().Label)))
	size := say.Finding{Kind: targetSize}.Valued(target.Estimate, target.Lower, target.Upper)
	size.Text = a.describeTarget(target, r.Conf)
	return table.Frame(schema.Extent.Name), size, nil
}

// describeTarget says how much of the frame the estimates are about.
func (a *adjustment) describeTarget(target estimate.Interval, conf float64) say.Phrase {
	whole := say.F("a frame of size %s", say.Number(a.frameSize))
	part := say.Number(target.Estimate)
	if own, stated := sitefile.UnitOf(a.withUnitOfSizes(a.Frame)); stated && own.Dimension == unit.Count {
		whole = say.F("a list of %s", say.Number(a.frameSize))
		part = say.Fixed(target.Estimate, 0)
	} else if stated {
		suited := meaning.Suited(own, a.frameSize)
		whole = say.F("%s %s", say.Number(a.frameSize*own.Factor/suited.Factor), say.Text(suited.Name))
		part = say.F("%s %s", say.Number(target.Estimate*own.Factor/suited.Factor), say.Text(suited.Name))
	}
	if math.Abs(target.Estimate-a.frameSize) > 1e-9*a.frameSize {
		share, bounds := rounding.Percent(conf).Apart(target.Scaled(100 / a.frameSize))
		return say.F("The sites were drawn from %s. The population under study is about %s. That is %s of the "+
			"whole %s. The rest is non-target, and estimates leave it out.", whole, part, share, bounds)
	}
	text := say.F("The sites were drawn from %s. None was non-target, so estimates are for all of it.", whole)
	if unseen := 1 - target.Lower/a.frameSize; unseen > 1e-9 {
		return say.F("%s Up to %s of it could be non-target without the sample showing that (%s%% confidence).", text,
			say.Percent(unseen), say.Digits(conf, 6))
	}
	return text
}

// relativeError is 0 where the sites cannot show one.
func relativeError(size estimate.Interval) float64 {
	if !(size.StdError > 1e-12*size.Estimate) {
		return 0
	}
	return size.StdError / size.Estimate
}

// countErrors is the relative error of each stratum's number of target sites, √(1/t − 1/m) for t of m.
// Where weights are not scaled, that is what leaving out the non-target sites' zeros takes from a total's.
func (a *adjustment) countErrors() (errors []float64) {
	for _, rows := range a.stratum.Groups() {
		var evaluated, target float64
		for _, i := range rows {
			if status := a.statuses[i]; status != adjust.NotEvaluated && a.Framed[i] > 0 {
				if evaluated++; status != adjust.NonTarget {
					target++
				}
			}
		}
		errors = append(errors, math.Sqrt(1/max(1, target)-1/max(1, evaluated)))
	}
	return errors
}

// evaluated is the evaluated sites as a sample, with their rows.
// Known frame sizes make it post-stratified, so that the
// statuses share the frame exactly.
func (r *adjustRequest) evaluated(a *adjustment) (sample estimate.Sample, rows []int) {
	rows = slices.DeleteFunc(slice.Sequence(a.Len()), func(i int) bool { return a.Framed[i] == 0 })
	sample.Thinned = a.file.Part(rows).Thinned()
	if a.count(adjust.NonTarget) > 0 {
		var omitted []int
		a.omitted, omitted = a.target()
		sample.Thinned = true
		// Ties between neighbours go by row, so the rows take the order that they have in an estimate.
		place := make([]int, a.Len())
		for k, i := range omitted {
			place[i] = k + 1
		}
		slices.SortStableFunc(rows, func(i, j int) int { return place[i] - place[j] })
	}
	strata := a.survey.Completed()
	for _, i := range rows {
		weight := a.Framed[i]
		if a.unscaled() {
			weight *= strata[a.stratum.Codes[i]].Size / a.Groups[a.Group[i]].Size
		}
		sample.Weight = append(sample.Weight, weight)
	}
	if len(a.stratum.Levels) > 1 {
		sample.Stratum = slice.Take(a.stratum.Codes, rows)
		sample.StratumNames = a.stratum.Levels
	}
	// Equal weights add up to their stratum whichever sites are drawn.
	if a.sizeIsKnown && (!a.hasEqualWeights() || len(a.Groups) > len(strata) || r.Category != "") {
		sample.PostStratum = slice.Take(a.Group, rows)
	}
	if a.Plane != nil && !slices.ContainsFunc(rows, a.Plane.IsEmpty) {
		places := a.Plane.Centroids().Take(rows)
		sample.X, sample.Y = places.X, places.Y
	}
	traits, stated := sitefile.DesignOf(a.Frame)
	sites := a.file.Part(rows)
	sample.Design = traits.Name
	sample.Fixed = sites.ChosenByHand()
	sample.Scattered = sites.Scattered()
	if ranks := sites.Find(sitefile.Rank); traits.Ranked && ranks != nil {
		sample.Rank = ranks.Categories().Codes
	}
	if stated && a.survey.Finite {
		sample.Population = a.frameUnits()
	}
	return sample, rows
}

// hasEqualWeights reports whether the evaluated sites of each stratum have one weight in the frame.
func (a *adjustment) hasEqualWeights() bool {
	first := make([]float64, len(a.stratum.Levels))
	for i, weight := range a.Framed {
		h := a.stratum.Codes[i]
		if first[h] = cmp.Or(first[h], weight); weight > 0 && math.Abs(weight/first[h]-1) > 1e-9 {
			return false
		}
	}
	return true
}

// frameUnits counts what could be drawn in each stratum. It is nil unless the file gives a count that can be right.
func (a *adjustment) frameUnits() (units []float64) {
	counts, _ := a.Find(sitefile.Units).AsNumbers() // The survey is finite because they are numbers.
	for _, rows := range a.stratum.Groups() {
		if len(rows) == 0 || !(counts[rows[0]] >= float64(len(rows))) {
			return nil
		}
		units = append(units, counts[rows[0]])
	}
	return units
}

// addExtents adds a domain's rows, in spsurvey's columns, and returns the size of its target population.
func (r *adjustRequest) addExtents(table *frame.Builder, kind, name string, domain *estimate.Domain, statuses []adjust.Status) estimate.Interval {
	lower, upper := r.Bounds()
	add := func(category string, members ...adjust.Status) estimate.Interval {
		in := make([]float64, len(statuses))
		for i, status := range statuses {
			if slices.Contains(members, status) {
				in[i] = 1
			}
		}
		share := domain.Share(in)
		cells := []frame.Cell{frame.Text("Type", kind), frame.Text("Subpopulation", name), frame.Text("Category", category), frame.Int("nResp", share.Sites)}
		for k, v := range []estimate.Interval{share.Proportion.Scaled(100), share.Units} {
			suffix := []string{".P", ".U"}[k]
			cells = append(cells, frame.Number("Estimate"+suffix, v.Estimate), frame.Number("StdError"+suffix, v.StdError),
				frame.Number(lower+suffix, v.Lower), frame.Number(upper+suffix, v.Upper))
		}
		table.Row(cells...)
		return share.Units
	}
	target := add("Target", adjust.Sampled, adjust.NoAccess)
	for _, status := range []adjust.Status{adjust.Sampled, adjust.NoAccess, adjust.NonTarget} {
		add(status.String(), status)
	}
	return target
}
