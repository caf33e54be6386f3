package areas

import (
	"fmt"
	"math"

	"quadrat/compute/convergence"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/smallarea"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

const (
	// likely is the probability of exceedance from which an area is named.
	likely = 0.9
	// fewAreas is the count of sampled areas, beyond the coefficients, under which the prior on the
	// precision has a visible say.
	fewAreas = 10
	// lopsided is how many times further an interval must reach up than down for its mean to mislead.
	lopsided = 2
)

func (f *areaFit) findings(p *smallarea.Posterior, names *frame.Column, shown scale) (findings []say.Finding) {
	add := func(found say.Finding) { findings = append(findings, found) }
	if !p.Converged {
		add(say.Finding{Kind: "not-converged"}.Said("The model has not converged, so these figures are provisional."))
	}
	if o := p.Overall; o != nil {
		add(f.overall(shown, o.Estimate, o.Lower, o.Upper, f.Confidence))
	}
	order := byEstimate(p.Areas)
	top := p.Areas[order[0]]
	highest := say.Finding{Kind: "highest-area", Variable: f.casesName, Group: names.Text(order[0])}
	highest = shown.valued(highest, top.Estimate, top.Lower, top.Upper)
	var observed say.Phrase
	if direct := f.cases[order[0]] / f.size[order[0]]; !math.IsNaN(direct) {
		observed = say.F(" Its observed %s is %s.", say.Words(f.noun()), f.figure(shown, direct))
	}
	add(highest.Said("%s is highest, with a modelled %s of %s.%s", say.Class(highest.Group), say.Words(f.noun()),
		f.interval(shown, top.Estimate, top.Lower, top.Upper, f.Confidence), observed))
	add(f.aboveThreshold(p.Areas, names, shown))
	if unsampled := len(p.Areas) - len(f.sampled()); unsampled > 0 {
		add(say.Finding{Kind: "areas-unsampled", Estimate: new(float64(unsampled))}.Said(
			"%s predicted without a count.", say.Count(unsampled, "area is", "areas are")))
	}
	return findings
}

// verdict says whether an area is likely to be high. One whose probability is within three Monte Carlo errors of
// the cut, √(p(1 − p)/ESS), could fall on either side with another seed, and is borderline.
func verdict(area smallarea.Area) string {
	switch margin := 3 * math.Sqrt(likely*(1-likely)/min(area.BulkESS, area.TailESS)); {
	case area.Exceedance >= likely+margin:
		return schema.HighArea
	case area.Exceedance > likely-margin:
		return schema.BorderlineArea
	}
	return schema.OtherArea
}

// aboveThreshold names the areas that are high, and the borderline ones apart.
func (f *areaFit) aboveThreshold(areas []smallarea.Area, names *frame.Column, shown scale) say.Finding {
	var high, borderline []say.Phrase
	for _, i := range byEstimate(areas) {
		switch verdict(areas[i]) {
		case schema.HighArea:
			high = append(high, say.Class(names.Text(i)))
		case schema.BorderlineArea:
			borderline = append(borderline, say.Class(names.Text(i)))
		}
	}
	threshold := say.F("the overall %s", say.Words(f.noun()))
	if !math.IsNaN(f.threshold) {
		threshold = f.figure(shown, f.threshold)
	}
	var doubt say.Phrase
	if borderline != nil {
		doubt = say.F(" %s may be above it too, with a chance of about 90%%.", say.List(borderline))
	}
	above := say.Finding{Kind: "areas-above-threshold", Variable: f.casesName, Estimate: new(float64(len(high)))}
	if high == nil && borderline != nil {
		return above.Judged(false).Said("%s may be above %s, with a chance of about 90%%. No area has a clearly "+
			"higher chance.", say.List(borderline), threshold)
	}
	if high == nil {
		return above.Judged(false).Said("No area is at least 90%% likely to be above %s.", threshold)
	}
	return above.Judged(true).Said("%s at least 90%% likely to be above %s: %s.%s",
		say.Count(len(high), "area is", "areas are"), threshold, say.List(high), doubt)
}

// overall is the finding of the rate or proportion over all areas.
func (c counts) overall(shown scale, estimate, lower, upper float64, conf job.Confidence) say.Finding {
	found := shown.valued(say.Finding{Kind: "rate", Variable: c.casesName}, estimate, lower, upper)
	return found.Said("The overall %s of %s is %s.", say.Words(c.noun()), say.Column(c.casesName),
		c.interval(shown, estimate, lower, upper, conf))
}

func diagnosisText(d convergence.Diagnosis) string {
	return fmt.Sprintf("the largest R-hat is %s and the smallest effective sample size is %s",
		words.Fixed(d.Rhat, 3), words.Fixed(min(d.BulkESS, d.TailESS), 0))
}

func (f *areaFit) warnOfFit(p *smallarea.Posterior) {
	if worst := p.Worst(); p.Converged {
		f.ctx.Say(say.Note("chains-agree", "The four chains agree: %s.", say.Text(diagnosisText(worst))))
		if !worst.Converged() {
			f.ctx.Say(say.Note("areas-judged-on-subset", "On a map this large each area is judged on a subset of its "+
				"draws, so a few miss the usual limits by chance."))
		}
	} else {
		f.ctx.Say(say.Warning("not-converged", "The chains have not converged: %s, where at most %s and at least %s "+
			"are wanted. Do not report these figures yet.%> Run again with more draws, such as %s, or with fewer "+
			"covariates%s%s.", say.Text(diagnosisText(worst)), say.Digits(convergence.LargestRhat, 8),
			say.Int(convergence.LeastESS), say.Int(max(4*len(p.Variance.Traces[0]), usualDraws)), say.Setting("draws"),
			say.Setting("covariates")))
	}
	if sampled := len(f.sampled()); sampled < f.terms.X.Cols+fewAreas {
		f.ctx.Say(say.Warning("prior-matters", "With only %s, how much areas differ depends on the prior as well as "+
			"the counts.%> Try another prior on the precision to see by how much%s%s.",
			say.Count(sampled, "sampled area"), say.Setting("prior-shape"), say.Setting("prior-rate")))
	}
	if o := p.Overall; o != nil && len(f.sampled()) < len(p.Areas) && o.Upper-o.Median > lopsided*(o.Median-o.Lower) {
		f.ctx.Say(say.Warning("overall-uncertain", "The overall %s rests on very uncertain predictions. For that one "+
			"figure, the design-based overall rate is safer%s.", say.Words(f.noun()), say.Command("rate")))
	}
	f.warnOfLongTails(p)
}

func (f *areaFit) warnOfLongTails(p *smallarea.Posterior) {
	var longTailed []string
	names := f.parameterNames(p)
	for k, parameter := range p.Parameters() {
		if parameter.LongTailed {
			longTailed = append(longTailed, names[k])
		}
	}
	if rows := rowsWhere(len(p.Areas), func(i int) bool { return p.Areas[i].LongTailed }); len(rows) > 0 {
		longTailed = append(longTailed, adjacency.Rows(f.areas.Frame, rows))
	}
	if len(longTailed) > 0 {
		f.ctx.Say(say.Warning("long-tails", "For %s the counts leave a tail so long that a mean would mislead. There "+
			"the estimate is the median, and the standard error is half the central 68%% interval.",
			say.List(say.Each(say.Text, longTailed))))
	}
}

func (f *areaFit) methods(p *smallarea.Posterior) (sentences, citations []string) {
	model, covariates, prior := "logit-normal binomial", "no covariates", "flat priors"
	if f.poisson {
		model = "log-normal Poisson"
	}
	if len(f.terms.Names) > 1 {
		covariates = "the terms " + words.List(f.terms.Names[1:])
	}
	number := frame.FormatNumber
	if f.CoefficientSD != nil {
		prior = fmt.Sprintf("normal priors with standard deviation %s (about %s for the intercept, otherwise 0)", number(*f.CoefficientSD), number(f.InterceptMean))
	}
	priors, onEffects := f.model.Priors, "a half-normal(1) prior on the standard deviation"
	if priors.SigmaScale == 0 {
		onEffects = fmt.Sprintf("a Gamma(%s, %s) prior on the precision", number(priors.Shape), number(priors.Rate))
	}
	citations = []string{citePaper, citeRhat}
	sentences = []string{fmt.Sprintf("Each area's %s was estimated by a hierarchical Bayes %s model with %s, fitted to %d of %s, "+
		"with %s on the coefficients and %s of the area effects.",
		f.noun(), model, covariates, len(f.sampled()), words.Count(len(p.Areas), "area"), prior, onEffects)}
	if p.Smeared {
		sentences = append(sentences, "For the overall "+f.noun()+", unsampled areas were predicted at the coefficients' posterior medians, "+
			"with the intercept set to reproduce the sampled areas' mean; its interval is the posterior's.")
	} else if p.Overall != nil && priors.SigmaScale > 0 && len(f.sampled()) < len(p.Areas) {
		sentences = append(sentences, "The overall "+f.noun()+" is its posterior median.")
	}
	if f.neighbours != nil {
		sentences = append(sentences, fmt.Sprintf("The effects followed the BYM2 model, with a Beta(%s, %s) prior on their spatial share; neighbours were %s.",
			number(f.SpatialA), number(f.SpatialB), f.neighbours.Phrase))
		citations = append(citations, citeBYM2)
	}
	return append(sentences, fmt.Sprintf("Four chains each gave %s draws after %s of warm-up (seed %d); %s. Intervals are equal-tailed credible intervals.",
		words.Int(len(p.Variance.Traces[0])), words.Int(f.Warmup), f.Seed, diagnosisText(p.Worst()))), citations
}
