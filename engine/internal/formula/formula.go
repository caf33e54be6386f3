// Package formula works out a column from others, such as a tree's basal area from its diameter:
// "pi * (dbh_cm / 200)^2".
//
// A formula has numbers, columns, + - * / ^, brackets, pi, and the functions sqrt, exp, ln, log10, abs, min and max.
// A column whose name is not one word stands in square brackets, as in "[TP (ug/L)] / 1000".
package formula

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// Apply gives the formula's value in each row of the table. A row that lacks a value that the formula needs gets
// none. Errors name the flag.
func Apply(table *frame.Frame, name, text, flag string) (*frame.Column, error) {
	p := &parser{table: table, text: text, flag: flag}
	value, err := p.whole()
	if err != nil {
		return nil, err
	}
	values := make([]float64, table.Len())
	for row := range values {
		if p.lacksValue(row) {
			values[row] = math.NaN()
			continue
		}
		values[row] = value(row)
		if math.IsNaN(values[row]) || math.IsInf(values[row], 0) {
			return nil, table.Fault(row, p.firstColumn, "the formula for %q, %s, gives no number here", name, text).
				For(flag).Fix("Look in this row for a division by zero, or for the root or logarithm of a number " +
				"that is too small. Correct the value, or leave its cell empty.")
		}
	}
	return frame.NumberColumn(name, values), nil
}

// term is a part of a formula, as a function of the row.
type term func(row int) float64

func (p *parser) lacksValue(row int) bool {
	for _, values := range p.columns {
		if math.IsNaN(values[row]) {
			return true
		}
	}
	return false
}

func (p *parser) column(name string) (term, error) {
	column, err := p.table.Column(name, p.flag)
	if err != nil {
		return nil, err
	}
	values, bad := column.AsNumbers()
	if bad >= 0 {
		return nil, p.table.Fault(bad, column.Name, "%q is not a number, so a formula cannot use it", column.Text(bad)).
			For(p.flag).Fix("Replace it with a number, or leave the cell empty.")
	}
	if p.columns == nil {
		p.firstColumn = column.Name
	}
	p.names = append(p.names, column.Name)
	p.columns = append(p.columns, values)
	return func(row int) float64 { return values[row] }, nil
}

func (p *parser) call(name string, args []term) (term, error) {
	ofOne := map[string]func(float64) float64{
		"sqrt": math.Sqrt, "exp": math.Exp, "ln": math.Log, "log10": math.Log10, "abs": math.Abs,
	}
	ofTwo := map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max}
	if f := ofOne[name]; f != nil && len(args) == 1 {
		return func(row int) float64 { return f(args[0](row)) }, nil
	}
	if f := ofTwo[name]; f != nil && len(args) == 2 {
		return combine(f, args[0], args[1]), nil
	}
	// Excel's log is to base 10 and R's is natural, so neither is guessed.
	return nil, problem.New("the formula %s uses %q in a way that Quadrat does not know", p.text, name).For(p.flag).
		Fix("Use sqrt, exp, abs, ln (the natural logarithm) or log10 of one value, or min or max of two.")
}

func combine(f func(a, b float64) float64, left, right term) term {
	return func(row int) float64 { return f(left(row), right(row)) }
}

// Columns names those that a formula uses, once Apply has accepted it.
func Columns(table *frame.Frame, text string) []string {
	p := &parser{table: table, text: text}
	if _, err := p.whole(); err != nil {
		return nil
	}
	return p.names
}
