package design

import (
	"math/bits"
	"sort"

	"quadrat/compute/frame"
)

// keyBits is the length of a Morton key: the coordinates' binary digits, interleaved.
const keyBits = 56

// curve lists units in Morton order, in which every cell of a quadtree is one run.
type curve struct {
	keys []uint64
	rows []int32
}

// planeCurve orders points within a square.
func planeCurve(x, y []float64, square frame.Box) curve {
	c := curve{make([]uint64, len(x)), make([]int32, len(x))}
	scale := 0.0
	if square.Width() > 0 {
		scale = (1 << (keyBits / 2)) / square.Width()
	}
	for i := range x {
		c.keys[i] = spreadBits(digits((x[i]-square.MinX)*scale, keyBits/2))<<1 | spreadBits(digits((y[i]-square.MinY)*scale, keyBits/2))
		c.rows[i] = int32(i)
	}
	c.sort()
	return c
}

// digits is v as a whole number of the given number of bits.
func digits(v float64, length int) uint64 { return uint64(min(max(int64(v), 0), 1<<length-1)) }

// spreadBits puts a zero between each two bits of a 32-bit number.
func spreadBits(v uint64) uint64 {
	v = (v | v<<16) & 0x0000ffff0000ffff
	v = (v | v<<8) & 0x00ff00ff00ff00ff
	v = (v | v<<4) & 0x0f0f0f0f0f0f0f0f
	v = (v | v<<2) & 0x3333333333333333
	return (v | v<<1) & 0x5555555555555555
}

func (c curve) sort() {
	c.radixSort(curve{make([]uint64, len(c.keys)), make([]int32, len(c.keys))}, keyBits-8)
}

func (c curve) slice(lo, hi int) curve { return curve{c.keys[lo:hi], c.rows[lo:hi]} }

// radixSort is stable and starts from the leading byte, so it stops as soon as the runs are short.
func (c curve) radixSort(spare curve, shift int) {
	if len(c.keys) <= 40 {
		c.insertionSort()
		return
	}
	var next [256]int
	for _, key := range c.keys {
		next[uint8(key>>shift)]++
	}
	start := 0
	for b, count := range next {
		next[b], start = start, start+count
	}
	for i, key := range c.keys {
		at := &next[uint8(key>>shift)]
		spare.keys[*at], spare.rows[*at] = key, c.rows[i]
		*at++
	}
	copy(c.keys, spare.keys)
	copy(c.rows, spare.rows)
	start = 0
	for _, end := range next {
		if end-start > 1 && shift > 0 {
			c.slice(start, end).radixSort(spare.slice(start, end), shift-8)
		}
		start = end
	}
}

func (c curve) insertionSort() {
	for i := 1; i < len(c.keys); i++ {
		key, row, j := c.keys[i], c.rows[i], i
		for ; j > 0 && c.keys[j-1] > key; j-- {
			c.keys[j], c.rows[j] = c.keys[j-1], c.rows[j-1]
		}
		c.keys[j], c.rows[j] = key, row
	}
}

// quarters returns the bounds of the four cells into which the run from lo to hi first parts. A run
// of repeated points is quartered by position.
func (c curve) quarters(lo, hi int) (bounds [5]int) {
	differ := c.keys[lo] ^ c.keys[hi-1]
	shift := (bits.Len64(differ) - 1) &^ 1
	bounds[0], bounds[4] = lo, hi
	for q := 1; q < 4; q++ {
		if from := bounds[q-1]; differ != 0 {
			bounds[q] = from + sort.Search(hi-from, func(k int) bool { return c.keys[from+k]>>shift&3 >= uint64(q) })
		} else {
			bounds[q] = lo + q*(hi-lo)/4
		}
	}
	return bounds
}
