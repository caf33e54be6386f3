package meaning

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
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
