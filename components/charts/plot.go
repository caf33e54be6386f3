package charts

import (
	"cmp"
	"math"
	"slices"

	"quadrat/components/svg"
	"quadrat/compute/frame"
)

// Mark is how a series is drawn.
type Mark uint8

// The marks. Low and High are a band round a Line or Steps, and error bars on the others.
const (
	Dots Mark = iota
	Line
	LineAndDots
	// Steps holds each y until the next x, as a distribution function does.
	Steps
	// Bars stand on zero, centred on evenly spaced x, as in a histogram.
	Bars
)

// Series is one set of points. A point whose x or y is missing is left out.
type Series struct {
	// Name goes in the legend. Series of one name share a colour and a marker.
	Name      string
	Mark      Mark
	X, Y      []float64
	Low, High []float64
	// Colour replaces the colour that the name gives; see svg.Colour.
	Colour string
	Dashed bool
	// Class is what the Name stands for, if that is the user's.
	Class Class
}

// Plot is a chart with two numeric axes.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	// Key and Note are as for Intervals.
	Key, Note string
}

const (
	plotHeight = 220
	// crowded is the number of dots from which they are drawn small, one to a pixel.
	crowded = 150
)

// Heading is the title.
func (p Plot) Heading() string { return p.Title }

// Picture draws the plot.
func (p Plot) Picture(width float64) svg.Picture {
	c, keys := &svg.Canvas{}, p.keys()
	top := drawLegend(c, slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return k.name == "" }), width) + 26
	x, y := p.scales()
	y.from, y.to = top+plotHeight, top
	x.to = width - 22
	for _, tick := range y.ticks(5) {
		x.from = max(x.from, svg.TextWidth(y.text(tick))+12)
	}
	c.Text(4, top-16, svg.Clip(p.Y.Label, width), svg.Left)
	for _, tick := range y.ticks(5) {
		c.Line(x.from-3, y.at(tick), x.to, y.at(tick), gridStyle)
		c.Text(x.from-7, y.at(tick), y.text(tick), svg.Right)
	}
	x.drawAcross(c, top, y.from)
	for _, s := range p.Series {
		look := keys[slices.IndexFunc(keys, func(k key) bool { return k.name == s.Name })]
		look.colour = cmp.Or(s.Colour, look.colour)
		s.draw(c, x, y, look)
	}
	for _, rule := range p.Rules {
		if rule.Vertical {
			x.drawVerticalRule(c, rule, top, y.from)
			continue
		}
		c.Line(x.from, y.at(rule.At), x.to, y.at(rule.At), ruleStyle)
		c.Text(x.to, y.at(rule.At)-9, rule.Label, svg.Right)
	}
	return svg.Picture{Title: p.Title, Note: p.Note, Width: width, Height: y.from + axisHeight, Content: c}
}

func (p Plot) keys() (keys []key) {
	for _, s := range p.Series {
		if !slices.ContainsFunc(keys, func(k key) bool { return k.name == s.Name }) {
			shape := len(keys)
			if symbol, fixed := svg.FixedSymbol(s.Name); fixed { // It then looks as it does on a map.
				shape = symbol.Shape
			}
			keys = append(keys, key{name: s.Name, colour: cmp.Or(s.Colour, colourOf(s.Name, len(keys))), shape: shape,
				line: s.Mark == Line || s.Mark == Steps, dashed: s.Dashed})
		}
	}
	return keys
}

func (p Plot) scales() (x, y scale) {
	var xs, ys [][]float64
	for _, s := range p.Series {
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Low, s.High)
		if s.Mark == Bars && len(s.X) > 0 {
			p.Y.Include = append(slices.Clone(p.Y.Include), 0)
			xs = append(xs, []float64{s.X[0] - s.spacing()/2, s.X[len(s.X)-1] + s.spacing()/2})
		}
	}
	for _, rule := range p.Rules {
		if rule.Vertical {
			xs = append(xs, []float64{rule.At})
		} else {
			ys = append(ys, []float64{rule.At})
		}
	}
	return p.X.fit(xs...), p.Y.fit(ys...)
}

// Table has a row for each point.
func (p Plot) Table() *frame.Frame {
	var table frame.Builder
	xName, yName := cmp.Or(p.X.Label, "x"), cmp.Or(p.Y.Label, "y")
	if xName == yName {
		yName += " (y)"
	}
	for _, s := range p.Series {
		for i := range s.X {
			cells := []frame.Cell{frame.Text("Series", s.Name), frame.Number(xName, s.X[i]), frame.Number(yName, s.Y[i])}
			if s.Low != nil {
				cells = append(cells, frame.Number("Lower", s.Low[i]), frame.Number("Upper", s.High[i]))
			}
			table.Row(cells...)
		}
	}
	return table.Frame(p.Title)
}

// Histogram counts values in about 30 bins of a round width.
func Histogram(name string, values []float64) Series {
	s := Series{Name: name, Mark: Bars}
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !Axis{}.shows(v) })
	if len(values) == 0 {
		return s
	}
	low, high := slices.Min(values), slices.Max(values)
	step := svg.RoundStep(max((high-low)/20, math.Abs(high)*1e-9, 1e-300))
	first := math.Floor(low / step)
	s.Y = make([]float64, int(math.Floor(high/step)-first)+1)
	for k := range s.Y {
		s.X = append(s.X, (first+float64(k)+0.5)*step)
	}
	for _, v := range values {
		s.Y[int(math.Floor(v/step)-first)]++
	}
	return s
}
