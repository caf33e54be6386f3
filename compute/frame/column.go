package frame

import (
	"math"
	"slices"
	"strconv"
)

// Missing is the code of a text cell that has no value. A missing number is NaN.
const Missing int32 = -1

// Column is numeric when Values is not nil, and otherwise text: Codes index Levels.
type Column struct {
	Name   string
	Values []float64
	Codes  []int32
	Levels []string
}

// NumberColumn wraps values, NaN where missing.
func NumberColumn(name string, values []float64) *Column {
	if values == nil {
		values = []float64{}
	}
	return &Column{Name: name, Values: values}
}

// TextColumn codes texts in order of first appearance. The empty text is missing.
func TextColumn(name string, texts []string) *Column {
	c := &Column{Name: name, Codes: make([]int32, len(texts))}
	codes := map[string]int32{"": Missing}
	for i, text := range texts {
		if i > 0 && text == texts[i-1] {
			c.Codes[i] = c.Codes[i-1]
			continue
		}
		code, seen := codes[text]
		if !seen {
			code = int32(len(c.Levels))
			codes[text] = code
			c.Levels = append(c.Levels, text)
		}
		c.Codes[i] = code
	}
	return c
}

// IsNumeric tells a column of numbers from one of text.
func (c *Column) IsNumeric() bool { return c.Values != nil }

// Len is the number of rows.
func (c *Column) Len() int { return len(c.Values) + len(c.Codes) }

// IsMissing reports whether row i has no value.
func (c *Column) IsMissing(i int) bool {
	if c.IsNumeric() {
		return math.IsNaN(c.Values[i])
	}
	return c.Codes[i] == Missing
}

// Text is row i at full precision, or "" where missing.
func (c *Column) Text(i int) string {
	switch {
	case c.IsMissing(i):
		return ""
	case c.IsNumeric():
		return FormatNumber(c.Values[i])
	}
	return c.Levels[c.Codes[i]]
}

// FormatNumber writes the shortest text that reads back as v, with an exponent only at the extremes.
func FormatNumber(v float64) string { return string(AppendNumber(make([]byte, 0, 32), v)) }

// AppendNumber adds what FormatNumber gives to a text.
func AppendNumber(text []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case size < 1e15 && v == math.Trunc(v):
		return strconv.AppendInt(text, int64(v), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(text, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, v, 'f', -1, 64)
}

// AsNumbers returns the column as numbers, and the first row whose text is not one, or -1.
func (c *Column) AsNumbers() (values []float64, bad int) {
	if c.IsNumeric() {
		return c.Values, -1
	}
	values = make([]float64, len(c.Codes))
	for i, code := range c.Codes {
		values[i] = math.NaN()
		if code == Missing {
			continue
		}
		v, err := strconv.ParseFloat(c.Levels[code], 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, i
		}
		values[i] = v
	}
	return values, -1
}

// Categories returns the column as text whose levels are just the values present, in ascending
// order: numbers by size, text by its bytes.
func (c *Column) Categories() *Column {
	out := &Column{Name: c.Name, Codes: make([]int32, c.Len())}
	if c.IsNumeric() {
		distinct := slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
		slices.Sort(distinct)
		distinct = slices.Compact(distinct)
		for _, v := range distinct {
			out.Levels = append(out.Levels, FormatNumber(v))
		}
		for i, v := range c.Values {
			out.Codes[i] = Missing
			if at, found := slices.BinarySearch(distinct, v); found {
				out.Codes[i] = int32(at)
			}
		}
		return out
	}
	present := make([]bool, len(c.Levels))
	for _, code := range c.Codes {
		if code != Missing && !present[code] {
			present[code] = true
			out.Levels = append(out.Levels, c.Levels[code])
		}
	}
	slices.Sort(out.Levels)
	out.Levels = slices.Compact(out.Levels)
	sorted := make([]int32, len(c.Levels))
	for code, level := range c.Levels {
		at, _ := slices.BinarySearch(out.Levels, level)
		sorted[code] = int32(at)
	}
	for i, code := range c.Codes {
		out.Codes[i] = Missing
		if code != Missing {
			out.Codes[i] = sorted[code]
		}
	}
	return out
}

// Groups lists the rows at each level of a text column. Rows with no value are in no group.
func (c *Column) Groups() [][]int {
	groups := make([][]int, len(c.Levels))
	for i, code := range c.Codes {
		if code != Missing {
			groups[code] = append(groups[code], i)
		}
	}
	return groups
}

// Renamed shares the column's cells under another name.
func (c *Column) Renamed(name string) *Column {
	renamed := *c
	renamed.Name = name
	return &renamed
}

// Take returns the given rows, in that order. A negative row gives a missing value.
func (c *Column) Take(rows []int) *Column {
	if c.IsNumeric() {
		values := make([]float64, len(rows))
		for k, i := range rows {
			values[k] = math.NaN()
			if i >= 0 {
				values[k] = c.Values[i]
			}
		}
		return NumberColumn(c.Name, values)
	}
	texts := make([]string, len(rows))
	for k, i := range rows {
		if i >= 0 {
			texts[k] = c.Text(i)
		}
	}
	return TextColumn(c.Name, texts)
}
