package design

import (
	"math/bits"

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

// sort is stable.
func (c curve) sort() {
	c.radixSort(curve{make([]uint64, len(c.keys)), make([]int32, len(c.keys))}, keyBits)
	c.insertionSort()
}

func (c curve) slice(lo, hi int) curve { return curve{c.keys[lo:hi], c.rows[lo:hi]} }

// shortRun is the most units that are left to insertionSort in any order.
const shortRun = 32

// radixSort orders keys that differ only in so many last bits, but for short runs. It takes as many
// leading bits at a time as would part evenly spread units.
func (c curve) radixSort(spare curve, length int) {
	if len(c.keys) <= shortRun || length == 0 {
		return
	}
	width := min(bits.Len(uint(len(c.keys))), 16, length)
	if len(c.keys) > 1<<18 {
		// Two passes with few digits each stay within the processor's cache.
		width = min(10, length)
	}
	shift, mask, next := uint(length-width)&63, uint64(1)<<width-1, make([]int32, 1<<width)
	copy(spare.keys, c.keys)
	copy(spare.rows, c.rows)
	for _, key := range c.keys {
		next[key>>shift&mask]++
	}
	start := int32(0)
	for digit, count := range next {
		next[digit], start = start, start+count
	}
	for i, key := range spare.keys {
		at := next[key>>shift&mask]
		c.keys[at], c.rows[at], next[key>>shift&mask] = key, spare.rows[i], at+1
	}
	start = 0
	for _, end := range next {
		if end-start > shortRun {
			c.slice(int(start), int(end)).radixSort(spare.slice(int(start), int(end)), length-width)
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
			bounds[q] = from + countBelow(c.keys[from:hi], (c.keys[lo]>>shift&^3|uint64(q))<<shift)
		} else {
			bounds[q] = lo + q*(hi-lo)/4
		}
	}
	return bounds
}

// countBelow is a binary search that the processor need not guess its way through.
func countBelow(keys []uint64, limit uint64) int {
	count := 0
	for n := len(keys); n > 0; n /= 2 {
		below := int(int64(keys[count+n/2]-limit) >> 63)
		count += (n - n/2) & below
	}
	return count
}
