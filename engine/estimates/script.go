package estimates

import (
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/internal/rscript"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/base/slice"
)

// WithScript runs a command. If the R script is wanted, it runs it again with the variance that R can reproduce, and
// puts the files before the other tables.
func (o *SurveyOptions) WithScript(ctx *job.Context, run func(*job.Context) (*job.Result, error)) (*job.Result, error) {
	if !o.RScript {
		return run(ctx)
	}
	if table := ctx.Table(); table != "" && table != formats.FilesTable {
		return nil, problem.New("the R script is for the whole result, not for one table").For("table").
			Fix("Leave out the table.")
	}
	unheard := *ctx
	reported := &rscript.Record{}
	o.record = reported
	result, err := run(ctx)
	if err != nil {
		return nil, err
	}
	o.record = &rscript.Record{SRS: true}
	if _, err := run(&unheard); err != nil {
		fault := problem.From(err)
		fault.Cause = "with the variance that R can check, " + fault.Cause
		return nil, fault
	}
	result.Tables = slices.Insert(result.Tables, 0, rscript.Files(reported, o.record))
	return result, nil
}

func (o *SurveyOptions) checksSRS() bool { return o.record != nil && o.record.SRS }

// underSRS is the file as the setting srs reads it. A cube sample stays as it is, since that would change its weights.
func (f *SurveyFile) underSRS() *SurveyFile {
	if f.calibration == nil {
		if sample, err := f.sample(&job.Context{}); err == nil && sample.IsRebalanced() {
			return f
		}
	}
	plain := *f
	plain.options.Variance = estimate.SRS
	return &plain
}

// ScriptRow starts a row of the R script, and gives it the columns that it needs. The variable may be nil. Without the
// setting r-script, the row does nothing.
func (s *Survey) ScriptRow(p Subpopulation, v *Variable) rscript.Row {
	if s.options.record == nil {
		return rscript.Row{}
	}
	if s.script == nil {
		s.startScript()
	}
	row := rscript.Row{Survey: s.script}
	switch own := s.file.members.Own(p.Type); {
	case p.Type == AllSites:
	case own == nil:
		row.By = s.scriptColumn(p.Type, false)
		row.Group = p.Name
	default:
		row.MemberBy = s.scriptColumn(p.Type, false)
		row.MemberGroup = p.Name
		if columns := s.file.crossedWith[own.Name]; len(columns) > 0 {
			ofSites := combinationsOf(columns)
			row.By = rscript.Column(&s.script.Sites, ofSites.Take(s.file.kept))
			row.Group = ofSites.Text(slices.Index(own.Codes, int32(slices.Index(own.Levels, p.Name))))
		}
	}
	if v == nil {
		return row
	}
	if v.members != nil {
		if !v.members.perSite {
			row.PerMember, _ = s.memberFactor()
		}
		v = v.members.source
	}
	row.Variable = s.scriptColumn(v.Name, v.Values != nil)
	if slices.Contains(v.below, true) {
		row.NoEstimate = "It has non-detects, and survey has no function for their Kaplan-Meier estimate."
	}
	return row
}

func (s *Survey) startScript() {
	var terms []string
	if c := s.file.calibration; c != nil {
		for _, t := range c.fitted() {
			terms = append(terms, t.String())
		}
	} else if name := s.options.PostStratum; name != "" {
		terms = s.Find(name).Categories().Levels
	} else if len(s.options.KnownTotals) > 0 {
		terms = []string{(&term{}).String()}
	}
	s.script = s.options.record.NewSurvey(s.Name, s.Design, s.Find(sitefile.ID), terms)
	if s.file.members == nil {
		return
	}
	var sites []string
	for site, rows := range s.file.memberRows() {
		sites = append(sites, slices.Repeat([]string{s.script.Site(site)}, len(rows))...)
	}
	counts := slice.Take(s.file.members.Weight, slices.Concat(s.file.memberRows()...))
	s.script.Members = frame.New("", frame.TextColumn(".site", sites), frame.NumberColumn(".count", counts))
}

// scriptColumn gives the script a column of the sites or of their members, as the file has it.
func (s *Survey) scriptColumn(name string, isNumber bool) string {
	table := &s.script.Sites
	c := s.Find(name)
	if own := s.file.members.Own(name); own != nil {
		table = &s.script.Members
		c = own.Take(slices.Concat(s.file.memberRows()...))
	}
	if values, bad := c.AsNumbers(); isNumber && bad < 0 {
		c = frame.NumberColumn(c.Name, values)
	}
	return rscript.Column(table, c)
}

// recordCells gives the script the means, totals, ratios and shares.
func (a *analysis) recordCells() {
	for _, c := range a.cells {
		v := c.variable
		row := a.survey.ScriptRow(c.Subpopulation, v)
		for class, share := range c.classes {
			ofClass := row
			ofClass.Class = v.Classes.Levels[class]
			ofClass.Add("mean", 100, share.Proportion.Scaled(100))
			ofClass.Add("total", 1, share.Units)
		}
		if v.Values == nil {
			continue
		}
		row.Add("mean", 1, c.mean)
		row.Add("total over known size", 1/c.knownSize, c.overSize())
		if v.threshold != nil {
			above := row
			above.Limit = v.threshold
			above.Add("mean", 100, c.exceedance.Above.Proportion.Scaled(100))
		}
		if v.Summed() != "" && a.hasTotal(v) {
			row.Add("total", a.survey.TotalScale(v.Name).Factor, c.total)
		}
		if v.Summed() != "" && a.denominator != nil {
			row.Other = a.survey.scriptColumn(a.denominator.Name, true)
			row.Add("ratio", 1, c.ratio)
		}
	}
}
