package charts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/components/svg"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/internal/rounding"
)

// Share is one bar of Shares: the percent of a region that is in one class, in one survey.
type Share struct {
	// Variable is the label of the Class's column.
	Variable            string
	Class, Region       Class
	Survey              string
	Estimate, Low, High float64
	// Sites is how many were measured in the region, whatever their class.
	Sites int
	// Change is 1 for a clear rise since the first survey, and -1 for a clear fall.
	Change int
	// Concern marks the class that is kept where there is no room for all of a variable's.
	Concern bool
	Colour  string
}

// Shares is the figure that monitoring programmes publish: condition by indicator and region, with intervals,
// surveys side by side, and clear change marked. Classes and regions stand in the order of their first bars.
type Shares struct {
	Title string
	// Key and Note are as for Intervals.
	Key, Note string
	// Axis says what the percentages are of.
	Axis string
	// Surveys are in the order of time.
	Surveys []string
	Bars    []Share

	// thick is set while it is drawn with room to spare.
	thick bool
}

const (
	mostPanels = 5
	// The room for rows that keeps the figure in view under a headline, and on one page with the findings.
	glanceHeight, keyHeight = 230, 340
	// headingHeight is that of a variable's name over its classes.
	headingHeight = 19
	figureWidth   = 46
	rise, fall    = "↑", "↓"
	faint         = ` fill-opacity="0.75" font-size="11"`
)

// line is a row or a column of panels, with the bars that belong to it.
type line struct {
	heading, label string
	bars           []Share
}

func linesOf(bars []Share, by func(Share) Class, name func(Share) line) (lines []line) {
	places := map[Class]int{}
	for _, bar := range bars {
		if _, seen := places[by(bar)]; !seen {
			places[by(bar)] = len(lines)
			lines = append(lines, name(bar))
		}
		own := &lines[places[by(bar)]]
		own.bars = append(own.bars, bar)
	}
	return lines
}

func classLines(bars []Share, name func(Share) line) []line {
	return linesOf(bars, func(bar Share) Class { return Class{Column: bar.Class.Column, Name: bar.Class.Name} }, name)
}

// Heading is the title.
func (s Shares) Heading() string { return s.Title }

func (s Shares) barHeight() float64 {
	height := 11.0
	if len(s.Surveys) > 1 {
		height = 7
	}
	if s.thick {
		height += 3
	}
	return height
}

func (s Shares) rowHeight() float64 { return s.barHeight()*float64(max(1, len(s.Surveys))) + 5 }

func startsGroup(rows []line, i int) bool {
	return rows[i].heading != "" && (i == 0 || rows[i-1].heading != rows[i].heading)
}

func (s Shares) heightOf(rows []line) (height float64) {
	for i := range rows {
		height += s.rowHeight()
		if startsGroup(rows, i) {
			height += headingHeight
		}
	}
	return height
}

// ofConcern keeps only the class of concern of each variable that has one.
func (s Shares) ofConcern() []Share {
	hasOne := map[string]bool{}
	for _, bar := range s.Bars {
		hasOne[bar.Class.Column] = hasOne[bar.Class.Column] || bar.Concern
	}
	return slices.DeleteFunc(slices.Clone(s.Bars), func(bar Share) bool { return hasOne[bar.Class.Column] && !bar.Concern })
}

// layout gives each region a column and each class a row. With many classes it keeps those of concern, and with
// many regions it turns the grid on its side.
func (s Shares) layout(room float64) (rows, columns []line) {
	regions := linesOf(s.Bars, func(bar Share) Class { return Class{Name: bar.Region.Name, Column: bar.Region.Column} },
		func(bar Share) line { return line{heading: bar.Region.Name} })
	for k := range regions {
		regions[k].label = s.sitesOf(regions[k].bars)
	}
	classes := classLines(s.Bars, func(bar Share) line { return line{heading: bar.Variable, label: bar.Class.Name} })
	switch {
	case len(regions) > mostPanels:
		for k, region := range regions {
			regions[k] = line{label: region.heading + " (" + region.label + ")", bars: region.bars}
		}
		if len(classes) > mostPanels {
			classes = classLines(s.ofConcern(), func(bar Share) line {
				return line{heading: bar.Variable, label: bar.Class.Name}
			})
		}
		return regions, classes
	case s.heightOf(classes) > room && len(s.ofConcern()) < len(s.Bars):
		return classLines(s.ofConcern(), func(bar Share) line {
			return line{label: bar.Variable + ": " + bar.Class.Name}
		}), regions
	}
	return classes, regions
}

