package estimates

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/internal/headline"
	"quadrat/internal/meaning"
)

// split is one variable in the subpopulations of one column.
type split struct {
	*topic
	groups []*group
}

// group is one of those subpopulations. Its contrast with the others has a P of NaN where none can be made.
type group struct {
	*cell
	reading
	headline.Contrast
}

// differences sets each subpopulation against the others of its column. It names one only if the difference
// survives Holm's adjustment for all variables and columns together.
func (a *analysis) differences(topics []*topic) []say.Finding {
	splits := a.splits(topics)
	var family []*group
	var p []float64
	for _, s := range splits {
		tested := s.where(func(g *group) bool { return !math.IsNaN(g.P) })
		if len(tested) == 2 {
			tested = tested[:1] // Each against the other is one comparison.
		}
		for _, g := range tested {
			family = append(family, g)
			p = append(p, g.P)
		}
	}
	var judged []say.Finding
	largestSurviving := -1.0
	for k, survives := range headline.Holm(p, 1-a.Level()) {
		judged = append(judged, family[k].finding.Judged(survives))
		if survives {
			largestSurviving = max(largestSurviving, p[k])
		}
	}
	for _, s := range splits {
		s.judge(largestSurviving, len(family))
	}
	slices.SortStableFunc(splits, func(x, y *split) int { return cmp.Compare(x.strength(), y.strength()) })
	var spoken, unsaid []say.Finding
	for k, s := range splits {
		var said say.Finding
		if k < headline.MostSubpopulations || k < headline.MostVariables && (s.whole == nil || s.strength() < 1) {
			said = a.describeSplit(s)
			spoken = append(spoken, said)
		}
		for _, g := range s.where(func(g *group) bool { return g.Name != said.Group }) {
			unsaid = append(unsaid, g.finding)
		}
	}
	for _, tally := range headline.Tally(0, judged, nil, a.Level()) {
		tally.Survey = a.survey.Name
		if a.survey.file.members != nil {
			tally.Text = say.F("%s %s", tally.Text, a.comparedOfMembers(judged))
		}
		spoken = append(spoken, tally)
	}
	return append(spoken, unsaid...)
}

// comparedOfMembers says what the comparisons were of, since a mean per tree is easily taken for an amount per hectare.
func (a *analysis) comparedOfMembers(judged []say.Finding) say.Phrase {
	var seen []string
	var subjects []say.Phrase
	for _, f := range judged {
		if slices.Contains(seen, f.Variable) {
			continue
		}
		seen = append(seen, f.Variable)
		subject := say.Column(f.Variable)
		if f.Class == "" {
			subject = say.F("%s%s", subject, a.survey.file.perMember(f.Variable))
		}
		subjects = append(subjects, subject)
	}
	return say.F("They compare only %s.", say.List(subjects))
}

func (a *analysis) splits(topics []*topic) (splits []*split) {
	for _, t := range topics {
		for k, c := range t.parts {
			if k == 0 || t.parts[k-1].Type != c.Type {
				splits = append(splits, &split{topic: t})
			}
			last := splits[len(splits)-1]
			last.groups = append(last.groups, &group{c, a.read(t, c), headline.Contrast{P: math.NaN()}})
		}
	}
	for _, s := range splits {
		a.contrast(s)
	}
	// A lone subpopulation would only repeat the finding for all sites, and a column split by itself says nothing.
	return slices.DeleteFunc(splits, func(s *split) bool {
		return len(s.groups) == 1 && s.whole != nil || meaning.SplitsItself(s.Name, s.groups[0].Type)
	})
}

func (a *analysis) contrast(s *split) {
	bounded := s.where(func(g *group) bool { return !math.IsNaN(g.Upper - g.Lower + g.StdError) })
	if len(bounded) < 2 {
		return
	}
	weights := a.survey.Design.Sample().Weight
	parts := make([]headline.Part, len(bounded))
	for k, g := range bounded {
		squares := 0.0
		for _, i := range g.Sites {
			if !math.IsNaN(s.present[i]) {
				squares += weights[i] * weights[i]
			}
		}
		parts[k] = headline.Part{Interval: g.Interval, Sites: g.responses, Size: g.observed,
			Effective: g.observed * g.observed / squares}
		if a.survey.Estimator.Method().Name == estimate.Local {
			parts[k].StdError = max(g.StdError, math.Sqrt(s.spread(g, weights)/parts[k].Effective))
		}
		if g.members != nil {
			parts[k].Size = g.members.Size()
			parts[k].Sites = len(g.members.Sites())
			parts[k].Effective = min(parts[k].Effective, float64(parts[k].Sites))
		}
	}
	for k, contrast := range headline.Contrasts(parts, a.Level()) {
		bounded[k].Contrast = contrast
	}
	if len(bounded) == 2 {
		bounded[1].P = bounded[0].P
	}
}

