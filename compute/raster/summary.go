package raster

import (
	"cmp"
	"math"
	"slices"
)

// MostClasses is how many distinct values a band may have and still be taken as classes.
const MostClasses = 4096

// Share is the cells that have one value, or any.
type Share struct {
	Value float64
	Cells int
	Area  float64
}

// Summary describes the cells of a band that have a value.
type Summary struct {
	Cells          int
	Area, Min, Max float64
	Sum            float64
	// Shares has each value in ascending order, or is nil if there are over MostClasses.
	Shares []Share
}

// Summarise reads a whole band. areas has the area of a cell in each row. progress may be nil.
func (g Grid) Summarise(b *Band, areas []float64, progress func(fraction float64)) (*Summary, error) {
	s := summariser{Summary: Summary{Min: math.Inf(1), Max: math.Inf(-1)}, shares: map[float64]*Share{}}
	reader, table := g.Reader(b), b.ByteValues()
	for row := range g.Rows {
		if progress != nil && row%256 == 0 {
			progress(float64(row) / float64(g.Rows))
		}
		if err := s.addRow(reader, table, row, areas[row]); err != nil {
			return nil, err
		}
	}
	for _, share := range s.shares {
		s.Shares = append(s.Shares, *share)
	}
	slices.SortFunc(s.Shares, func(a, b Share) int { return cmp.Compare(a.Value, b.Value) })
	return &s.Summary, nil
}

type summariser struct {
	Summary
	shares map[float64]*Share
}

func (s *summariser) addRow(reader *Reader, table []float64, row int, area float64) error {
	if table != nil {
		stored, err := reader.Stored(row)
		for code, count := range histogram(stored) {
			s.add(table[code], int(count), area)
		}
		return err
	}
	values, err := reader.Row(row)
	for start, end := 0, 1; start < len(values); start, end = end, end+1 {
		for end < len(values) && math.Float64bits(values[end]) == math.Float64bits(values[start]) {
			end++
		}
		s.add(values[start], end-start, area)
	}
	return err
}

func (s *summariser) add(value float64, cells int, cellArea float64) {
	if cells == 0 || math.IsNaN(value) {
		return
	}
	area := float64(float64(cells) * cellArea)
	s.Cells, s.Area, s.Min, s.Max = s.Cells+cells, s.Area+area, min(s.Min, value), max(s.Max, value)
	s.Sum += float64(value * float64(cells))
	if s.shares == nil {
		return
	}
	share := s.shares[value]
	if share == nil {
		share = &Share{Value: value}
		if s.shares[value] = share; len(s.shares) > MostClasses {
			s.shares = nil
		}
	}
	share.Cells, share.Area = share.Cells+cells, share.Area+area
}

// ByteValues is the value of each stored byte, or nil if the band's cells are wider.
func (b *Band) ByteValues() []float64 {
	if b.Type.Size() > 1 {
		return nil
	}
	values, stored := make([]float64, 256), make([]byte, 256)
	for code := range stored {
		stored[code] = byte(code)
	}
	b.load(values, stored)
	return values
}

func histogram(stored []byte) (counts [256]int32) {
	for _, code := range stored {
		counts[code]++
	}
	return counts
}

// Classes are the summary's shares if the band holds categories rather than measurements: it has
// names or colours, or a few whole numbers. Otherwise they are nil.
func (s *Summary) Classes(b *Band) []Share {
	const few = 64
	fraction := func(share Share) bool { return share.Value != math.Floor(share.Value) }
	if b.Classes != nil || len(s.Shares) <= few && !slices.ContainsFunc(s.Shares, fraction) {
		return s.Shares
	}
	return nil
}
