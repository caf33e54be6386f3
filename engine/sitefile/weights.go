package sitefile

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/unit"
)

const (
	weightWords = "wgt wgts wght wt wts weight weights"
	// designWords say that a weight is a survey's, and massWords that it is a fish's or only a class of weights.
	designWords = "design dsgn survey svy sample sampling samp site final adj adjusted initial init base orig original prob " +
		"probability tp sp core extent ext cond condition target pop population national state nars nla nrsa ncca nwca use all"
	massWords = "cat category class code type unit units g kg mg lb lbs oz dry wet ash fish body net gross tare total mean avg frame"
)

// namesWeights reads a name by its parts, as in WGT_TP_CORE or FinalWeight. Wgt is a survey's own
// spelling, so any word that does not speak of mass may go with it.
func namesWeights(name string) bool {
	parts := nameparts.Of(name, weightWords+" "+designWords+" cat fish dry wet")
	if _, sized := unitInName(name); sized {
		return true
	}
	has := func(list string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return nameparts.Among(part, list) })
	}
	foreign := slices.ContainsFunc(parts, func(part string) bool {
		return !nameparts.Among(part, weightWords+" "+designWords) && (part[0] < '0' || part[0] > '9')
	})
	return !has(massWords) && (has("wgt") || has(weightWords) && has(designWords) && !foreign)
}

// weightColumns lists the columns of numbers whose names speak of a survey's weights, less repeats.
func weightColumns(sites *frame.Frame) (columns []*frame.Column) {
	for _, c := range sites.Columns {
		values, bad := c.AsNumbers()
		if bad >= 0 || among(c.Name, DesignWeight, MemberWeight) || !namesWeights(c.Name) || !slices.ContainsFunc(values, func(v float64) bool { return v > 0 }) {
			continue
		}
		if !slices.ContainsFunc(columns, func(other *frame.Column) bool { return c.IsNumeric() && slices.Equal(other.Values, values) }) {
			columns = append(columns, c)
		}
	}
	return columns
}

// WeightColumn guesses the column of weights: one with a usual name, else the only one whose name has
// the parts of one. It is nil if there is none, or a choice to make.
func WeightColumn(sites *frame.Frame) *frame.Column {
	if c := sites.Find(WeightNames()...); c != nil {
		return c
	}
	if columns := weightColumns(sites); len(columns) == 1 {
		return columns[0]
	}
	return nil
}

// WhichWeights is the question to ask when WeightColumn finds several, and otherwise nil. EPA's files
// have one column for extents and another for conditions.
func WhichWeights(sites *frame.Frame) error {
	names := frame.New("", weightColumns(sites)...).Names()
	if len(names) < 2 || WeightColumn(sites) != nil {
		return nil
	}
	return problem.New("several columns hold weights: %s", words.Quoted(names)).In(sites.Name).For("weight", names...).
		Fix("Choose the one to use.")
}

// unitInName reads a heading such as weight_ha. Nothing but a survey's weight is measured in length or area.
func unitInName(name string) (unit.Size, bool) {
	parts := nameparts.Words(name)
	at := slices.IndexFunc(parts, func(part string) bool { return !nameparts.Among(part, weightWords+" in "+designWords) })
	isWeight := func(part string) bool { return nameparts.Among(part, weightWords) }
	if at < 0 || !slices.ContainsFunc(parts[:at], isWeight) {
		return unit.Size{}, false
	}
	// The m of wgt_m may be any word's first letter.
	symbol := strings.Join(parts[at:], "")
	size, found := unit.SizeNamed(symbol)
	return size, found && symbol != "m"
}
