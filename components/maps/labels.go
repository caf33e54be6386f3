package maps

import (
	"math"
	"slices"

	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// haloStyle sets a text off from what lies under it.
const (
	haloStyle  = ` class="halo" stroke="#fff" stroke-opacity="0.8" stroke-width="3" stroke-linejoin="round" paint-order="stroke"`
	placeStyle = svg.Left + ` fill-opacity="0.72" font-size="11"` + haloStyle
	siteStyle  = svg.Left + ` font-size="11"` + svg.Bold + haloStyle
)

// Labels says when sites show their IDs.
type Labels uint8

// The choices of Labels.
const (
	// LabelsWhenFew shows them once the view holds few enough sites to label them all.
	LabelsWhenFew Labels = iota
	LabelsWhereTheyFit
	NoLabels
)

const fewSites, mostLabels = 30, 1000

// room is the part of a map that has no text or marker yet, in pixels.
type room struct {
	view  viewport
	taken []frame.Box
}

func (r *room) take(x, y, width, height float64) {
	r.taken = append(r.taken, frame.Box{MinX: x, MinY: y, MaxX: x + width, MaxY: y + height})
}

// claim takes the room for a text that starts at x with y at its middle, if that is free.
func (r *room) claim(x, y float64, text string) bool {
	box := frame.Box{MinX: x, MinY: y - 6, MaxX: x + svg.TextWidth(text), MaxY: y + 6}
	inView := box.MinX >= 0 && box.MinY >= 0 && box.MaxX <= r.view.width && box.MaxY <= r.view.height
	if !inView || !r.free(box) {
		return false
	}
	r.taken = append(r.taken, box)
	return true
}

func (r *room) free(box frame.Box) bool {
	return !slices.ContainsFunc(r.taken, func(other frame.Box) bool { return overlap(box, other) })
}

// label writes a text on the first free side of a point.
func (r *room) label(c *svg.Canvas, x, y, gap float64, text, style string) bool {
	width := svg.TextWidth(text)
	for _, at := range [][2]float64{{gap, 0}, {-gap - width, 0}, {-width / 2, -gap - 6}, {-width / 2, gap + 6}} {
		if r.claim(x+at[0], y+at[1], text) {
			if at[0] < -width { // The width is a guess, so a text on the left hangs from its end.
				at[0], style = -gap, style+` text-anchor="end"`
			}
			c.Text(x+at[0], y+at[1], text, style)
			return true
		}
	}
	return false
}

// names is the column that identifies a layer's sites, or nil.
func (p *placed) names() *frame.Column {
	if p.Style != Sites || p.shapes.Kind != frame.Points || p.Details == nil || p.Details.Len() != p.shapes.Len() {
		return nil
	}
	return p.Details.Find("siteID", "site_id", "site", "id")
}

// drawSiteLabels also keeps the points that the map is about clear of all later text.
func (sc *scene) drawSiteLabels(c *svg.Canvas, r *room, when Labels) {
	const marker = 5
	for _, layer := range slices.Backward(sc.layers) {
		if layer.Style != Sites && layer.Style != Features || layer.Spacing > 0 || layer.shapes.Kind != frame.Points {
			continue
		}
		seen, _ := layer.thin(r.view, 0)
		if len(seen) > mostLabels {
			continue
		}
		for _, i := range seen {
			x, y := r.view.pixel(layer.shapes.X[i], layer.shapes.Y[i])
			r.take(x-marker, y-marker, 2*marker, 2*marker)
		}
		names := layer.names()
		if names == nil || when == NoLabels || when == LabelsWhenFew && len(seen) > fewSites {
			continue
		}
		for _, i := range seen {
			x, y := r.view.pixel(layer.shapes.X[i], layer.shapes.Y[i])
			r.label(c, x, y, marker+2, svg.Clip(names.Text(i), widestLabel), siteStyle)
		}
	}
}

// drawPlaces names the largest towns and lakes that have room, well apart.
func (w window) drawPlaces(c *svg.Canvas, r *room) {
	const apart, mostTried = 85, 600
	var dots svg.Path
	var named [][2]float64
	places := w.places()
	for _, place := range places[:min(len(places), mostTried)] {
		x, y := w.pixel(place.At)
		if !r.free(frame.Box{MinX: x - 2, MinY: y - 2, MaxX: x + 2, MaxY: y + 2}) ||
			slices.ContainsFunc(named, func(at [2]float64) bool { return frame.Distance(at[0]-x, at[1]-y) < apart }) {
			continue
		}
		style := placeStyle
		if place.Size == 0 {
			style += ` font-style="italic"`
		}
		if r.label(c, x, y, 5, place.Name, style) {
			// A town's mark is a hollow ring, which no layer uses.
			if named = append(named, [2]float64{x, y}); place.Size > 0 {
				dots.Marker(0, x, y, 2.2)
			}
		}
	}
	c.Path(&dots, `class="paper" fill="#fff"`+svg.Stroke(svg.Ink, 1, 0.65))
}

// degreesText reads "109.55° W", to the decimals that a step needs. Axis 0 is longitude.
func degreesText(degrees, step float64, axis int) string {
	if axis == 0 {
		degrees = math.Remainder(degrees, 360)
	}
	side := [2]string{"E", "N"}[axis]
	if degrees < 0 {
		side = [2]string{"W", "S"}[axis]
	}
	return words.Fixed(math.Abs(degrees), int(max(0, -math.Floor(math.Log10(step)+1e-9)))) + "° " + side
}
