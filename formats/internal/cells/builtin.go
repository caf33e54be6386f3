package cells

import (
	"slices"
	"strings"
)

// builtIn marks a column until NameBuiltIns names it. No file's own name begins so.
const builtIn = "\x00\x00"

// PutBuiltIn is Put for a field that the format itself defines, such as a placemark's name. It is
// kept apart from any column of the user's that has the same name.
func (t *Table) PutBuiltIn(name, text string, kind Kind) { t.Put(builtIn+name, text, kind) }

// NameBuiltIns settles the names once all rows are in. A built-in field gives way to a column of the
// same name that has values: it is dropped if it only repeats some column, and else takes the prefix.
func (t *Table) NameBuiltIns(prefix string) {
	for _, c := range slices.Clone(t.Columns) {
		name, marked := strings.CutPrefix(c.Name, builtIn)
		if !marked {
			continue
		}
		repeats := func(other *Column) bool { return other != c && t.repeats(c, other) }
		switch at := slices.IndexFunc(t.Columns, func(other *Column) bool { return other.Name == name }); {
		case at < 0:
			c.Name = name
		case slices.ContainsFunc(t.Columns, repeats):
			t.Columns = slices.DeleteFunc(t.Columns, func(other *Column) bool { return other == c })
		case t.Columns[at].text.Len() == 0:
			c.Name, t.Columns = name, slices.Delete(t.Columns, at, at+1)
		default:
			c.Name = prefix + name
		}
	}
}

// repeats reports whether every value of c is in the same row of another column.
func (t *Table) repeats(c, other *Column) bool {
	for row := range t.Len() {
		mine, _ := c.Cell(row)
		if theirs, _ := other.Cell(row); Trim(mine) != "" && Trim(mine) != Trim(theirs) {
			return false
		}
	}
	return true
}
