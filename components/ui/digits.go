package ui

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// CellText is a value as a table of the user's data shows it: whole numbers as they are, since they
// may be years or IDs, degrees to about a decimetre, and other numbers to six digits.
func CellText(c *frame.Column, i int) string {
	switch {
	case !c.IsNumeric() || c.IsMissing(i) || c.Values[i] == math.Trunc(c.Values[i]):
		return c.Text(i)
	case isCoordinate(c.Name):
		return strings.ReplaceAll(words.Digits(c.Values[i], 9), ",", "")
	}
	return words.Digits(c.Values[i], 6)
}

func isCoordinate(name string) bool {
	name = strings.TrimPrefix(strings.ToLower(name), "next_")
	return name == "x" || name == "y" || strings.HasPrefix(name, "lon") || strings.HasPrefix(name, "lat")
}

// resultNumber is a number of a result, with no more digits than it has meaning: an estimate and its
// interval end where the second digit of their standard error does. StdError may be nil.
func resultNumber(c *frame.Column, stdError func(row int) float64, i int) string {
	const mostDecimals = 8
	v := c.Values[i]
	switch {
	case c.IsMissing(i) || isCoordinate(c.Name):
		return CellText(c, i)
	case stdError != nil && stdError(i) > 0:
		if decimals := 1 - math.Floor(math.Log10(stdError(i))); decimals <= mostDecimals {
			return words.Fixed(v, int(max(decimals, leastDecimals(c.Name))))
		}
	case isPValue(c.Name) && v < 0.001:
		return "< 0.001"
	case isPValue(c.Name):
		return words.Fixed(v, 3)
	case v == math.Trunc(v) && math.Abs(v) < 1e4: // It may be a year.
		return c.Text(i)
	}
	return words.Number(v)
}

// isRoundingError tells the standard error or margin of a number that the design fixes, which is 0 but for the
// computer's rounding.
func isRoundingError(table *frame.Frame, c *frame.Column, i int) bool {
	for _, stem := range []string{"StdError", "MarginofError"} {
		before, after, found := strings.Cut(c.Name, stem)
		if !found || !c.IsNumeric() {
			continue
		}
		of := table.Find(before + "Estimate" + after)
		return of != nil && of.IsNumeric() && math.Abs(c.Values[i]) < 1e-12*math.Abs(of.Values[i])
	}
	return false
}

// leastDecimals keeps a column of percentages in line.
func leastDecimals(column string) float64 {
	if strings.Contains(column, ".P") {
		return 1
	}
	return 0
}

func isPValue(column string) bool {
	return column == "p" || strings.HasSuffix(column, "_p") || strings.HasSuffix(column, "p_Value")
}

// stdErrorOf finds the standard error that goes with an estimate, a margin or a bound, or nil. One that is
// all but zero beside its interval, as for a share that no site changed, gives way to the interval's width.
func stdErrorOf(table *frame.Frame, column string) func(row int) float64 {
	stems := []string{"Estimate", "DiffEst", "StdError", "Std_Error", "MarginofError", "Median"}
	if from, to := strings.Index(column, "CB"), strings.Index(column, "Pct"); from > 0 && to > from {
		stems = []string{column[from-1 : to+len("Pct")]}
	}
	for _, stem := range stems {
		before, after, found := strings.Cut(column, stem)
		at := slices.IndexFunc(table.Columns, func(c *frame.Column) bool {
			return c.IsNumeric() && (c.Name == before+"StdError"+after || c.Name == before+"Std_Error"+after)
		})
		if !found || at < 0 {
			continue
		}
		bound := func(side string) int {
			return slices.IndexFunc(table.Columns, func(c *frame.Column) bool {
				return c.IsNumeric() && strings.HasPrefix(c.Name, before+side) && strings.HasSuffix(c.Name, "Pct"+after)
			})
		}
		stdErrors, low, high := table.Columns[at].Values, bound("LCB"), bound("UCB")
		return func(i int) float64 {
			if low >= 0 && high >= 0 {
				if width := table.Columns[high].Values[i] - table.Columns[low].Values[i]; width > 1000*stdErrors[i] && !math.IsInf(width, 0) {
					return width / 4
				}
			}
			return stdErrors[i]
		}
	}
	return nil
}
