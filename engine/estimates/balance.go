package estimates

import (
	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// The values of the setting balance, besides the default of calibrating.
const (
	assumeBalance = "assume"
	ignoreBalance = "ignore"
)

// addCovariates calibrates the weights to the covariates chosen, or else to what the draw was balanced on.
func (f *SurveyFile) addCovariates(ctx *job.Context, s *estimate.Sample) error {
	if f.calibration != nil {
		return f.calibration.apply(ctx, f, s)
	}
	o := &f.options
	if f.Find(sitefile.BalancedOn) == nil || o.followsSpsurvey() || o.Balance == ignoreBalance {
		return nil
	}
	ownWeights := len(o.KnownTotals) == 0 && o.SizeWeight == ""
	if o.Balance == assumeBalance {
		if x := f.sites.Balance(); x.Cols > 0 && s.PostStratum == nil && ownWeights {
			*s = s.Balanced(x)
		}
	} else if balance, known := f.sites.BalanceTotals(f.weight); known && ownWeights {
		rebalance(ctx, s, balance)
		return nil
	}
	if s.Covariates == nil {
		ctx.Say(say.Note("balance-not-counted-on",
			"The intervals do not use the balance of the draw, because sites were lost or are few, or the file "+
				"lacks the frame's totals.%> To get narrower intervals, choose the same columns as covariates%s.",
			say.Setting("covariates")))
	}
	return nil
}

func rebalance(ctx *job.Context, s *estimate.Sample, balance estimate.Balance) {
	var done bool
	if *s, done = s.Rebalanced(balance); done {
		ctx.Say(say.Note("calibrated-to-balance",
			"The weights were calibrated to the frame's totals of the columns that the sample was balanced on%s.",
			say.Setting("balance")))
		return
	}
	ctx.Say(say.Warning("balance-out-of-reach",
		"The weights could not be calibrated to the totals that the sample was balanced on, because the sites "+
			"are too few or too unlike the frame. They were left as drawn. If the sample missed the largest units, "+
			"totals are too low and their intervals too narrow.%> Check that it has some of those units before you "+
			"report a total."))
}
