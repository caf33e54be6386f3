package adjacency

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// Identifies reports whether every row has a value of its own.
func Identifies(c *frame.Column) bool {
	c = c.Categories()
	return len(c.Levels) == c.Len() && !slices.Contains(c.Codes, frame.Missing)
}

// isCode tells a column of codes by its name, or by values that are all digits.
func isCode(c *frame.Column) bool {
	name := strings.TrimRight(strings.ToLower(c.Name), "0123456789_")
	if slices.ContainsFunc([]string{"fips", "geoid", "code", "key", "_id", " id"}, func(end string) bool { return strings.HasSuffix(name, end) }) ||
		name == "id" || strings.HasSuffix(c.Name, "ID") {
		return true
	}
	_, text := c.AsNumbers()
	return !c.IsNumeric() && text < 0
}

// labels finds the columns of the areas' names and IDs. Either may be nil.
func labels(f *frame.Frame) (names, ids *frame.Column) {
	if names = f.Find("name", "area", "county", "district", "region"); names != nil && names.IsNumeric() {
		names = nil
	}
	for _, c := range f.Columns {
		switch code := isCode(c); {
		case code && ids == nil && Identifies(c):
			ids = c
		case code || c.IsNumeric() || names != nil:
		case strings.Contains(strings.ToLower(c.Name), "name") || Identifies(c):
			names = c
		}
	}
	return names, ids
}

// Names labels each area, in the column "Area": by its name, with its ID where another has that name too,
// or else by its ID or its row. It also returns the IDs, or nil. Key, unless nil, is known to hold them.
func Names(f *frame.Frame, key *frame.Column) (areas, ids *frame.Column) {
	names, ids := labels(f)
	if key != nil && key != names {
		ids = key
	}
	texts, count := make([]string, f.Len()), map[string]int{}
	for i := 0; names != nil && i < f.Len(); i++ {
		texts[i] = names.Text(i)
		count[texts[i]]++
	}
	for i, name := range texts {
		id := "Row " + strconv.Itoa(f.SourceRow(i))
		if ids != nil {
			id = ids.Text(i)
		}
		switch {
		case name == "":
			texts[i] = id
		case count[name] > 1:
			texts[i] = name + " (" + id + ")"
		}
	}
	return frame.TextColumn("Area", texts), ids
}

// Rows reads "rows 3 and 9", followed by those areas' names or IDs if they have any.
func Rows(f *frame.Frame, rows []int) string {
	numbers, named := make([]int, len(rows)), make([]string, len(rows))
	areas, _ := Names(f, nil)
	for k, i := range rows {
		numbers[k], named[k] = f.SourceRow(i), areas.Text(i)
	}
	if names, ids := labels(f); names == nil && ids == nil {
		return words.Rows(numbers)
	}
	return words.Rows(numbers) + " (" + words.List(named) + ")"
}
