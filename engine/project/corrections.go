package project

import (
	"cmp"
	"path"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/meaning"
)

// correction is a wrong result of an earlier release that has been mended, as docs/upgrading.md lists.
// It should match as little as it can, since it excuses the differences that it matches.
type correction struct {
	// wrongIn lists the releases that had the fault, and commands those that it touched.
	wrongIn, commands []string
	// when is a condition on the run's settings and files, as in job.Field.When.
	when string
	// tables and columns are patterns for path.Match of what it can alter. Nil is anything, which for
	// columns includes the number of rows.
	tables, columns []string
	// sparesPlain is set when the fault did not touch a plain survey.
	sparesPlain bool
	// onlyNear is set when it touched only surveys with nearest replacements.
	onlyNear bool
	// onlyWith is set when it touched only files that have this column.
	onlyWith string
	// onlyRasters is set when it touched only runs that take a raster which was misread.
	onlyRasters bool
	// onlyDesign is set when it touched only sites drawn by this design.
	onlyDesign string
	// onlyIf, unless nil, tells the files that it touched.
	onlyIf func(sites *frame.Frame) bool
	// rare is set when it alters at most one row in ten.
	rare bool
	// beyondSites is set when it touched only runs with more measured values than this.
	beyondSites int
	// refusal is the ID of the error with which such a run is now turned down, if that is the correction.
	refusal string
	// what completes "This release corrects …".
	what string
}

var first = []string{"1.0.0"}

var firstTwo = []string{"1.0.0", "1.1.0"}

// uncertainties are the columns that follow from a variance.
var uncertainties = []string{"StdError*", "MarginofError*", "?CB*", "Gain.P", "*Statistic", "Degrees_of_*", "p_Value"}

// changeErrors are the columns of a change's own error, and not those of either survey's.
var changeErrors = []string{
	"StdError", "StdError.?", "MarginofError", "MarginofError.?", "?CB*Pct", "?CB*Pct.?",
}

const changeIntervals = "the intervals of a change, which went wrong where sites were lost or changes were skewed"

const targetSize = "the standard error of the target population's size"

const haltonPoints = "the intervals of balanced acceptance, which were too narrow on clustered points"

const refusals = "the intervals of balanced samples with refusals, which were too narrow"

const cubeBalance = "the intervals of cube samples, which assumed a balance that the draw may not reach"

var analyses = []string{"estimate", "change", "trend", "risk"}

const adjusting = "the adjustment of unequal weights, categories and panels"

const krigingBounds = "kriging's intervals, which were too narrow"

const krigingSearch = "the slow search for kriging's covariance, which changes the last digits of its results"

func statesNoDesign(sites *frame.Frame) bool {
	_, stated := sitefile.DesignOf(sites)
	return !stated && !sitefile.IsSpsurveys(sites)
}

func holdsSurveys(sites *frame.Frame) bool {
	return meaning.Surveys(sites, sitefile.WeightColumn(sites)).Separate
}

func hasGaps(sites *frame.Frame) bool {
	return slices.ContainsFunc(sites.Columns, func(c *frame.Column) bool {
		present := countPresent(c)
		return 0 < present && present < c.Len() && !sitefile.Describes(c.Name)
	})
}

func hasUnweightedGaps(sites *frame.Frame) bool {
	return meaning.IsUnweighted(sites, sitefile.WeightColumn(sites)) && hasGaps(sites)
}

func hasGapsInFiniteFrame(sites *frame.Frame) bool {
	return sites.Find(sitefile.Units) != nil && hasGaps(sites)
}

const emptyRows = "sites without a value being counted as sampled in the finite-population correction"

