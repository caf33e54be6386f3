// Package sitefile owns the file of sites that draw writes and every later step reads: its columns,
// what they say of the design, and which of its rows count in an analysis. It reads the files of
// release 1.0.0 and of spsurvey too, which say less.
package sitefile

import (
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
)

// The columns of spsurvey's sites.
const (
	ID        = "siteID"
	Use       = "siteuse"
	Replaces  = "replsite"
	Longitude = "lon_WGS84"
	Latitude  = "lat_WGS84"
	X         = "x"
	Y         = "y"
	Stratum   = "stratum"
	Weight    = "wgt"
	Chance    = "ip"
	Category  = "caty"
)

// The columns that carry the design to later steps. Sizes are in the units of the weights.
const (
	Design = "design"
	Panel  = "panel"
	// Units counts what could be drawn in the stratum. Lines and polygons have none.
	Units = "fpcsize"
	// FrameSize is the whole frame. StratumSize is what could be drawn in the site's stratum, and
	// CategorySize its category's part of that.
	FrameSize    = "frame_size"
	StratumSize  = "strat_size"
	CategorySize = "caty_size"
	// WeightUnit is the unit of the weights: "units", "cells", or a length or area such as "km" or "ha". It is
	// empty where that is not known. CellArea is the area of one cell in square metres.
	WeightUnit = "wgt_unit"
	CellArea   = "cell_m2"
	// Planned counts the base and legacy sites that share the stratum, less those chosen by hand.
	Planned = "n_base"
	// Step is what each evaluated replacement of the stratum adds to Chance. Without it, that is Chance over Planned.
	Step = "ip_step"
	// SizeColumn names the column that probabilities were in proportion to.
	SizeColumn = "ip_by"
	// ChanceError is the standard error of a simulated Chance.
	ChanceError = "ip_se"
	// BalancedOn lists the columns whose totals the sample reproduces.
	BalancedOn = "balance_on"
	// BalanceMeans gives their totals in the site's stratum over StratumSize, as a JSON object of terms and numbers.
	BalanceMeans = "bal_means"
	// LegacyBy says how a legacy site was chosen.
	LegacyBy = "legacy_by"
	// LastStatus is what became of a site in the survey before.
	LastStatus = "last_status"
)

// The values of LegacyBy that later steps act on.
const (
	ByHand  = "hand"
	Unknown = "unknown"
	// Balanced sites have the weights of a spatially balanced design, and Same ones those of this design.
	Balanced = "balanced"
	Same     = "same"
)

// The columns of designs with cells, and of ranked sets.
const (
	Cell       = "cell"
	CellSize   = "cell_size"
	CellWidth  = "cell_width"
	CellHeight = "cell_height"
	Cycle      = "cycle"
	Set        = "set"
	Rank       = "rank"
	Sets       = "sets"
)

// ValueUnits lists the units of the measurements, as "depth=m,soc=t/ha". Merging takes them from the crews' form.
const ValueUnits = "var_units"

// The columns that adjusting adds.
const (
	// DesignWeight keeps the weights as drawn, and marks a file as adjusted.
	DesignWeight = "wgt_design"
	// TargetError is the relative standard error of the size of the stratum's target population. It marks a
	// survey with non-target sites.
	TargetError = "target_cv"
	// Unmeasured lists the evaluated sites near this one that the file leaves out, for the variance.
	Unmeasured = "adj_omit"
	// FrameGroup numbers the groups whose weights were scaled to a known size, and ResponseClass those within
	// which sampled sites stand for sites with no access.
	FrameGroup    = "adj_group"
	ResponseClass = "adj_class"
	// Lost is the share of the survey's target sites that had no access.
	Lost = "nr_rate"
)

func among(name string, names ...string) bool {
	return slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
}

// Reserved tells a name that later steps would read as part of any design, so that no other column of
// a sites file may have it.
func Reserved(name string) bool {
	return isStanding(name) || among(name, Random, Use, Replaces, Units, FrameSize, StratumSize, CategorySize, Planned, Step,
		SizeColumn, ChanceError, WeightUnit, CellArea, BalancedOn, BalanceMeans, LegacyBy, DesignWeight,
		TargetError, Unmeasured, FrameGroup, ResponseClass, Lost) || describesMembers(name) || describesClusters(name) ||
		describesPlots(name)
}

// Owns tells the columns that belong to the design of these sites, which nothing may replace.
func Owns(sites *frame.Frame, name string) bool {
	traits, _ := DesignOf(sites)
	return ownedBy(traits, name) || GuidesCrews(sites, name)
}

func ownedBy(traits design.Traits, name string) bool {
	return Reserved(name) || among(name, ID, Longitude, Latitude, X, Y, Stratum, Weight, Chance, Category, Design, Panel) ||
		traits.Cells && among(name, Cell, CellSize, CellWidth, CellHeight) || traits.Ranked && among(name, Cycle, Set, Rank, Sets)
}

// Describes tells by its name a column that says where, when or how a site was drawn, in any file,
// and not what was measured there.
func Describes(name string) bool {
	return ownedBy(design.Traits{Cells: true, Ranked: true}, name) || namesWeights(name) || strings.HasPrefix(strings.ToLower(name), "wgt_") ||
		among(name, WeightNames()...) || isAboutChecks(name) ||
		among(name, "id", "site_id", "xcoord", "ycoord", "lon", "lat", "longitude", "latitude", "status", "year", "date", "survey", LastStatus, CrewShare) ||
		among(name, ValueUnits, Subplot) || DescribesSelection(name)
}

// WeightNames lists the usual names of a column of weights, the likeliest first.
func WeightNames() []string {
	return []string{Weight, "weight", "weights", "design_weight", "survey_weight", "wgt_adj", "wt"}
}

// DesignOf is the design that the sites state, if they state one and the same.
func DesignOf(sites *frame.Frame) (design.Traits, bool) {
	if c := sites.Find(Design); c != nil {
		if names := present(c); len(names) == 1 {
			return design.Named(names[0])
		}
	}
	return design.Traits{}, false
}

// IsSpsurveys tells the sites that spsurvey drew, which have its columns and state no design.
func IsSpsurveys(sites *frame.Frame) bool {
	return sites.Find(Design) == nil && sites.Find(Use) != nil && sites.Find(Chance, Category, Replaces) != nil
}

// present lists the values that a column has, which after Take may be fewer than its levels.
func present(c *frame.Column) (values []string) {
	c = c.Categories()
	for code, rows := range c.Groups() {
		if len(rows) > 0 {
			values = append(values, c.Levels[code])
		}
	}
	return values
}

// Strata is the column of strata of sites that Quadrat or spsurvey drew in strata, or nil. In any
// other file, a column of that name may mean something else.
func Strata(sites *frame.Frame) *frame.Column {
	c := sites.Find(Stratum)
	if c == nil || sites.Find(Use) == nil || sites.Find(Design, Chance, Category, Replaces) == nil || len(present(c)) < 2 {
		return nil
	}
	return c
}
