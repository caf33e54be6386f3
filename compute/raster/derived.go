package raster

import "math"

// Holds reports whether the type can store a number.
func (t Type) Holds(v float64) bool {
	if t >= Float32 {
		return !math.IsNaN(v)
	}
	span := math.Ldexp(1, 8*t.Size())
	if t == Int8 || t == Int16 || t == Int32 {
		v += span / 2
	}
	return v == math.Floor(v) && v >= 0 && v < span
}

// Emptiable describes the band in a type that can leave a cell without a value.
func (b *Band) Emptiable() Band {
	like := *b
	switch {
	case b.HasNoData || b.Type >= Float32:
	case b.Type.Size() == 4:
		like.Type = Float64
	case b.Type.Size() == 2:
		like.Type, like.NoData, like.HasNoData = Int32, math.MinInt32, true
	default:
		like.Type, like.NoData, like.HasNoData = Int16, math.MinInt16, true
	}
	return like
}

// Derived is a band, stored as like is, whose values follow from another's.
func (g Grid) Derived(like Band, from *Band, change func(float64) float64) *Band {
	like.StripeRows = from.StripeRows
	return Computed(like, g.Columns, func() func(int, []float64) error {
		reader := g.Reader(from)
		return func(row int, into []float64) error {
			values, err := reader.Row(row)
			for i, v := range values {
				into[i] = change(v)
			}
			return err
		}
	})
}

// Masked is a band without the cells at which mask is 0 or has no value.
func (g Grid) Masked(b, mask *Band) *Band {
	like := b.Emptiable()
	like.StripeRows = max(b.StripeRows, mask.StripeRows)
	return Computed(like, g.Columns, func() func(int, []float64) error {
		own, masks := g.Reader(b), g.Reader(mask)
		return func(row int, into []float64) error {
			values, err := own.Row(row)
			if copy(into, values); err != nil {
				return err
			}
			keep, err := masks.Row(row)
			for i, v := range keep {
				if v == 0 || math.IsNaN(v) {
					into[i] = math.NaN()
				}
			}
			return err
		}
	})
}
