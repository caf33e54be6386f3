package lzma

import (
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	states           = 12
	distanceContexts = 4
	// certain is a probability of 1.
	certain = 1 << 11
)

// chance is the probability that a bit is 0, less a half, so that its zero value is even odds.
type chance int16

type lengthModel struct {
	choice   [2]chance
	low, mid [8]chance
	high     [256]chance
	prices   [longestMatch + 1]int
}

// coder is the adaptive model and the range coder. While pricing it adds up the cost of what it is
// told to write, and changes nothing.
type coder struct {
	isCopy, isRepeat, isLong  [states]chance
	isOlder                   [3][states]chance
	literals                  [0x300 << literalContext]chance
	slots                     [distanceContexts][64]chance
	nearBits                  [128]chance
	alignBits                 [16]chance
	matchLength, repeatLength lengthModel

	pricing bool
	cost    int
	// costs are −log₂ of each probability, in 64ths of a bit.
	costs [certain]int

	out   []byte
	low   uint64
	width uint32
}

func newCoder(header []byte) *coder {
	c := &coder{out: append(header, 0), width: math.MaxUint32}
	for p := 1; p < certain; p++ {
		c.costs[p] = int(-64 * math.Log2(float64(p)/certain))
	}
	return c
}

func (c *coder) price(write func()) int {
	c.pricing, c.cost = true, 0
	write()
	c.pricing = false
	return c.cost
}

func (c *coder) priceLengths() {
	for _, model := range []*lengthModel{&c.matchLength, &c.repeatLength} {
		for n := shortestMatch; n <= longestMatch; n++ {
			model.prices[n] = c.price(func() { c.writeLength(model, n) })
		}
	}
}

// bit writes one bit, and returns it.
func (c *coder) bit(model *chance, set bool) bool {
	p := int(*model) + certain/2
	bound := (c.width >> 11) * uint32(p)
	switch {
	case c.pricing && set:
		c.cost += c.costs[certain-p]
	case c.pricing:
		c.cost += c.costs[p]
	case set:
		*model -= chance(p >> 5)
		c.narrow(bound, c.width-bound)
	default:
		*model += chance((certain - p) >> 5)
		c.narrow(0, bound)
	}
	return set
}

func (c *coder) narrow(offset, width uint32) {
	if c.low, c.width = c.low+uint64(offset), width; c.low > math.MaxUint32 {
		c.low &= math.MaxUint32
		for k := len(c.out) - 1; ; k-- {
			if c.out[k]++; c.out[k] != 0 {
				break
			}
		}
	}
	if c.width < 1<<24 {
		c.out, c.low, c.width = append(c.out, byte(c.low>>24)), c.low<<8&math.MaxUint32, c.width<<8
	}
}

func (c *coder) finish() []byte { return binary.BigEndian.AppendUint32(c.out, uint32(c.low)) }

// tree writes a value's bits from the highest, each in the context of those before.
func (c *coder) tree(models []chance, count, value int) {
	for k, at := count-1, 1; k >= 0; k-- {
		c.bit(&models[at], value>>k&1 == 1)
		at = at<<1 | value>>k&1
	}
}

func (c *coder) reversedTree(models []chance, count, value int) {
	c.tree(models, count, int(bits.Reverse32(uint32(value))>>(32-count)))
}

func (c *coder) write(h history, s step, data []byte, at int) {
	switch c.writeKind(h.state, s); {
	case s.kind == literal:
		c.writeLiteral(h, data, at)
	case s.kind == match:
		c.writeLength(&c.matchLength, s.length)
		c.writeDistance(s.distance, s.length)
	case s.length > 1:
		c.writeLength(&c.repeatLength, s.length)
	}
}

func (c *coder) writeKind(state int, s step) {
	switch {
	case !c.bit(&c.isCopy[state], s.kind != literal):
	case !c.bit(&c.isRepeat[state], s.kind != match):
	case !c.bit(&c.isOlder[0][state], s.kind > 0):
		c.bit(&c.isLong[state], s.length > 1)
	case c.bit(&c.isOlder[1][state], s.kind > 1):
		c.bit(&c.isOlder[2][state], s.kind > 2)
	}
}

// writeLiteral codes against the byte that the last copy would have given, while their bits agree.
func (c *coder) writeLiteral(h history, data []byte, at int) {
	models, agreeing, expected := c.literals[:], h.state >= firstCopyState, 0
	if at > 0 {
		models = models[0x300*int(data[at-1]>>(8-literalContext)):]
	}
	if agreeing {
		expected = int(data[at-h.recent[0]-1])
	}
	for k, node := 7, 1; k >= 0; k-- {
		bit, context := int(data[at])>>k&1, node
		if agreeing {
			context += (1 + expected>>k&1) << 8
			agreeing = bit == expected>>k&1
		}
		c.bit(&models[context], bit == 1)
		node = node<<1 | bit
	}
}

func (c *coder) writeLength(model *lengthModel, length int) {
	switch n := length - shortestMatch; {
	case !c.bit(&model.choice[0], n >= 8):
		c.tree(model.low[:], 3, n)
	case !c.bit(&model.choice[1], n >= 16):
		c.tree(model.mid[:], 3, n-8)
	default:
		c.tree(model.high[:], 8, n-16)
	}
}

// writeDistance codes a slot, which gives the distance's size and top two bits, and then the rest.
func (c *coder) writeDistance(distance, length int) {
	slot, count := distance, max(0, bits.Len(uint(distance))-2)
	if count > 0 {
		slot = 2*count + distance>>count
	}
	c.tree(c.slots[min(length-shortestMatch, distanceContexts-1)][:], 6, slot)
	switch rest := distance & (1<<count - 1); {
	case count == 0:
	case slot < 14:
		c.reversedTree(c.nearBits[distance-rest-slot:], count, rest)
	default:
		for k := count - 1; k >= 4 && !c.pricing; k-- {
			c.narrow(c.width>>1*uint32(rest>>k&1), c.width>>1)
		}
		c.cost += 64 * (count - 4)
		c.reversedTree(c.alignBits[:], 4, rest&15)
	}
}
