package frame

import "math"

// Cell is one named value of a row.
type Cell struct {
	column  string
	text    string
	number  float64
	numeric bool
}

// Number is a numeric cell. NaN leaves it empty.
func Number(column string, v float64) Cell { return Cell{column: column, number: v, numeric: true} }

// Int is a numeric cell that holds a count.
func Int(column string, n int) Cell { return Number(column, float64(n)) }

// Text is a text cell.
func Text(column, text string) Cell { return Cell{column: column, text: text} }

// Builder makes a result table row by row. Columns stand in order of first use, each keeps the type
// of its first cell, and a row that leaves one out has a missing value there.
type Builder struct {
	columns []*builderColumn
	byName  map[string]*builderColumn
	rows    int
}

type builderColumn struct {
	first   Cell
	numbers []float64
	texts   []string
}

// Row adds one row.
func (b *Builder) Row(cells ...Cell) {
	if b.byName == nil {
		b.byName = map[string]*builderColumn{}
	}
	for _, cell := range cells {
		c := b.byName[cell.column]
		if c == nil {
			c = &builderColumn{first: cell}
			b.byName[cell.column] = c
			b.columns = append(b.columns, c)
		}
		c.pad(b.rows + 1)
		if c.first.numeric {
			c.numbers[b.rows] = cell.number
		} else {
			c.texts[b.rows] = cell.text
		}
	}
	b.rows++
}

// Len is the number of rows so far.
func (b *Builder) Len() int { return b.rows }

// Frame returns the table.
func (b *Builder) Frame(name string) *Frame {
	f := New(name)
	for _, c := range b.columns {
		c.pad(b.rows)
		if c.first.numeric {
			f.Columns = append(f.Columns, NumberColumn(c.first.column, c.numbers))
		} else {
			f.Columns = append(f.Columns, TextColumn(c.first.column, c.texts))
		}
	}
	return f
}

func (c *builderColumn) pad(rows int) {
	for c.first.numeric && len(c.numbers) < rows {
		c.numbers = append(c.numbers, math.NaN())
	}
	for !c.first.numeric && len(c.texts) < rows {
		c.texts = append(c.texts, "")
	}
}
