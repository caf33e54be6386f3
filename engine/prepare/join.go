package prepare

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/keys"
	"quadrat/engine/job"
)

// join adds other's columns to every row of the table with the same key. No row is lost or repeated.
func join(ctx *job.Context, table *frame.Frame, sizes []float64, other *frame.Frame, key string) (*change, error) {
	mine, theirs, err := keys.Columns(ctx, table, other, key, "key")
	if err != nil {
		return nil, err
	}
	rows, loose, err := matchKeys(mine, theirs, other)
	if err != nil {
		return nil, err
	}
	used := make([]bool, other.Len())
	var bare, spare []int
	for i, row := range rows {
		if row < 0 {
			bare = append(bare, i)
		} else {
			used[row] = true
		}
	}
	if len(bare) == len(rows) {
		return nil, problem.New("no key matches: %s has %s, and %s has %s", mine.Name, examples(mine), theirs.Name, examples(theirs)).
			In(other.Name).For("key").Fix("Choose two columns that hold the same codes or names.")
	}
	for row := range used {
		if !used[row] {
			spare = append(spare, row)
		}
	}
	if loose >= 0 {
		ctx.Say(say.Note("keys-matched-loosely",
			"Some keys matched only without letter case, spaces or leading zeros, such as %q and %q.",
			say.Class(mine.Text(loose)), say.Class(theirs.Text(rows[loose]))))
	}
	var files, keys []string
	var numbers []float64
	list := func(f *frame.Frame, column *frame.Column, rows []int, id, warning string) {
		for _, i := range rows {
			files, keys, numbers = append(files, f.Name), append(keys, column.Text(i)), append(numbers, float64(f.SourceRow(i)))
		}
		if len(rows) > 0 {
			ctx.Say(say.Warning(id, warning, say.File(other.Name), say.Count(len(rows), "row"),
				say.QuotedList(say.Each(say.Class, keys[len(keys)-len(rows):]))))
		}
	}
	list(table, mine, bare, "frame-rows-unmatched",
		"%s has no match for %s of the frame (%s), so the new columns are empty there.")
	list(other, theirs, spare, "table-rows-unmatched", "%s has %s with no match in the frame (%s), left out.")
	unmatched := frame.New("unmatched", frame.TextColumn("file", files), frame.NumberColumn("row", numbers), frame.TextColumn("key", keys))
	columns := slices.DeleteFunc(slices.Clone(other.Columns), func(c *frame.Column) bool { return c == theirs })
	return &change{
		action: say.F("Joined %s by %s = %s, matching %s of %s", say.File(other.Name), say.Column(mine.Name),
			say.Column(theirs.Name), say.Int(len(rows)-len(bare)), say.Count(len(rows), "row")),
		table: withColumns(ctx, table, other.Name, columns, rows), sizes: sizes, reports: []*frame.Frame{unmatched},
	}, nil
}

func examples(c *frame.Column) string {
	levels := c.Categories().Levels
	return words.Quoted(levels[:min(3, len(levels))])
}

// matchKeys returns the row of other for each of mine, or -1, and one of mine that matched only
// loosely, or -1. A row that some key matches exactly is not given to another loosely.
func matchKeys(mine, theirs *frame.Column, other *frame.Frame) (rows []int, loose int, err error) {
	rows, loose = slices.Repeat([]int{-1}, mine.Len()), -1
	taken := make([]bool, theirs.Len())
	for pass, spell := range []func(string) string{strings.TrimSpace, keys.Loose} {
		index := map[string][]int{}
		for row := range taken {
			if key := spell(theirs.Text(row)); key != "" && !taken[row] {
				index[key] = append(index[key], row)
			}
		}
		for i := range rows {
			if rows[i] >= 0 {
				continue
			}
			switch found := index[spell(mine.Text(i))]; {
			case len(found) > 1:
				return nil, 0, other.Fault(found[1], theirs.Name, "the key %q is also in row %d", theirs.Text(found[1]), other.SourceRow(found[0])).
					For("key").Fix("Keep one row for each key, or match by a column that tells the rows apart.")
			case len(found) == 1:
				if rows[i], taken[found[0]] = found[0], true; pass == 1 && loose < 0 {
					loose = i
				}
			}
		}
	}
	return rows, loose, nil
}
