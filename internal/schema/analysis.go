package schema

import "quadrat/compute/frame"

// The tables of fieldwork.
var (
	States = lower[struct {
		*frame.Frame
		Status column
	}]("merge", "states")
	Checks         = whole("merge", "checks")
	StrataProgress = whole("merge", "strata")
	CrewsProgress  = whole("merge", "crews")
	Disagreements  = whole("stack", "disagreements")
	Matches        = lower[struct {
		*frame.Frame
		Results column
	}]("join", "matches")
	Doubts        = lower[DoubtsTable]("join", "checks")
	Problems      = whole("join", "problems")
	AdjustedSites = whole("adjust", "sites")
	Weights       = lower[struct {
		*frame.Frame
		Stratum, Status, Wgt, WgtDesign column
		ID                              column `column:"siteID"`
	}]("adjust", "weights")
	Progress = lower[struct {
		*frame.Frame
		Stratum, NextReplacement, ReplacementsNeeded column
	}]("adjust", "progress")
	Extent = titled[struct {
		*frame.Frame
		Type, Category column
	}]("adjust", "extent")
)

// DoubtsTable lists the cells of the field results that need a look.
type DoubtsTable struct {
	*frame.Frame
	Column, Problem, Row column
}

// Domains is a table whose rows are each of one subpopulation.
type Domains struct {
	*frame.Frame
	Type, Subpopulation column
}

// Estimates is Domains with rows for each variable.
type Estimates struct {
	Domains
	Indicator column
}

// Surveys is a table of a variable's estimates in each survey. The Category of a mean is empty.
type Surveys struct {
	Estimates
	Category column
}

// Risks has a row for each response and stressor.
type Risks struct {
	Domains
	Response, Stressor column
}

// The statistics of the table AgainstLimit that a screen reads.
const (
	OfMean  = "Mean"
	OfShare = "Share"
)

// NondetectsOf names the column of Sample that is 1 where a variable's value is only a detection limit.
func NondetectsOf(variable string) string { return variable + " (not detected)" }

// The tables of design-based estimates.
var (
	AgainstLimit = titled[struct {
		Estimates
		Statistic, Threshold, Estimate, Lower, Upper, Verdict column
	}]("estimate", "threshold")
	Sample  = whole("estimate", "sample")
	Missing = titled[struct {
		Estimates
		NMissing column `column:"nMissing"`
	}]("estimate", "missing")
	Totals = titled[Estimates]("estimate", "total")
	Ratios = titled[Estimates]("estimate", "ratio")
	Means  = titled[struct {
		Estimates
		StdError   column
		EstimateHT column `column:"Estimate.HT"`
		StdErrorHT column `column:"StdError.HT"`
	}]("estimate", "mean")
	Classes = titled[struct {
		Estimates
		Category column
		Percent  column `column:"Estimate.P"`
	}]("estimate", "cat")
	CDF = titled[struct {
		Estimates
		Value column
	}]("estimate", "cdf")
	Variances = titled[struct {
		*frame.Frame
		Indicator, Statistic, Variance, StdError, Chosen column
	}]("estimate", "variances")
	AssessedSites = whole("accuracy", "sites")
	ErrorMatrix   = titled[Domains]("accuracy", "matrix")
	ClassAreas    = titled[struct {
		*frame.Frame
		Class column
	}]("accuracy", "area")
	Accuracies = titled[struct {
		*frame.Frame
		Class, Statistic column
	}]("accuracy", "accuracy")
	MonitoredSites = whole("change", "sites")
	ChangePoints   = titled[struct {
		Surveys
		Survey    column
		NResp     column `column:"nResp"`
		NMeasured column `column:"nMeasured"`
	}]("change", "points")
	MeanChanges  = titled[Estimates]("change", "mean")
	ClassChanges = titled[Surveys]("change", "cat")
	TrendYears   = titled[struct {
		Surveys
		Year, Fitted column
	}]("trend", "years")
	RelativeRisks = titled[struct {
		Risks
		Survey column
	}]("risk", "relrisk")
	AttributableRisks = titled[Risks]("risk", "attrisk")
	RiskDifferences   = titled[Risks]("risk", "diffrisk")
)

// The tables of kriging and variograms.
var (
	Predictions = titled[struct {
		*frame.Frame
		Estimate, StdError column
	}]("krige", "sites")
	// KrigedChances is that table where there is a limit. PAbove runs from 0 to 1.
	KrigedChances = titled[struct {
		*frame.Frame
		PAbove column
	}]("krige", "sites")
	KrigedThreshold = titled[struct {
		*frame.Frame
		Statistic, Threshold column
	}]("krige", "threshold")
	Validation = titled[struct {
		*frame.Frame
		Observed, Estimate column
	}]("krige", "validation")
	KrigedRegions = titled[struct {
		*frame.Frame
		Region, Statistic column
	}]("krige", "regions")
	KrigedStrata = titled[struct {
		*frame.Frame
		Stratum, Statistic column
	}]("krige", "strata")
	Measured       = whole("krige", "measured")
	KrigedCell     = whole("krige", "cell")
	VariogramChart = lower[struct {
		*frame.Frame
		Series, Unit, Dist, Gamma, Model column
	}]("variogram", "chart")
)

// The tables of a regression.
var (
	Coefficients = titled[struct {
		*frame.Frame
		Term, Estimate, NaiveStdError, BootstrapStdError column
	}]("regress", "coefficients")
	Fit    = titled[struct{ Response, Unit, Block, ResidualVariance column }]("regress", "fit")
	Curves = titled[struct {
		*frame.Frame
		Covariate, Category, Value, Fit, Lower, Upper, NaiveLower, NaiveUpper column
	}]("regress", "curves")
	CurvePoints = titled[struct {
		*frame.Frame
		Covariate, Value, Response column
	}]("regress", "points")
	Residuals = titled[struct {
		*frame.Frame
		Residual column
	}]("regress", "residuals")
	ResidualVariogram = titled[struct{ Distance, Semivariance column }]("regress", "variogram")
	BlockSizes        = titled[struct {
		*frame.Frame
		Block, Xi column
	}]("regress", "blocks")
	Replicates = whole("regress", "replicates")
	Region     = whole("regress", "region")
	BlockGrid  = whole("regress", "grid")
)

// Areas has the modelled rate of each area.
type Areas struct {
	*frame.Frame
	Area, Estimate, StdError, Direct, Rank, Exceedance, Verdict column
}

// The verdicts on whether an area is likely to be above the threshold.
const (
	HighArea       = "high"
	BorderlineArea = "borderline"
	OtherArea      = "not clearly high"
)

// The tables of rates by area.
var (
	OverallRate = titled[struct {
		*frame.Frame
		Method column
	}]("rate", "overall")
	DirectRates = titled[struct {
		*frame.Frame
		Area, Size column
	}]("rate", "direct")
	RateScale  = lower[struct{ Factor, Label column }]("rate", "scale")
	SmallAreas = titled[Areas]("smallarea", "map")
	Threshold  = whole("smallarea", "threshold")
	Traces     = lower[struct {
		*frame.Frame
		Sigma2 column
	}]("smallarea", "traces")
	Windows = lower[struct {
		*frame.Frame
		Value, WindowMoran column
	}]("autocorrelation", "map")
	Correlogram = lower[struct {
		Lag, Moran, MoranExpected, MoranVariance, DustAssumes column
	}]("autocorrelation", "correlogram")
)

// SureChance is the chance from which a place counts as almost surely on one side of a limit.
const SureChance = 0.95
