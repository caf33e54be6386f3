package amount

import (
	"math"
	"testing"
)

func TestOnlyCountsAndAmountsAddUp(t *testing.T) {
	whole, measured := []float64{0, 3, math.NaN(), 12}, []float64{0, 2.5, 7}
	for _, c := range []struct {
		name   string
		values []float64
		want   bool
	}{
		{"moose", whole, true}, {"yield", measured, true}, {"nestCount", measured, true}, {"POP8", measured, true},
		{"depth_cm", whole, false}, {"MaxDepth", whole, false}, {"total_phosphorus", measured, false}, {"nitrate mg/L", whole, false},
		{"deaths_per_1000_births", measured, false}, {"secchi", []float64{2, 3}, false}, {"change", []float64{0, -1}, false},
	} {
		if AddsUp(c.name, c.values) != c.want {
			t.Errorf("%s: want %v", c.name, c.want)
		}
	}
}