// sitesOf gives each of two surveys its own number of sites, and otherwise the range.
func (s Shares) sitesOf(bars []Share) string {
	bySites := func(a, b Share) int { return a.Sites - b.Sites }
	fewest := slices.MinFunc(bars, bySites).Sites
	most := slices.MaxFunc(bars, bySites).Sites
	if fewest == most {
		return "n = " + words.Int(most)
	}
	var counts [2][]int
	for _, bar := range bars {
		if k := s.surveyOf(bar); len(s.Surveys) == 2 && !slices.Contains(counts[k], bar.Sites) {
			counts[k] = append(counts[k], bar.Sites)
		}
	}
	if len(counts[0]) == 1 && len(counts[1]) == 1 {
		return "n = " + words.Int(counts[0][0]) + ", then " + words.Int(counts[1][0])
	}
	return "n = " + words.Int(fewest) + " to " + words.Int(most)
}

// shade tells surveys apart by strength alone, so that colours are left to the classes.
func (s Shares) shade(survey int) float64 {
	if len(s.Surveys) < 2 {
		return 0.9
	}
	return 0.3 + 0.65*float64(survey)/float64(len(s.Surveys)-1)
}

// Picture draws the grid. What does not fit a page is left to the Table, and the note says so.
func (s Shares) Picture(width float64) svg.Picture {
	room := float64(glanceHeight)
	if width >= pageWidth {
		room = keyHeight
	}
	rows, columns := s.layout(room)
	s.thick = true
	s.thick = s.heightOf(rows) <= room
	note := s.Note
	if len(columns) > mostPanels || s.heightOf(rows) > pageHeight-120 {
		note += " There is room for only some of the estimates: the tables have them all."
		columns = columns[:min(len(columns), mostPanels)]
		for s.heightOf(rows) > pageHeight-120 {
			rows = rows[:len(rows)-1]
		}
	}
	marked := hasArrow(rows, columns)
	if marked {
		note += " Only a change in bold, with " + rise + " or " + fall + ", is more than chance alone would explain."
	}
	left := 0.0
	for _, row := range rows {
		left = max(left, svg.TextWidth(row.label))
	}
	left = min(left, 0.36*width) + 14
	panel := (width - left) / float64(max(1, len(columns)))
	c := &svg.Canvas{}
	top := s.drawLegend(c, width, marked)
	top += drawColumnHeadings(c, columns, left, panel, top)
	shown := s.surveysPrinted(panel)
	if shown < len(s.Surveys) {
		note += " The printed percentages are those of " + s.Surveys[len(s.Surveys)-1] + "."
	}
	figureRoom := float64(figureWidth*shown + 8)
	across := func(column int) scale {
		from := left + float64(column)*panel
		return scale{high: 100, from: from, to: from + panel - figureRoom}
	}
	y := top
	for i, row := range rows {
		if startsGroup(rows, i) {
			c.Text(4, y+11, svg.Clip(row.heading, width-8), svg.Left+svg.Bold)
			y += headingHeight
		}
		c.Text(left-8, y+s.rowHeight()/2, svg.Clip(row.label, left-14), svg.Right)
		for k, column := range columns {
			bars := slices.DeleteFunc(slices.Clone(row.bars), func(bar Share) bool { return !column.has(bar) })
			s.drawCell(c, bars, across(k), y)
			if len(bars) > 0 {
				s.drawFigure(c, s.figures(bars, shown), bars, across(k).to+3, y)
			}
		}
		y += s.rowHeight()
	}
	for k := range columns {
		drawPercents(c, across(k), y+2)
	}
	c.Text((left+width)/2, y+30, svg.Clip(s.Axis, width-left), svg.Centre)
	return svg.Picture{Title: s.Title, Note: strings.TrimSpace(note), Width: width, Height: y + 40, Content: c}
}

// hasArrow reports whether a clear change is among the bars that are drawn.
func hasArrow(rows, columns []line) bool {
	return slices.ContainsFunc(rows, func(row line) bool {
		return slices.ContainsFunc(row.bars, func(bar Share) bool {
			return bar.Change != 0 && slices.ContainsFunc(columns, func(column line) bool { return column.has(bar) })
		})
	})
}

func (l line) has(bar Share) bool {
	return slices.ContainsFunc(l.bars, func(b Share) bool { return b.Class == bar.Class && b.Region == bar.Region })
}

func (s Shares) drawLegend(c *svg.Canvas, width float64, marked bool) (height float64) {
	var keys []key
	for k, survey := range s.Surveys {
		keys = append(keys, key{name: survey, shade: s.shade(k)})
	}
	if marked {
		keys = append(keys, key{name: "Clear rise", sign: rise}, key{name: "Clear fall", sign: fall})
	}
	return drawLegend(c, keys, width)
}