// spread is the weighted variance of a group's values. It is the floor of the pooled variance under spsurvey's local
// estimator, which runs too low in small groups for a test so far in the tail.
func (s *split) spread(g *group, weights []float64) float64 {
	correction := float64(g.responses) / float64(max(1, g.responses-1))
	if s.class >= 0 {
		return correction * g.Estimate * (100 - g.Estimate)
	}
	squares := 0.0
	for _, i := range g.Sites {
		if deviation := s.Values[i] - g.Estimate; !math.IsNaN(deviation) {
			squares += weights[i] * deviation * deviation
		}
	}
	return correction * squares / g.observed
}

func (s *split) where(keep func(*group) bool) []*group {
	return slices.DeleteFunc(slices.Clone(s.groups), func(g *group) bool { return !keep(g) })
}

func (s *split) judge(largestSurviving float64, comparisons int) {
	for _, g := range s.where(func(g *group) bool { return !math.IsNaN(g.P) }) {
		g.finding = g.finding.Judged(g.P <= largestSurviving)
		g.finding.Comparisons = comparisons
		if g.finding.IsClear() {
			g.finding.Direction = headline.DirectionOf(s.concern.Bad * g.Difference)
		}
	}
}

// strength is the least p-value of a clear difference, or 1.
func (s *split) strength() float64 {
	least := 1.0
	for _, g := range s.where(func(g *group) bool { return g.finding.IsClear() }) {
		least = min(least, g.P)
	}
	return least
}

func byEstimate(x, y *group) int { return cmp.Compare(x.Estimate, y.Estimate) }

// describeSplit names the highest and the lowest of the subpopulations that differ clearly, the side of concern
// first. If none does, it gives their range and no names.
func (a *analysis) describeSplit(s *split) say.Finding {
	if len(s.groups) == 1 {
		return a.stated(s.topic, s.groups[0].cell)
	}
	subject := a.subject(s.groups[0].cell, s.class)
	sign := cmp.Or(s.concern.Bad, 1)
	first, firstWord := s.outstanding(sign)
	second, secondWord := s.outstanding(-sign)
	if first == nil {
		first, firstWord = second, secondWord
		second = nil
	}
	if first == nil {
		return a.withoutDifference(s, subject)
	}
	where := a.subject(first.cell, s.class).Where()
	clause := say.F("%s %s clearly %s %s", subject.Noun(), a.tense("is", "was"), say.Words(firstWord), where)
	value := first.style.Of(first.Interval)
	if second == nil {
		return first.finding.Said("%s", a.sentence(say.F("%s than elsewhere, at %s", clause, value)))
	}
	contrast := say.F("and clearly %s", say.Words(secondWord))
	if len(s.groups) == 2 {
		contrast = say.Words("than")
	} else {
		clause = say.F("%s than elsewhere", clause)
	}
	return first.finding.Said("%s", a.sentence(say.F("%s, at %s, %s in “%s”, at %s", clause, value, contrast,
		say.Class(second.Name), second.style.Again().Of(second.Interval))))
}

// outstanding is the highest of the groups that are clearly higher, for a sign of 1, or the lowest of those that are
// clearly lower. It may be nil.
func (s *split) outstanding(sign float64) (_ *group, word string) {
	found := s.where(func(g *group) bool { return g.finding.IsClear() && sign*g.Difference > 0 })
	switch {
	case len(found) == 0:
		return nil, ""
	case sign > 0:
		return slices.MaxFunc(found, byEstimate), "higher"
	}
	return slices.MinFunc(found, byEstimate), "lower"
}

func (a *analysis) withoutDifference(s *split, subject headline.Subject) say.Finding {
	least := slices.MinFunc(s.groups, byEstimate)
	most := slices.MaxFunc(s.groups, byEstimate)
	from, to := least.style.Pair(least.Estimate, most.Estimate, most.Interval)
	subject.Group = ""
	found := subject.Finding(least.finding.Kind).Judged(false)
	found.Survey = a.survey.Name
	found.Unit = least.finding.Unit
	found.Text = a.sentence(say.F("%s showed no clear difference by %s: it ran from %s to %s", subject.Noun(),
		say.Column(subject.By).Common(), from, to))
	return found
}
