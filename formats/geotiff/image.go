package geotiff

import (
	"encoding/binary"
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
	"quadrat/formats/intake"
)

// The limits on a raster. Its cells are never all in memory, but a strip or a row of tiles is.
const (
	mostSide        = 500_000
	mostCells       = 4_000_000_000
	mostBands       = 256
	mostStripeBytes = 512 << 20
	// mostRatio is how many times its own size a file may take for a stripe of every band, beyond that.
	mostRatio = 10_000
)

// The values of tagSampleFormat.
const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
)

const exportAgain = "Export it from your GIS as a GeoTIFF with deflate or LZW compression."

// image is how a directory's cells lie in the file: in chunks, which are strips or tiles.
type image struct {
	directory
	file                   []byte
	columns, rows, bands   int
	bits, format           int
	kind                   raster.Type
	compression, predictor int
	chunkWidth, chunkRows  int
	// across and down count a band's chunks, and interleaved the bands in each.
	across, down, interleaved int
	offsets, lengths          uint16
	decoded                   decoded
}

func unreadable(format string, args ...any) *problem.Error {
	fault := problem.New(format, args...).Fix(exportAgain)
	fault.Cause += ", which cannot be read"
	return fault
}

func readImage(file []byte, d directory) (*image, error) {
	m := &image{
		directory: d, file: file, columns: d.whole(tagWidth, 0), rows: d.whole(tagHeight, 0), bands: d.whole(tagSamples, 1),
		bits: d.whole(tagBits, 1), format: d.whole(tagSampleFormat, formatUnsigned),
		compression: d.whole(tagCompression, uncompressed), predictor: d.whole(tagPredictor, 1),
		offsets: tagTileOffsets, lengths: tagTileBytes, chunkWidth: d.whole(tagTileWidth, 0), chunkRows: d.whole(tagTileHeight, 0),
	}
	if d.count(tagTileWidth) == 0 {
		m.offsets, m.lengths = tagStripOffsets, tagStripBytes
		m.chunkWidth, m.chunkRows = m.columns, min(m.rows, d.whole(tagStripRows, m.rows))
	}
	if m.interleaved = m.bands; d.whole(tagPlanar, 1) == 2 {
		m.interleaved = 1
	}
	if m.compression == uncompressed || m.compression == packBits || m.compression == jpegCompression {
		m.predictor = 1
	}
	for _, check := range []func() error{m.checkEncoding, m.chooseType, m.checkSize, m.checkChunks} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *image) checkEncoding() error {
	switch photometric := m.whole(tagPhotometric, 1); {
	case m.compression == jpegCompression && (m.bits != 8 || m.interleaved == 2 || m.interleaved > 4):
		return unreadable("the TIFF has JPEG compression on %s of %d bits", words.Count(m.interleaved, "band"), m.bits)
	case m.compression != jpegCompression && unpackers[m.compression] == nil:
		return unreadable("the TIFF has %s compression", compressionName(m.compression))
	case photometric > 4 && (photometric != lumaAndChroma || m.compression != jpegCompression || m.interleaved != 3):
		return unreadable("the TIFF's colours are CMYK, YCbCr or Lab")
	case m.whole(tagFillOrder, 1) != 1:
		return unreadable("the TIFF's bits are in reversed order")
	case m.whole(tagOrientation, 1) != 1:
		return unreadable("the TIFF is stored turned or mirrored")
	case m.predictor != 1 && (m.predictor != 2 || !m.wholeBytes()) && (m.predictor != 3 || m.format != formatFloat):
		return unreadable("the TIFF has predictor %d on %d-bit cells", m.predictor, m.bits)
	}
	for _, tag := range []uint16{tagBits, tagSampleFormat} {
		for k := range m.count(tag) {
			if m.at(tag, k) != m.at(tag, 0) {
				return unreadable("the TIFF's bands differ in type")
			}
		}
	}
	return nil
}

func (m *image) wholeBytes() bool { return m.bits == 8 || m.bits == 16 || m.bits == 32 || m.bits == 64 }

