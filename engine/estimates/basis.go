package estimates

import (
	"math"
	"slices"

	"quadrat/compute/say"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// The kinds of sentence that say what the estimates rest on.
const (
	extentOfTotals say.Kind = "extent-of-totals"
	compositeCount say.Kind = "composite-count"
)

// totalsExtent gives the area or length that the totals among the findings are for.
func (a *analysis) totalsExtent(findings []say.Finding) []say.Finding {
	isTotal := func(f say.Finding) bool { return f.Kind == say.Total }
	if !slices.ContainsFunc(findings, isTotal) || a.survey.weightUnit.Dimension == unit.Count ||
		a.survey.covered() < 1-1e-6 {
		return nil
	}
	isPartial := func(c *cell) bool { return c.Type == AllSites && c.responses < len(c.Sites) }
	if slices.ContainsFunc(a.cells, isPartial) {
		return nil
	}
	scale := a.survey.ExtentScale()
	found := say.Finding{Kind: extentOfTotals, Survey: a.survey.Name}
	found.Text = a.sentence(say.F("totals are for the %s %s that the sites stand for",
		say.Number(scale.Factor*a.survey.Estimator.All().Size()), say.Text(scale.Unit)))
	return []say.Finding{found}
}

// composites says how few the measurements are, where the clusters were mixed before they were measured.
func (a *analysis) composites() []say.Finding {
	file := a.survey.file
	clusters := a.survey.Design.Sample().Clusters
	if clusters == nil || len(a.variables) == 0 {
		return nil
	}
	mixed := meaning.Composites(file.Frame, file.variables...)
	if mixed == nil || mixed != file.Find(file.options.Cluster) {
		return nil
	}
	sites := 0
	measured := map[int32]bool{}
	for i, cluster := range clusters.Of {
		if !math.IsNaN(a.variables[0].present[i]) {
			sites++
			measured[cluster] = true
		}
	}
	found := say.Finding{Kind: compositeCount, Survey: a.survey.Name}
	found.Text = a.sentence(say.F("the samples from %s were mixed into %s, so the intervals rest on only %s",
		say.Count(sites, "site"), say.Count(len(measured), "composite"), say.Count(len(measured), "measurement")))
	return []say.Finding{found}
}

// perMember reads " per tree" for a mean over members, which must not be taken for their amount per hectare. It is
// nil for any other variable.
func (f *SurveyFile) perMember(variable string) say.Phrase {
	if c, perSite := f.memberColumn(variable); c == nil || perSite {
		return nil
	}
	return say.Text(meaning.PerMember(f.members.Noun))
}
