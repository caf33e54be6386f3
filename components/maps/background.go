package maps

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/maps/outlines"
	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
)

// earthRadius is that of Web Mercator's sphere, in metres.
const earthRadius = 6378137

// outlines are the borders around the data. Far from it a local projection is meaningless.
func (sc *scene) outlines() *frame.Geometry {
	lon0, lat0 := sc.system.ToWGS84((sc.bounds.MinX+sc.bounds.MaxX)/2, (sc.bounds.MinY+sc.bounds.MaxY)/2)
	degrees := 25 + max(sc.bounds.Width(), sc.bounds.Height())/111e3
	near := frame.NewShapes(frame.Lines)
	endLine := func() {
		if len(near.X) > int(near.Parts[len(near.Parts)-1]) {
			near.EndPart()
		}
	}
	for line := range outlines.Lines() {
		for _, p := range line {
			x, y := math.NaN(), math.NaN()
			if math.Abs(p.Lat-lat0) < degrees && math.Abs(math.Remainder(p.Lon-lon0, 360))*math.Cos(lat0*math.Pi/180) < degrees {
				x, y = sc.system.FromWGS84(p.Lon, p.Lat)
			}
			// A long step is a line crossing the edge of the projection.
			if n := len(near.X); math.IsNaN(x+y) || n > 0 && frame.Distance(x-near.X[n-1], y-near.Y[n-1]) > earthRadius {
				endLine()
			}
			if !math.IsNaN(x + y) {
				near.Add(x, y)
			}
		}
		endLine()
	}
	near.EndFeature()
	near.CRS = sc.crs
	return near
}

// ValidTiles reports whether text is a web address with {z}, {x} and {y}.
func ValidTiles(text string) bool {
	return (strings.HasPrefix(text, "https://") || strings.HasPrefix(text, "http://")) &&
		strings.Contains(text, "{z}") && strings.Contains(text, "{x}") && strings.Contains(text, "{y}")
}

const (
	tileSize  = 256
	mostTiles = 80
)

// tiles lays each Web Mercator tile in view on the map, skewed to fit three of its corners.
func (sc *scene) tiles(address string, view viewport) ui.Node {
	mercator, err := crs.Parse(webMercator)
	if err != nil || sc.system == nil || !ValidTiles(address) {
		return g.El("g")
	}
	toMercator, fromMercator := crs.Transform(sc.system, mercator), crs.Transform(mercator, sc.system)
	var seen frame.Geometry
	for corner := range 4 {
		seen.Add(toMercator(view.place(float64(corner%2)*view.width, float64(corner/2)*view.height)))
	}
	const equator = 2 * math.Pi * earthRadius
	box := seen.Bounds()
	zoom := int(max(0, min(19, math.Round(math.Log2(equator/tileSize*view.width/box.Width())))))
	side, last := equator/float64(int(1)<<zoom), float64(int(1)<<zoom-1)
	index := func(metres float64) int { return int(max(0, min(last, (equator/2+metres)/side))) }
	corner := func(column, row int) (float64, float64) {
		return view.pixel(fromMercator(float64(column)*side-equator/2, equator/2-float64(row)*side))
	}
	var images g.Group
	for row := index(-box.MaxY); row <= index(-box.MinY) && len(images) < mostTiles; row++ {
		for column := index(box.MinX); column <= index(box.MaxX) && len(images) < mostTiles; column++ {
			x0, y0 := corner(column, row)
			x1, y1 := corner(column+1, row)
			x2, y2 := corner(column, row+1)
			if math.IsNaN(x0 + x1 + x2) {
				continue
			}
			href := strings.NewReplacer("{z}", strconv.Itoa(zoom), "{x}", strconv.Itoa(column), "{y}", strconv.Itoa(row)).Replace(address)
			images = append(images, g.El("image", g.Attr("href", href), g.Attr("width", "257"), g.Attr("height", "257"),
				g.Attr("transform", fmt.Sprintf("matrix(%f %f %f %f %f %f)", (x1-x0)/tileSize, (y1-y0)/tileSize, (x2-x0)/tileSize, (y2-y0)/tileSize, x0, y0))))
		}
	}
	return g.El("g", images)
}
