package estimates

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// fillMembers is fill for a variable of members. Responses still count sites, with those that have no members.
func (a *analysis) fillMembers(c *cell, sites *estimate.Domain) {
	v := c.variable.Among(c.Subpopulation)
	m := v.members
	observed := sites.Observed(v.present)
	c.responses = len(observed.Sites())
	c.observed = observed.Size()
	over := a.survey.Over(v, observed, nil)
	if !m.perSite {
		c.members = over
	}
	if v.Classes != nil && (a.wants("cat") || v.Values == nil) {
		for class := range v.Classes.Levels {
			c.classes = append(c.classes, over.Share(v.classShares(class)))
		}
		c.extent = over.Extent()
	}
	if v.Values == nil {
		return
	}
	amounts := v.summed(m.source.Values, true)
	factor, _ := a.survey.memberFactor()
	c.mean = v.mean(over)
	c.sum = observed.Total(amounts)
	c.total = c.sum.Scaled(factor)
	if a.denominator != nil {
		divisors := a.denominator.Among(c.Subpopulation).Values
		c.ratio = observed.Ratio(amounts, divisors)
		c.pairs = len(observed.Observed(divisors).Sites())
	}
	values := v.Values
	if !m.perSite {
		c.knownSize = math.NaN()
		if !a.wants("pct") && !a.withCDFs {
			return
		}
		observed, values = a.survey.listMembers(v, c.Label(), observed.Sites())
	}
	if observed == nil {
		return
	}
	if a.wants("pct") {
		c.percentiles = observed.Percentiles(values, a.fractions())
	}
	if a.withCDFs {
		c.values = distinctValues(slice.Take(values, observed.Sites()))
		c.cdf = observed.CDF(values, c.values)
	}
}

// listMembers makes the sample one of members clustered in their sites, as a distribution needs each member's own
// value. Every site has a first row outside the domain, so that one with no members stays in. The domain is nil
// where weights were calibrated to below 0.
func (s *Survey) listMembers(v *Variable, label string, inside []int) (*estimate.Domain, []float64) {
	whole := s.Design.Sample()
	factor, _ := s.memberFactor()
	siteOf := slice.Sequence(s.Len())
	weights := slices.Clone(whole.Weight)
	values := make([]float64, s.Len())
	var members []int
	for _, site := range inside {
		for _, i := range v.members.rows[site] {
			members = append(members, len(siteOf))
			siteOf = append(siteOf, site)
			weights = append(weights, whole.Weight[site]*s.file.members.Weight[i]*factor)
			values = append(values, v.members.source.Values[i])
		}
	}
	clusters := estimate.Clusters{Weight: whole.Weight, X: whole.X, Y: whole.Y}
	if whole.Clusters != nil {
		clusters = *whole.Clusters
	}
	outer := clusters.Of
	clusters.Of = nil
	clusters.Ultimate = true
	sample := estimate.Sample{Weight: weights, StratumNames: whole.StratumNames, Design: whole.Design,
		Lost: whole.Lost, Clusters: &clusters}
	for _, site := range siteOf {
		cluster := int32(site)
		if outer != nil {
			cluster = outer[site]
		}
		clusters.Of = append(clusters.Of, cluster)
		sample.Stratum = append(sample.Stratum, codeAt(whole.Stratum, site))
	}
	if whole.X != nil {
		sample.X = slice.Take(whole.X, siteOf)
		sample.Y = slice.Take(whole.Y, siteOf)
	}
	method := s.Estimator.Method()
	if method.IsModelBased() || method.Name == estimate.RankedSet {
		method.Name = estimate.SRSCalibrated
	}
	survey, err := estimate.New(sample)
	if err != nil {
		return nil, nil
	}
	estimator, err := survey.Estimator(method.Name, s.options.Level())
	if err != nil {
		return nil, nil
	}
	return estimator.Domain(label, members), values
}

// summedCells are those that have a row among the totals and ratios, under the name of their column.
func (a *analysis) summedCells() []*cell {
	var cells []*cell
	for _, c := range a.numericCells() {
		summed := *c
		summed.variable = &Variable{Name: c.variable.Summed()}
		if summed.variable.Name != "" {
			cells = append(cells, &summed)
		}
	}
	return cells
}

// splitsMembers reports whether some subpopulations are classes of members, which share their sites.
func (a *analysis) splitsMembers() bool {
	return slices.ContainsFunc(a.By, func(name string) bool { return a.survey.file.members.Own(name) != nil })
}
