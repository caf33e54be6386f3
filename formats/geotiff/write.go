package geotiff

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"encoding/xml"
	"maps"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats/intake"
)

const tileSide = 256

// Write returns a frame's raster, or its rows if they lie on a regular grid, as a tiled and
// deflated GeoTIFF.
func Write(f *frame.Frame) (data []byte, err error) {
	r := f.Raster
	if r == nil {
		if r, err = gridded(f); err != nil {
			return nil, err
		}
	}
	w := &writer{Grid: r.Grid, bands: alike(r), tags: map[uint16]entry{}}
	if f.Geometry != nil {
		w.foreign = f.Geometry.ForeignCRS
	}
	w.out.WriteString("II*\x00\x00\x00\x00\x00")
	for _, b := range w.bands {
		if err := w.writeTiles(b); err != nil {
			return nil, err
		}
	}
	w.describeCells()
	if err := w.describePlace(); err != nil {
		return nil, err
	}
	if err := w.describeBands(); err != nil {
		return nil, err
	}
	return w.finish(), nil
}

// alike gives the bands one type and one no-data value, as a TIFF demands.
func alike(r *raster.Raster) []*raster.Band {
	first, kind, same := r.Bands[0], raster.Float32, true
	for _, b := range r.Bands {
		same = same && b.Type == first.Type && b.HasNoData == first.HasNoData && b.NoData == first.NoData
		if b.Scale != 0 || b.Type.Size() > 2 && b.Type != raster.Float32 {
			kind = raster.Float64
		}
	}
	if same {
		return r.Bands
	}
	var bands []*raster.Band
	for _, b := range r.Bands {
		like := raster.Band{Name: b.Name, Type: kind, Classes: b.Classes, Text: b.Text}
		bands = append(bands, r.Derived(like, b, func(v float64) float64 { return v }))
	}
	return bands
}

type writer struct {
	raster.Grid
	foreign          string
	bands            []*raster.Band
	out              bytes.Buffer
	offsets, lengths []int
	tags             map[uint16]entry
}

func (w *writer) writeTiles(b *raster.Band) error {
	if s, ok := b.Source.(source); ok && s.isAsWritten() {
		for k := range s.across * s.down {
			w.offsets, w.lengths = append(w.offsets, w.out.Len()), append(w.lengths, len(s.chunk(s.band, k/s.across, k%s.across)))
			w.out.Write(s.chunk(s.band, k/s.across, k%s.across))
		}
		return nil
	}
	reader, tileRow := w.Reader(b), tileSide*b.Type.Size()
	tiles := make([]byte, (w.Columns+tileSide-1)/tileSide*tileSide*tileRow)
	packer, _ := zlib.NewWriterLevel(&w.out, 2) // The level is valid, and a buffer takes every write.
	for top := 0; top < w.Rows; top += tileSide {
		clear(tiles)
		for row := range min(tileSide, w.Rows-top) {
			stored, err := reader.Stored(top + row)
			if err != nil {
				return err
			}
			for k := 0; len(stored) > 0; k++ {
				stored = stored[copy(tiles[(k*tileSide+row)*tileRow:][:tileRow], stored):]
			}
		}
		for tile := range slices.Chunk(tiles, tileSide*tileRow) {
			start := w.out.Len()
			packer.Reset(&w.out)
			_, _ = packer.Write(tile)
			_ = packer.Close()
			w.offsets, w.lengths = append(w.offsets, start), append(w.lengths, w.out.Len()-start)
		}
		if err := intake.FileBytes.Check(w.out.Len()); err != nil {
			return err
		}
	}
	return nil
}

// isAsWritten reports whether the tiles can be copied without unpacking them.
func (m *image) isAsWritten() bool {
	return m.compression == deflate && m.predictor == 1 && m.order == binary.LittleEndian && m.interleaved == 1 &&
		m.offsets == tagTileOffsets && m.chunkWidth == tileSide && m.chunkRows == tileSide &&
		m.bits == 8*m.kind.Size() && m.format == formatOf(m.kind)
}

func formatOf(kind raster.Type) int {
	switch kind {
	case raster.Float32, raster.Float64:
		return formatFloat
	case raster.Int8, raster.Int16, raster.Int32:
		return formatSigned
	}
	return formatUnsigned
}

func (w *writer) wholes(tag, kind uint16, values ...int) {
	var data []byte
	for _, v := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(v))[:len(data)+int(valueSizes[kind])]
	}
	w.tags[tag] = entry{kind, data}
}

func (w *writer) doubles(tag uint16, values ...float64) {
	var data []byte
	for _, v := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	w.tags[tag] = entry{asDouble, data}
}

