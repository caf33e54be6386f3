// Package charts draws results as SVG. Every chart can also give its numbers as a table.
package charts

import (
	"math"
	"strings"

	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// Chart is a Plot, an Intervals or a Shares.
type Chart interface {
	// Heading is the chart's title.
	Heading() string
	// Picture draws the chart at a width in pixels.
	Picture(width float64) svg.Picture
	// Table has the numbers that are drawn.
	Table() *frame.Frame
}

// Class says which value of the user's data a row, a group or a series stands for, so that a screen can give it
// the user's order and colour.
type Class struct {
	Column, Name string
	// Within keeps apart the classes that are put in order, such as those of each region.
	Within string
}

// Axis describes one direction of a chart.
type Axis struct {
	Label string
	// Include has values that the axis must reach, such as 0, or 0 and 100.
	Include []float64
	// Ticks replace the round numbers that are otherwise labelled.
	Ticks []float64
	Log   bool
	// Plain leaves out thousands separators, for years.
	Plain bool
}

// Rule is a dashed reference line, such as the nominal coverage or a ratio of 1.
type Rule struct {
	At    float64
	Label string
	// Vertical puts a Plot's rule at an x. The rules of Intervals are always vertical.
	Vertical bool
}

// scale maps an axis's values to pixels.
type scale struct {
	Axis
	low, high float64
	from, to  float64
}

func (a Axis) transform(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

func (a Axis) shows(v float64) bool {
	t := a.transform(v)
	return !math.IsNaN(t) && !math.IsInf(t, 0)
}

// fit spans the values with a little room, except past an end that Include sets.
func (a Axis) fit(values ...[]float64) scale {
	low, high := math.Inf(1), math.Inf(-1)
	for _, list := range append(values, a.Include) {
		for _, v := range list {
			if a.shows(v) {
				low, high = min(low, a.transform(v)), max(high, a.transform(v))
			}
		}
	}
	if low > high {
		low, high = 0, 1
	}
	room := (high - low) / 25
	if room <= 1e-12*math.Abs(high) {
		room = max(math.Abs(high)/10, 1e-3)
		return scale{Axis: a, low: low - room, high: high + room}
	}
	s := scale{Axis: a, low: low - room, high: high + room}
	for _, v := range a.Include {
		switch a.transform(v) {
		case low:
			s.low = low
		case high:
			s.high = high
		}
	}
	return s
}

// at is the pixel of a value. One that lies off the axis, as an infinite bound does, is at its end.
func (s scale) at(v float64) float64 {
	if s.Log && v <= 0 {
		return s.from
	}
	return s.from + (s.to-s.from)*max(0, min(1, (s.transform(v)-s.low)/(s.high-s.low)))
}

// ticks are about count round values.
func (s scale) ticks(count float64) []float64 {
	if s.Ticks != nil {
		return s.Ticks
	}
	low, high := s.low, s.high
	if s.Log {
		if high-low > 1 {
			return s.logTicks(count)
		}
		low, high = math.Pow(10, low), math.Pow(10, high)
	}
	step := svg.RoundStep(1.7 * (high - low) / max(2, count))
	if s.Plain {
		step = max(1, step)
	}
	var ticks []float64
	for k := math.Ceil(low/step - 1e-9); k <= high/step+1e-9 && len(ticks) < 50; k++ {
		ticks = append(ticks, k*step)
	}
	return ticks
}

func (s scale) logTicks(count float64) (ticks []float64) {
	multiples := []float64{1}
	if 3*(s.high-s.low) <= count+2 {
		multiples = []float64{1, 2, 5}
	}
	for power := math.Floor(s.low); power <= s.high; power += math.Ceil((s.high - s.low) / max(2, count)) {
		for _, m := range multiples {
			if t := power + math.Log10(m); t >= s.low && t <= s.high {
				ticks = append(ticks, m*math.Pow(10, power))
			}
		}
	}
	return ticks
}

func (s scale) text(v float64) string {
	switch size := math.Abs(v); {
	case s.Plain:
		return strings.ReplaceAll(words.Digits(v, 7), ",", "")
	case size >= 1e9 && size < 1e15:
		return words.Digits(v/1e9, 7) + " bn"
	case size >= 1e6 && size < 1e9:
		return words.Digits(v/1e6, 7) + " M"
	}
	return words.Digits(v, 7)
}

var (
	gridStyle = svg.Stroke(svg.Ink, 1, 0.12)
	axisStyle = svg.Stroke(svg.Ink, 1, 0.5)
	ruleStyle = svg.Stroke(svg.Ink, 1.2, 0.7) + svg.Dashed
)

// A figure that is drawn at pageWidth or more is for a page, which it fits with its title and note if it is no
// taller than pageHeight.
const pageWidth, pageHeight = 700, 840

// axisHeight is the room below a chart for ticks and the label.
const axisHeight = 42

// drawAcross draws the horizontal axis at bottom, with grid lines up to top.
func (s scale) drawAcross(c *svg.Canvas, top, bottom float64) {
	for _, tick := range s.ticks((s.to - s.from) / 85) {
		c.Line(s.at(tick), top, s.at(tick), bottom+4, gridStyle)
		c.Text(s.at(tick), bottom+13, s.text(tick), svg.Centre)
	}
	c.Line(s.from, bottom, s.to, bottom, axisStyle)
	c.Text((s.from+s.to)/2, bottom+32, svg.Clip(s.Label, s.to-s.from+40), svg.Centre)
}

func (s scale) drawVerticalRule(c *svg.Canvas, rule Rule, top, bottom float64) {
	x := s.at(rule.At)
	c.Line(x, top, x, bottom, ruleStyle)
	if x+svg.TextWidth(rule.Label) < s.to {
		c.Text(x+4, top+6, rule.Label, svg.Left)
	} else {
		c.Text(x-4, top+6, rule.Label, svg.Right)
	}
}

// key is one entry of a legend.
type key struct {
	name, colour string
	shape        int
	line, dashed bool
	// shade is the strength of a survey's bars, and sign a mark that is a letter.
	shade float64
	sign  string
}

// drawLegend lays the keys in rows from the top, and returns their height. One key needs no legend.
func drawLegend(c *svg.Canvas, keys []key, width float64) float64 {
	const rowHeight = 18
	if len(keys) < 2 {
		return 0
	}
	x, y := 4.0, rowHeight/2.0
	for _, k := range keys {
		name := svg.Clip(k.name, width-40)
		if x > 4 && x+22+svg.TextWidth(name) > width {
			x, y = 4, y+rowHeight
		}
		switch {
		case k.line:
			c.Line(x, y, x+17, y, lineStyle(k.colour, k.dashed))
		case k.shade > 0:
			c.Rect(x, y-4, 17, 8, svg.Fill(svg.Slate, k.shade))
		case k.sign != "":
			c.Text(x+17, y, k.sign, svg.Right+svg.Bold)
		default:
			var marker svg.Path
			marker.Marker(k.shape, x+9, y, 4.5)
			c.Path(&marker, svg.Fill(k.colour, 1))
		}
		c.Text(x+22, y, name, svg.Left)
		x += 34 + svg.TextWidth(name)
	}
	return y + rowHeight/2 + 2
}

func lineStyle(colour string, dashed bool) string {
	if dashed {
		return svg.NoFill + svg.Stroke(colour, 2, 1) + svg.Dashed
	}
	return svg.NoFill + svg.Stroke(colour, 2, 1)
}
