package filegdb

import (
	"encoding/binary"
	"math"
	"unicode/utf16"
)

var little = binary.LittleEndian

// cursor reads little-endian values. Once the data runs short it gives zeros.
type cursor struct {
	data  []byte
	short bool
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.data)) {
		c.data, c.short = nil, true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// whole reads an unsigned integer of so many bytes.
func (c *cursor) whole(size uint64) (v uint64) {
	for k, b := range c.take(size) {
		v |= uint64(b) << (8 * k)
	}
	return v
}

func (c *cursor) double() float64 { return math.Float64frombits(c.whole(8)) }

// varying reads an unsigned integer of seven bits to a byte.
func (c *cursor) varying() uint64 {
	v, n := binary.Uvarint(c.data)
	if n <= 0 {
		c.data, c.short = nil, true
		return 0
	}
	c.data = c.data[n:]
	return v
}

// signed is varying with the first byte's seventh bit as the sign.
func (c *cursor) signed() int64 {
	v := c.varying()
	size := int64(v>>7<<6 | v&0x3f)
	if v&0x40 != 0 {
		return -size
	}
	return size
}

// count reads the length of a list whose items take at least a byte each.
func (c *cursor) count() int {
	n := c.varying()
	if n > uint64(len(c.data)) {
		c.data, c.short = nil, true
		return 0
	}
	return int(n)
}

func wideText(data []byte) string {
	units := make([]uint16, len(data)/2)
	for k := range units {
		units[k] = little.Uint16(data[2*k:])
	}
	return string(utf16.Decode(units))
}
