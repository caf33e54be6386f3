package studyarea

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/internal/base/unit"
)

// plane is true where corners are x and y in no known coordinate system, and false where they are degrees.
type plane bool

// parse returns the corners, and the first line that is not one. A corner that repeats the one before
// is dropped, as is a last one that closes the ring.
func (flat plane) parse(text string) (corners []orb.Point, bad string) {
	for line := range strings.Lines(text) {
		fields := strings.Fields(strings.ReplaceAll(line, ",", " "))
		if len(fields) == 0 {
			continue
		}
		lon, lonErr := strconv.ParseFloat(fields[0], 64)
		lat, latErr := strconv.ParseFloat(fields[len(fields)-1], 64)
		inRange := math.Abs(lon) <= 180 && math.Abs(lat) <= 90 || bool(flat) && math.Abs(lon)+math.Abs(lat) < 1e15
		if len(fields) != 2 || lonErr != nil || latErr != nil || !inRange {
			return corners, strings.TrimSpace(line)
		}
		if corner := (orb.Point{lon, lat}); corners == nil || corner != corners[len(corners)-1] {
			corners = append(corners, corner)
		}
	}
	if n := len(corners); n > 3 && corners[0] == corners[n-1] {
		corners = corners[:n-1]
	}
	return corners, ""
}

// format writes corners to about a decimetre.
func format(corners []orb.Point) string {
	var text strings.Builder
	for _, corner := range corners {
		fmt.Fprintf(&text, "%.6f %.6f\n", corner[0], corner[1])
	}
	return text.String()
}

// shape is a polygon's area in words, or what is wrong with it.
type shape struct{ area, fault string }

const inLine = "The corners lie in a line. Drag one aside."

func (flat plane) measure(corners []orb.Point) shape {
	if len(corners) < 3 {
		return shape{}
	}
	if box := orb.MultiPoint(corners).Bound(); !flat && box.Right()-box.Left() > 180 {
		return shape{fault: "The shape spans more than half the globe, or crosses the 180th meridian. Draw each side as an area of its own."}
	}
	if first, second, crossed := crossing(corners); crossed {
		return shape{fault: fmt.Sprintf("The side from corner %d crosses the side from corner %d, so the shape has no clear inside. "+
			"Drag a corner to untangle it.", first+1, second+1)}
	}
	if area := planar.Area(orb.Ring(corners)); flat && area != 0 {
		return shape{area: words.Number(math.Abs(area)) + " square map units"}
	} else if area == 0 {
		return shape{fault: inLine}
	}
	// This is how a file's area is measured, so the figure stays the same once the shape is a layer.
	ring := polygon(corners)
	degrees, _ := crs.Parse(crs.WGS84) // It is built in.
	plane := crs.Move(ring, degrees, degrees.PlaneOf(ring))
	metres := math.Abs(frame.RingArea(plane.X, plane.Y))
	switch {
	case !(metres > 1e-3):
		return shape{fault: inLine}
	case metres < unit.Hectare:
		return shape{area: words.Number(metres) + " m²"}
	case metres < 1000*unit.Hectare:
		return shape{area: words.Number(metres/unit.Hectare) + " ha (" + words.Number(metres/unit.Acre) + " acres)"}
	}
	return shape{area: words.Number(metres/unit.SquareKilometre) + " km²"}
}

// crossing finds two sides that are not neighbours and yet meet. Side k starts at corner k.
func crossing(corners []orb.Point) (first, second int, found bool) {
	n := len(corners)
	turn := func(a, b, c orb.Point) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }
	for i := range n {
		for j := i + 2; j < n && (j+1)%n != i; j++ {
			a, b, c, d := corners[i], corners[i+1], corners[j], corners[(j+1)%n]
			if turn(a, b, c)*turn(a, b, d) <= 0 && turn(c, d, a)*turn(c, d, b) <= 0 &&
				a.Bound().Extend(b).Intersects(c.Bound().Extend(d)) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

func polygon(corners []orb.Point) *frame.Geometry {
	ring := frame.NewShapes(frame.Polygons)
	ring.CRS = crs.WGS84
	for k := range len(corners) + 1 {
		ring.Add(corners[k%len(corners)][0], corners[k%len(corners)][1])
	}
	ring.EndPart()
	ring.EndFeature()
	return ring
}

// file is GeoJSON, which always has a coordinate system, or else a table with the shape as WKT.
func (flat plane) file(name string, corners []orb.Point) []ui.File {
	if !flat {
		return []ui.File{ui.FileOf(workbench.FileName(name, ".geojson"), geoJSON(name, corners))}
	}
	ring := strings.ReplaceAll(format(corners), "\n", ",") + strings.TrimSpace(format(corners[:1]))
	table := "name,WKT\n\"" + strings.ReplaceAll(name, `"`, `""`) + `","POLYGON((` + ring + "))\"\n"
	return []ui.File{ui.FileOf(workbench.FileName(name, ".csv"), []byte(table))}
}

// geoJSON leaves it to the reader to turn the ring the right way.
func geoJSON(name string, corners []orb.Point) []byte {
	// Text and finite numbers always encode.
	quoted, _ := json.Marshal(name)
	ring, _ := json.Marshal(append(corners[:len(corners):len(corners)], corners[0]))
	return fmt.Appendf(nil, `{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":%s},`+
		`"geometry":{"type":"Polygon","coordinates":[%s]}}]}`+"\n", quoted, ring)
}
