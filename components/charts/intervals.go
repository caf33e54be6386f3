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
	// Sites is how many the estimate rests on, and is printed unless it is 0.
	Sites int
	// Among, such as "39 sites", is all that were measured. Sites then counts only those in the row's class.
	Among string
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
	// Key tells the chart from a screen's others, whatever its title. Without one, its place among them does.
	Key string
	// Note says what the intervals are, for a reader who has only the figure.
	Note string
}

// mostRows is how many rows are drawn with labels. More are packed, as in a ranked plot.
const mostRows = 120

// Heading is the title.
func (v Intervals) Heading() string { return v.Title }

// Picture draws the rows from top to bottom. At the width of a page, those that would run off it go on in
// further columns.
func (v Intervals) Picture(width float64) svg.Picture {
	const narrowest, headingHeight = 360, 22
	c := &svg.Canvas{}
	top := 6.0
	if slices.ContainsFunc(v.Rows, func(r Interval) bool { return r.Series != "" && r.Series != r.Label }) {
		top += drawLegend(c, v.keys(), width)
	}
	columns := 1
	if _, rowHeight := v.layout(width); width >= pageWidth && len(v.Rows) <= mostRows {
		height := 0.0
		for i := range v.Rows {
			height += rowHeight
			if startsHeading(v.Rows, i) {
				height += headingHeight
			}
		}
		columns = max(1, int(math.Ceil(height/(pageHeight-top-axisHeight-2*headingHeight))))
	}
	each := width
	if columns > 1 {
		each = max(narrowest, width/float64(columns))
	}
	content := g.Group{c}
	height := 0.0
	for k := range columns {
		rows := v.Rows[k*len(v.Rows)/columns : (k+1)*len(v.Rows)/columns]
		column, bottom := v.drawColumn(rows, float64(k)*each, top, each)
		content = append(content, column)
		height = max(height, bottom)
	}
	return svg.Picture{Title: v.Title, Note: v.Note, Width: each * float64(columns), Height: height, Content: content}
}

// startsHeading is false for packed rows, which have no room for one.
func startsHeading(rows []Interval, i int) bool {
	return rows[i].Group != "" && len(rows) <= mostRows && (i == 0 || rows[i-1].Group != rows[i].Group)
}

func (v Intervals) drawColumn(shown []Interval, left, top, width float64) (column g.Node, bottom float64) {
	keys := v.keys()
	x, rowHeight := v.layout(width)
	labelRoom := x.from - 16
	x.from += left
	x.to += left
	axes := &svg.Canvas{}
	rows := &svg.Canvas{}
	y := top
	if slices.ContainsFunc(v.Rules, func(r Rule) bool { return r.Label != "" }) {
		y += 14
	}
	for i, row := range shown {
		if startsHeading(shown, i) {
			rows.Text(left+4, y+12, svg.Clip(row.Group, width-8), svg.Left+svg.Bold)
			y += 22
		}
		look := keys[slices.IndexFunc(keys, func(k key) bool { return k.name == row.Series })]
		look.colour = cmp.Or(row.Colour, look.colour)
		// Packed rows that share a pixel cannot be told apart, so one of them is enough.
		if math.Floor(y+rowHeight) > math.Floor(y) {
			v.drawRow(rows, row, x, y+rowHeight/2, rowHeight, look)
		}
		if len(v.Rows) <= mostRows {
			rows.Text(x.from-10, y+rowHeight/2, svg.Clip(row.Label, labelRoom), svg.Right)
			rows.Text(left+width-4, y+rowHeight/2, v.figure(row), svg.Right)
		}
		y += rowHeight
	}
	x.drawAcross(axes, top, y+4)
	for _, rule := range v.Rules {
		x.drawVerticalRule(rows, rule, top, y+4)
	}
	return g.Group{axes, rows}, y + 4 + axisHeight
}

// colourOf takes the colours of Good, Fair and Poor last, and gives none to a series without a name.
func colourOf(series string, i int) string {
	if series == "" {
		return svg.Slate
	}
	return svg.ColourOf(series, [svg.Categories]int{2, 6, 3, 4, 7, 0, 1, 5}[i%svg.Categories])
}

func (v Intervals) keys() (keys []key) {
	for _, row := range v.Rows {
		if !slices.ContainsFunc(keys, func(k key) bool { return k.name == row.Series }) {
			keys = append(keys, key{name: row.Series, colour: cmp.Or(row.Colour, colourOf(row.Series, len(keys))),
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

func (v Intervals) figure(row Interval) string {
	text := words.Digits(row.Estimate, 3) + v.Unit
	if v.Unit == "%" && (row.Sites > 0 || row.Among != "") && !math.IsNaN(row.Estimate) {
		text = percent(row.Estimate, row.Low, row.High)
	}
	if row.Among != "" {
		text += " (" + words.Int(row.Sites) + " of " + row.Among + ")"
	} else if row.Sites > 0 {
		text += " (n = " + words.Int(row.Sites) + ")"
	}
	return text
}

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
