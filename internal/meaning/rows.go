package meaning

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/slice"
)

// RowKind is what the rows are that share a site.
type RowKind string

// The kinds of repeated row. Each is the value of join's setting "repeats" that suits it.
const (
	Visits   RowKind = "all"
	Readings RowKind = "mean"
	Members  RowKind = "members"
)

// RepeatGuess describes the rows of a table that share a site's ID.
type RepeatGuess struct {
	// Sites counts the IDs that have several rows. If it is 0, the rest is empty.
	Sites int
	// Example lists the first few rows of one such site.
	Example []int
	Kind    RowKind
	// PlotArea and PlotRadius name a column that seems to give the size of the plot, or are empty.
	PlotArea, PlotRadius string
}

const exampleRows = 3

// Repeats guesses what the rows are that share a value of ids, which is a column of the table.
func Repeats(table *frame.Frame, ids *frame.Column) RepeatGuess {
	var guess RepeatGuess
	groups := ids.Categories().Groups()
	repeated := slices.DeleteFunc(slices.Clone(groups), func(rows []int) bool { return len(rows) < 2 })
	if guess.Sites = len(repeated); guess.Sites == 0 {
		return guess
	}
	guess.Example = repeated[0][:min(exampleRows, len(repeated[0]))]
	guess.PlotRadius = numbersNamed(table, "radius")
	for _, c := range table.Columns {
		if c.IsNumeric() && hasWord(c.Name, "plot subplot quadrat") && hasWord(c.Name, "area size m2") {
			guess.PlotArea = c.Name
		}
	}
	tellsApart := func(list string) bool {
		return slices.ContainsFunc(table.Columns, func(c *frame.Column) bool {
			return hasWord(c.Name, list) && !slices.ContainsFunc(repeated, func(rows []int) bool {
				return len(c.Take(rows).Categories().Levels) < len(rows)
			})
		})
	}
	switch {
	case tellsApart("year date visit survey cycle wave season"):
		guess.Kind = Visits
	case tellsApart("rep replicate reading duplicate dup"):
		guess.Kind = Readings
	case guess.PlotArea+guess.PlotRadius != "" || table.Len() > 3*len(groups) || MemberName(table, "") != DefaultMembers:
		guess.Kind = Members
	default:
		guess.Kind = Readings
	}
	return guess
}

// SiteIDs is the column siteID. Without one, where a third or more of the rows repeat an earlier row's coordinates,
// it is the first column that names those places. It may be nil.
func SiteIDs(table *frame.Frame) *frame.Column {
	g := table.Geometry
	if ids := table.Find(sitefile.ID); ids != nil || g == nil || g.Kind != frame.Points {
		return ids
	}
	firsts := make([]int, table.Len())
	places := map[[2]float64]int{}
	for i := range firsts {
		place := [2]float64{g.X[i], g.Y[i]}
		if _, seen := places[place]; !seen {
			places[place] = i
		}
		firsts[i] = places[place]
	}
	if 3*len(places) > 2*len(firsts) {
		return nil
	}
	for _, c := range table.Columns {
		names := c.Categories()
		if len(names.Levels) == len(places) && slices.Equal(slice.Take(names.Codes, firsts), names.Codes) {
			return c
		}
	}
	return nil
}

// DefaultMembers is what members are called when nothing names them.
const DefaultMembers = "members"

// memberNouns are the plurals by which lists of members, and their columns, are often named.
const memberNouns = "trees stems shrubs seedlings saplings plants logs households people persons children pupils " +
	"patients fish birds nests animals colonies"

// MemberName suggests a plural such as "trees", from the heading of the sites' totals, the table's name or its
// headings.
func MemberName(results *frame.Frame, siteTotal string) string {
	for _, name := range append([]string{siteTotal, nameparts.Stem(results.Name)}, results.Names()...) {
		for noun := range strings.FieldsSeq(memberNouns) {
			if hasWord(name, noun+" "+strings.TrimSuffix(noun, "s")) {
				return noun
			}
		}
		if hasWord(name, "dbh") {
			return "trees"
		}
	}
	return DefaultMembers
}

