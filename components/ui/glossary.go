package ui

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"quadrat/engine/sitefile"
)

// plainTerms put plain words before the terms of the field, where those stand alone as a label.
var plainTerms = map[string]string{
	"Frame":                     "List or map of all places (frame)",
	"Strata":                    "Regions or groups (strata)",
	"Stratum":                   "Region or group (stratum)",
	"Strata to report on":       "Groups (strata) to report on",
	"GRTS":                      "Random and well spread (GRTS)",
	"Kriging":                   "Predict a map (kriging)",
	"Legacy sites":              "Earlier sites to keep (legacy sites)",
	"Legacy sites and spacing":  "Earlier (legacy) sites and spacing",
	"Base sites with no status": "Main (base) sites with no status",
	"Sampling units":            "What one site is (sampling unit)",
	"Units in the frame":        "Possible sites (units in the frame)",
	"Units in each cluster":     "Sites or households (units) in each cluster",
}

// PlainTerm is a label as the page shows it: a term of the field in plain words, and any other label as it is.
func PlainTerm(label string) string { return cmp.Or(plainTerms[label], label) }

// designTerms are the columns that a sites file carries among the user's own.
var designTerms = map[string]string{
	sitefile.ID:              "Site",
	sitefile.Use:             "Use",
	sitefile.Replaces:        "Replaces",
	sitefile.Category:        "Probability category",
	sitefile.Chance:          "Chance of being drawn",
	sitefile.Weight:          "Weight",
	sitefile.DesignWeight:    "Weight as drawn",
	"wgt_frame":              "Weight scaled to the frame",
	sitefile.Longitude:       "Longitude",
	sitefile.Latitude:        "Latitude",
	sitefile.Units:           "Units in the stratum",
	sitefile.TargetError:     "Relative error of the target size",
	sitefile.Stratum:         "Stratum",
	sitefile.Random:          "Probability sample",
	sitefile.Design:          "Design",
	sitefile.Panel:           "Panel",
	sitefile.FrameSize:       "With the frame’s size",
	sitefile.StratumSize:     "Size of the stratum",
	sitefile.CategorySize:    "Size of the category",
	sitefile.WeightUnit:      "Unit of the weight",
	sitefile.CellArea:        "Area of a cell (m²)",
	sitefile.Planned:         "Base sites planned",
	sitefile.Step:            "Chance added by one more site",
	sitefile.SizeColumn:      "Drawn in proportion to",
	sitefile.ChanceError:     "Standard error of the chance",
	sitefile.LegacyBy:        "Legacy site chosen by",
	sitefile.BalancedOn:      "Balanced on",
	sitefile.BalanceMeans:    "Means of the frame",
	sitefile.Unmeasured:      "Sites nearby that were left out",
	sitefile.FrameGroup:      "Group scaled to the frame",
	sitefile.ResponseClass:   "Non-response class",
	sitefile.Cluster:         "Cluster",
	sitefile.SubplotPlace:    "Where from the site",
	sitefile.Composites:      "Composites in the stratum",
	sitefile.ClusterUse:      "Use of the cluster",
	sitefile.InCluster:       "Number in the cluster",
	sitefile.PerCluster:      "Sites planned in the cluster",
	sitefile.ClusterSize:     "Size of the cluster",
	sitefile.ClusterWeight:   "Weight of the cluster",
	sitefile.ClusterStep:     "Chance added by one more cluster",
	sitefile.Clusters:        "Clusters in the stratum",
	sitefile.PlannedClusters: "Base clusters planned",
	sitefile.ToChoose:        "Number to choose",
	sitefile.Lost:            "Share with no access",
}

