package geotiff

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// The values of tagCompression.
const (
	uncompressed = 1
	deflate      = 8
	packBits     = 32773
	zstandard    = 50000
)

// unpackers fill cells from the start of a chunk, and fail if it holds too few.
var unpackers = map[int]func(cells, packed []byte) error{
	uncompressed: unpackNothing, 5: unpackLZW, deflate: inflate, 32946: inflate, packBits: unpackRuns, zstandard: unpackZstd,
}

// bestRatio is above the most bytes that one byte of a compression can stand for. A block of zstd
// repeats a byte 131,072 times in 4 bytes, and no other comes near that.
func bestRatio(compression int) int {
	if compression == zstandard {
		return 1 << 15
	}
	return 1 << 12
}

func compressionName(code int) string {
	return cmp.Or(map[int]string{
		2: "CCITT", 3: "CCITT fax", 4: "CCITT fax", 6: "old-style JPEG", 34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA",
		50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
	}[code], "type "+strconv.Itoa(code))
}

var scratches, zstdReaders sync.Pool

func scratchOf(length int) *[]byte {
	scratch, _ := scratches.Get().(*[]byte)
	if scratch == nil {
		scratch = new([]byte)
	}
	*scratch = slices.Grow((*scratch)[:0], length)[:length]
	return scratch
}

func unpackNothing(cells, packed []byte) error {
	if copy(cells, packed) < len(cells) {
		return errPacked
	}
	return nil
}

func unpackZstd(cells, packed []byte) (err error) {
	reader, _ := zstdReaders.Get().(*zstd.Decoder)
	if reader == nil {
		if reader, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20)); err != nil {
			return err
		}
	}
	defer zstdReaders.Put(reader)
	if err = reader.Reset(bytes.NewReader(packed)); err == nil {
		_, err = io.ReadFull(reader, cells)
	}
	return err
}

// unpackRuns reads PackBits: a count n, then n+1 bytes as they are or, if n is negative, one to repeat 1-n times.
func unpackRuns(cells, packed []byte) error {
	for len(cells) > 0 {
		if len(packed) < 2 {
			return errPacked
		}
		switch n := int(int8(packed[0])); {
		case n == -128:
			packed = packed[1:]
		case n < 0:
			run := cells[:min(1-n, len(cells))]
			for i := range run {
				run[i] = packed[1]
			}
			cells, packed = cells[len(run):], packed[2:]
		default:
			end := min(n+2, len(packed))
			cells, packed = cells[copy(cells, packed[1:end]):], packed[end:]
		}
	}
	return nil
}

// restore undoes the byte order and the predictor in one row of a chunk, leaving it little-endian.
func (m *image) restore(row []byte) {
	size := m.bits / 8
	if m.predictor == 3 {
		// Floats are split into planes of bytes, most significant first, and those are differenced.
		accumulate(row, 1, m.interleaved)
		scratch := scratchOf(len(row))
		defer scratches.Put(scratch)
		copy(*scratch, row)
		for k, cells := 0, len(row)/size; k < size; k++ {
			for i, b := range (*scratch)[k*cells:][:cells] {
				row[i*size+size-1-k] = b
			}
		}
		return
	}
	if m.order == binary.BigEndian && m.wholeBytes() && size > 1 {
		for cell := range slices.Chunk(row, size) {
			slices.Reverse(cell)
		}
	}
	if m.predictor == 2 {
		accumulate(row, size, m.interleaved*size)
	}
}

// accumulate adds to each integer of that size the one that starts step bytes before it.
func accumulate(row []byte, size, step int) {
	le := binary.LittleEndian
	if size == 1 {
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
		return
	}
	for i := step; i < len(row); i += size {
		switch size {
		case 2:
			le.PutUint16(row[i:], le.Uint16(row[i:])+le.Uint16(row[i-step:]))
		case 4:
			le.PutUint32(row[i:], le.Uint32(row[i:])+le.Uint32(row[i-step:]))
		default:
			le.PutUint64(row[i:], le.Uint64(row[i:])+le.Uint64(row[i-step:]))
		}
	}
}
