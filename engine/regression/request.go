package regression

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/engine/job"
)

// Request is the regress command.
type Request struct {
	Input       job.Input `flag:"input" label:"Survey data" help:"One row a site, with its place, the response and the covariates." required:"true"`
	Var         string    `flag:"var" label:"Response" help:"The measurement to explain." column:"numeric" required:"true"`
	Covariates  []string  `flag:"covariates" label:"Covariates" help:"What the response may depend on. Text columns are categories. With none, the mean is estimated." column:"any"`
	Psi         string    `flag:"psi" label:"Fit" help:"How much say outlying sites have." default:"ls" enum:"ls,huber,pseudo-huber"`
	Interval    string    `flag:"interval" label:"Intervals" help:"Both kinds are in the table. This one leads." default:"auto" enum:"auto,bootstrap,scpc"`
	Block       string    `flag:"block" label:"Block size" help:"The side of a block, in metres when the coordinate system is known. Give one size, or several to choose among; by default they follow the region." default:"auto"`
	Transform   string    `flag:"transform" label:"Response scale" help:"A transform of the response." default:"none" enum:"none=As measured,log=Logarithm,log1p=Logarithm of 1 + value,sqrt=Square root" group:"Transforms"`
	Log         []string  `flag:"log" label:"Covariate scales" help:"Covariates to take the logarithm of, which needs every value above zero." column:"numeric" group:"Transforms"`
	Log1p       []string  `flag:"log1p" label:"Take the logarithm of 1 +" help:"Covariates to take the logarithm of after adding 1, which allows zeros." hidden:"true" column:"numeric" group:"Transforms"`
	Sqrt        []string  `flag:"sqrt" label:"Take the square root of" help:"Covariates to take the square root of." hidden:"true" column:"numeric" group:"Transforms"`
	Categorical []string  `flag:"categorical" label:"Treat as categories" help:"Covariates whose numbers are only codes." hidden:"true" column:"any" group:"Transforms"`
	Frame       job.Input `flag:"frame" label:"Region" help:"Polygons of the area that the sites sample. Without them the sites' hull is used." group:"More settings"`
	Hull        bool      `flag:"hull" label:"Use the sites' hull" help:"Ignore polygons that are too small or scattered to hold a block." group:"More settings"`
	Replicates  int       `flag:"replicates" label:"Replicates" help:"The number of bootstrap resamples." default:"1000" min:"50" max:"100000" group:"More settings"`
	Step        *float64  `flag:"step" label:"Distance between blocks" help:"The distance between the places a block is copied from. Leave it empty for a quarter of the block." min:"0" group:"More settings"`
	Tuning      float64   `flag:"tuning" label:"Tuning constant" help:"Residuals beyond this many robust standard deviations are discounted." default:"1.345" min:"0.1" max:"100" when:"psi!=ls" group:"More settings"`
	job.Confidence
	job.Random
}

// Choices says when to choose each fit and each interval.
func (*Request) Choices(flag string) []job.Choice {
	if flag == "interval" {
		return []job.Choice{
			{Value: "auto", Label: "Automatic", Hint: "The block bootstrap, unless correlation reaches further than a block."},
			{Value: bootstrapInterval, Label: "Block bootstrap", Hint: "Best with many sites, and correlation that is short beside the region."},
			{Value: scpcInterval, Label: "Principal components (SCPC)", Hint: "A little wider, and it holds when correlation reaches far."},
		}
	} else if flag != "psi" {
		return nil
	}
	return []job.Choice{
		{Value: string(regress.LeastSquares), Label: "Least squares", Hint: "The usual fit, and the best when no site is far out of line."},
		{Value: string(regress.Huber), Label: "Huber", Hint: "Choose it when a few outlying sites should not steer the fit."},
		{Value: string(regress.PseudoHuber), Label: "Pseudo-Huber", Hint: "Like Huber, but discounts outlying sites gradually."},
	}
}

// mostBlockSizes bounds a list that the user gives.
const mostBlockSizes = 100

// blockSizes are the sizes asked for in ascending order, or none for the default ones.
func (r *Request) blockSizes() (sizes []float64, err error) {
	if strings.EqualFold(r.Block, "auto") {
		return nil, nil
	}
	for _, text := range job.SplitList(r.Block) {
		size, err := strconv.ParseFloat(text, 64)
		if err != nil || !(size > 0) || math.IsInf(size, 0) {
			return nil, problem.New("%q is not a block size", text).For("block").
				Fix("Give auto, or a number above zero without a unit or a thousands separator.")
		}
		sizes = append(sizes, size)
	}
	if len(sizes) > mostBlockSizes {
		return nil, problem.New("%d block sizes are more than the %d that can be compared", len(sizes), mostBlockSizes).For("block").Fix("Give fewer.")
	}
	slices.Sort(sizes)
	return slices.Compact(sizes), nil
}

// steps is the number of anchors along a block's side that comes nearest the step asked for.
func (r *Request) steps(size float64) int {
	if r.Step == nil {
		return regress.DefaultSteps
	}
	return int(max(1, min(regress.MaxSteps, math.Round(size / *r.Step))))
}
