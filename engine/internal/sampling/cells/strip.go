package cells

import (
	"encoding/binary"
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
)

// strip is a row of blocks, with each cell's group and size. One of its blocks is the present one.
type strip struct {
	*Census
	top, rows, left, right int
	// even is whether the block's cells all weigh 1 and bytes tell their groups apart.
	even     bool
	keptHere map[raster.Cell]bool
	// bytes has the low byte of each code. codes is nil where stored serves.
	bytes []byte
	codes []uint16
	sizes []float64
	// bands are the first, the groups' and the others that matter, and readers theirs.
	bands   []*raster.Band
	readers []*raster.Reader
	summed  *raster.Reader
	// stored gives the value of each stored byte, when only the first band matters and it has bytes.
	stored []float64
	// whole has the codes of small whole numbers, which spares most lookups when one band makes the groups.
	whole []uint16
}

func (c *Census) newStrip() *strip {
	s := &strip{Census: c, bytes: make([]byte, c.side*c.Columns)}
	s.bands = slices.Concat(c.Bands[:1], c.GroupBy, c.Needed)
	if c.Size != nil {
		s.bands, s.sizes = append(s.bands, c.Size), make([]float64, len(s.bytes))
	}
	readers := map[*raster.Band]*raster.Reader{}
	readerOf := func(b *raster.Band) *raster.Reader {
		if readers[b] == nil {
			readers[b] = c.Reader(b)
		}
		return readers[b]
	}
	for _, b := range s.bands {
		s.readers = append(s.readers, readerOf(b))
	}
	if c.Summed != nil {
		s.summed = readerOf(c.Summed)
	} else if len(readers) == 1 && c.Size == nil {
		s.stored = c.Bands[0].ByteValues()
	}
	if s.stored == nil {
		s.codes = make([]uint16, len(s.bytes))
	}
	if s.stored == nil && len(c.GroupBy) == 1 {
		s.whole = make([]uint16, 1<<16)
	}
	return s
}

func (s *strip) enter(left int) {
	s.left, s.right, s.keptHere = left, min(left+s.side, s.Columns), s.kept[raster.Cell{Column: left, Row: s.top}]
	s.even = s.counted && s.keptHere == nil && len(s.numbered) <= math.MaxUint8
}

func (s *strip) code(row, column int) int {
	if s.codes == nil {
		return int(s.bytes[row*s.Columns+column])
	}
	return int(s.codes[row*s.Columns+column])
}

// group is nil for the code of cells that are in none.
func (s *strip) group(code int) *Group {
	if s.byCode[code] == nil && s.stored != nil {
		if s.GroupBy == nil && code == 1 || s.GroupBy != nil && !math.IsNaN(s.stored[code]) {
			s.newGroup(code, slices.Repeat(s.stored[code:code+1], len(s.GroupBy)))
		}
	}
	return s.byCode[code]
}

// runEnd is the column after the last that is in all ways like this one.
func (s *strip) runEnd(row, column int) int {
	code, end := s.code(row, column), column+1
	for s.sizes == nil && s.keptHere == nil && end < s.right && s.code(row, end) == code {
		end++
	}
	return end
}

func (s *strip) weight(row, column int) float64 {
	if s.sizes == nil {
		return s.Measures[s.top+row]
	}
	return float64(s.Measures[s.top+row] * s.sizes[row*s.Columns+column])
}

func (s *strip) read(top int) error {
	s.top, s.rows = top, min(s.side, s.Rows-top)
	var valid [256]byte
	for code, v := range s.stored {
		if !math.IsNaN(v) {
			valid[code] = 1
		}
	}
	for row := range s.rows {
		if s.stored == nil {
			if err := s.encode(row); err != nil {
				return err
			}
			continue
		}
		stored, err := s.readers[0].Stored(top + row)
		if err != nil {
			return err
		}
		codes := s.bytes[row*s.Columns:][:len(stored)]
		if s.GroupBy != nil {
			copy(codes, stored)
			continue
		}
		for i, b := range stored {
			codes[i] = valid[b]
		}
	}
	return nil
}

// encode numbers the combinations in one row, with 0 for a cell that is in no group.
func (s *strip) encode(row int) (err error) {
	values := make([][]float64, len(s.readers))
	for k, reader := range s.readers {
		if first := slices.Index(s.readers, reader); first < k {
			values[k] = values[first]
		} else if values[k], err = reader.Row(s.top + row); err != nil {
			return err
		}
	}
	codes, bytes, groups := s.codes[row*s.Columns:][:s.Columns], s.bytes[row*s.Columns:][:s.Columns], values[1:1+len(s.GroupBy)]
	for i := range codes {
		codes[i] = 1
	}
	for k, band := range values {
		missing := 0
		for i, v := range band {
			if math.IsNaN(v) {
				missing, codes[i] = missing+int(codes[i]), 0
			}
		}
		if k > 0 {
			s.Missing[s.bands[k]] += missing
		}
	}
	for i, code := range codes {
		same := i > 0 && codes[i-1] != 0
		for _, band := range groups {
			same = same && band[i] == band[i-1]
		}
		if code != 0 && same {
			code = codes[i-1]
		} else if code != 0 {
			if code = s.number(groups, i); code == 0 {
				return problem.New("there are over %s different strata or classes", words.Int(math.MaxUint16)).
					Fix("Choose a column of classes, or cut its values into classes first.")
			}
		}
		codes[i], bytes[i] = code, byte(code)
	}
	if s.summed != nil {
		summed, err := s.summed.Row(s.top + row)
		for i, v := range summed {
			if codes[i] != 0 && !math.IsNaN(v) {
				s.byCode[codes[i]].observe(v, s.Measures[s.top+row])
			}
		}
		return err
	}
	return s.takeSizes(row, values[len(values)-1], codes)
}

// number is the code of a column's combination of values, or 0 if there are no more.
func (s *strip) number(groups [][]float64, column int) uint16 {
	var known *uint16
	if s.whole != nil {
		if v := groups[0][column]; v >= 0 && v < 1<<16 && v == float64(int(v)) {
			if known = &s.whole[int(v)]; *known != 0 {
				return *known
			}
		}
	}
	key := make([]byte, 0, 32)
	for _, band := range groups {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(band[column]+0))
	}
	code := s.numbered[string(key)]
	if code == 0 && len(s.numbered) < math.MaxUint16 {
		var values []float64
		for _, band := range groups {
			values = append(values, band[column])
		}
		code = uint16(len(s.numbered) + 1)
		s.numbered[string(key)] = code
		s.newGroup(int(code), values)
	}
	if known != nil {
		*known = code
	}
	return code
}

func (s *strip) takeSizes(row int, sizes []float64, codes []uint16) error {
	if s.sizes == nil {
		return nil
	}
	copy(s.sizes[row*s.Columns:], sizes)
	for i, size := range sizes {
		if size < 0 && codes[i] != 0 {
			return problem.New("the size is %s in row %d, column %d of the raster", words.Number(size), s.top+row+1, i+1).
				For("aux").Fix("Keep only the cells with a size of zero or more, or choose another column.")
		}
	}
	return nil
}
