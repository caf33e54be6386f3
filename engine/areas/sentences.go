package areas

import (
	"fmt"
	"math"

	"quadrat/compute/convergence"
	"quadrat/compute/frame"
	"quadrat/compute/smallarea"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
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

func (f *areaFit) summary(p *smallarea.Posterior, names *frame.Column, shown scale) []string {
	var sentences, high []string
	if !p.Converged {
		sentences = append(sentences, "The model has not converged, so these figures are provisional.")
	}
	if o := p.Overall; o != nil {
		sentences = append(sentences, fmt.Sprintf("The overall %s of %s is %s.", f.noun(), f.casesName, shown.interval(o.Estimate, o.Lower, o.Upper, f.Confidence)))
	}
	order := byEstimate(p.Areas)
	for _, i := range order {
		if p.Areas[i].Exceedance >= likely {
			high = append(high, names.Text(i))
		}
	}
	top, threshold := p.Areas[order[0]], "the overall "+f.noun()
	if !math.IsNaN(f.threshold) {
		threshold = shown.text(f.threshold)
	}
	sentences = append(sentences, fmt.Sprintf("%s is highest, at %s.", names.Text(order[0]), shown.interval(top.Estimate, top.Lower, top.Upper, f.Confidence)))
	if len(high) == 0 {
		sentences = append(sentences, fmt.Sprintf("No area is at least 90%% likely to be above %s.", threshold))
	} else {
		sentences = append(sentences, fmt.Sprintf("%s at least 90%% likely to be above %s: %s.",
			words.Count(len(high), "area is", "areas are"), threshold, words.List(high)))
	}
	if unsampled := len(p.Areas) - len(f.sampled()); unsampled > 0 {
		sentences = append(sentences, fmt.Sprintf("%s predicted without a count.", words.Count(unsampled, "area is", "areas are")))
	}
	return sentences
}

func diagnosisText(d convergence.Diagnosis) string {
	return fmt.Sprintf("the largest R-hat is %s and the smallest effective sample size is %s",
		words.Fixed(d.Rhat, 3), words.Fixed(min(d.BulkESS, d.TailESS), 0))
}

func (f *areaFit) warnOfDoubts(p *smallarea.Posterior) {
	if worst := p.Worst(); p.Converged {
		f.ctx.Note("The four chains agree: %s.", diagnosisText(worst))
		if !worst.Converged() {
			f.ctx.Note("On a map this large each area is judged on a subset of its draws, so a few miss the usual limits by chance.")
		}
	} else {
		f.ctx.Warn("The chains have not converged: %s, where at most %v and at least %d are wanted. Do not report these figures yet. "+
			"Run again with more draws, such as %s, or with fewer covariates (--draws or --covariates).",
			diagnosisText(worst), convergence.LargestRhat, convergence.LeastESS, words.Int(max(4*len(p.Variance.Traces[0]), usualDraws)))
	}
	if sampled := len(f.sampled()); sampled < f.terms.X.Cols+fewAreas {
		f.ctx.Warn("With only %s, how much areas differ depends on the prior as well as the counts. Try another prior on the precision to see by how much (--prior-shape or --prior-rate).",
			words.Count(sampled, "sampled area"))
	}
	if o := p.Overall; o != nil && len(f.sampled()) < len(p.Areas) && o.Upper-o.Median > lopsided*(o.Median-o.Lower) {
		f.ctx.Warn("The overall %s rests on very uncertain predictions. For that one figure, the design-based overall rate is safer (quadrat rate).", f.noun())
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
		f.ctx.Warn("For %s the counts leave a tail so long that a mean would mislead. There the estimate is the median, and the standard error is half the central 68%% interval.",
			words.List(longTailed))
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
