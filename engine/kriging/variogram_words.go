package kriging

import (
	"fmt"
	"math"

	"quadrat/compute/say"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

const (
	matheron       = "Matheron, G. (1962). Traité de géostatistique appliquée. Technip, Paris."
	cressieHawkins = "Cressie, N. and Hawkins, D. M. (1980). Robust estimation of the variogram: I. Mathematical Geology 12, 115–125."
	garciaSoidan   = "García-Soidán, P. H., González-Manteiga, W. and Febrero-Bande, M. (2003). Local linear regression estimation of the variogram. Statistics & Probability Letters 64, 169–179."
	cressie        = "Cressie, N. (1985). Fitting variogram models by weighted least squares. Mathematical Geology 17, 563–586."
)

func (r *variogramRequest) describe(ctx *job.Context, result *job.Result, data *measurements, all []series, sites int) {
	subject := r.subject(say.Column(data.name))
	for _, s := range all {
		found := spatialShare(data.name, s.model)
		sentence := pattern(data.Dataset, subject, s.model, s.options.Cutoff)
		if len(s.bins) < leastBins {
			sentence = say.F("There are too few bins to show a pattern in %s", subject)
			found.Estimate = nil
		}
		if len(all) > 1 {
			found.Group = s.label()
			sentence = say.F("%s (%s)", sentence, say.Words(s.label()))
		}
		result.Findings = append(result.Findings, found.Said("%s.", sentence))
		if s.model.PartialSill > 0 && s.model.Range*s.model.Family.Reach() > 2*s.options.Cutoff {
			ctx.Say(say.Warning("variogram-not-level", "A variogram has not levelled off by the greatest distance, "+
				"so its sill and range are extrapolated.%> A trend across the map does this: try x and y as "+
				"covariates%s.", say.Setting("covariates")))
		}
	}
	var estimators []string
	for _, estimator := range r.Estimators {
		name, source := "the method of moments (Matheron 1962)", matheron
		switch variogram.Estimator(estimator) {
		case variogram.Robust:
			name, source = "the robust estimator of Cressie and Hawkins (1980)", cressieHawkins
		case variogram.Kernel:
			name = "local-linear kernel regression with a bandwidth of " + distance(data.Dataset, all[0].options.Bandwidth) + " (García-Soidán et al. 2003)"
			source = garciaSoidan
		}
		estimators, result.Citations = append(estimators, name), append(result.Citations, source)
	}
	result.Methods = []string{
		fmt.Sprintf("The variogram of %s was estimated from %s, in bins of %s up to %s, by %s.", subject, words.Count(sites, "site"),
			distance(data.Dataset, all[0].options.Width), distance(data.Dataset, all[0].options.Cutoff), words.List(estimators)),
		"Models were fitted by weighted least squares (Cressie 1985).",
	}
	result.Citations = append(result.Citations, cressie)
}

// spatialShare is the finding of how much of a variable's variation is spatial.
func spatialShare(variable string, m variogram.Model) say.Finding {
	found := say.Finding{Kind: "spatial-share", Variable: variable, Unit: "%"}
	return found.Valued(100*m.PartialSill/m.Sill(), math.NaN(), math.NaN())
}

// pattern puts a model in words, without a full stop. It says nothing of distances beyond farthest.
func pattern(data *job.Dataset, subject say.Phrase, m variogram.Model, farthest float64) say.Phrase {
	switch reach := m.Range * m.Family.Reach(); {
	case m.Sill() == 0:
		return say.F("There is no variation in %s", subject)
	case m.PartialSill == 0:
		return say.F("The variation in %s shows no spatial pattern: near sites differ as much as distant ones",
			subject)
	case reach > 2*farthest:
		return say.F("The variation in %s is still growing with distance at %s, under the %s model", subject,
			say.Text(distance(data, farthest)), say.Words(familyName(m.Family)))
	default:
		return say.F("%s of the variation in %s is spatial, and sites more than about %s apart are unrelated, under "+
			"the %s model", say.Percent(m.PartialSill/m.Sill()), subject, say.Text(distance(data, reach)),
			say.Words(familyName(m.Family)))
	}
}
