package prepare

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// truth has a third value for a test of an empty cell, as in SQL. Then "and" is min and "or" is max.
type truth int8

const (
	no truth = iota - 1
	unknown
	yes
)

func truthOf(holds bool) truth {
	if holds {
		return yes
	}
	return no
}

// test is a rule, or a part of one, as it applies to a row.
type test func(row int) truth

func (t test) negated() test { return func(row int) truth { return -t(row) } }

// applyRule says which rows of the table pass.
func applyRule(ctx *job.Context, rule string, table *frame.Frame) ([]bool, error) {
	passes, err := parseRule(ctx, rule, table)
	if err != nil {
		return nil, err
	}
	kept := make([]bool, table.Len())
	var undecided []int
	for i := range kept {
		verdict := passes(i)
		if kept[i] = verdict == yes; verdict == unknown {
			undecided = append(undecided, i)
		}
	}
	if len(undecided) > 0 {
		ctx.Say(say.Warning("rule-met-missing-values", "The rule left out %s with no value to test (%s).%> To keep "+
			"such rows, add “or”, the column's name and “is missing”.", say.Count(len(undecided), "row"),
			rowsOf(table, undecided)))
	}
	return kept, nil
}

// orders says, for each comparison, whether it holds when the cell is below, at or above the value.
var orders = map[string][3]bool{
	"=": {false, true, false}, "!=": {true, false, true},
	"<": {true, false, false}, "<=": {true, true, false},
	">": {false, false, true}, ">=": {false, true, true},
}

// comparison tests a column against a value, or against another column of numbers.
func (p *ruleParser) comparison(c *frame.Column, operator string, value token) (test, error) {
	holds, ordered := orders[operator], operator != "=" && operator != "!="
	number, err := strconv.ParseFloat(value.text, 64)
	isNumber := err == nil && !math.IsNaN(number)
	if !c.IsNumeric() && (!ordered || !isNumber) {
		text := value.text
		if !ordered {
			text = p.spelling(c, text)
		}
		return textTest(c, func(cell string) bool { return holds[1+strings.Compare(cell, text)] }), nil
	}
	cells, err := p.table.Numbers(c.Name, "keep")
	if err != nil {
		return nil, err
	}
	against := func(int) float64 { return number }
	if !isNumber {
		other := p.table.Find(value.text)
		if other == nil || !other.IsNumeric() {
			return nil, problem.New("%q is not a number, and %s is a column of numbers", value.text, c.Name).For("keep").
				Fix("Compare it with a number, written with a point for decimals, or with another column of numbers.")
		}
		against = func(row int) float64 { return other.Values[row] }
	}
	return func(row int) truth {
		if math.IsNaN(cells[row]) || math.IsNaN(against(row)) {
			return unknown
		}
		return truthOf(holds[1+cmp.Compare(cells[row], against(row))])
	}, nil
}

func textTest(c *frame.Column, holds func(cell string) bool) test {
	return func(row int) truth {
		if c.IsMissing(row) {
			return unknown
		}
		return truthOf(holds(c.Text(row)))
	}
}

// spelling is the value as the column writes it. One that never occurs is probably a slip.
func (p *ruleParser) spelling(c *frame.Column, value string) string {
	at := findLevel(c.Levels, value)
	if at < 0 {
		warnOfAbsent(p.ctx, c, value)
		return value
	}
	return c.Levels[at]
}

func warnOfAbsent(ctx *job.Context, c *frame.Column, value string) {
	ctx.Say(say.Warning("value-absent", "No row has the %s %q. Its values are %s.", say.Column(c.Name),
		say.Class(value), say.QuotedList(say.Each(say.Class, c.Categories().Levels))))
}

// findLevel prefers an exact match to one that ignores letter case. It is -1 when there is neither.
func findLevel(levels []string, value string) int {
	if at := slices.Index(levels, value); at >= 0 {
		return at
	}
	return slices.IndexFunc(levels, func(level string) bool { return strings.EqualFold(level, value) })
}