func drawColumnHeadings(c *svg.Canvas, columns []line, left, panel, top float64) (height float64) {
	const lineHeight = 14
	// Bold letters are wider than TextWidth allows for.
	headings := make([][]string, len(columns))
	for k, column := range columns {
		headings[k] = svg.Wrap(column.heading, 0.9*panel, 2)
		height = max(height, lineHeight*float64(len(headings[k])))
	}
	for k, column := range columns {
		x := left + float64(k)*panel
		for j, text := range headings[k] {
			c.Text(x, top+height+9-lineHeight*float64(len(headings[k])-j), text, svg.Left+svg.Bold)
		}
		c.Text(x, top+height+9, svg.Clip(column.label, panel), svg.Left+faint)
	}
	return height + 19
}

// surveysPrinted is how many have their percentages beside the bars: all where a panel is wide, and else the latest.
func (s Shares) surveysPrinted(panel float64) int {
	if all := len(s.Surveys); all > 1 && float64(figureWidth*all) < 0.5*panel {
		return all
	}
	return 1
}

// figures are rounded as the sentences are.
func (s Shares) figures(bars []Share, surveys int) string {
	var texts []string
	for k := max(0, len(s.Surveys)-surveys); k < max(1, len(s.Surveys)); k++ {
		text := "–"
		if at := slices.IndexFunc(bars, func(bar Share) bool { return s.surveyOf(bar) == k }); at >= 0 {
			text = percent(bars[at].Estimate, bars[at].Low, bars[at].High)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " → ")
}

func percent(value, low, high float64) string {
	text, _ := rounding.Percent(0).Apart(estimate.Interval{Estimate: value, Lower: low, Upper: high})
	return text.String()
}

func (s Shares) surveyOf(bar Share) int { return max(0, slices.Index(s.Surveys, bar.Survey)) }

// drawFigure starts at the end of its own bars, so that the gap lies between it and the next region's.
func (s Shares) drawFigure(c *svg.Canvas, text string, bars []Share, left, top float64) {
	style := svg.Left + ` font-size="11"`
	if at := slices.IndexFunc(bars, func(bar Share) bool { return bar.Change != 0 }); at >= 0 {
		style += svg.Bold
		text += map[bool]string{true: rise, false: fall}[bars[at].Change > 0]
	}
	c.Text(left, top+s.rowHeight()/2, text, style)
}

func (s Shares) drawCell(c *svg.Canvas, bars []Share, x scale, top float64) {
	c.Rect(x.from, top+1.5, x.to-x.from, s.rowHeight()-3, svg.Fill(svg.Ink, 0.05))
	for _, bar := range bars {
		survey := s.surveyOf(bar)
		y := top + 2.5 + s.barHeight()*float64(survey)
		c.Rect(x.from, y, x.at(bar.Estimate)-x.from, s.barHeight()-0.6,
			svg.Fill(cmp.Or(bar.Colour, svg.ColourOf(bar.Class.Name, 0)), s.shade(survey)))
		if !math.IsNaN(bar.Low) && !math.IsNaN(bar.High) {
			middle := y + s.barHeight()/2 - 0.3
			c.Line(x.at(bar.Low), middle, x.at(bar.High), middle, svg.Stroke(svg.Ink, 1.1, 0.9))
		}
	}
}

func drawPercents(c *svg.Canvas, x scale, y float64) {
	c.Line(x.from, y, x.to, y, axisStyle)
	step := 25.0
	switch length := x.to - x.from; {
	case length < 70:
		step = 100
	case length < 200:
		step = 50
	}
	for tick := 0.0; tick <= 100; tick += step {
		c.Line(x.at(tick), y, x.at(tick), y+3, axisStyle)
		c.Text(x.at(tick), y+11, words.Number(tick), svg.Centre+faint)
	}
}

// Table has a row for each bar, drawn or not.
func (s Shares) Table() *frame.Frame {
	var table frame.Builder
	for _, bar := range s.Bars {
		cells := []frame.Cell{frame.Text("Variable", bar.Variable), frame.Text("Subpopulation", bar.Region.Name),
			frame.Text("Category", bar.Class.Name)}
		if len(s.Surveys) > 1 {
			cells = append(cells, frame.Text("Survey", bar.Survey))
		}
		cells = append(cells, frame.Int("Sites", bar.Sites), frame.Number(cmp.Or(s.Axis, "Percent"), bar.Estimate),
			frame.Number("Lower", bar.Low), frame.Number("Upper", bar.High))
		if bar.Change != 0 {
			cells = append(cells, frame.Text("Clear change", map[bool]string{true: "rise", false: "fall"}[bar.Change > 0]))
		}
		table.Row(cells...)
	}
	return table.Frame(s.Title)
}