// terms are the other columns of results whose names do not explain themselves. A key may name the
// table too, as "table column".
var terms = map[string]string{
	"mssd": "Mean squared distance", "mssd_covariates": "The same among the columns", "max_distance": "Largest distance",
	"size spacing": "Distance between sites (m)", "size chance": "Chance of finding it (%)",
	"x": "x", "y": "y", "n": "Sites", "p": "p-value", "q": "q statistic", "z": "z-score",

	"clusters base": "Main (base) sites", "clusters over": "Replacements",
	"strata base": "Main (base) sites", "strata over": "Replacements",
	"strata near":   "Nearby replacements",
	"strata legacy": "Earlier (legacy) sites", "sum_wgt": "Sum of weights", "load": "Share against a fair one",
	"zeta": "Unevenness ζ", "zeta_random": "ζ of a random sample", "random_less_even_pct": "Random samples less even (%)",
	"non_target": "Non-target", "base_pending": "Main (base) sites to visit",
	"sum_before": "Sum of weights before", "sum_after": "Sum of weights after",

	"Type": "Split by", "Indicator": "Variable", "nResp": "Sites measured", "nSites": "Sites", "nMissing": "Sites without a value",
	"nDetected": "Values detected", "nAbove": "Sites above the limit", "MoreSites": "More sites to decide",
	"Threshold": "Limit", "threshold Lower": "Lower bound (one-sided)", "threshold Upper": "Upper bound (one-sided)",
	"cat nResp":       "Sites with this class",
	"EstimateWithout": "Estimate without covariates", "StdErrorWithout": "Standard error without covariates",
	"calibration Known": "Known total", "calibration Design": "From the design weights", "calibration Calibrated": "From the calibrated weights",
	"nRevisits": "Sites revisited", "StdError": "Standard error", "Std_Error": "Standard error", "MarginofError": "Margin of error",
	"DiffEst": "Change", "Survey_1": "First survey", "Survey_2": "Second survey", "p_Value": "p-value",
	"R_Squared": "R²", "Adj_R_Squared": "Adjusted R²", "WeightTotal": "Sum of weights",
	"Estimate_num": "Risk with a poor stressor", "Estimate_denom": "Risk with a good stressor",
	"Estimate_StressPoor": "Risk with a poor stressor", "Estimate_StressGood": "Risk with a good stressor",
	"RespPoor_StressPoor": "poor response, poor stressor", "RespPoor_StressGood": "poor response, good stressor",
	"RespGood_StressPoor": "good response, poor stressor", "RespGood_StressGood": "good response, good stressor",
	"Var_SiteID_Int": "Variance between sites", "Var_SiteID_Trend": "Variance of sites’ trends",
	"Corr_SiteID_Int_Trend": "Correlation of level and trend", "Var_YearID": "Variance between years",
	"Var_Residual": "Residual variance",

	"PAbove": "Chance of being above the limit (0 to 1)", "Imputed": "Drawn for a non-detect",

	"psill": "Partial sill", "minus2loglik": "−2 log-likelihood", "deltaAIC": "AIC above the best", "np": "Pairs",
	"dist": "Distance", "bins gamma": "Semivariance", "gamma": "γ", "wss": "Weighted sum of squares",
	"Psi": "Loss", "Xi": "Hall’s criterion", "StdErrorRatio": "Ratio of standard errors",
	"Rhat": "R-hat", "ESS": "Effective draws", "TailESS": "Effective draws in the tails",
	"moran": "Moran’s I", "geary": "Geary’s c", "dust_assumes": "DUST assumes", "sd": "Standard deviation",

	"draw": "Sites to draw", "draw_95": "To draw, to be 95% sure", "margin": "Margin of error", "revisit": "Revisit plan",
	"saved": "Sites saved", "per_cluster": "Units in each", "draw_per_cluster": "To draw in each",
	"size between": "Variance between clusters", "size within": "Variance within clusters",
	"size optimum": "Cheapest in each, unrounded", "std_error": "Standard error",
	"strata cost": "Cost of a site", "strata exact": "Before rounding", "n_budget": "Sites within the budget",
	"goals target": "Margin asked for", "goals margin": "Margin planned", "goals expected": "Expected value",
	"cost_share": "Share of the cost (%)", "margin_budget": "Margin within the budget",
	"gains sites": "Sites, for 100 without strata",
	"detectable":  "Smallest effect detected", "Mapped": "Area on the map",

	"rmse": "RMSE", "relative_rmse": "Relative RMSE", "standardised_rmse": "Standardised RMSE", "honest": "Intervals hold",
	"n_for_target": "Sites for the target", "se_mean": "Standard error of the mean", "se_total": "Standard error of the total",
	"margin_mean": "Margin of error of the mean", "variance_total": "Variance of the total",
	"ratio_to_grts": "Ratio to GRTS", "ratio_to_srs": "Ratio to simple random", "crs": "Coordinate system",
}

// affixes build a heading round that of the rest of a name, which stands in place of the star.
var affixes = []struct{ prefix, suffix, pattern string }{
	{"", "_1", "First survey: *"}, {"", "_2", "Second survey: *"}, {"", ".P", "* (%)"}, {"", ".U", "* (amount)"},
	{"", ".HT", "* over the known size"}, {"", "_log", "* (log scale)"}, {"", "_se", "Standard error of *"},
	{"Trend_", "", "Trend: *"}, {"Intercept_", "", "Intercept: *"}, {"Naive", "", "If independent: *"},
	{"Bootstrap", "", "Bootstrap: *"}, {"SCPC", "", "Principal components: *"},
	{"Normal", "", "Normal theory: *"}, {"Count_", "", "Sites: *"}, {"Prop_", "", "Share: *"}, {"next_", "", "Next *"},
	{"paper_", "", "In the paper: *"}, {"cv_", "", "Cross-validation: *"}, {"moran_", "", "Moran’s I: *"},
	{"geary_", "", "Geary’s c: *"}, {"window_", "", "Window: *"},
}

