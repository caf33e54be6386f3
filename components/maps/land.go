package maps

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/internal/base/later"
	"quadrat/internal/page/basemap"
)

// The background's looks in a file. The page's style sheet gives the classes the theme's colours.
const (
	landStyle  = `class="land" fill="#f6f5f0"`
	waterStyle = `class="water" fill="#d5e5ef"`
	riverStyle = `class="river" fill="none" stroke="#b4d0e2" stroke-linejoin="round"`
)

// closestShapes is the metres to a pixel below which coasts and borders are too coarse to be shown:
// they would put a site on the wrong side. A graticule stands in for them.
const closestShapes = 80

const metresPerDegree = 111_200

// window is the part of the globe that a map shows.
type window struct {
	*scene
	view viewport
	// box is in degrees, with longitudes that run on across the antimeridian.
	box orb.Bound
	// metres is the size of a pixel.
	metres float64
}

// windowOf probes the view for its longitudes and latitudes. It keeps to the surroundings of the
// data, since far from it a local projection is meaningless.
func (sc *scene) windowOf(view viewport, margin float64) (w window, found bool) {
	const probes = 12
	if sc.system == nil {
		return w, false
	}
	w = window{scene: sc, view: view, metres: 1 / sc.groundScale(view)}
	seen, reach := view.box(margin), sc.reach()
	var probed orb.MultiPoint
	for k := range (probes + 1) * (probes + 1) {
		x, y := seen.MinX+seen.Width()*float64(k%(probes+1))/probes, seen.MinY+seen.Height()*float64(k/(probes+1))/probes
		lon, lat := sc.system.ToWGS84(x, y)
		if backX, backY := sc.system.FromWGS84(lon, lat); frame.Distance(backX-x, backY-y) < seen.Width()/100 {
			probed = append(probed, orb.Point{nearLongitude(lon, reach.Center()[0]), lat})
		}
	}
	if probed == nil {
		return w, false
	}
	w.box = probed.Bound().Pad(2 * max(seen.Width(), seen.Height()) * view.scale * w.metres / probes / metresPerDegree)
	for _, pole := range []float64{-90, 90} {
		if x, y := sc.system.FromWGS84(0, pole); overlap(seen, frame.Box{MinX: x, MinY: y, MaxX: x, MaxY: y}) {
			w.box = w.box.Union(orb.Bound{Min: orb.Point{-360, pole}, Max: orb.Point{360, pole}})
		}
	}
	if len(probed) < (probes+1)*(probes+1) { // The edge of the world is in view.
		w.box = reach
	}
	w.box = clip.Bound(w.box, reach)
	return w, !w.box.IsEmpty()
}

func nearLongitude(lon, middle float64) float64 { return middle + math.Remainder(lon-middle, 360) }

// reach is the box of degrees within which the scene's projection can be trusted.
func (sc *scene) reach() orb.Bound {
	const seam, local = 179.99, 50
	if sc.crs == webMercator {
		return orb.Bound{Min: orb.Point{-seam, -85}, Max: orb.Point{seam, 85}}
	}
	x, y := (sc.bounds.MinX+sc.bounds.MaxX)/2, (sc.bounds.MinY+sc.bounds.MaxY)/2
	across := local + max(sc.bounds.Width(), sc.bounds.Height())/2/metresPerDegree
	if across > 2.5*local { // A map of the world has its seam opposite x = 0.
		x, across = 0, seam
	}
	lon, lat := sc.system.ToWGS84(x, y)
	along := across
	if math.Abs(lat) > 72 {
		across = seam
	}
	return orb.Bound{Min: orb.Point{lon - across, max(-90, lat-along)}, Max: orb.Point{lon + across, min(90, lat+along)}}
}

func (w window) pixel(p orb.Point) (px, py float64) {
	return w.view.pixel(w.system.FromWGS84(p[0], p[1]))
}

// trace adds a line in degrees to a path, with steps short enough to bend as the projection does.
func (w window) trace(path *svg.Path, line []orb.Point) {
	longest, step := max(w.box.Right()-w.box.Left(), w.box.Top()-w.box.Bottom())/40, path.Move
	for k, to := range line {
		from := line[max(0, k-1)]
		pieces := max(1, math.Ceil(max(math.Abs(to[0]-from[0]), math.Abs(to[1]-from[1]))/longest))
		for piece := 1.0; piece <= pieces; piece++ {
			t := piece / pieces
			if px, py := w.pixel(orb.Point{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])}); !math.IsNaN(px + py) {
				step(px, py)
				step = path.Line
			}
		}
	}
}