var corrections = []correction{
	{wrongIn: firstTwo, commands: []string{"estimate", "risk"}, when: "!survey", onlyIf: holdsSurveys,
		what: "several surveys being pooled as one"},
	{wrongIn: firstTwo, commands: []string{"estimate"}, when: "!known-totals;!cluster", onlyIf: hasUnweightedGaps,
		what: "unmeasured units being counted as sampled"},
	{wrongIn: firstTwo, commands: analyses, when: "variance!=srs,local;!fpc", onlyIf: hasGapsInFiniteFrame,
		columns: uncertainties, what: emptyRows},
	{wrongIn: firstTwo, commands: analyses, when: "variance!=srs,local;fpc", onlyIf: hasGaps,
		columns: uncertainties, what: emptyRows},
	{wrongIn: firstTwo, commands: []string{"change"}, tables: []string{"mean", "total", "cat"}, when: "variance!=srs,local",
		columns: changeErrors, what: changeIntervals},
	{wrongIn: firstTwo, commands: []string{"change"}, tables: []string{"mean", "total", "cat"}, when: "fpc|cluster",
		columns: changeErrors, what: changeIntervals},
	{wrongIn: firstTwo, commands: []string{"change"}, when: "variance=srs;known-totals", columns: changeErrors,
		what: "the intervals of a change with post-strata, which were too narrow"},
	{wrongIn: firstTwo, commands: []string{"trend"}, tables: []string{"trend", "cat"}, when: "!model",
		columns: []string{"*_Std_Error", "*_?CB*", "*_p_Value"}, what: "the intervals of trends, which ignored revisits"},
	{wrongIn: firstTwo, commands: []string{"size"}, when: "trend", what: "the power for a trend, whose test ignored revisits"},
	{wrongIn: first, commands: []string{"smallarea"}, when: "!prior-shape;!prior-rate", what: "a prior that put the overall rate too high"},
	{wrongIn: first, commands: []string{"smallarea", "rate", "autocorrelation"}, columns: []string{"Area"}, what: "areas being known only by their rows"},
	{wrongIn: first, commands: []string{"compare"}, when: "study=tadayon-torabi", what: "a prior that put the overall rate too high"},
	{wrongIn: first, commands: []string{"regress"}, tables: []string{"coefficients"}, columns: []string{"StdError*", "?CB*"},
		what: "intervals that were too narrow where correlation reaches past a block"},
	{wrongIn: first, commands: []string{"draw"}, when: "mindis", what: "the weights and the replacements under a minimum distance"},
	{wrongIn: first, commands: []string{"draw", "compare"}, when: "mindis", refusal: "places-shut-out", what: "minimum distances that shut places out"},
	{wrongIn: first, commands: []string{"draw"}, when: "legacy|legacy-column", tables: []string{"sites", "strata", "visits", "areas"},
		what: "the weights of a sample with legacy sites"},
	{wrongIn: first, commands: []string{"draw"}, when: "over;design=lpm1,lpm2,scps,one-per-stratum,systematic", tables: []string{"sites", "areas"},
		what: "the order of replacements with unequal probabilities"},
	{wrongIn: first, commands: []string{"compare"}, when: "margin", tables: []string{"advice"}, what: "advice that named more sites than were needed"},
	{wrongIn: first, commands: []string{"compare"}, when: "mindis|legacy|legacy-column|aux|designs=one-per-stratum,systematic,bas",
		what: "the weights, means and variances that are rehearsed"},
	{wrongIn: first, commands: []string{"adjust"}, tables: []string{"sites", "weights"}, columns: []string{"wgt*", "target_cv"}, sparesPlain: true, what: adjusting},
	{wrongIn: first, commands: []string{"adjust"}, tables: []string{"factors", "extent", "progress"}, sparesPlain: true, what: adjusting},
	{wrongIn: first, commands: []string{"adjust"}, tables: []string{"sites"}, onlyNear: true, what: "the weights of nearest replacements"},
	{wrongIn: first, commands: []string{"adjust"}, refusal: "none-sampled", what: "adjusting with no sampled site"},
	{wrongIn: first, commands: append([]string{"join", "adjust", "rate"}, analyses...), refusal: "unknown-site-use",
		what: "unknown uses of sites being taken for base sites"},
	{wrongIn: first, commands: analyses, tables: []string{"pct", "mean", "total", "variances"}, columns: []string{"?CB*"},
		when: "variance!=srs,local", what: "bounds that passed a variable's limits or the sample's reach"},
	{wrongIn: first, commands: analyses, columns: []string{"StdError*", "MarginofError*", "?CB*"},
		sparesPlain: true, what: "the standard errors of legacy sites, grids, one per stratum and spsurvey's strata"},
	{wrongIn: first, commands: []string{"krige"}, tables: []string{"prediction", "regions", "strata"}, columns: []string{"?CB*"}, what: krigingBounds},
	{wrongIn: first, commands: []string{"compare"}, when: "estimators=kriging;!study", what: krigingBounds},
	{wrongIn: first, commands: []string{"krige"}, beyondSites: 3000, what: "the slow kriging of over 3,000 sites, which is now approximate"},
	{wrongIn: firstTwo, commands: []string{"krige"}, when: "fitting!=approximate;!nugget;!psill;!range",
		beyondSites: 2000, what: krigingSearch},
	{wrongIn: firstTwo, commands: []string{"compare"}, when: "estimators=kriging", what: krigingSearch},
	{wrongIn: firstTwo, commands: []string{"compare"}, when: "study=dumelle;!estimators", what: krigingSearch},
	{wrongIn: first, commands: []string{"rate"}, what: "which replacements count in a rate"},
	{wrongIn: first, commands: append([]string{"variogram", "krige", "regress", "smallarea", "compare", "draw"}, analyses...),
		refusal: "text-among-numbers", what: "numbers with stray text being taken for classes"},
	{wrongIn: firstTwo, commands: []string{"adjust"}, tables: []string{"extent"}, columns: uncertainties,
		onlyWith: sitefile.Design, what: targetSize},
	{wrongIn: firstTwo, commands: []string{"adjust"}, tables: []string{"sites"}, columns: []string{sitefile.TargetError},
		onlyWith: sitefile.Design, what: targetSize},
	{wrongIn: firstTwo, commands: append([]string{"accuracy"}, analyses...), columns: uncertainties,
		onlyWith: sitefile.TargetError, what: targetSize},
	{wrongIn: firstTwo, commands: append([]string{"accuracy"}, analyses...), columns: uncertainties,
		onlyWith: sitefile.BalancedOn, what: cubeBalance},
	{wrongIn: []string{"1.1.0"}, commands: append([]string{"accuracy"}, analyses...), when: "variance!=srs,local",
		columns: append([]string{"*_log_*"}, uncertainties...), onlyWith: sitefile.Lost, what: refusals},
	{wrongIn: []string{"1.1.0"}, commands: []string{"compare"}, when: "loss", what: refusals},
	{wrongIn: firstTwo, commands: analyses, columns: uncertainties, onlyDesign: "bas", what: haltonPoints},
	{wrongIn: firstTwo, commands: []string{"compare"}, when: "designs=bas", what: haltonPoints},
	{wrongIn: firstTwo, commands: []string{"compare"}, when: "designs=cube;balance-on", what: cubeBalance},
	{wrongIn: firstTwo, commands: []string{"draw"}, when: "design=cube;aux|stratum", tables: []string{"totals"},
		columns: []string{"frame_total", "percent_off"}, what: "totals that counted units with no chance of being drawn"},
	{wrongIn: firstTwo, commands: append([]string{"accuracy"}, analyses...), when: "!design;!variance|variance=auto",
		columns: append([]string{"*_Std_Error", "*_?CB*", "*_p_Value", "*_log_*"}, uncertainties...),
		onlyIf:  statesNoDesign, what: "the intervals of an unknown design, which was taken to be spatially balanced"},
	{wrongIn: []string{"1.1.0"}, onlyRasters: true, what: "the reading of a raster's empty cells, class names or system",
		commands: []string{"inspect", "prepare", "draw", "balance", "adjust", "estimate", "krige", "compare", "anticipate"}},
}

