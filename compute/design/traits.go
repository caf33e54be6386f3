package design

import (
	"slices"
	"strings"
)

// Traits is what the steps after a draw, and the forms before it, need to know of a design.
type Traits struct {
	// Name is the value of the design setting and of the sites' column "design".
	Name, Label string
	// Balanced is whether it spreads sites over the frame, as the local variance assumes.
	Balanced bool
	// Cells is whether each site stands for a cell of its own, as the variogram variances assume.
	Cells bool
	// Lattice is whether one random start fixes every site.
	Lattice bool
	// Halton is whether its sites on lines and polygons follow a Halton sequence, whose last few leave it lopsided.
	Halton bool
	// Independent is whether, with equal probabilities, every set of so many units is as likely a sample as any other.
	Independent bool
	// Ranked is whether each site has a rank in a set.
	Ranked bool
	// Unequal is whether it takes probabilities by size or category, and Constrained whether it takes
	// legacy sites and a minimum distance.
	Unequal, Constrained bool
	// Covariates is whether it can spread over columns as well as over the map.
	Covariates bool
	// Totals is whether it reproduces the totals of columns.
	Totals bool
	// Areas is whether it is for whole districts with counts. Such a design has no replacements.
	Areas bool
	// Purposive is whether it places sites on purpose, so that they have no probabilities.
	Purposive bool
}

// Coverage leaves the smallest gaps, for a map. It is not among Designs, since it gives no probability sample.
func Coverage() Traits {
	return Traits{Name: "coverage", Label: "Coverage", Covariates: true, Purposive: true}
}

// Designs lists every probability design, the usual one first.
func Designs() []Traits {
	return []Traits{
		{Name: "grts", Label: "GRTS", Balanced: true, Unequal: true, Constrained: true},
		{Name: "srs", Label: "Simple random", Independent: true, Unequal: true, Constrained: true},
		{Name: "lpm2", Label: "Local pivotal (LPM2)", Balanced: true, Unequal: true, Constrained: true, Covariates: true},
		{Name: "lpm1", Label: "Local pivotal (LPM1)", Balanced: true, Unequal: true, Constrained: true, Covariates: true},
		{Name: "scps", Label: "Spatially correlated Poisson", Balanced: true, Unequal: true, Constrained: true, Covariates: true},
		{Name: "cube", Label: "Cube", Balanced: true, Unequal: true, Covariates: true, Totals: true},
		{Name: "bas", Label: "Balanced acceptance", Balanced: true, Halton: true, Unequal: true, Constrained: true},
		{Name: "one-per-stratum", Label: "One per stratum", Balanced: true, Cells: true},
		{Name: "systematic", Label: "Systematic grid", Balanced: true, Cells: true, Lattice: true},
		{Name: "dust", Label: "DUST", Areas: true},
		{Name: "rss", Label: "Ranked set", Ranked: true, Areas: true},
	}
}

// Named finds a design whatever the letter case. spsurvey calls simple random sampling "irs".
func Named(name string) (Traits, bool) {
	if name = strings.ToLower(strings.TrimSpace(name)); name == "irs" {
		name = "srs"
	}
	all := Designs()
	if at := slices.IndexFunc(all, func(t Traits) bool { return t.Name == name }); at >= 0 {
		return all[at], true
	}
	return Traits{}, false
}
