package maps

import (
	"slices"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/frame"
)

const (
	legendRow   = 17
	legendInset = 8
	widestLabel = 170
)

// paperStyle is white in a file. The page's style sheet gives it the theme's colour.
const paperStyle = `class="paper" fill="#fff" fill-opacity="0.88" rx="4"`

// legendLine is a layer's heading when class is negative.
type legendLine struct {
	text  string
	layer *placed
	class int
}

// legendLines list the top layer first. Neighbours on one scale share their keys, under both headings.
func (sc *scene) legendLines() (lines []legendLine) {
	var keys []class
	for _, layer := range slices.Backward(slices.Concat(sc.context, sc.layers)) {
		if layer.Name == "" {
			continue
		}
		if layer.classes.of != nil {
			heading := legendLine{svg.Clip(ui.FileColumnTitle(layer.Name), widestLabel+18), layer, -1}
			if layer.Breaks != nil && slices.Equal(keys, layer.classes.list) {
				lines = slices.Insert(lines, len(lines)-len(keys), heading)
				continue
			}
			lines = append(lines, heading)
		}
		keys = layer.classes.list
		for k, class := range layer.classes.list {
			lines = append(lines, legendLine{svg.Clip(class.label, widestLabel), layer, k})
		}
	}
	return lines
}

func (sc *scene) legendWidth() (width float64) {
	for _, line := range sc.legendLines() {
		width = max(width, svg.TextWidth(line.text)+18+2*legendInset)
	}
	return width
}

func (sc *scene) legend(view viewport, top float64) ui.Node {
	c, lines := &svg.Canvas{}, sc.legendLines()
	if len(lines) == 0 {
		return c
	}
	if fit := max(2, int((view.height-top-footHeight-3*legendInset)/legendRow)); len(lines) > fit {
		lines = append(lines[:fit-1], legendLine{"…", nil, -1})
	}
	width := sc.legendWidth()
	left := view.width - width - legendInset
	c.Rect(left, top+legendInset, width, float64(len(lines))*legendRow+legendInset, paperStyle+svg.Stroke(svg.Ink, 1, 0.15))
	for i, line := range lines {
		x, y := left+legendInset, top+1.5*legendInset+(float64(i)+0.5)*legendRow
		if line.class < 0 {
			c.Text(x, y, line.text, svg.Left+svg.Bold)
			continue
		}
		line.layer.drawKey(c, line.class, x+6, y)
		c.Text(x+18, y, line.text, svg.Left)
	}
	return c
}

func (p *placed) drawKey(c *svg.Canvas, class int, x, y float64) {
	colour, opacity := p.classes.list[class].colour, 1.0
	if p.Style == Backdrop {
		opacity = 0.5
	}
	switch {
	case p.shapes.Kind == frame.Points && p.Spacing == 0:
		var marker svg.Path
		marker.Marker(p.markerOf(class), x, y, 4.5)
		style := svg.Fill(colour, opacity)
		if p.Style == Sites {
			style += markerEdge()
		}
		c.Path(&marker, style)
	case p.Style == Surroundings && p.shapes.Kind == frame.Lines:
		c.Line(x-7, y, x+7, y, p.classes.list[class].contextStroke())
	case p.Style == Surroundings && p.picture == nil:
		c.Rect(x-6, y-5, 12, 10, p.classes.list[class].contextStroke())
	case p.shapes.Kind == frame.Polygons && p.picture == nil && (p.Style == Outline || p.Style == Boundary):
		c.Rect(x-5, y-5, 10, 10, svg.NoFill+svg.Stroke(colour, 1, 0.7))
	case p.shapes.Kind == frame.Lines:
		c.Line(x-6, y, x+6, y, svg.Stroke(colour, 2.5, opacity))
	default:
		c.Rect(x-6, y-6, 12, 12, svg.Fill(colour, opacity))
	}
}
