// Package target reads what a survey must resolve: a margin of error, a change or a trend.
package target

import (
	"math"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
)

// Number reads "2.5", "±2.5" or "10%". Anything else is NaN.
func Number(text string) (value float64, percent bool) {
	text, percent = strings.CutSuffix(strings.TrimSpace(strings.TrimPrefix(text, "±")), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.Abs(value) > 1e100 {
		return math.NaN(), percent
	}
	return value, percent
}

// Scale is what a percentage is taken of.
type Scale struct {
	// Mean is NaN where it is not known.
	Mean float64
	// Proportion makes a percentage one of points.
	Proportion bool
}

// Margin reads a margin of error into the units of the values.
func (s Scale) Margin(text string) (float64, error) {
	if value, _ := Number(text); !(value > 0) {
		return 0, problem.New("%q is not a margin of error", text).For("margin").
			Fix("Give a positive number such as 2.5, or a percentage such as 10%.")
	}
	return s.Read(text, "margin", "margin")
}

// Read reads the setting flag, which errors call by the noun, into the units of the values.
func (s Scale) Read(text, flag, noun string) (float64, error) {
	switch value, percent := Number(text); {
	case math.IsNaN(value):
		return 0, problem.New("%q is not a %s", text, noun).For(flag).Fix("Give a number such as 2.5, or a percentage such as 10%.")
	case s.Proportion && (percent || math.Abs(value) >= 1): // No proportion can differ by 1 or more.
		return value / 100, nil
	case !percent:
		return value, nil
	case math.IsNaN(s.Mean):
		return 0, problem.New("a %s in percent needs the mean", noun).For("mean").
			Fix("Give the mean that you expect, or the " + noun + " in the units of the values.")
	case s.Mean == 0:
		return 0, problem.New("the mean is 0, so a percentage of it is no %s", noun).For(flag).Fix("Give the " + noun + " in the units of the values.")
	default:
		return value * (math.Abs(s.Mean) / 100), nil
	}
}

// Amount is a margin, change or trend in words. A margin that was asked for in percent is given so first.
func (s Scale) Amount(v float64, inPercent bool) say.Phrase {
	switch share := math.Abs(v / s.Mean); {
	case s.Proportion:
		return say.F("%s percentage points", say.Digits(100*v, 3))
	case inPercent:
		return say.F("%s%% of the mean (±%s)", say.Digits(100*share, 3), say.Digits(v, 3))
	case share < 10:
		return say.F("%s (%s of the mean)", say.Digits(v, 3), say.Percent(share))
	}
	return say.Digits(v, 3)
}
