package rounding

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/estimate"
)

func between(value, lower, upper float64) estimate.Interval {
	return estimate.Interval{Estimate: value, Lower: lower, Upper: upper}
}

func TestStylesRoundAsTheIntervalSuits(t *testing.T) {
	for _, c := range []struct {
		style Style
		v     estimate.Interval
		want  string
	}{
		{Style{Conf: 95, Unit: "m"}, between(56.512, 53.02, 60.001), "56.5 m (95% interval 53.0 to 60.0)"},
		{Style{Unit: "ha"}, between(6.2, 0.41, 1310.2), "6.20 ha (0.41 to 1,310)"},
		{Style{}, between(1234567, 1012345, 1456789), "1,230,000 (1,010,000 to 1,460,000)"},
		{Style{}, between(1013.254, 1013.21, 1013.3), "1,013.254 (1,013.210 to 1,013.300)"},
		{Style{}, between(2.6, 0.002, 5.2), "2.60 (0.002 to 5.20)"},
		{Style{None: 1}, between(2.1, 1.002, 4.4), "2.10 (1.002 to 4.40)"},
		{Style{}, between(7, 7, 7), "7 (7 to 7)"},
		{Style{}, between(7.25, math.NaN(), math.NaN()), "7.25 (no interval)"},
		{Total("", 0), between(41.6, 12.3, 88.8), "42 (12 to 89)"},
		{Total("moose", 0), between(3.4, 0.2, 6.8), "3 moose (0 to 7)"},
		{Total("t", 0), between(3.4, 0.2, 6.8), "3.40 t (0.20 to 6.80)"},
		{Total("", 0), between(11066, 9031, 13102), "11,100 (9,030 to 13,100)"},
		{Percent(0), between(63.5-1e-13, 50, 75), "64% (50 to 75)"},
		{Percent(0), between(36.5+1e-13, 25, 50), "36% (25 to 50)"},
		{Percent(95), between(35.2, 26.4, 46.6), "35% (95% interval 26 to 47)"},
		{Percent(0), between(66.7, 12.1, 99.992), "67% (12 to 100)"},
		{Percent(0), between(99.6, 91, 99.992), "99.6% (91.0 to 99.992)"},
		{Percent(0), between(0.42, 0.07, 99.7), "0.4% (0.07 to 99.7)"},
		{Percent(0), between(35.2, 34.9, 35.4), "35.2% (34.9 to 35.4)"},
		{Percent(0).Difference(), between(5.2, 0.3, 10.4), "5 percentage points (0.3 to 10)"},
	} {
		if got := c.style.Of(c.v).String(); got != c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
	// Rounding to the interval's width alone would make this "10 ha against 7.455".
	area, mapped := Style{Unit: "ha"}.Against(between(6.2, 0, 1310), 7.455)
	if got := area.String() + " against " + mapped.String(); got != "6.20 ha (0 to 1,310) against 7.46 ha" {
		t.Error(got)
	}
}

func TestRoundingReversesNothingAndMovesLittle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 20000 {
		style := Style{}
		scale := math.Pow10(random.IntN(12) - 4)
		if trial%2 == 0 {
			style = Percent(0)
			scale = 100
		}
		value := scale * random.Float64()
		near := func() float64 { return math.Pow(10, -3*random.Float64()) }
		v := between(value, value*(1-near()), value+(scale-value)*near())
		values := []float64{v.Estimate, v.Lower, v.Upper, value * (1 + near()*(random.Float64()-0.5))}
		texts := style.write(v, values...)
		read := make([]float64, len(texts))
		for k, text := range texts {
			read[k], _ = strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
			for j := range k {
				if cmp.Compare(read[j], read[k])*cmp.Compare(values[j], values[k]) < 0 {
					t.Fatalf("%v is written %q", values, texts)
				}
			}
		}
		if slices.Min(read) <= 0 || style.Precision == Measured && math.Abs(read[0]/value-1) > 0.005 {
			t.Fatalf("%v is written %q", values, texts)
		}
	}
}