func (c correction) covers(run Run) bool {
	return slices.Contains(c.wrongIn, run.Version) && slices.Contains(c.commands, run.Command) &&
		job.Field{When: c.when}.Applies(func(flag string) string { return cmp.Or(run.Options[flag], run.Inputs[flag].Name) })
}

func matches(patterns []string, name string) bool {
	return patterns == nil || slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, _ := path.Match(pattern, name) // A bad pattern matches nothing.
		return matched
	})
}

// explain lists the corrections that between them account for every column that differs, or is nil.
func explain(known []correction, run Run, table *frame.Frame, difference comparison) (causes []string) {
	for _, column := range difference.columns {
		at := slices.IndexFunc(known, func(c correction) bool {
			if c.rare && difference.mostRows > 1+table.Len()/10 {
				return false
			}
			return c.refusal == "" && c.covers(run) && matches(c.tables, table.Name) && (c.columns == nil || column != "" && matches(c.columns, column))
		})
		if at < 0 {
			return nil
		}
		if !slices.Contains(causes, known[at].what) {
			causes = append(causes, known[at].what)
		}
	}
	return causes
}

// explainRefusal is explain for a run that can no longer be computed.
func explainRefusal(known []correction, run Run, failure error) []string {
	if c, found := find(known, func(c correction) bool {
		return c.refusal != "" && c.covers(run) && problem.From(failure).ID == c.refusal
	}); found {
		return []string{c.what}
	}
	return nil
}

// possible drops the corrections that cannot have touched a run, because of its size or its kind of survey.
func possible(known []correction, run Run, blobs Blobs) []correction {
	known = slices.DeleteFunc(slices.Clone(known), func(c correction) bool {
		return c.onlyRasters && (!c.covers(run) || !takesMisreadRaster(run, blobs))
	})
	if !slices.ContainsFunc(known, func(c correction) bool {
		return (c.sparesPlain || c.onlyNear || c.onlyIf != nil || c.onlyWith+c.onlyDesign != "" || c.beyondSites > 0) && c.covers(run)
	}) {
		return known
	}
	input := run.Inputs[job.MainInput]
	reading, err := formats.Read(input.Name, blobs[input.Checksum], formats.Options{})
	if err != nil {
		return known
	}
	plain := run.Options["category"]+run.Inputs["frame"].Name+run.Options["design"] == "" && sitefile.IsPlain(reading.Frame)
	drawnBy, _ := sitefile.DesignOf(reading.Frame)
	drawnBy.Name = cmp.Or(run.Options["design"], drawnBy.Name)
	sites, err := sitefile.Read(reading.Frame)
	hasNear, measured := err == nil && slices.Contains(sites.Uses, design.Near), countPresent(reading.Frame.Find(run.Options["var"]))
	return slices.DeleteFunc(slices.Clone(known), func(c correction) bool {
		return c.sparesPlain && plain || c.onlyNear && !hasNear || c.beyondSites > 0 && measured <= c.beyondSites ||
			c.onlyIf != nil && !c.onlyIf(reading.Frame) ||
			c.onlyWith != "" && reading.Frame.Find(c.onlyWith) == nil || c.onlyDesign != "" && c.onlyDesign != drawnBy.Name
	})
}

func countPresent(values *frame.Column) (count int) {
	for i := 0; values != nil && i < values.Len(); i++ {
		if !values.IsMissing(i) {
			count++
		}
	}
	return count
}
