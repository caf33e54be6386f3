package raster

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// Type is how a band stores a cell.
type Type uint8

// The types of cell.
const (
	Uint8 Type = iota
	Int8
	Uint16
	Int16
	Uint32
	Int32
	Float32
	Float64
)

// Size is the number of bytes in a cell.
func (t Type) Size() int { return [...]int{1, 1, 2, 2, 4, 4, 4, 8}[t] }

// Band is one value for each cell of a grid. A cell without one reads as NaN.
type Band struct {
	// Name is the band's column: "value" in a raster of one band.
	Name string
	Type Type
	// NoData is the stored number of a cell without a value, if HasNoData. Floats within rounding of it have none.
	NoData    float64
	HasNoData bool
	// A value is the stored number times Scale, plus Offset. A Scale of 0 leaves it as stored.
	Scale, Offset float64
	// Classes name or colour some of the values, in ascending order.
	Classes []Class
	// Text says that the values are mere codes for the names of the Classes.
	Text bool
	// StripeRows is how many rows the Source gives at a time.
	StripeRows int
	Source     Source
	// Plain says that the Source merely copies its cells, so that nothing is gained by remembering them.
	Plain bool
}

// Class is what a value stands for. Its name or its colour, such as "#68ab5f", may be empty.
type Class struct {
	Value        float64
	Name, Colour string
}

// Source supplies a band's stored numbers.
type Source interface {
	// Read puts a stripe's rows into cells, one after another and little-endian. cells has room for
	// just those rows, at their whole width, but only columns left to right-1 need be filled.
	Read(stripe, left, right int, cells []byte) error
}

// Class returns what a value stands for. It has no name or colour if the band gives none.
func (b *Band) Class(value float64) Class {
	at, found := slices.BinarySearchFunc(b.Classes, value, func(c Class, v float64) int { return cmp.Compare(c.Value, v) })
	if found {
		return b.Classes[at]
	}
	return Class{Value: value}
}

// Named reports whether any class has a name.
func (b *Band) Named() bool {
	return slices.ContainsFunc(b.Classes, func(c Class) bool { return c.Name != "" })
}

// Computed returns a band stored as like is, whose rows come from fill. Each time that rows are
// wanted, start is called for a fill of their own; it is then given them in ascending order, and
// sets NaN for no value. The type must hold the values, and have a NoData if it is not a float.
func Computed(like Band, columns int, start func() (fill func(row int, values []float64) error)) *Band {
	like.StripeRows = max(like.StripeRows, 1)
	like.Source = computed{&like, columns, start}
	return &like
}

// FromValues returns a band of the values, row after row, with NaN for none.
func FromValues(name string, columns int, values []float64) *Band {
	return Computed(Band{Name: name, Type: Float64}, columns, func() func(int, []float64) error {
		return func(row int, into []float64) error {
			copy(into, values[row*columns:])
			return nil
		}
	})
}

type computed struct {
	band    *Band
	columns int
	start   func() func(row int, values []float64) error
}

func (c computed) Read(stripe, _, _ int, cells []byte) error {
	values, fill, row := make([]float64, c.columns), c.start(), stripe*c.band.StripeRows
	for stored := range slices.Chunk(cells, c.columns*c.band.Type.Size()) {
		if err := fill(row, values); err != nil {
			return err
		}
		c.band.Store(stored, values)
		row++
	}
	return nil
}

// Store writes values as the band stores them.
func (b *Band) Store(stored []byte, values []float64) {
	le := binary.LittleEndian
	for i, v := range values {
		if math.IsNaN(v) && b.HasNoData {
			v = b.NoData
		} else if b.Scale != 0 {
			if v = (v - b.Offset) / b.Scale; b.Type < Float32 {
				v = math.Round(v)
			}
		}
		switch b.Type {
		case Uint8, Int8:
			stored[i] = byte(int64(v))
		case Uint16, Int16:
			le.PutUint16(stored[2*i:], uint16(int64(v)))
		case Uint32, Int32:
			le.PutUint32(stored[4*i:], uint32(int64(v)))
		case Float32:
			le.PutUint32(stored[4*i:], math.Float32bits(float32(v)))
		case Float64:
			le.PutUint64(stored[8*i:], math.Float64bits(v))
		}
	}
}

// empties bounds the stored numbers that mean no data. Files round their no-data value, so for floats
// GDAL takes any v with |v − n| < 2ε|v + n|, where ε is that of single precision. Near the extreme of
// the type that sum overflows, and every number that makes it do so counts.
func (b *Band) empties() (least, most float64) {
	if !b.HasNoData || math.IsInf(b.NoData, 0) {
		return math.NaN(), math.NaN()
	}
	if b.Type < Float32 {
		return b.NoData, b.NoData
	}
	const tolerance = 4.0 / (1 << 23)
	size := math.Abs(b.NoData)
	extreme := math.MaxFloat64
	halfStep := 0x1p970
	if b.Type == Float32 {
		extreme = math.MaxFloat32
		halfStep = 0x1p103
		size = float64(float32(min(size, extreme)))
	}
	least = size * (1 - tolerance)
	most = size * (1 + tolerance)
	if size > extreme/2 {
		least = min(least, extreme-size+halfStep)
		most = extreme
	}
	if b.NoData < 0 {
		return -most, -least
	}
	return least, most
}

// load is the inverse of Store. An infinite number is no value.
func (b *Band) load(values []float64, stored []byte) {
	le := binary.LittleEndian
	least, most := b.empties()
	for i := range values {
		var v float64
		switch b.Type {
		case Uint8:
			v = float64(stored[i])
		case Int8:
			v = float64(int8(stored[i]))
		case Uint16:
			v = float64(le.Uint16(stored[2*i:]))
		case Int16:
			v = float64(int16(le.Uint16(stored[2*i:])))
		case Uint32:
			v = float64(le.Uint32(stored[4*i:]))
		case Int32:
			v = float64(int32(le.Uint32(stored[4*i:])))
		case Float32:
			v = float64(math.Float32frombits(le.Uint32(stored[4*i:])))
		case Float64:
			v = math.Float64frombits(le.Uint64(stored[8*i:]))
		}
		if v >= least && v <= most || v-v != 0 {
			v = math.NaN()
		} else if b.Scale != 0 {
			v = float64(v*b.Scale) + b.Offset
		}
		values[i] = v
	}
}
