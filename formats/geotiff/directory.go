package geotiff

import (
	"encoding/binary"
	"math"
	"strings"

	"quadrat/formats/intake"
)

// The tags of TIFF 6.0, GeoTIFF 1.1 and GDAL that are read or written.
const (
	tagSubfile        = 254
	tagWidth          = 256
	tagHeight         = 257
	tagBits           = 258
	tagCompression    = 259
	tagPhotometric    = 262
	tagFillOrder      = 266
	tagStripOffsets   = 273
	tagOrientation    = 274
	tagSamples        = 277
	tagStripRows      = 278
	tagStripBytes     = 279
	tagPlanar         = 284
	tagPredictor      = 317
	tagPalette        = 320
	tagTileWidth      = 322
	tagTileHeight     = 323
	tagTileOffsets    = 324
	tagTileBytes      = 325
	tagExtraSamples   = 338
	tagSampleFormat   = 339
	tagJPEGTables     = 347
	tagPixelScale     = 33550
	tagTiepoints      = 33922
	tagTransformation = 34264
	tagGeoKeys        = 34735
	tagGeoNumbers     = 34736
	tagGeoTexts       = 34737
	tagMetadata       = 42112
	tagNoData         = 42113
)

// The types of a tag's values.
const (
	asText   = 2
	asShort  = 3
	asLong   = 4
	asDouble = 12
)

// valueSizes is the length of a value of each type, or 0 for one that is not needed.
var valueSizes = [...]uint64{1: 1, asText: 1, asShort: 2, asLong: 4, 7: 1, asDouble: 8, 16: 8}

type entry struct {
	kind uint16
	data []byte
}

// directory is the tags of one image in a file.
type directory struct {
	order   binary.ByteOrder
	entries map[uint16]entry
}

// mostDirectories is room for an image, its mask and the overviews of both.
const mostDirectories = 64

func readDirectories(file []byte) ([]directory, error) {
	cutShort := intake.Damaged("the TIFF's list of contents is incomplete")
	if len(file) < 16 {
		return nil, cutShort
	}
	var order binary.ByteOrder = binary.LittleEndian
	if file[0] == 'M' {
		order = binary.BigEndian
	}
	// BigTIFF has eight bytes for each offset and count.
	word, countSize, size := uint64(4), uint64(2), uint64(len(file))
	if order.Uint16(file[2:]) == 43 {
		word, countSize = 8, 8
	}
	var all []directory
	for at := unsigned(order, file[word:2*word]); at != 0 && len(all) < mostDirectories; {
		entrySize := 4 + 2*word
		if at > size-countSize-word || unsigned(order, file[at:at+countSize]) > min(4096, (size-at-countSize-word)/entrySize) {
			break
		}
		d, count := directory{order, map[uint16]entry{}}, unsigned(order, file[at:at+countSize])
		for at += countSize; count > 0; count, at = count-1, at+entrySize {
			kind, n, start := order.Uint16(file[at+2:]), unsigned(order, file[at+4:at+4+word]), at+4+word
			if int(kind) >= len(valueSizes) || valueSizes[kind] == 0 {
				continue
			}
			length := min(n, size) * valueSizes[kind]
			if length > word {
				start = unsigned(order, file[start:start+word])
			}
			if start > size || length > size-start {
				return nil, cutShort
			}
			d.entries[order.Uint16(file[at:])] = entry{kind, file[start : start+length]}
		}
		all, at = append(all, d), unsigned(order, file[at:at+word])
	}
	if all == nil {
		return nil, cutShort
	}
	return all, nil
}

func unsigned(order binary.ByteOrder, data []byte) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(order.Uint16(data))
	case 4:
		return uint64(order.Uint32(data))
	}
	return order.Uint64(data)
}

func (d directory) count(tag uint16) int {
	e := d.entries[tag]
	return len(e.data) / int(max(1, valueSizes[e.kind]))
}

// at is a tag's kth value as a whole number, held to a size at which sums cannot overflow.
func (d directory) at(tag uint16, k int) int {
	e := d.entries[tag]
	size := int(valueSizes[e.kind])
	return int(min(unsigned(d.order, e.data[k*size:][:size]), 1<<40))
}

// whole is a tag's first value, or otherwise if it is absent.
func (d directory) whole(tag uint16, otherwise int) int {
	if d.count(tag) == 0 {
		return otherwise
	}
	return d.at(tag, 0)
}

func (d directory) doubles(tag uint16) (values []float64) {
	if e := d.entries[tag]; e.kind == asDouble {
		for k := range d.count(tag) {
			values = append(values, math.Float64frombits(d.order.Uint64(e.data[8*k:])))
		}
	}
	return values
}

func (d directory) text(tag uint16) string {
	return strings.TrimRight(string(d.entries[tag].data), "\x00")
}
