// Package keys finds the columns by which the rows of two tables match.
package keys

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Columns reads MINE=THEIRS, or one name for both. A side that is left empty is guessed.
func Columns(ctx *job.Context, table, other *frame.Frame, key, flag string) (mine, theirs *frame.Column, err error) {
	left, right, differ := strings.Cut(key, "=")
	if !differ {
		right = left
	}
	sides, named := [2]*frame.Frame{table, other}, 0
	for k, name := range [2]string{strings.TrimSpace(left), strings.TrimSpace(right)} {
		if name != "" {
			column, err := sides[k].Column(name, flag)
			if err != nil {
				return nil, nil, err
			}
			sides[k], named = frame.New("", column), named+1
		}
	}
	if named == 2 {
		return sides[0].Columns[0], sides[1].Columns[0], nil
	}
	if mine, theirs = guess(sides[0], sides[1]); mine == nil {
		return nil, nil, problem.New("no column was found whose values name the rows of the frame").In(other.Name).For(flag).
			Fix("Name both the frame's key column and the table's.")
	}
	ctx.Say(say.Note("rows-matched", "Rows were matched by %s in the frame and %s in %s.", say.Column(mine.Name),
		say.Column(theirs.Name), say.File(other.Name)))
	return mine, theirs, nil
}

// guess finds the pair of columns that share the most values, among those that could be other's
// key. Two files' row numbers agree by chance, so small numbers count only under the same name.
func guess(table, other *frame.Frame) (mine, theirs *frame.Column) {
	keysOf := func(c *frame.Column) map[string]bool {
		keys := map[string]bool{}
		for _, level := range c.Categories().Levels {
			keys[Loose(level)] = true
		}
		return keys
	}
	var candidates []map[string]bool
	for _, c := range table.Columns {
		candidates = append(candidates, keysOf(c))
	}
	best := 0
	for _, t := range other.Columns {
		keys := keysOf(t)
		if 10*len(keys) < 9*other.Len() {
			continue
		}
		counter := keys["1"] && keys["2"]
		for k, m := range table.Columns {
			sameName := strings.EqualFold(m.Name, t.Name)
			if counter && (!sameName || slices.Contains([]string{"fid", "objectid", "oid"}, strings.ToLower(t.Name))) {
				continue
			}
			shared := 0
			for key := range keys {
				if candidates[k][key] {
					shared++
				}
			}
			if 2*shared >= min(len(keys), len(candidates[k])) && (shared > best || shared == best && shared > 0 && sameName) {
				mine, theirs, best = m, t, shared
			}
		}
	}
	return mine, theirs
}

// Loose is the same for "01001" and 1001, which a spreadsheet makes of it, and for "De Kalb" and "DEKALB".
func Loose(key string) string {
	key = strings.ToLower(strings.Join(strings.Fields(key), ""))
	if key != "" && strings.Trim(key, "0123456789") == "" {
		return cmp.Or(strings.TrimLeft(key, "0"), "0")
	}
	return key
}
