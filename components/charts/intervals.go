package charts

import (
	"cmp"
	"math"
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// Interval is one row of Intervals. Missing bounds (NaN) draw no line.
type Interval struct {
	// Group is a heading, shown where it differs from the row before.
	Group string
	Label string
	// Series gives the row its colour, and goes in the legend unless it repeats the label.
	Series              string
	Estimate, Low, High float64
	// Colour replaces the colour that the series gives.
	Colour string
	// Class is what the Label stands for, and GroupClass what the Group does, if those are the user's.
	Class, GroupClass Class
}

// Intervals is a forest plot, or with Bars a chart of condition bars: labelled rows of estimates
// with their intervals.
type Intervals struct {
	Title string
	Axis  Axis
	Rows  []Interval
	Rules []Rule
	Bars  bool
	// Unit follows each estimate's figure, as "%" does.
	Unit string
}

// mostRows is how many rows are drawn with labels. More are packed, as in a ranked plot.
const mostRows = 120

// Heading is the title.
func (v Intervals) Heading() string { return v.Title }

// Picture draws the rows from top to bottom.
func (v Intervals) Picture(width float64) svg.Picture {
	c, keys := &svg.Canvas{}, v.keys()
	top := 6.0
	if slices.ContainsFunc(v.Rows, func(r Interval) bool { return r.Series != "" && r.Series != r.Label }) {
		top += drawLegend(c, keys, width)
	}
	x, rowHeight := v.layout(width)
	rows, y := &svg.Canvas{}, top
	if slices.ContainsFunc(v.Rules, func(r Rule) bool { return r.Label != "" }) {
		y += 14
	}
	for i, row := range v.Rows {
		if row.Group != "" && (i == 0 || v.Rows[i-1].Group != row.Group) {
			rows.Text(4, y+12, svg.Clip(row.Group, width-8), svg.Left+svg.Bold)
			y += 22
		}
		look := keys[slices.IndexFunc(keys, func(k key) bool { return k.name == row.Series })]
		look.colour = cmp.Or(row.Colour, look.colour)
		// Packed rows that share a pixel cannot be told apart, so one of them is enough.
		if math.Floor(y+rowHeight) > math.Floor(y) {
			v.drawRow(rows, row, x, y+rowHeight/2, rowHeight, look)
		}
		if len(v.Rows) <= mostRows {
			rows.Text(x.from-10, y+rowHeight/2, svg.Clip(row.Label, x.from-16), svg.Right)
			rows.Text(width-4, y+rowHeight/2, v.figure(row), svg.Right)
		}
		y += rowHeight
	}
	x.drawAcross(c, top, y+4)
	for _, rule := range v.Rules {
		x.drawVerticalRule(rows, rule, top, y+4)
	}
	return svg.Picture{Title: v.Title, Width: width, Height: y + 4 + axisHeight, Content: g.Group{c, rows}}
}

func (v Intervals) keys() (keys []key) {
	for _, row := range v.Rows {
		if !slices.ContainsFunc(keys, func(k key) bool { return k.name == row.Series }) {
			keys = append(keys, key{name: row.Series, colour: cmp.Or(row.Colour, svg.ColourOf(row.Series, len(keys))),
				shape: len(keys)})
		}
	}
	return keys
}

func (v Intervals) layout(width float64) (x scale, rowHeight float64) {
	var values []float64
	left, right := 0.0, 0.0
	for _, row := range v.Rows {
		values = append(values, row.Estimate, row.Low, row.High)
	}
	for _, rule := range v.Rules {
		values = append(values, rule.At)
	}
	if v.Bars {
		v.Axis.Include = append(slices.Clone(v.Axis.Include), 0)
	}
	switch n := len(v.Rows); {
	case n > mostRows:
		rowHeight = 480 / float64(n)
	case n > 30:
		rowHeight = 15
	default:
		rowHeight = 24
	}
	for _, row := range v.Rows[:min(len(v.Rows), mostRows)] {
		if len(v.Rows) <= mostRows {
			left, right = max(left, svg.TextWidth(row.Label)), max(right, svg.TextWidth(v.figure(row)))
		}
	}
	x = v.Axis.fit(values)
	x.from, x.to = min(left, 0.4*width)+18, width-right-22
	return x, rowHeight
}

func (v Intervals) figure(row Interval) string { return words.Digits(row.Estimate, 3) + v.Unit }

func (v Intervals) drawRow(c *svg.Canvas, row Interval, x scale, y, height float64, look key) {
	if math.IsNaN(row.Estimate) {
		return
	}
	whisker := svg.Stroke(look.colour, min(2, max(1, height/2)), 1)
	if v.Bars {
		c.Rect(x.at(0), y-0.36*height, x.at(row.Estimate)-x.at(0), 0.72*height, svg.Fill(look.colour, 0.8))
		whisker = svg.Stroke(svg.Ink, 1.3, 1)
	}
	if !math.IsNaN(row.Low) && !math.IsNaN(row.High) {
		c.Line(x.at(row.Low), y, x.at(row.High), y, whisker)
		for _, end := range []float64{row.Low, row.High} {
			c.Line(x.at(end), y-height/6, x.at(end), y+height/6, whisker)
		}
	}
	if !v.Bars {
		var marker svg.Path
		marker.Marker(look.shape, x.at(row.Estimate), y, max(1.5, height/5.5))
		c.Path(&marker, svg.Fill(look.colour, 1)+svg.Stroke(svg.Ink, 0.5, 0.6))
	}
}

// Table has a row for each interval.
func (v Intervals) Table() *frame.Frame {
	var table frame.Builder
	for _, row := range v.Rows {
		var cells []frame.Cell
		if row.Group != "" {
			cells = append(cells, frame.Text("Group", row.Group))
		}
		cells = append(cells, frame.Text("Label", row.Label))
		if row.Series != "" && row.Series != row.Label {
			cells = append(cells, frame.Text("Series", row.Series))
		}
		table.Row(append(cells, frame.Number(cmp.Or(v.Axis.Label, "Estimate"), row.Estimate), frame.Number("Lower", row.Low), frame.Number("Upper", row.High))...)
	}
	return table.Frame(v.Title)
}
