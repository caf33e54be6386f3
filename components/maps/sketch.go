package maps

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/svg"
	"quadrat/components/ui"
)

// Sketch is a polygon that the user is drawing. A click adds a corner at the end, or into the side
// that it falls on, and a corner can be dragged.
type Sketch struct {
	// Corners are longitudes and latitudes, without the first repeated. On a map with no coordinate system they
	// are its own x and y.
	Corners []orb.Point
	// Label stands at the last corner, and Faulty colours the shape as an error.
	Label  string
	Faulty bool
	// Change gets the new corners.
	Change func(corners []orb.Point)
}

func (k *Sketch) pixels(sc *scene, view viewport) (points []orb.Point) {
	for _, corner := range k.Corners {
		if sc.system != nil {
			corner[0], corner[1] = sc.system.FromWGS84(corner[0], corner[1])
		}
		x, y := view.pixel(corner[0], corner[1])
		points = append(points, orb.Point{x, y})
	}
	return points
}

func (sc *scene) corner(view viewport, px, py float64) orb.Point {
	x, y := view.place(px, py)
	if sc.system != nil {
		x, y = sc.system.ToWGS84(x, y)
	}
	return orb.Point{x, y}
}

func (k *Sketch) add(sc *scene, view viewport, px, py float64) {
	points, at, nearest := k.pixels(sc, view), len(k.Corners), 6.0
	for i := 1; i < len(points); i++ {
		if d := planar.DistanceFromSegment(points[i-1], points[i], orb.Point{px, py}); d < nearest {
			at, nearest = i, d
		}
	}
	k.Change(slices.Insert(slices.Clone(k.Corners), at, sc.corner(view, px, py)))
}

// move follows a drag of the corner that the event names.
func (k *Sketch) move(sc *scene, view viewport, e ui.Event) {
	if at, err := strconv.Atoi(e.Value); err == nil && at < len(k.Corners) {
		corners := slices.Clone(k.Corners)
		corners[at] = sc.corner(view, e.X, e.Y)
		k.Change(corners)
	}
}

func (k *Sketch) draw(sc *scene, view viewport) ui.Node {
	if k == nil || len(k.Corners) == 0 {
		return nil
	}
	c, colour, points := &svg.Canvas{}, svg.Colour(0), k.pixels(sc, view)
	if k.Faulty {
		colour = svg.Colour(5)
	}
	var ring svg.Path
	var handles g.Group
	step := ring.Move
	for i, p := range points {
		step(p[0], p[1])
		step = ring.Line
		handles = append(handles, g.El("circle", h.Data("handle", strconv.Itoa(i)), g.Attr("r", "6"),
			g.Attr("cx", fmt.Sprintf("%.1f", p[0])), g.Attr("cy", fmt.Sprintf("%.1f", p[1])),
			g.Attr("fill", "#fff"), g.Attr("stroke", colour), g.Attr("stroke-width", "2.5")))
	}
	ring.Close()
	c.Path(&ring, svg.Fill(colour, 0.22)+svg.Stroke(colour, 2, 1))
	last := points[len(points)-1]
	c.Text(last[0]+12, last[1]-12, k.Label, svg.Left+svg.Bold+haloStyle)
	return g.El("g", h.Class("sketch"), c, handles)
}
