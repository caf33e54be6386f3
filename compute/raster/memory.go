package raster

// Remembering returns the raster, for one goroutine, with as many bands as fit in so many bytes
// unpacked only once however often they are read.
func (r *Raster) Remembering(bytes int) *Raster {
	kept := &Raster{Grid: r.Grid}
	for _, b := range r.Bands {
		if size := r.Columns * r.Rows * b.Type.Size(); !b.Plain && size <= bytes {
			own := *b
			own.Source, own.Plain = &memory{b.Source, r.Columns, size / r.Rows * b.StripeRows, make([]byte, size), map[int]bool{}}, true
			b, bytes = &own, bytes-size
		}
		kept.Bands = append(kept.Bands, b)
	}
	return kept
}

// memory has one buffer for all stripes, since a browser is slow to give memory a little at a time.
type memory struct {
	source               Source
	columns, stripeBytes int
	cells                []byte
	filled               map[int]bool
}

func (m *memory) stripe(k, length int) ([]byte, error) {
	cells := m.cells[k*m.stripeBytes:][:length]
	if !m.filled[k] {
		if err := m.source.Read(k, 0, m.columns, cells); err != nil {
			return nil, err
		}
		m.filled[k] = true
	}
	return cells, nil
}

func (m *memory) Read(stripe, _, _ int, cells []byte) error {
	kept, err := m.stripe(stripe, len(cells))
	copy(cells, kept)
	return err
}