func (w *writer) text(tag uint16, text string) {
	if text != "" {
		w.tags[tag] = entry{asText, []byte(text + "\x00")}
	}
}

func (w *writer) describeCells() {
	first, n := w.bands[0], len(w.bands)
	w.wholes(tagWidth, asLong, w.Columns)
	w.wholes(tagHeight, asLong, w.Rows)
	w.wholes(tagBits, asShort, slices.Repeat([]int{8 * first.Type.Size()}, n)...)
	w.wholes(tagSampleFormat, asShort, slices.Repeat([]int{formatOf(first.Type)}, n)...)
	w.wholes(tagTileOffsets, asLong, w.offsets...)
	w.wholes(tagTileBytes, asLong, w.lengths...)
	for tag, v := range map[uint16]int{
		tagCompression: deflate, tagPhotometric: 1, tagSamples: n, tagPlanar: min(n, 2), tagTileWidth: tileSide, tagTileHeight: tileSide,
	} {
		w.wholes(tag, asShort, v)
	}
	if n > 1 {
		w.wholes(tagExtraSamples, asShort, make([]int, n-1)...)
	}
	if first.HasNoData {
		w.text(tagNoData, strconv.FormatFloat(first.NoData, 'g', 17, 64))
	} else if formatOf(first.Type) == formatFloat {
		w.text(tagNoData, "nan")
	}
	palette := make([]int, 3*256)
	for _, c := range first.Classes {
		if rgb, ok := channels(c.Colour); ok && n == 1 && first.Type == raster.Uint8 && first.Type.Holds(c.Value) {
			for k, level := range rgb {
				palette[256*k+int(c.Value)] = level * paletteScale
			}
		}
	}
	if slices.Max(palette) > 0 {
		w.wholes(tagPhotometric, asShort, 3)
		w.wholes(tagPalette, asShort, palette...)
	}
}

func (w *writer) describePlace() error {
	if t := w.Transform; w.Upright() && t[1] > 0 && t[5] < 0 {
		w.doubles(tagPixelScale, t[1], -t[5], 0)
		w.doubles(tagTiepoints, 0, 0, 0, t[0], t[3], 0)
	} else {
		w.doubles(tagTransformation, t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1)
	}
	keys, text, err := keysOf(w.CRS, w.foreign)
	if keys != nil {
		w.wholes(tagGeoKeys, asShort, keys...)
		w.text(tagGeoTexts, text)
	}
	return err
}

func (w *writer) describeBands() error {
	var meta metadata
	for k, b := range w.bands {
		meta.Items = append(meta.Items, item{Name: "DESCRIPTION", Sample: k, Role: "description", Text: b.Name})
		if b.Scale != 0 {
			meta.Items = append(meta.Items, item{Name: "SCALE", Sample: k, Role: "scale", Text: frame.FormatNumber(b.Scale)},
				item{Name: "OFFSET", Sample: k, Role: "offset", Text: frame.FormatNumber(b.Offset)})
		}
		if _, inPalette := w.tags[tagPalette]; b.Named() || b.Classes != nil && !inPalette {
			meta.Items = append(meta.Items, item{Name: "DEFAULT_RASTER_ATTRIBUTE_TABLE", Sample: k, Role: "rat", Table: tableOf(b.Classes)})
		}
		if b.Text {
			meta.Items = append(meta.Items, item{Name: codesItem, Sample: k, Text: "YES"})
		}
	}
	text, err := xml.Marshal(meta)
	w.text(tagMetadata, string(text))
	return err
}

// finish writes the tags' longer values, then the directory, and points the header at it.
func (w *writer) finish() []byte {
	le, file := binary.LittleEndian, w.out.Bytes()
	list := le.AppendUint16(nil, uint16(len(w.tags)))
	for _, tag := range slices.Sorted(maps.Keys(w.tags)) {
		e := w.tags[tag]
		list = le.AppendUint32(le.AppendUint16(le.AppendUint16(list, tag), e.kind), uint32(len(e.data)/int(valueSizes[e.kind])))
		if len(e.data) <= 4 {
			list = append(append(list, e.data...), make([]byte, 4-len(e.data))...)
			continue
		}
		file = append(file, make([]byte, len(file)%2)...)
		list, file = le.AppendUint32(list, uint32(len(file))), append(file, e.data...)
	}
	file = append(file, make([]byte, len(file)%2)...)
	le.PutUint32(file[4:], uint32(len(file)))
	return append(append(file, list...), 0, 0, 0, 0)
}