// SiteTotal names the column of the sites that seems to count all their members, or is empty.
func SiteTotal(sites *frame.Frame) string { return numbersNamed(sites, memberNouns+" hh") }

const compositeWords = "composite composites composited bulk bulked pooled mischprobe compuesta composta mengmonster"

// Composites finds the column whose groups of rows seem to have been mixed and measured once, as soil cores are.
// The variables are those to be analysed; with none, any measurement may show it. It may be nil.
func Composites(table *frame.Frame, variables ...string) *frame.Column {
	measurements := slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		if len(variables) == 0 {
			return sitefile.Describes(c.Name) || !c.IsNumeric()
		}
		return !slices.ContainsFunc(variables, func(name string) bool { return table.Find(name) == c })
	})
	for _, isNamed := range []bool{true, false} {
		for _, c := range table.Columns {
			named := hasWord(c.Name, compositeWords)
			if named != isNamed || !named && (c.IsNumeric() || sitefile.Describes(c.Name)) {
				continue
			}
			groups := c.Categories().Groups()
			shows := func(y *frame.Column) bool { return y != c && isMeasuredOnce(y, groups, named) }
			if slices.ContainsFunc(measurements, shows) {
				return c
			}
		}
	}
	return nil
}

// isMeasuredOnce reports whether y has one value in each group. Unless the groups are called composites, chance
// must not explain that: the values have decimals, and few groups share one.
func isMeasuredOnce(y *frame.Column, groups [][]int, named bool) bool {
	values := map[string]bool{}
	measured, rows, decimals := 0, 0, false
	for _, group := range groups {
		group = slices.DeleteFunc(slices.Clone(group), y.IsMissing)
		if len(group) == 0 {
			continue
		}
		first := y.Text(group[0])
		if slices.ContainsFunc(group, func(i int) bool { return y.Text(i) != first }) {
			return false
		}
		values[first] = true
		measured++
		rows += len(group)
		decimals = decimals || y.IsNumeric() && y.Values[group[0]] != math.Trunc(y.Values[group[0]])
	}
	if named {
		return rows > measured || isWrittenOnce(y, groups)
	}
	return decimals && len(values) > 2 && 2*len(values) > measured && rows >= 2*measured
}

// isWrittenOnce reports whether y has a value in just one row of every group, and some group has several rows.
func isWrittenOnce(y *frame.Column, groups [][]int) bool {
	return slices.ContainsFunc(groups, func(rows []int) bool { return len(rows) > 1 }) &&
		!slices.ContainsFunc(groups, func(rows []int) bool {
			return len(slices.DeleteFunc(slices.Clone(rows), y.IsMissing)) != 1
		})
}

// AtEveryCore repeats a result that was written once for each composite in the rows of its other cores. It is nil
// unless the groups are called composites, and y was written so.
func AtEveryCore(composites, y *frame.Column) *frame.Column {
	groups := composites.Categories().Groups()
	if !hasWord(composites.Name, compositeWords) || !isWrittenOnce(y, groups) {
		return nil
	}
	from := slice.Sequence(y.Len())
	for _, rows := range groups {
		written := rows[slices.IndexFunc(rows, func(i int) bool { return !y.IsMissing(i) })]
		for _, i := range rows {
			from[i] = written
		}
	}
	return y.Take(from)
}

func hasWord(name, list string) bool {
	return slices.ContainsFunc(nameparts.Words(name), func(word string) bool { return nameparts.Among(word, list) })
}

func numbersNamed(table *frame.Frame, list string) string {
	for _, c := range table.Columns {
		if c.IsNumeric() && hasWord(c.Name, list) {
			return c.Name
		}
	}
	return ""
}
