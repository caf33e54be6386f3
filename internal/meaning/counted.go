package meaning

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
	"quadrat/internal/rounding"
)

// Counted is what the members are called, such as "trees", if the column is the one that join added to count them.
// For any other column, or no table, it is "".
func Counted(table *frame.Frame, column string) string {
	if table == nil || slices.Index(MemberColumns(table), column) != 0 {
		return ""
	}
	if names := table.Find(sitefile.MemberName); names != nil && len(names.Levels) > 0 {
		return names.Levels[0]
	}
	return ""
}

// PerMember reads " per tree" for members that are called trees.
func PerMember(noun string) string {
	one, isRegular := strings.CutSuffix(noun, "s")
	hasOtherEnding := slices.ContainsFunc([]string{"ie", "he", "se", "xe", "ve", "oe", "s", "u"},
		func(end string) bool { return strings.HasSuffix(one, end) })
	if !isRegular || hasOtherEnding {
		return " per individual"
	}
	return " per " + one
}

// Crossing joins the names of columns of subpopulations that were crossed, and those of their classes.
const Crossing = " × "

// SplitsItself reports whether subpopulations come from the variable itself, so that each is 100% its own class.
func SplitsItself(variable, by string) bool {
	return by != "" && slices.Contains(strings.Split(by, Crossing), variable)
}

// LookCounted reports whether the values are whole, none is negative and some are zero.
func LookCounted(values []float64) bool {
	return slices.Contains(values, 0) && !slices.ContainsFunc(values, func(v float64) bool {
		return v < 0 || v > math.Floor(v)
	})
}

// CountsThings reports whether a unit is that of a count, such as "count", "moose" or "nests/ha".
func CountsThings(measure unit.Measure) bool {
	return (measure.Kind == unit.Amount || measure.Kind == unit.Density) && !rounding.IsSymbol(measure.Name)
}