func (m *image) chooseType() error {
	switch {
	case m.format == 5 || m.format == 6:
		return problem.New("the TIFF holds complex numbers, which cannot be read").Fix("Export their amplitude or their real part.")
	case m.bits == 64 && m.format >= formatUnsigned && m.format <= formatFloat:
		m.kind = raster.Float64
	case m.bits == 32 && m.format == formatFloat:
		m.kind = raster.Float32
	case m.format == formatSigned && m.wholeBytes():
		m.kind = map[int]raster.Type{8: raster.Int8, 16: raster.Int16, 32: raster.Int32}[m.bits]
	case m.format == formatUnsigned && m.bits >= 1 && m.bits <= 32 && m.bits != 24:
		m.kind = [...]raster.Type{raster.Uint8, raster.Uint16, raster.Uint32, raster.Uint32}[(m.bits-1)/8]
	default:
		kind := map[int]string{formatUnsigned: "integers", formatSigned: "signed integers", formatFloat: "floats"}[m.format]
		if kind == "" {
			kind = "cells of no stated type"
		}
		return problem.New("the TIFF holds %d-bit %s, which cannot be read", m.bits, kind).Fix("Export it as 32-bit integers or floats.")
	}
	return nil
}

func (m *image) checkSize() error {
	const clip = "Clip it to the study area, or make its cells larger."
	switch {
	case min(m.columns, m.rows, m.bands, m.chunkWidth, m.chunkRows) < 1:
		return intake.Damaged("the TIFF gives no size for its image, strips or tiles")
	case max(m.columns, m.rows, m.chunkWidth, m.chunkRows) > mostSide || m.columns*m.rows > mostCells:
		return problem.New("a raster of %s by %s cells is over the limit of %s a side and %s in all",
			words.Int(m.columns), words.Int(m.rows), words.Int(mostSide), words.Int(mostCells)).Fix(clip)
	case m.bands > mostBands:
		return problem.New("the raster is over the limit of %d bands", mostBands).Fix("Export only the bands that you need.")
	}
	m.across, m.down = (m.columns+m.chunkWidth-1)/m.chunkWidth, (m.rows+m.chunkRows-1)/m.chunkRows
	stripe := m.across * m.chunkWidth * m.chunkRows * m.kind.Size()
	switch {
	case stripe*m.interleaved > mostStripeBytes:
		return problem.New("a strip or a row of tiles is over the limit of %d MB", mostStripeBytes>>20).
			Fix("Export it as a tiled GeoTIFF.")
	case stripe*m.bands > mostStripeBytes+mostRatio*len(m.file):
		return problem.New("a strip or a row of tiles is over the limit of %d MB in all bands", mostStripeBytes>>20).
			Fix("Export only the bands that you need.")
	}
	return nil
}

func (m *image) checkChunks() error {
	chunks := m.across * m.down * m.bands / m.interleaved
	if m.count(m.offsets) < chunks || m.count(m.lengths) < chunks {
		return intake.Damaged("the TIFF lists too few strips or tiles for its size")
	}
	for k := range chunks {
		if m.at(m.offsets, k)+m.at(m.lengths, k) > len(m.file) {
			return intake.Damaged("some of the TIFF's cells lie beyond its end")
		}
		// A sparse file leaves a chunk out. One that is there cannot be smaller than its compression allows.
		rows := min(m.chunkRows, m.rows-k/m.across%m.down*m.chunkRows)
		length := m.at(m.lengths, k)
		if length > 0 && rows*m.chunkWidth*m.interleaved*m.bits/8 > length*bestRatio(m.compression) {
			return intake.Damaged("the TIFF claims %s by %s cells, far more than its %s bytes can hold",
				words.Int(m.columns), words.Int(m.rows), words.Int(len(m.file)))
		}
	}
	return nil
}

// chunk is a strip or tile as it lies in the file. It is empty where a sparse file leaves it out.
func (m *image) chunk(band, stripe, column int) []byte {
	k := (band/m.interleaved*m.down+stripe)*m.across + column
	return m.file[m.at(m.offsets, k):][:m.at(m.lengths, k)]
}

// source is one band of an image.
type source struct {
	*image
	band int
	// blank is a cell of a chunk that is left out.
	blank []byte
	// noData is that of 64-bit integers, or NaN. Their neighbours differ from it by less than floats may.
	noData float64
}