// ColumnTitle is the heading of a column of a result, in plain words. Downloads keep the name.
func ColumnTitle(table, column string) string {
	if title := cmp.Or(terms[table+" "+column], designTerms[column], terms[column]); title != "" {
		return title
	}
	if title := confidenceTitle(column); title != "" {
		return title
	}
	if term, found := strings.CutPrefix(column, "StdError "); found {
		return "Standard error of " + term
	}
	for _, affix := range affixes {
		// Only an estimate is of a first or a second survey. A stratum may well be called "Zone_1".
		if (affix.suffix == "_1" || affix.suffix == "_2") && !isEstimate(column) {
			continue
		}
		rest, starts := strings.CutPrefix(column, affix.prefix)
		if rest, ends := strings.CutSuffix(rest, affix.suffix); starts && ends && rest != "" {
			title := ColumnTitle(table, rest)
			if affix.pattern[0] != '*' {
				title = InSentence(title)
			}
			return strings.Replace(affix.pattern, "*", title, 1)
		}
	}
	return spelledOut(column)
}

func isEstimate(column string) bool {
	return slices.ContainsFunc([]string{"nResp", "Estimate", "StdError", "MarginofError", "LCB", "UCB"},
		func(start string) bool { return strings.HasPrefix(column, start) })
}

// FileColumnTitle is ColumnTitle for a column that may be the user's own, whose name stays.
func FileColumnTitle(column string) string {
	if slices.Contains([]string{"StdError", "Rhat", "ESS", "TailESS", "PAbove"}, column) {
		return ColumnTitle("", column)
	}
	return cmp.Or(designTerms[column], confidenceTitle(column), column)
}

// confidenceTitle heads LCB95Pct and UCB95Pct, and INT95Pct where a report prints both in one column.
func confidenceTitle(column string) string {
	level, found := strings.CutSuffix(column, "Pct")
	patterns := map[string]string{"LCB": "Lower *% limit", "UCB": "Upper *% limit", "INT": "*% interval"}
	if !found || len(level) < 3 {
		return ""
	}
	return strings.Replace(patterns[level[:3]], "*", level[3:], 1)
}

// spelledOut turns snake_case and CamelCase into words. A name with spaces is in words already.
func spelledOut(name string) string {
	if strings.Contains(name, " ") {
		return name
	}
	var text []rune
	letters := []rune(strings.ReplaceAll(name, "_", " "))
	for k, letter := range letters {
		if k > 0 && k+1 < len(letters) && unicode.IsUpper(letter) && unicode.IsLower(letters[k-1]) && unicode.IsLower(letters[k+1]) {
			text, letter = append(text, ' '), unicode.ToLower(letter)
		}
		text = append(text, letter)
	}
	return Capitalised(string(text))
}

// InSentence drops the capital of a heading, unless it starts with an abbreviation or a name.
func InSentence(title string) string {
	letters := []rune(title)
	if len(letters) > 1 && unicode.IsLower(letters[1]) && !strings.ContainsAny(title, "–’") {
		letters[0] = unicode.ToLower(letters[0])
	}
	return string(letters)
}

// valueTerms are the codes that Quadrat writes in cells, as "column value".
var valueTerms = map[string]string{
	"siteuse Base": "Main (base)", "siteuse Legacy": "Kept (legacy)",
	"siteuse Over": "Replacement", "siteuse Near": "Nearby replacement", "replsite None": "–", "replsite Next": "Any, in order",
	"Statistic User": "User’s accuracy", "Statistic Producer": "Producer’s accuracy", "Statistic Overall": "Overall accuracy",
	"step textbook": "Textbook formula", "step finite-frame": "Size of the frame", "step strata": "With strata",
	"step interval": "With the real interval", "step spreading": "With spreading",
	"caty None": "–", "Type All_Sites": "–", "Parameter sigma2": "Variance between areas",
	"method bootstrap": "Bootstrap, fixed block", "method hall": "Bootstrap, Hall’s block", "method naive": "Naive",
	"contiguity queen": "Any contact", "contiguity rook": "A shared side", "layout grid": "On a grid", "layout random": "At random",
	"metric chisq": "Chi-squared", "metric mae": "Mean absolute error", "metric medae": "Median absolute error",
	"metric mse": "Mean squared error", "metric rmse": "Root mean squared error", "metric pielou": "Pielou’s index",
	"metric simpsons": "Simpson’s index", "metric zeta": "Unevenness ζ",
}

// ConditionRank orders the usual condition classes from best to worst. It is -1 for any other.
func ConditionRank(class string) int {
	return slices.Index([]string{"good", "fair", "poor"}, strings.ToLower(class))
}

// ValueTitle is a text value of a column in plain words.
func ValueTitle(column, value string) string {
	if level, found := strings.CutSuffix(value, "Pct"); found && column == "Statistic" {
		return "Percentile " + level
	}
	return cmp.Or(valueTerms[column+" "+value], value)
}
