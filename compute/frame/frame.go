// Package frame holds tables as columns of numbers and codes, with an optional geometry per row.
// Sampling frames, survey files and result tables are all frames. A frame is never changed once
// built, so frames may share columns and goroutines may share frames.
package frame

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
)

// Frame is a table whose rows may have a place.
type Frame struct {
	// Name is the file's name for a frame that was read, and the table's name for a result.
	Name    string
	Columns []*Column
	// Geometry has one feature per row, or is nil.
	Geometry *Geometry
	// SourceRows numbers each row as the user's own program shows it. When nil, rows count from 1.
	SourceRows []int32
	// Raster is set for a grid of cells that are not listed as rows: see OfRaster.
	Raster *raster.Raster
}

// New returns a table without geometry.
func New(name string, columns ...*Column) *Frame { return &Frame{Name: name, Columns: columns} }

// Len is the number of rows.
func (f *Frame) Len() int {
	switch {
	case f.Geometry != nil:
		return f.Geometry.Len()
	case len(f.Columns) > 0:
		return f.Columns[0].Len()
	}
	return 0
}

// SourceRow is the number by which the user knows row i.
func (f *Frame) SourceRow(i int) int {
	if f.SourceRows == nil {
		return i + 1
	}
	return int(f.SourceRows[i])
}

// Names lists the columns.
func (f *Frame) Names() []string {
	names := make([]string, len(f.Columns))
	for i, c := range f.Columns {
		names[i] = c.Name
	}
	return names
}

// Find returns the column with the first of the names that the frame has, or nil. An exact match
// wins over one that ignores letter case, and that over one that ignores spaces, _ and - too.
func (f *Frame) Find(names ...string) *Column {
	for _, name := range names {
		for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold, sameLetters} {
			for _, c := range f.Columns {
				if same(c.Name, name) {
					return c
				}
			}
		}
	}
	return nil
}

// UnusedName is the name, with a number after it if Find would take it for a column of these frames.
func UnusedName(name string, frames ...*Frame) string {
	unused := name
	for k := 2; slices.ContainsFunc(frames, func(f *Frame) bool { return f.Find(unused) != nil }); k++ {
		unused = name + "_" + strconv.Itoa(k)
	}
	return unused
}

func sameLetters(a, b string) bool {
	letters := func(r rune) rune {
		if r == ' ' || r == '_' || r == '-' {
			return -1
		}
		return r
	}
	return strings.EqualFold(strings.Map(letters, a), strings.Map(letters, b))
}

// Column returns the column that the setting flag names, or an error listing those there are.
func (f *Frame) Column(name, flag string) (*Column, error) {
	if c := f.Find(name); c != nil {
		return c, nil
	}
	return nil, problem.New("there is no column %q", name).In(f.Name).For(flag).
		Fix("Choose one of " + words.Quoted(f.Names()) + ".")
}

// Numbers returns a column's values, NaN where missing. It refuses a column that holds any text,
// naming the first such row.
func (f *Frame) Numbers(name, flag string) ([]float64, error) {
	c, err := f.Column(name, flag)
	if err != nil {
		return nil, err
	}
	values, bad := c.AsNumbers()
	if bad >= 0 {
		return nil, f.Fault(bad, c.Name, "%q is not a number", c.Text(bad)).For(flag).
			Fix("Replace it with a number, leave the cell empty, or choose another column.")
	}
	return values, nil
}

// Fault starts an error about row i of a column.
func (f *Frame) Fault(i int, column, format string, args ...any) *problem.Error {
	return problem.New(format, args...).In(f.Name).At(f.SourceRow(i), column)
}

// Take returns the given rows, in that order.
func (f *Frame) Take(rows []int) *Frame {
	taken := &Frame{Name: f.Name, SourceRows: make([]int32, len(rows))}
	for k, i := range rows {
		taken.SourceRows[k] = int32(f.SourceRow(i))
	}
	for _, c := range f.Columns {
		taken.Columns = append(taken.Columns, c.Take(rows))
	}
	if f.Geometry != nil {
		taken.Geometry = f.Geometry.Take(rows)
	}
	return taken
}

// With returns the frame with the columns added at the end, or put in place of their namesakes.
func (f *Frame) With(columns ...*Column) *Frame {
	wider := *f
	wider.Columns = append([]*Column(nil), f.Columns...)
next:
	for _, c := range columns {
		for i, old := range wider.Columns {
			if old.Name == c.Name {
				wider.Columns[i] = c
				continue next
			}
		}
		wider.Columns = append(wider.Columns, c)
	}
	return &wider
}
