package estimates

import (
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/say"
)

// quickWork bounds the work of a table that is made without being asked for, in sites visited.
const quickWork = 2_000_000

// affords reports whether to make a table of that many estimates, and says so if not. An estimate
// from a fitted model visits pairs of sites.
func (a *analysis) affords(statistic, what string, estimates int, modelBased bool) bool {
	work := float64(estimates) * float64(a.survey.Len())
	if modelBased {
		work *= float64(min(a.survey.Len(), 2000))
	}
	if slices.Contains(a.Statistics, statistic) || work <= quickWork {
		return true
	}
	a.ctx.Say(say.Note("slow-table-left-out",
		"Quadrat left out %s, which would be slow.%> To get that table, choose %q among the statistics.",
		say.Words(what), say.Text(statistic)))
	return false
}

var tests = map[string]struct {
	kind   estimate.TestKind
	column string
}{
	"adjWald":         {estimate.AdjustedWald, "Adjusted Wald Statistic"},
	"Wald":            {estimate.Wald, "Wald Statistic"},
	"RaoScott_First":  {estimate.RaoScottFirst, "Rao-Scott First Order Statistic"},
	"RaoScott_Second": {estimate.RaoScottSecond, "Rao-Scott Second Order Statistic"},
}

// pairs lists, for each column of subpopulations, every pair of its values.
func (a *analysis) pairs() (byType [][][2]Subpopulation, count int) {
	all := a.survey.Subpopulations
	for k, first := range all {
		if k == 0 || all[k-1].Type != first.Type {
			byType = append(byType, nil)
		}
		for _, second := range all[k+1:] {
			if second.Type == first.Type {
				byType[len(byType)-1] = append(byType[len(byType)-1], [2]Subpopulation{first, second})
				count++
			}
		}
	}
	return byType, count
}

func (a *analysis) testSheet() *sheet {
	test := tests[a.Test]
	numbers := []string{test.column, "Degrees_of_Freedom_1", "Degrees_of_Freedom_2", "p_Value"}
	if test.kind == estimate.RaoScottFirst {
		numbers = []string{test.column, "Degrees_of_Freedom", "p_Value"}
	}
	s := newSheet([]string{"Type", "Subpopulation_1", "Subpopulation_2", "Indicator"}, numbers...)
	variables := slices.DeleteFunc(slices.Clone(a.variables), func(v *Variable) bool {
		return v.Values == nil || v.below != nil || v.members != nil && (!v.isPerSite() || a.splitsMembers())
	})
	if slices.ContainsFunc(a.variables, func(v *Variable) bool { return v.below != nil }) && len(a.By) > 0 {
		a.ctx.Say(say.Note("nondetects-not-tested", "CDFs are not tested for a variable that has non-detects."))
	}
	byType, count := a.pairs()
	if count == 0 || !a.affords("cdftest", "the tests between CDFs", count*len(variables), a.survey.Estimator.Method().IsModelBased()) {
		return s
	}
	for _, pairs := range byType {
		outcomes := a.testPairs(pairs, variables, test.kind)
		for j, v := range variables {
			for k, pair := range pairs {
				s.label(1, pair[0].Type, pair[0].Name, pair[1].Name, v.Name)
				if t := outcomes[j][k]; test.kind == estimate.RaoScottFirst {
					s.add([]float64{t.Statistic, t.DF1, t.P})
				} else {
					s.add([]float64{t.Statistic, t.DF1, t.DF2, t.P})
				}
			}
		}
	}
	return s
}

// testPairs gives the outcome for each variable and pair, building each pair's neighbourhoods once.
func (a *analysis) testPairs(pairs [][2]Subpopulation, variables []*Variable, kind estimate.TestKind) [][]estimate.Test {
	outcomes, bounds := make([][]estimate.Test, len(variables)), make([][]float64, len(variables))
	for j, v := range variables {
		bounds[j] = estimate.ClassBounds(v.Values, a.Classes)
	}
	for k, p := range pairs {
		pair := a.survey.Estimator.Pair(p[0].Label()+" against "+p[1].Name, p[0].Sites, p[1].Sites)
		for j, v := range variables {
			outcomes[j] = append(outcomes[j], pair.Test(v.Values, bounds[j], kind))
		}
		a.ctx.Progress(float64(k+1) / float64(len(pairs)))
	}
	return outcomes
}

// variancesSheet sets side by side what each variance estimator that applies makes of the means and
// proportions of all sites together.
func (a *analysis) variancesSheet() *sheet {
	s := newSheet([]string{"Indicator", "Statistic", "Variance", "Chosen"}, a.columns(nil, "")...)
	count := 0
	for _, v := range a.variables {
		if count++; v.Values == nil {
			count += len(v.Classes.Levels) - 1
		}
	}
	if !a.affords("variances", "the variance estimators side by side", count, true) {
		return s
	}
	estimators := a.applicable()
	in := make([]float64, a.survey.Len())
	for _, v := range a.variables {
		if v.members != nil && !v.isPerSite() {
			continue
		}
		if v.Values != nil {
			a.sideBySide(s, estimators, v.Name, "Mean", v.mean)
			continue
		}
		for class, name := range v.Classes.Levels {
			a.sideBySide(s, estimators, v.Name, "Percent "+name, func(d *estimate.Domain) estimate.Interval {
				return d.Proportion(v.Indicator(class, in)).Scaled(100)
			})
		}
	}
	return s
}

func (a *analysis) applicable() []*estimate.Estimator {
	var estimators []*estimate.Estimator
	for _, m := range estimate.Methods() {
		if m.Name == a.survey.Estimator.Method().Name {
			estimators = append(estimators, a.survey.Estimator)
		} else if m.Name == estimate.AnisotropicVariogram {
			continue // It takes some thirty fits, so it is shown only when chosen.
		} else if e, err := a.survey.Design.Estimator(m.Name, a.Level()); err == nil {
			estimators = append(estimators, e)
		}
	}
	return estimators
}

func (a *analysis) sideBySide(s *sheet, estimators []*estimate.Estimator, variable, statistic string, of func(*estimate.Domain) estimate.Interval) {
	for _, e := range estimators {
		interval, chosen := of(e.All()), ""
		if e == a.survey.Estimator {
			chosen = "yes"
		} else if !(interval.StdError >= 0) {
			var gaps []say.Phrase
			for _, message := range e.Messages() {
				gaps = append(gaps, message.Text)
			}
			a.ctx.Say(say.Note("compared-variance-has-gaps",
				"In the comparison, the variance estimator %q has gaps. %s", say.Text(e.Method().Name),
				say.Join(" ", gaps...)))
		}
		s.label(1, variable, statistic, e.Method().Name, chosen)
		s.add(nil, interval)
	}
}
