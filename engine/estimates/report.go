package estimates

import (
	"cmp"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// BenedettiCitation is the source of the variogram, Geary and Moran variances.
const BenedettiCitation = "Benedetti, R., Espa, G. and Taufer, E. (2017). Model-based variance estimation in non-measurable spatial designs. Journal of Statistical Planning and Inference 181, 52–61."

// Report adds the estimator's warnings to a result, and what a methods paragraph says of the design
// and the variance. Call it after the last estimate.
func (s *Survey) Report(ctx *job.Context, result *job.Result) {
	ctx.Say(s.Estimator.Messages()...)
	add := func(list *[]string, texts ...string) {
		for _, text := range texts {
			if !slices.Contains(*list, text) {
				*list = append(*list, text)
			}
		}
	}
	method := s.Estimator.Method()
	if s.Design.Sample().Covariates != nil && s.options.Balance != assumeBalance {
		add(&result.Citations, devilleSarndal)
	}
	add(&result.Methods, s.describeDesign()...)
	sentence, citations := varianceSentences[method.Name], varianceCitations[method.Name]
	if sentence == "" {
		sentence = "Standard errors come from the " + method.Label + " (Benedetti, Espa and Taufer 2017), with Student's t."
		citations = []string{BenedettiCitation}
	}
	add(&result.Methods, sentence+" Intervals are at the "+words.Digits(s.options.Conf, 6)+"% level.")
	add(&result.Citations, citations...)
}

func (s *Survey) describeDesign() []string {
	sample, o := s.Design.Sample(), s.options
	weighted := words.Count(s.Len(), "weighted "+sitefile.RowNoun(s.file.Frame))
	text := "Estimates are design-based, from " + weighted + s.describeClusters()
	sentences := []string{text + "."}
	if o.SizeWeight != "" {
		sentences = append(sentences, "Weights were multiplied by "+o.SizeWeight+".")
	}
	if sample.SizeCV != nil && s.file.sites.Adjusted() && !s.Estimator.All().FollowsSpsurvey() {
		sentences = append(sentences, "Variances include the error in the estimated size of the target population.")
	}
	switch {
	case sample.Covariates == nil || s.file.calibration != nil:
	case o.Balance == assumeBalance:
		sentences = append(sentences, "Variances are those of the residuals from the columns that the sample "+
			"was balanced on (Grafström and Tillé 2013).")
	default:
		sentences = append(sentences, "Weights were calibrated to the frame's totals of the columns that the sample "+
			"was balanced on, and variances are those of the residuals (Deville and Särndal 1992).")
	}
	if sample.PostStratum != nil {
		sentences = append(sentences, "Weights were post-stratified to the known size of "+cmp.Or(o.PostStratum, "the frame")+".")
	}
	if name := s.Estimator.Method().Name; sample.Population != nil && name != estimate.Local && name != estimate.RankedSet {
		sentences = append(sentences, "Variances include a finite-population correction.")
	}
	return sentences
}

const (
	calibratedBounds = " Bounds use Student's t on Satterthwaite's degrees of freedom with a correction for skew (Hall 1992);" +
		" those of proportions are score intervals (Wilson 1927) on the effective sample size."
	stevensOlsen   = "Stevens, D. L. and Olsen, A. R. (2003). Variance estimation for spatially balanced samples of environmental resources. Environmetrics 14, 593–610."
	devilleSarndal = "Deville, J.-C. and Särndal, C.-E. (1992). Calibration estimators in survey sampling. " +
		"Journal of the American Statistical Association 87, 376–382."
	hall   = "Hall, P. (1992). On the removal of skewness by transformation. Journal of the Royal Statistical Society B 54, 221–228."
	wilson = "Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference. Journal of the American Statistical Association 22, 209–212."
)

var varianceSentences = map[string]string{
	estimate.SRS:           "Standard errors are those of simple random sampling within strata, with normal intervals.",
	estimate.SRSCalibrated: "Standard errors are those of simple random sampling within strata." + calibratedBounds,
	estimate.RankedSet:     "Standard errors treat the ranks of the ranked set sample as strata." + calibratedBounds,
	estimate.Local:         "Standard errors come from the local neighbourhood variance estimator (Stevens and Olsen 2003), with normal intervals.",
	estimate.Calibrated: "Standard errors come from the local neighbourhood variance estimator (Stevens and Olsen 2003)," +
		" scaled to be unbiased on independent data." + calibratedBounds,
}

var varianceCitations = map[string][]string{
	estimate.SRSCalibrated: {hall, wilson},
	estimate.RankedSet:     {hall, wilson},
	estimate.Local:         {stevensOlsen},
	estimate.Calibrated:    {stevensOlsen, hall, wilson},
}
