package thin

import (
	"encoding/binary"
	"math"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
)

// strip is a row of blocks, with each cell's group and size.
type strip struct {
	*Census
	top, rows int
	codes     []byte
	sizes     []float64
	// counts says which codes are those of groups.
	counts [256]bool
	// bands are the first, the groups' and the others that matter, and readers theirs.
	bands   []*raster.Band
	readers []*raster.Reader
	missing map[*raster.Band]int
	// ofByte gives the code of each stored byte, when only the first band matters and it has bytes.
	ofByte *[256]byte
}

func (c *Census) newStrip(missing map[*raster.Band]int) *strip {
	s := &strip{Census: c, codes: make([]byte, c.side*c.Columns), missing: missing}
	s.bands = append(append([]*raster.Band{c.Bands[0]}, c.GroupBy...), c.Needed...)
	if c.Size != nil {
		s.bands, s.sizes = append(s.bands, c.Size), make([]float64, len(s.codes))
	}
	values, readers := c.Bands[0].ByteValues(), map[*raster.Band]*raster.Reader{}
	for _, b := range s.bands {
		if readers[b] == nil {
			readers[b] = c.Reader(b)
		}
		s.readers = append(s.readers, readers[b])
	}
	if values != nil && len(readers) == 1 && c.Size == nil {
		s.ofByte = new([256]byte)
	}
	for code := range s.counts {
		switch s.counts[code] = code > 0; {
		case s.ofByte != nil && c.GroupBy != nil:
			s.counts[code] = !math.IsNaN(values[code])
		case s.ofByte != nil && !math.IsNaN(values[code]):
			s.ofByte[code] = 1
		}
	}
	return s
}

func (s *strip) weight(row, column int) float64 {
	if s.sizes == nil {
		return s.Measures[s.top+row]
	}
	return float64(s.Measures[s.top+row] * s.sizes[row*s.Columns+column])
}

func (s *strip) read(top int) error {
	s.top, s.rows = top, min(s.side, s.Rows-top)
	for row := range s.rows {
		if s.ofByte == nil {
			if err := s.encode(row); err != nil {
				return err
			}
			continue
		}
		stored, err := s.readers[0].Stored(top + row)
		if err != nil {
			return err
		}
		codes := s.codes[row*s.Columns:][:len(stored)]
		if s.GroupBy != nil {
			copy(codes, stored)
			continue
		}
		for i, b := range stored {
			codes[i] = s.ofByte[b]
		}
	}
	return nil
}

// encode numbers the combinations in one row, with 0 for a cell that is in no group.
func (s *strip) encode(row int) (err error) {
	values := make([][]float64, len(s.readers))
	for k, reader := range s.readers {
		if values[k], err = reader.Row(s.top + row); err != nil {
			return err
		}
	}
	var key []byte
	codes, groups := s.codes[row*s.Columns:][:s.Columns], values[1:1+len(s.GroupBy)]
cells:
	for i := range codes {
		codes[i] = 0
		same := i > 0 && codes[i-1] != 0
		for k, band := range values {
			if math.IsNaN(band[i]) {
				if k > 0 {
					s.missing[s.bands[k]]++
				}
				continue cells
			}
		}
		for _, band := range groups {
			same = same && band[i] == band[i-1]
		}
		if same {
			codes[i] = codes[i-1]
		} else {
			key = key[:0]
			for _, band := range groups {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(band[i]+0))
			}
			if codes[i] = s.numbered[string(key)]; codes[i] == 0 {
				if len(s.numbered) == math.MaxUint8 {
					return ErrTooManyGroups
				}
				codes[i] = byte(len(s.numbered) + 1)
				s.numbered[string(key)] = codes[i]
			}
		}
		if s.sizes == nil {
			continue
		}
		if s.sizes[row*s.Columns+i] = values[len(values)-1][i]; s.sizes[row*s.Columns+i] < 0 {
			return problem.New("the size is %s in row %d, column %d of the raster", words.Number(s.sizes[row*s.Columns+i]), s.top+row+1, i+1).
				For("aux").Fix("Keep only the cells with a size of zero or more, or choose another column.")
		}
	}
	return nil
}
