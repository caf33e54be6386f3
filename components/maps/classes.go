package maps

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// class is one look of a layer's features.
type class struct {
	label, colour string
	shape         int
	dashes        string
}

// classes sorts a layer's features into a few colours.
type classes struct {
	list []class
	// of has each feature's class, or is nil when there is only one.
	of []uint8
}

func (c classes) at(feature int) int {
	if c.of == nil {
		return 0
	}
	return int(c.of[feature])
}

const numberClasses = 6

func classify(layer Layer, symbols *Symbols) classes {
	c := layer.Colour
	if c == nil || c.Len() != layer.Geometry.Len() {
		colour := svg.Colour(0)
		switch layer.Style {
		case Backdrop:
			colour = svg.Grey
		case Sites:
			colour = svg.Colour(5)
		case Outline:
			colour = svg.Ink
		case Surroundings:
			return classes{list: []class{symbols.surrounding(layer.Name)}}
		}
		return classes{list: []class{{label: layer.Name, colour: colour}}}
	}
	var sorted classes
	if c.IsNumeric() {
		sorted = byNumber(layer)
	} else {
		sorted = byCategory(c.Categories(), symbols, layer.Categories...)
	}
	missing := len(sorted.list)
	for i := range sorted.of {
		if c.IsMissing(i) {
			sorted.of[i], sorted.list = uint8(missing), append(sorted.list[:missing], class{label: "no value", colour: svg.Grey})
		}
	}
	return sorted
}

// byCategory gives the commonest categories a colour each, and the rest one together.
func byCategory(c *frame.Column, symbols *Symbols, given ...Category) classes {
	counts, commonest := make([]int, len(c.Levels)), make([]int, len(c.Levels))
	for _, code := range c.Codes {
		if code != frame.Missing {
			counts[code]++
		}
	}
	for code := range commonest {
		commonest[code] = code
	}
	if len(commonest) > svg.Categories {
		slices.SortStableFunc(commonest, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })
		commonest = commonest[:svg.Categories-1]
		slices.Sort(commonest)
	}
	// One that is not given ranks after those that are.
	rank := func(code int) int {
		at := slices.IndexFunc(given, func(category Category) bool { return category.Name == c.Levels[code] })
		return (at + len(given) + 1) % (len(given) + 1)
	}
	slices.SortStableFunc(commonest, func(a, b int) int { return rank(a) - rank(b) })
	out, classOf := classes{of: make([]uint8, c.Len())}, slices.Repeat([]uint8{uint8(len(commonest))}, len(c.Levels))
	var names []string
	for _, code := range commonest {
		names = append(names, c.Levels[code])
	}
	for k, symbol := range symbols.of(names) {
		if at := rank(commonest[k]); at < len(given) {
			symbol.Colour = cmp.Or(given[at].Colour, symbol.Colour)
		}
		classOf[commonest[k]] = uint8(k)
		label := ui.ValueTitle(c.Name, names[k])
		out.list = append(out.list, class{label: label, colour: symbol.Colour, shape: symbol.Shape})
	}
	if others := len(c.Levels) - len(commonest); others > 0 {
		out.list = append(out.list, class{label: words.Count(others, "other"), colour: "#b9c0c8"})
	}
	for i, code := range c.Codes {
		if code != frame.Missing {
			out.of[i] = classOf[code]
		}
	}
	return out
}

func byNumber(layer Layer) classes {
	values, breaks := layer.Colour.Values, layer.Breaks
	switch {
	case breaks != nil:
	case layer.Diverging:
		breaks = symmetricBreaks(values)
	default:
		breaks = Breaks(values)
	}
	out := classes{of: make([]uint8, len(values))}
	if one := sortedSample(values); len(breaks) == 0 && len(one) > 0 && one[0] == one[len(one)-1] {
		out.list = []class{{label: words.Number(one[0]) + " throughout", colour: svg.Colour(0)}}
		return out
	}
	for k := range len(breaks) + 1 {
		out.list = append(out.list, class{label: rangeLabel(breaks, k), colour: svg.Ramp(float64(k)/float64(max(1, len(breaks))), layer.Diverging)})
	}
	for i, v := range values {
		out.of[i] = uint8(sort.Search(len(breaks), func(k int) bool { return breaks[k] > v }))
	}
	return out
}

func rangeLabel(breaks []float64, k int) string {
	text := func(k int) string { return words.Digits(breaks[k], 12) }
	switch {
	case len(breaks) == 0:
		return "any value"
	case k == 0:
		return "under " + text(0)
	case k == len(breaks):
		return text(k-1) + " or more"
	}
	return text(k-1) + " to " + text(k)
}

// Breaks are round limits that split the values of all the lists into classes of about equal count.
func Breaks(lists ...[]float64) []float64 {
	sample := sortedSample(lists...)
	breaks := []float64{}
	if distinct := slices.Compact(slices.Clone(sample)); len(distinct) <= numberClasses {
		sample = distinct
	}
	for k := 1; k < numberClasses && len(sample) > 1; k++ {
		at := max(1, k*len(sample)/numberClasses)
		// Rounding to a fraction of the neighbouring classes' width keeps the limits apart.
		reach := max(1, len(sample)/numberClasses)
		width := min(sample[at]-sample[max(0, at-reach)], cmp.Or(sample[min(len(sample)-1, at+reach)]-sample[at], math.Inf(1)))
		if width <= 0 {
			continue
		}
		step := math.Pow(10, math.Floor(math.Log10(width/2)))
		if limit := math.Floor(sample[at]/step+1e-9) * step; limit > sample[0] && (len(breaks) == 0 || limit > breaks[len(breaks)-1]) {
			breaks = append(breaks, limit)
		}
	}
	if len(breaks) == 0 && len(sample) > 1 {
		// Nearly all values are the smallest, so the one limit goes just above it.
		breaks = append(breaks, sample[sort.Search(len(sample), func(i int) bool { return sample[i] > sample[0] })])
	}
	return breaks
}

func symmetricBreaks(values []float64) []float64 {
	sample := sortedSample(values)
	if len(sample) == 0 {
		return nil
	}
	reach := max(-sample[len(sample)/20], sample[len(sample)-1-len(sample)/20])
	step := svg.RoundStep(cmp.Or(math.Abs(reach), 1) / 2)
	return []float64{-2 * step, -step, 0, step, 2 * step}
}

// sortedSample is some thousands of the finite values, which is plenty to place class limits.
func sortedSample(lists ...[]float64) (sample []float64) {
	for _, values := range lists {
		for i := 0; i < len(values); i += 1 + len(values)/20_000 {
			if !math.IsNaN(values[i]) && !math.IsInf(values[i], 0) {
				sample = append(sample, values[i])
			}
		}
	}
	slices.Sort(sample)
	return sample
}
