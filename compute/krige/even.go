package krige

const (
	// A pair adds 1 to a tally above countShift bits, and the square of u's leading squaredBits below them.
	squaredBits = 13
	countShift  = placeBits
	// mostTallied pairs fit a tally's integers.
	mostTallied = 1<<(64-placeBits) - 1
)

// tallies are a histogram of pairs that all have one weight, as a total's do. Then a bin is two integers,
// which one instruction adds: the sum of the squared distances' bits, and the count with Σu². The first bin
// is for pairs that are together.
type tallies [1 + octaves<<binBits][2]uint64

// withinEven is within for a cloud whose weights are equal, in two thirds of the time.
func (h *histogram) withinEven(c cloud) {
	t, pairs := new(tallies), 0
	for i := range c.b {
		if pairs += i; pairs > mostTallied {
			h.absorb(t, c.b[0]*c.b[0])
			pairs = i
		}
		tallyPairs(t, c.x[:i], c.y[:i], c.x[i], c.y[i])
	}
	h.absorb(t, c.b[0]*c.b[0])
}

// absorb empties tallies into the histogram.
func (h *histogram) absorb(t *tallies, weight float64) {
	h.together += weight * float64(t[0][1]>>countShift)
	for k := range h.bins {
		tally := &t[k+1]
		if tally[1] == 0 {
			continue
		}
		from, count := uint64(k+firstBin)<<placeBits, tally[1]>>countShift
		// The sum of the bits has wrapped round, but what it has over the bin's least has not.
		const steps = 1 << squaredBits
		u := float64(tally[0]-count*from) / (1 << placeBits)
		// Each u lost half a step, on average, before it was squared.
		squares := float64(tally[1]&(1<<countShift-1))/(steps*steps) + u/steps
		_, width := binAt(k)
		bin := &h.bins[k]
		bin[0] += weight * float64(count)
		bin[1] += weight * width * u
		bin[2] += weight * width * width * squares
	}
	clear(t[:])
}
