// Package estimates estimates means, totals, proportions and distributions from a survey. It also
// loads survey files for the other commands that analyse them: see SurveyOptions.
package estimates

import (
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/limit"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("estimate", "Estimate means, totals, proportions and distributions from a survey", &request{})}
}

type request struct {
	Input job.Input `flag:"input" label:"Survey" help:"Sites with their weights and measurements." required:"true"`
	Var   []string  `flag:"var" label:"Variables" column:"any" required:"true" help:"Choose what to estimate: numbers give means, totals and distributions, and text gives proportions."`
	limit.Options
	SurveyOptions
	Cross bool `flag:"cross" label:"Cross the subpopulations" when:"by" help:"Also estimate each combination of their values, such as each land use within each region."`
	Description
	Survey           string `flag:"survey" blank:"Automatic" label:"Survey" column:"category" group:"About the survey" help:"In a file of several surveys that each have their own weights, the column that tells them apart. “none” takes all rows as one sample."`
	SurveyName       string `flag:"survey-name" label:"Name of the survey" group:"About the survey" help:"For a file of one survey, as it reads in “In 2026, …”."`
	RatioTo          string `flag:"ratio-to" label:"Ratio to" column:"numeric" group:"Ratios and covariates" help:"Also divides the total of each variable by the total of this one, such as calves for each cow."`
	covariateOptions `group:"Ratios and covariates"`

	Categorical []string  `flag:"categorical" label:"Numbers that are classes" column:"numeric" group:"More settings" help:"Variables whose numbers are codes, to be estimated as proportions."`
	Statistics  []string  `flag:"statistics" label:"Statistics" group:"More settings" enum:"mean=Means,total=Totals,ratio=Ratios,cat=Proportions,cdf=CDFs,pct=Percentiles,cdftest=Tests between CDFs,variances=Variance estimators side by side" help:"Leave this empty to get means, totals, proportions, distributions and percentiles."`
	Percentiles []float64 `flag:"percentiles" label:"Percentiles" group:"More settings" default:"5,10,25,50,75,90,95" min:"0" max:"100" help:"Which percentiles to estimate."`
	Test        string    `flag:"test" label:"Test between CDFs" group:"More settings" when:"by" default:"adjWald" enum:"adjWald=Adjusted Wald,Wald,RaoScott_First=Rao–Scott first order,RaoScott_Second=Rao–Scott second order" help:"The statistic for testing whether two subpopulations have the same distribution."`
	Classes     int       `flag:"classes" label:"Classes in that test" group:"More settings" when:"by" default:"3" min:"2" max:"50" help:"The test compares the shares in this many classes of equal count."`

	PopulationSize []string `flag:"population-size" label:"Population size" group:"Known sizes" help:"Adds the Horvitz–Thompson mean, the total over this size. Sites drawn by Quadrat bring their own. One number, or one per subpopulation as north=120."`
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	return r.WithScript(ctx, func(ctx *job.Context) (*job.Result, error) {
		// A run may narrow the statistics, which must not reach the next.
		own := *r
		return own.run(ctx)
	})
}

func (r *request) run(ctx *job.Context) (*job.Result, error) {
	if only := ctx.Table(); slices.Contains([]string{"mean", "total", "ratio", "cat", "cdf", "pct", "cdftest", "variances"}, only) {
		r.Statistics = []string{only}
	}
	options := r.SurveyOptions
	options.mayListUnits = true
	options.mayLackWeights = r.laboratoryResults()
	if r.calibrating() != nil {
		options.KnownTotals = nil
		options.PostStratum = ""
	} else if r.Frame.Given() {
		ctx.Say(say.Warning("frame-not-used",
			"%s was not used, because no covariates are chosen.%> Choose some, or remove the file%s.",
			say.File(r.Frame.File.Name), say.Setting("covariates")))
	}
	file, err := options.Open(ctx, limit.Keeping(r.Input), "var", r.Var...)
	if err != nil {
		return nil, err
	}
	if r.laboratoryResults() {
		file.keepSubstancesApart(ctx)
	}
	surveys, err := file.SurveyColumn(ctx, r.Survey)
	if err != nil {
		return nil, err
	}
	if r.Cross {
		if err := file.cross(ctx); err != nil {
			return nil, err
		}
	}
	if surveys != nil {
		return r.eachSurvey(ctx, file, surveys)
	}
	return r.oneSurvey(ctx, file, r.SurveyName)
}

// oneSurvey estimates from all the rows of the file. The name may be empty.
func (r *request) oneSurvey(ctx *job.Context, file *SurveyFile, name string) (result *job.Result, err error) {
	if file.allUnits {
		if file, err = file.sampledUnits(ctx, r.Var); err != nil {
			return nil, err
		}
	}
	if err := file.Describe(ctx, r.Description); err != nil {
		return nil, err
	}
	calibration := r.calibrating()
	file.calibration = calibration
	survey, err := file.Survey(ctx, nil)
	if err != nil {
		return nil, err
	}
	survey.Name = name
	a := &analysis{request: r, ctx: ctx, survey: survey}
	if a.variables, err = r.readVariables(ctx, survey); err != nil {
		return nil, err
	}
	if a.sizes, err = r.readSizes(survey); err != nil {
		return nil, err
	}
	if err := a.prepareCovariates(); err != nil {
		return nil, err
	}
	survey.AskOfRepeats(ctx, r.Survey)
	if traits, _ := design.Named(file.design); traits.Areas {
		ctx.Say(say.Note("areas-suit-rate",
			"For a proportion or rate from counts of cases, estimate the overall rate instead%s.",
			say.Command("rate")))
	}
	a.estimate()
	if r.RScript {
		a.recordCells()
	}
	if survey.Estimator.Method().Name == estimate.Local && len(survey.Design.Sample().StratumNames) > 1 && r.wants("total") &&
		slices.ContainsFunc(a.variables, func(v *Variable) bool { return v.Values != nil }) {
		ctx.Say(say.Note("strata-variances-added",
			"A total's variance is the sum of its strata's. spsurvey 5.5.1 first multiplies each by the stratum's "+
				"squared share of the weight, so its standard error is smaller than this one, and too small."))
	}
	survey.ExplainTotals(ctx, a.variables)
	result = &job.Result{Findings: a.withLimits(a.findings()), Tables: a.tables(), Figures: []*frame.Frame{a.sitesFigure()}}
	survey.Report(ctx, result)
	a.explainLimits()
	a.nameDecidingSites()
	result.Methods = append(result.Methods, a.methods()...)
	a.reportLimits(result)
	if calibration != nil {
		err = calibration.report(a, result)
	}
	for k := range result.Findings {
		result.Findings[k].Survey = name
	}
	return result, err
}

// WarnOfRepeats warns when rows share a site ID.
func WarnOfRepeats(ctx *job.Context, f *frame.Frame) {
	c := f.Find(sitefile.ID)
	if c == nil {
		return
	}
	c = c.Categories()
	var repeated []string
	for code, rows := range c.Groups() {
		if len(rows) > 1 {
			repeated = append(repeated, c.Levels[code])
		}
	}
	if len(repeated) > 0 {
		ctx.Say(say.Warning("site-ids-repeat",
			"Each row counts as a site of its own, but %s repeats %s. If those are second visits, totals are too "+
				"large and intervals too narrow%s.", say.Column(c.Name), say.QuotedList(say.Each(say.Text, repeated)),
			say.Command("change")))
	}
}

// wants reports whether a statistic was asked for, by name or by asking for none in particular.
func (r *request) wants(statistic string) bool {
	return len(r.Statistics) == 0 || slices.Contains(r.Statistics, statistic)
}
