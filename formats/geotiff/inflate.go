package geotiff

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"
)

const (
	// quickBits is the longest code that one look in a table reads.
	quickBits   = 10
	longestCode = 15
	endOfBlock  = 256
)

// huffman is a canonical code. An entry of quick is a symbol times 16 plus its length, or 0 for a longer code.
type huffman struct {
	quick  [1 << quickBits]uint16
	counts [longestCode + 1]int
	sorted [288]uint16
}

// build reports whether the lengths make a code.
func (h *huffman) build(lengths []byte) bool {
	h.quick, h.counts = [1 << quickBits]uint16{}, [longestCode + 1]int{}
	for _, length := range lengths {
		h.counts[length]++
	}
	var places, codes [longestCode + 2]int
	for length := 1; length <= longestCode; length++ {
		if places[length+1], codes[length+1] = places[length]+h.counts[length], 2*(codes[length]+h.counts[length]); codes[length+1] > 2<<length {
			return false
		}
	}
	for symbol, length := range lengths {
		if length == 0 {
			continue
		}
		h.sorted[places[length]] = uint16(symbol)
		for k := int(bits.Reverse16(uint16(codes[length])) >> (16 - length)); length <= quickBits && k < len(h.quick); k += 1 << length {
			h.quick[k] = uint16(symbol)<<4 | uint16(length)
		}
		places[length]++
		codes[length]++
	}
	return true
}

// slow reads a code a bit at a time. It gives an entry as in quick, with no valid symbol if there is none.
func (h *huffman) slow(word uint64) uint16 {
	for length, code, first, place := 1, 0, 0, 0; length <= longestCode; length, word = length+1, word>>1 {
		if code |= int(word & 1); code-first < h.counts[length] {
			return h.sorted[place+code-first]<<4 | uint16(length)
		}
		place, first, code = place+h.counts[length], 2*(first+h.counts[length]), 2*code
	}
	return 0xffff
}

// inflater unpacks a zlib stream (RFC 1950 and 1951).
type inflater struct {
	// packed has zeros after its end, so that a word can be read anywhere in it. bit is the next to read.
	packed            []byte
	bit, end          uint
	symbols, distance huffman
}

var inflaters = sync.Pool{New: func() any { return new(inflater) }}

func inflate(cells, packed []byte) error {
	const zlibHeader, padding = 16, 32
	z := inflaters.Get().(*inflater)
	defer inflaters.Put(z)
	z.packed, z.bit, z.end = append(append(z.packed[:0], packed...), make([]byte, padding)...), zlibHeader, 8*uint(len(packed))
	for at, last := 0, false; at < len(cells); {
		if last || z.bit > z.end {
			return errPacked
		}
		last = z.take(1) == 1
		switch kind := z.take(2); {
		case kind == 0:
			at = z.stored(cells, at)
		case kind == 1 && z.fixedCodes(), kind == 2 && z.ownCodes():
			at = z.block(cells, at)
		default:
			return errPacked
		}
		if at < 0 || z.bit > z.end {
			return errPacked
		}
	}
	return nil
}

func (z *inflater) word() uint64 {
	return binary.LittleEndian.Uint64(z.packed[z.bit/8:]) >> (z.bit % 8)
}

func (z *inflater) take(count uint) int {
	value := z.word() & (1<<count - 1)
	z.bit += count
	return int(value)
}

// stored copies a block that is not compressed. Like block, it returns the cells' new length, or -1.
func (z *inflater) stored(cells []byte, at int) int {
	z.bit = (z.bit + 7) &^ 7
	length, check := z.take(16), z.take(16)
	start := z.bit / 8
	if z.bit += 8 * uint(length); length^check != 0xffff || z.bit > z.end {
		return -1
	}
	return at + copy(cells[at:], z.packed[start:z.bit/8])
}

func (z *inflater) fixedCodes() bool {
	run := func(length byte, count int) []byte { return slices.Repeat([]byte{length}, count) }
	return z.symbols.build(slices.Concat(run(8, 144), run(9, 112), run(7, 24), run(8, 8))) && z.distance.build(run(5, 30))
}

func (z *inflater) ownCodes() bool {
	symbols, distances, listed := z.take(5)+257, z.take(5)+1, z.take(4)+4
	var lengths [288 + 32 + 138]byte
	for _, k := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:listed] {
		lengths[k] = byte(z.take(3))
	}
	if !z.symbols.build(lengths[:19]) {
		return false
	}
	count := 0
	for count < symbols+distances && z.bit <= z.end {
		entry := z.symbols.quick[z.word()%(1<<quickBits)]
		z.bit += uint(entry % 16)
		length, times := byte(entry/16), 1
		switch {
		case entry == 0 || length == 16 && count == 0:
			return false
		case length == 16:
			length, times = lengths[count-1], 3+z.take(2)
		case length == 17:
			length, times = 0, 3+z.take(3)
		case length == 18:
			length, times = 0, 11+z.take(7)
		}
		for ; times > 0; times, count = times-1, count+1 {
			lengths[count] = length
		}
	}
	return count == symbols+distances && z.symbols.build(lengths[:symbols]) && z.distance.build(lengths[symbols:count])
}

// A span is a length or a distance: its least value times 16, plus the number of bits that are added to that.
var lengthSpans, distanceSpans = spans(29, 3, 4), spans(30, 1, 2)

// spans come in groups that each have one bit more than the last, after two groups with none.
func spans(count, least, group int) (all [32]uint32) {
	for k := range count {
		extra := max(0, k/group-1)
		all[k], least = uint32(least<<4|extra), least+1<<extra
	}
	if count == 29 {
		all[28] = 258 << 4
	}
	return all
}

func (z *inflater) block(cells []byte, at int) int {
	packed, bit, end, le := z.packed, z.bit, z.end, binary.LittleEndian
	for at < len(cells) && bit <= end {
		// A word holds 57 bits or more, and a whole match takes at most 48.
		word := le.Uint64(packed[bit/8:]) >> (bit % 8)
		entry := z.symbols.quick[word%(1<<quickBits)]
		if entry == 0 {
			entry = z.symbols.slow(word)
		}
		word, bit = word>>(entry%16), bit+uint(entry%16)
		symbol := entry / 16
		if symbol < endOfBlock {
			cells[at] = byte(symbol)
			at++
			continue
		} else if symbol == endOfBlock {
			break
		}
		span := lengthSpans[(symbol-endOfBlock-1)%32]
		length := int(span/16) + int(word&(1<<(span%16)-1))
		word, bit = word>>(span%16), bit+uint(span%16)
		if entry = z.distance.quick[word%(1<<quickBits)]; entry == 0 {
			entry = z.distance.slow(word)
		}
		span = distanceSpans[entry/16%32]
		distance := int(span/16) + int(word>>(entry%16)&(1<<(span%16)-1))
		bit += uint(entry%16) + uint(span%16)
		switch {
		case symbol > 285 || distance == 0 || distance > at:
			return -1
		case at+length+8 > len(cells) || distance < 8 && distance > 1:
			at = repeatBytes(cells, at, distance, length)
		case distance == 1:
			same := uint64(cells[at-1]) * 0x0101010101010101
			for k := 0; k < length; k += 8 {
				le.PutUint64(cells[at+k:], same)
			}
			at += length
		default:
			for k := 0; k < length; k += 8 {
				le.PutUint64(cells[at+k:], le.Uint64(cells[at+k-distance:]))
			}
			at += length
		}
	}
	z.bit = bit
	return at
}
