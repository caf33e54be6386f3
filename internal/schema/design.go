package schema

import "quadrat/compute/frame"

// The tables of a file and of a step in building a frame.
var (
	FilePlane   = whole("inspect", "plane")
	FileColumns = lower[struct{ Column, Distinct column }]("inspect", "columns")
	// FileGrid places a raster's own cells, which those of its picture in FilePlane are not. Its rows are GDAL's six numbers.
	FileGrid    = lower[struct{ Transform column }]("inspect", "grid")
	FileFrame   = lower[struct{ Crs, Width, Height column }]("inspect", "frame")
	FileReading = lower[struct {
		*frame.Frame
		Setting, Value, Note, Choices column
	}]("inspect", "reading")
	FileClasses = lower[struct {
		*frame.Frame
		Column, Value, Class, Cells, Size column
	}]("inspect", "classes")
	Step = lower[struct {
		*frame.Frame
		Action, Before, After, Removed, Per, Unit column
	}]("prepare", "step")
	StepSizes = lower[struct{ Column, Size column }]("prepare", "sizes")
	// StrataGains has the sites that each number of optimal strata needs, for 100 without strata.
	StrataGains = lower[struct{ Correlation, Strata, Sites column }]("prepare", "gains")
)

// The tables of a draw and its balance. Package sitefile names the columns of the sites.
var (
	Sites      = whole("draw", "sites")
	DrawnAreas = whole("draw", "areas")
	Mesh       = whole("draw", "mesh")
	Cells      = whole("draw", "cells")
	Schedule   = whole("draw", "schedule")
	Chances    = lower[struct {
		*frame.Frame
		IP column
	}]("draw", "chances")
	Strata = lower[struct {
		*frame.Frame
		Stratum, Size, Base, Legacy, Units column
	}]("draw", "strata")
	BalancePlaces = whole("balance", "places")
	Voronoi       = lower[struct {
		*frame.Frame
		Stratum, Load column
	}]("balance", "voronoi")
	BalanceContext = lower[struct {
		*frame.Frame
		Stratum, Zeta, ZetaRandom column
	}]("balance", "context")
	BalanceStudy = lower[struct{ Design, N, Zeta, ZetaSE column }]("balance", "summary")
)

// The tables of sample sizes and comparisons of designs.
var (
	Budget          = lower[struct{ N column }]("size", "budget")
	SizeCurve       = lower[struct{ N, Power, Margin, Revisit column }]("size", "curve")
	HotSpotCurve    = lower[struct{ N, Chance column }]("size", "chances")
	SizeAssumed     = lower[struct{ N, Mean, SD, Margin column }]("size", "assumed")
	Population      = whole("compare", "population")
	Rehearsal       = lower[Trials]("compare", "summary")
	RehearsalAdvice = lower[Advice]("compare", "advice")
	Dumelle         = lower[struct {
		Trials
		Layout, Response, Dependence column
	}]("dumelle", "summary")
	Anticipated = lower[struct{ Design, N, MarginMean column }]("anticipate", "summary")
	Benedetti   = lower[struct {
		*frame.Frame
		Population, Design, N, Estimator, RelativeBias, RelativeRMSE column
	}]("benedetti", "summary")
	WangZhu = lower[struct {
		Scenarios
		Method, Block, Trials, Coverage, PaperCoverage, RelativeBias, PaperRelativeBias column
	}]("wang-zhu", "summary")
	WangZhuEfficiency = lower[struct {
		Scenarios
		Efficiency, PaperEfficiency column
	}]("wang-zhu", "efficiency")
	TadayonTorabi = lower[struct {
		Experiment, Scenario, Target, Method, Coverage, CoverageSE, RelativeRMSE column
		RelativeRMSESE                                                           column `column:"relative_rmse_se"`
	}]("tadayon-torabi", "summary")
)

// The tables of a plan.
var (
	// Size has the answer. Allocation and Over, where there are any, are draw's --n and --over.
	Size = lower[struct {
		N, Draw, Allocation, Over column
		Draw95                    column `column:"draw_95"`
	}]("size", "size")
	// FirstSize is the answer by formula, before a rehearsal, and Savings has each step from the textbook's to the last.
	FirstSize    = whole("size", "first")
	Savings      = lower[struct{ Step, N column }]("size", "savings")
	ClusterSize  = lower[struct{ Clusters, PerCluster, DrawPerCluster column }]("size", "size")
	ClusterCurve = lower[struct{ PerCluster, Clusters, Cost, Margin column }]("size", "cluster_curve")
)

// The tables of an allocation to strata.
var (
	// Allocation has a row for each stratum. Cost is that of one site, and Exact is N before rounding.
	Allocation = lower[struct {
		*frame.Frame
		Stratum, N, Draw, Size, Cost, Exact column
	}]("size", "strata")
	// Goals has a row for each margin that was asked for. Shares are in percent.
	Goals = lower[struct {
		*frame.Frame
		Variable, Class, Group, Expected, Target, Margin, CostShare column
	}]("size", "goals")
	// CostCurve has what it takes to make every margin Factor times its target.
	CostCurve = lower[struct{ Factor, N, Cost column }]("size", "cost_curve")
)

// Trials has a row for each design, estimator and sample size that was rehearsed.
type Trials struct {
	*frame.Frame
	Design, Estimator, N, Trials, RelativeRMSE         column
	Coverage, CoverageSE, Width, WidthSE, Bias, BiasSE column
	RelativeRMSESE                                     column `column:"relative_rmse_se"`
}

// Advice is the one row that a rehearsal recommends.
type Advice struct {
	*frame.Frame
	Verdict, Design, Estimator, Units, N, Target column
	NForTarget                                   column `column:"n_for_target"`
}

// Scenarios has rows for each scenario and coefficient of Wang and Zhu's study.
type Scenarios struct {
	*frame.Frame
	Design, N, Range, Term column
}
