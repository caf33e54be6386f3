package geotiff

import (
	"encoding/binary"
	"errors"
)

// LZW and deflate are unpacked here and not by a library, since a large raster waits on them and
// copying words within the one buffer is quicker than streaming. Tests hold them to the libraries.

var errPacked = errors.New("damaged or cut short")

// unpackLZW follows TIFF 6.0, section 13. Every string of the table has already been written once,
// so an entry is just where and how long.
func unpackLZW(cells, packed []byte) error {
	const clearCode, firstCode, codes = 256, 258, 4096
	var starts, lengths [codes]int32
	var buffer uint64
	at, have, width, next, previous, le := 0, uint(0), uint(9), firstCode, 0, binary.LittleEndian
	for at < len(cells) {
		if have < width && len(packed) >= 4 {
			buffer, have, packed = buffer<<32|uint64(binary.BigEndian.Uint32(packed)), have+32, packed[4:]
		}
		for ; have < width; have, packed = have+8, packed[1:] {
			if len(packed) == 0 {
				return errPacked
			}
			buffer = buffer<<8 | uint64(packed[0])
		}
		have -= width
		code := int(buffer>>(have&63)) & (1<<(width&63) - 1) & (codes - 1)
		if code == clearCode {
			width, next, previous = 9, firstCode, 0
			continue
		}
		if previous > 0 && next < codes {
			starts[next], lengths[next] = int32(at-previous), int32(previous+1)
			if next++; next+1 == 1<<(width&63) && width < 12 {
				width++
			}
		}
		if code < clearCode {
			cells[at], previous = byte(code), 1
			at++
			continue
		} else if code < firstCode || code >= next {
			return errPacked
		}
		from := int(starts[code])
		previous = int(lengths[code])
		if at+previous+8 > len(cells) {
			at = repeatBytes(cells, at, at-from, previous)
			continue
		}
		for k := 0; k < previous; k += 8 {
			le.PutUint64(cells[at+k:], le.Uint64(cells[from+k:]))
		}
		// The newest entry ends with its own first byte, which had not been written.
		cells[at+previous-1] = cells[from+previous-1]
		at += previous
	}
	return nil
}

// repeatBytes continues cells with what lies a distance back, as far as there is room, and returns their new length.
func repeatBytes(cells []byte, at, distance, length int) int {
	for end := min(at+length, len(cells)); at < end; at++ {
		cells[at] = cells[at-distance]
	}
	return at
}