func (m *image) band(k int, noData float64) *raster.Band {
	b := &raster.Band{Type: m.kind, StripeRows: m.chunkRows, Plain: m.compression == uncompressed}
	blank := make([]byte, m.kind.Size())
	if m.kind == raster.Float32 {
		// Files round the extreme of single precision to just beyond it, or give that of double precision.
		if finite := max(-math.MaxFloat32, min(math.MaxFloat32, noData)); !math.IsInf(noData, 0) {
			noData = finite
		}
	}
	switch {
	case m.isLong() && noData == math.Floor(noData):
		b.Store(blank, []float64{math.NaN()})
	case b.Type.Holds(noData):
		b.NoData = noData
		b.HasNoData = true
		b.Store(blank, []float64{noData})
	case m.format == formatFloat && m.count(tagNoData) > 1:
		b.Store(blank, []float64{math.NaN()})
	}
	b.Source = source{m, k, blank, noData}
	return b
}

// isLong reports whether the cells are 64-bit integers.
func (m *image) isLong() bool { return m.bits == 64 && m.format != formatFloat }

func (m *image) unpack(stripe int, cells, packed []byte) error {
	if m.compression == jpegCompression {
		return m.unpackJPEG(stripe, cells, packed)
	}
	return unpackers[m.compression](cells, packed)
}

func (s source) Read(stripe, left, right int, cells []byte) error {
	size := s.kind.Size()
	rows, rowBytes := len(cells)/size/s.columns, (s.chunkWidth*s.interleaved*s.bits+7)/8
	// Plain strips of one band need no rearranging, so they unpack in place.
	direct, raw := s.chunkWidth == s.columns && s.interleaved == 1 && s.wholeBytes(), cells
	if !direct {
		scratch := scratchOf(rows * rowBytes)
		defer scratches.Put(scratch)
		raw = *scratch
	}
	for column := left / s.chunkWidth; column*s.chunkWidth < right; column++ {
		packed, first := s.chunk(s.band, stripe, column), column*s.chunkWidth
		if len(packed) > 0 && s.unpack(stripe, raw, packed) != nil {
			return intake.Damaged("the cells from row %s, column %s cannot be unpacked", words.Int(stripe*s.chunkRows+1), words.Int(first+1))
		}
		for row := range rows {
			into := cells[(row*s.columns+first)*size:][:min(s.chunkWidth, s.columns-first)*size]
			if len(packed) == 0 {
				for filled := copy(into, s.blank); filled < len(into); filled *= 2 {
					copy(into[filled:], into[:filled])
				}
				continue
			}
			from := raw[row*rowBytes:][:rowBytes]
			if s.restore(from); !direct {
				s.extract(into, from)
			}
			s.widen(into)
		}
	}
	return nil
}

// extract copies the band's cells out of a row of a chunk.
func (s source) extract(into, from []byte) {
	size, own := s.kind.Size(), s.band%s.interleaved
	switch {
	case !s.wholeBytes():
		for i := range len(into) / size {
			first, value := (i*s.interleaved+own)*s.bits, uint32(0)
			for bit := first; bit < first+s.bits; bit++ {
				value = value<<1 | uint32(from[bit/8]>>(7-bit%8)&1)
			}
			for k := range size {
				into[i*size+k] = byte(value >> (8 * k))
			}
		}
	case s.interleaved == 1:
		copy(into, from)
	default:
		for k := range size {
			for i, j := k, own*size+k; i < len(into); i, j = i+size, j+s.interleaved*size {
				into[i] = from[j]
			}
		}
	}
}

// widen turns 64-bit integers into floats, which keep them exactly up to 9e15.
func (s source) widen(cells []byte) {
	if !s.isLong() {
		return
	}
	for cell := range slices.Chunk(cells, 8) {
		stored := binary.LittleEndian.Uint64(cell)
		value := float64(stored)
		if s.format == formatSigned {
			value = float64(int64(stored))
		}
		if value == s.noData {
			value = math.NaN()
		}
		binary.LittleEndian.PutUint64(cell, math.Float64bits(value))
	}
}
