// Package rehearsal simulates surveys, for the commands compare and size.
package rehearsal

import (
	"quadrat/compute/compare"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/draw"
	"quadrat/engine/job"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewSplitCommand("compare", "Rehearse a survey to choose its design, estimator and sample size", &request{}),
		job.NewStudy("dumelle", "Design-based against model-based estimates, in the 36 scenarios of Dumelle et al. (2022)", &dumelleRequest{}),
	}
}

type request struct {
	Input job.Input `flag:"input" label:"Frame" help:"The points, lines, polygons or raster that the survey will draw from." required:"true"`
	Var   string    `flag:"var" label:"True values" column:"any" help:"A column with a value in every row, like what you will measure. Leave it empty to simulate the values."`
	Class string    `flag:"class" label:"Class to count" when:"var" help:"For a column of classes: the survey estimates the proportion in this one."`

	simulation `when:"!var"`

	Designs    []string `flag:"designs" label:"Designs" default:"srs,grts,lpm2" help:"The ways of choosing sites to try."`
	Estimators []string `flag:"estimators" label:"Estimators" default:"auto" help:"Each is tried on the same samples."`
	N          []int    `flag:"n" label:"Sample sizes" default:"25,50,100" min:"2" help:"The numbers of sites to try, such as 25,50,100."`
	Margin     string   `flag:"margin" label:"Target margin of error" help:"The ± that the survey must reach: in the units of the values, or as 10% of the mean. For a proportion, 5% is 5 percentage points."`
	Loss       float64  `flag:"loss" label:"Sites lost (%)" default:"0" min:"0" max:"90" help:"This share of visits is refused at random. Replacements are then taken in order and the weights adjusted, as in a real survey."`
	Trials     int      `flag:"trials" label:"Trials" default:"1000" min:"2" max:"100000" help:"How many surveys to rehearse with each design and size."`

	Covariance string   `flag:"covariance" label:"Covariance model" default:"exponential" group:"More settings" help:"How correlation fades with distance, in simulated values and in kriging."`
	Covariates []string `flag:"covariates" label:"Covariates" column:"any" when:"estimators=kriging,greg,ratio" help:"Columns known in every row that help predict the values."`
	Interval   string   `flag:"interval" label:"Kriging's interval" default:"calibrated" enum:"calibrated=Calibrated,normal=Normal (as sptotal gives)" when:"estimators=kriging" group:"More settings" help:"The calibrated one allows for the estimated covariance and for skew."`

	draw.Options  `group:"Design options"`
	draw.Plots    `group:"Subplots or composite samples"`
	draw.Revisits `group:"One year of a revisit plan"`
	job.Confidence
	job.Random
}

// simulation describes values that are made afresh for each trial.
type simulation struct {
	Family string `flag:"family" label:"Simulated values" default:"normal" enum:"normal=Symmetric (normal),lognormal=Positive and skewed (lognormal),binary=Yes or no,counts=Counts (Poisson-lognormal)" help:"The kind of thing that you will measure."`

	Mean       *float64 `flag:"mean" label:"Mean" when:"!pilot-var" help:"The mean that you expect. For yes or no, the share of yes, such as 0.3."`
	SD         *float64 `flag:"sd" label:"Standard deviation" min:"0" max:"1e100" when:"!pilot-var;!nugget;!psill;family!=binary" help:"How much single sites differ from each other."`
	Patchiness string   `flag:"patchiness" label:"How patchy" blank:"I do not know" when:"!pilot-var;!nugget;!psill" enum:"none=Not at all: neighbours are no more alike,weak=A little,moderate=Moderately: half is pattern,strong=Very: neighbours are much alike" help:"How much of the variation comes in patches. The patchier it is, the more a spread design gains."`

	Nugget      *float64 `flag:"nugget" label:"Nugget" min:"0" when:"!pilot-var" group:"Simulated pattern" help:"The variance that even adjacent sites do not share, in squared units of the values."`
	PartialSill *float64 `flag:"psill" label:"Partial sill" min:"0" when:"!pilot-var" group:"Simulated pattern" help:"The variance that follows a spatial pattern, in squared units of the values."`
	Range       *float64 `flag:"range" label:"Range" min:"0" when:"!pilot-var" group:"Simulated pattern" help:"In metres, or map units. Exponential correlation fades to 5% at three times this distance."`

	Trend         string  `flag:"trend" label:"Trend" default:"none" enum:"none=None,east=Rising to the east,north=Rising to the north,centre=Rising to the centre,column=Rising with a column" group:"Simulated pattern" help:"A fixed pattern beneath the random one."`
	TrendColumn   string  `flag:"trend-column" label:"Column of the trend" column:"numeric" required:"true" when:"trend=column" group:"Simulated pattern" help:"Choose the column that the values follow."`
	TrendStrength float64 `flag:"trend-strength" label:"Strength of the trend" default:"1" min:"-10" max:"10" when:"trend!=none" group:"Simulated pattern" help:"Its standard deviation over that of the random pattern. A negative one reverses it."`

	PilotSites job.Input `flag:"pilot-sites" label:"Pilot survey" group:"Fit the pattern to pilot data" help:"Sites that have been measured. Leave it empty if the measurements are in the frame itself."`
	PilotVar   string    `flag:"pilot-var" label:"Pilot measurements" column:"numeric" of:"pilot-sites" group:"Fit the pattern to pilot data" help:"The mean and the variogram are fitted to this column. Empty cells are left out."`
}

// Choices come from the lists of designs, variance estimators and covariance models, so a method
// that is added to one of them can be compared at once.
func (*request) Choices(flag string) []job.Choice {
	switch flag {
	case "designs":
		return draw.DesignChoices()
	case "estimators":
		return estimatorChoices()
	case "covariance":
		var choices []job.Choice
		for _, family := range variogram.Families() {
			choices = append(choices, job.Choice{Value: string(family), Label: words.Capital(string(family))})
		}
		return choices
	}
	return nil
}

func (r *request) Plan(ctx *job.Context) (*job.Plan, error) {
	h := &rehearsal{request: r, ctx: ctx, reasons: map[int]string{}}
	for _, step := range []func() error{h.load, h.populate, h.readTarget, h.prepareArms, h.prepareModel} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	h.batches = batches{r.Trials, h.trialsPerPart()}
	return &job.Plan{
		Parts: h.batches.count(), Live: true, Merge: h.report,
		RunPart: func(i int) ([]float64, error) { return h.batches.run(i, h.trial) },
	}, nil
}

// readTarget turns the margin into the units of the values.
func (h *rehearsal) readTarget() (err error) {
	if h.Margin != "" {
		h.target, err = h.source.Margin(h.Margin)
	}
	return err
}

// trialsPerPart aims at a tenth of a second, from rough costs in microseconds. It decides only how
// often the charts move: the trials are the same however they are split.
func (h *rehearsal) trialsPerPart() int {
	places := float64(h.surveyor.Support.Len())
	cost := places / 5
	for _, arm := range h.arms {
		n := float64(arm.N * max(1, arm.Each))
		cost += places / 2
		for _, estimator := range arm.Estimators {
			if cost += 10 * n; estimator == compare.Kriging {
				cost += n*n*(n+300)/1000 + n*places/200
			}
		}
	}
	return max(1, min(int(1e5/cost), h.Trials/20))
}
