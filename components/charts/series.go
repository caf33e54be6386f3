package charts

import (
	"math"
	"slices"

	"quadrat/components/svg"
)

// pixel is a place on the chart.
type pixel struct{ x, y float64 }

func (s Series) draw(c *svg.Canvas, x, y scale, look key) {
	var shown []int
	for i := range s.X {
		if x.shows(s.X[i]) && y.shows(s.Y[i]) {
			shown = append(shown, i)
		}
	}
	if s.Mark == Bars {
		for _, i := range shown {
			left, right := x.at(s.X[i]-s.spacing()/2), x.at(s.X[i]+s.spacing()/2)
			c.Rect(left+0.5, y.at(0), max(0.5, right-left-1), y.at(s.Y[i])-y.at(0), svg.Fill(look.colour, 0.75))
		}
	}
	if s.Low != nil {
		s.drawBounds(c, x, y, shown, look.colour)
	}
	if s.Mark == Line || s.Mark == LineAndDots || s.Mark == Steps {
		c.Path(through(s.trace(x, y, s.Y, shown)), lineStyle(look.colour, s.Dashed))
	}
	if s.Mark == Dots || s.Mark == LineAndDots {
		drawDots(c, s.trace(x, y, s.Y, shown), look)
	}
}

// spacing is the width of a bar.
func (s Series) spacing() float64 {
	if len(s.X) < 2 {
		return 1
	}
	return s.X[1] - s.X[0]
}

// trace is the pixels of the values, with the corners that Steps needs.
func (s Series) trace(x, y scale, values []float64, shown []int) (points []pixel) {
	for _, i := range shown {
		if math.IsNaN(values[i]) {
			continue
		}
		if s.Mark == Steps && len(points) > 0 {
			points = append(points, pixel{x.at(s.X[i]), points[len(points)-1].y})
		}
		points = append(points, pixel{x.at(s.X[i]), y.at(values[i])})
	}
	return points
}

func (s Series) drawBounds(c *svg.Canvas, x, y scale, shown []int, colour string) {
	if s.Mark == Line || s.Mark == Steps {
		lower := s.trace(x, y, s.Low, shown)
		slices.Reverse(lower)
		c.Path(through(append(s.trace(x, y, s.High, shown), lower...)), svg.Fill(colour, 0.18))
		return
	}
	var bars svg.Path
	for _, i := range shown {
		if !math.IsNaN(s.Low[i]) && !math.IsNaN(s.High[i]) {
			bars.Move(x.at(s.X[i]), y.at(s.Low[i]))
			bars.Line(x.at(s.X[i]), y.at(s.High[i]))
		}
	}
	c.Path(&bars, svg.NoFill+svg.Stroke(colour, 1.5, 0.8))
}

// through joins points, leaving out steps too small to see.
func through(points []pixel) *svg.Path {
	var path svg.Path
	var last pixel
	for k, p := range points {
		switch {
		case k == 0:
			path.Move(p.x, p.y)
		case k < len(points)-1 && math.Abs(p.x-last.x)+math.Abs(p.y-last.y) < 0.4:
			continue
		default:
			path.Line(p.x, p.y)
		}
		last = p
	}
	return &path
}

func drawDots(c *svg.Canvas, points []pixel, look key) {
	var dots svg.Path
	if len(points) < crowded {
		for _, p := range points {
			dots.Marker(look.shape, p.x, p.y, 3.6)
		}
		c.Path(&dots, svg.Fill(look.colour, 0.9))
		return
	}
	drawn := map[pixel]bool{}
	for _, p := range points {
		if cell := (pixel{math.Round(p.x / 2), math.Round(p.y / 2)}); !drawn[cell] {
			drawn[cell] = true
			dots.Dot(p.x, p.y)
		}
	}
	c.Path(&dots, svg.NoFill+svg.Stroke(look.colour, 3.5, 0.6)+svg.RoundEnds)
}