// shapes traces those of a kind that are in the window, large enough to see and of the rank or less.
func (w window) shapes(kind basemap.Kind, rank int) *svg.Path {
	path, degrees := &svg.Path{}, w.metres/metresPerDegree
	for _, turn := range []float64{-360, 0, 360} {
		box := orb.Bound{Min: orb.Point{w.box.Left() - turn, w.box.Bottom()}, Max: orb.Point{w.box.Right() - turn, w.box.Top()}}
		for _, shape := range basemap.Shapes()[kind] {
			size := max(narrowing(shape.Bound.Top())*(shape.Bound.Right()-shape.Bound.Left()), shape.Bound.Top()-shape.Bound.Bottom())
			if shape.Rank > rank || !shape.Bound.Intersects(box) || kind <= basemap.River && size < 4*degrees {
				continue
			}
			line := simplify.Radial(roughDistance, 2.5*degrees).LineString(shape.Points())
			for v := range line {
				line[v][0] += turn
			}
			if kind <= basemap.Lake {
				w.trace(path, clip.Ring(w.box, orb.Ring(line)))
				continue
			}
			for _, piece := range clip.LineString(w.box, line) {
				w.trace(path, piece)
			}
		}
	}
	return path
}

// narrowing is about the cosine of a latitude, and much quicker.
func narrowing(lat float64) float64 { return 1 - lat*lat/(90*90) }

func roughDistance(a, b orb.Point) float64 {
	return narrowing(b[1])*math.Abs(b[0]-a[0]) + math.Abs(b[1]-a[1])
}

func (w window) drawLand(c *svg.Canvas) {
	var whole svg.Path
	w.trace(&whole, w.box.ToRing())
	if !later.Arrived() {
		c.Path(&whole, landStyle)
		return
	}
	if w.metres < closestShapes {
		c.Path(&whole, map[bool]string{false: landStyle, true: waterStyle}[w.openWater()])
		return
	}
	c.Path(&whole, waterStyle)
	c.Path(w.shapes(basemap.Land, 0), landStyle+` fill-rule="evenodd"`)
	// Each halving of the pixel brings in rivers of two more ranks.
	c.Path(w.shapes(basemap.River, int(2*math.Log2(60_000/w.metres))), riverStyle)
	c.Path(w.shapes(basemap.Lake, 0), waterStyle+` fill-rule="evenodd"`)
	if w.metres < 8_000 {
		c.Path(w.shapes(basemap.Province, 0), svg.NoFill+svg.Stroke(svg.Ink, 0.8, 0.2))
	}
	c.Path(w.shapes(basemap.Country, 0), svg.NoFill+svg.Stroke(svg.Ink, 1, 0.32))
}

// openWater reports whether the window is further from any shore than the shores are wrong.
func (w window) openWater() bool {
	const slack = 0.04
	near := w.box.Pad(slack)
	turn := near.Center()[0] - math.Remainder(near.Center()[0], 360)
	near.Min[0], near.Max[0] = near.Min[0]-turn, near.Max[0]-turn
	share := func(kind basemap.Kind) (area float64) {
		for _, shape := range basemap.Shapes()[kind] {
			if shape.Bound.Intersects(near) {
				area += planar.Area(clip.Ring(near, orb.Ring(shape.Points())))
			}
		}
		return math.Abs(area / planar.Area(near.ToRing()))
	}
	return share(basemap.Land) < 1e-6 || share(basemap.Lake) > 1-1e-6
}

// drawGraticule rules parallels and meridians, and names them at the left and top edges.
func (w window) drawGraticule(c *svg.Canvas, room *room) {
	const apart = 260 // The most pixels between lines.
	centre := w.box.Center()
	steps := orb.Point{svg.RoundStep(apart * w.metres / metresPerDegree / max(0.05, math.Cos(centre[1]*math.Pi/180))),
		svg.RoundStep(apart * w.metres / metresPerDegree)}
	var lines svg.Path
	for axis, step := range steps {
		for k := math.Ceil(w.box.Min[axis] / step); k*step < w.box.Max[axis] && k < w.box.Min[axis]/step+40; k++ {
			from, to := w.box.Min, w.box.Max
			from[axis], to[axis] = k*step, k*step
			w.trace(&lines, []orb.Point{from, to})
			x0, y0 := w.pixel(from)
			x1, y1 := w.pixel(to)
			text := degreesText(k*step, step, axis)
			x, y := 6.0, y0+(y1-y0)*(6-x0)/(x1-x0)-8
			if axis == 0 {
				y = w.view.height - 58
				x = x0 + (x1-x0)*(y-y0)/(y1-y0) + 4
			}
			if room.claim(x, y, text) {
				c.Text(x, y, text, placeStyle)
			}
		}
	}
	c.Path(&lines, svg.NoFill+svg.Stroke(svg.Ink, 0.8, 0.14))
}

// places lists the towns and lakes in the window, largest first, at the longitudes of the window.
func (w window) places() (inside []basemap.Place) {
	for _, place := range basemap.Places() {
		if lat := place.At[1]; lat >= w.box.Bottom() && lat <= w.box.Top() {
			if place.At[0] = nearLongitude(place.At[0], w.box.Center()[0]); w.box.Contains(place.At) && w.shows(place) {
				inside = append(inside, place)
			}
		}
	}
	slices.SortStableFunc(inside, func(a, b basemap.Place) int { return b.Size - a.Size })
	return inside
}

// shows leaves out what is too small for the scale, so that a map of the world sorts few places.
func (w window) shows(place basemap.Place) bool {
	return w.metres < 1200 || float64(place.Size) > 10+2.2*math.Log2(w.metres/1200)
}
