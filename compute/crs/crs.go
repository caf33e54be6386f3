// Package crs reads coordinate reference systems and moves coordinates between them.
//
// Coordinates are always x then y: easting then northing, or longitude then latitude, whatever
// axis order the authority gives. Formulas follow IOGP Guidance Note 7-2 and Snyder (1987), "Map
// Projections: A Working Manual". Parameters come from the EPSG Geodetic Parameter Dataset (IOGP).
package crs

import (
	"math"
	"strconv"
	"strings"

	"quadrat/compute/problem"
)

// WGS84 is longitude and latitude as GPS receivers give them.
const WGS84 = "EPSG:4326"

// System is a coordinate reference system. It does not change once made.
type System struct {
	code  int // 0 when the system is not in the table
	name  string
	datum datum
	// method is nil for longitude and latitude.
	method *method
	params params
	// unit is metres per unit, or degrees per unit for longitude and latitude.
	unit float64
	// reversed systems count westwards and southwards, as South Africa's do.
	reversed bool
	// local marks an equal-area plane that was chosen for some data, not named by a file.
	local      bool
	projection projection
	// overhang is how far past the edge of the map, in the unit of the coordinates, counts as the edge.
	overhang float64
}

// Parse reads an EPSG code ("EPSG:5070", "5070", a URN or an OGC address), WKT 1 in its OGC or Esri
// spelling, WKT 2, a PROJ string or ArcInfo's projection file. A definition that equals an EPSG
// system is given its code.
func Parse(text string) (*System, error) {
	s, err := parse(strings.Trim(text, " \t\r\n\x00\ufeff"))
	if err != nil {
		return nil, problem.From(err).For("crs").
			Fix("Give an EPSG code such as EPSG:5070, or reproject the file to one in your GIS. " +
				"For a local grid in metres, write “metres”.")
	}
	return s, nil
}

func parse(text string) (*System, error) {
	switch {
	case text == "":
		return nil, problem.New("the coordinate system is empty")
	case text[0] == '+' || strings.HasPrefix(text, "proj="):
		return parsePROJ(text)
	case isArcInfo(text):
		return parseArcInfo(text)
	case strings.HasSuffix(text, "]") || strings.Contains(text, `["`) || strings.Contains(text, `("`):
		return parseWKT(text)
	}
	return parseCode(text)
}

// String is a short form that Parse reads back exactly: a code if there is one, else a PROJ string.
func (s *System) String() string {
	switch {
	case s.code == 0:
		return s.projString()
	case s.code >= firstEsriCode:
		return "ESRI:" + strconv.Itoa(s.code)
	}
	return "EPSG:" + strconv.Itoa(s.code)
}

// Name is what people call the system, such as "NAD83 / Conus Albers".
func (s *System) Name() string {
	switch {
	case s.name != "":
		return s.name
	case s.IsGeographic():
		return s.datum.title() + " longitude and latitude"
	}
	return s.datum.title() + " / " + s.method.title
}

// IsGeographic reports whether the coordinates are longitude and latitude.
func (s *System) IsGeographic() bool { return s.method == nil }

// MetresPerUnit is the length of the coordinates' unit, or 0 for longitude and latitude.
func (s *System) MetresPerUnit() float64 {
	if s.IsGeographic() {
		return 0
	}
	return s.unit
}

// DatumNote is a sentence on the accuracy of the shift to WGS 84, or on why there is none. It is
// empty for datums that are taken to be WGS 84, such as NAD83 and ETRS89.
func (s *System) DatumNote() string { return s.datum.note() }

// ForCells is the system for a grid whose cells have that height, in the system's own unit. The last
// cells of a world grid often reach past a pole or the map's outline, and are then cut off there.
func (s *System) ForCells(height float64) *System {
	// The cells round a place on the edge reach this many heights beyond it.
	const cells = 3
	own := *s
	own.overhang = cells * height
	return &own
}

// ToWGS84 returns a point's longitude and latitude in degrees, or NaN where it has none.
func (s *System) ToWGS84(x, y float64) (lon, lat float64) {
	lon, lat = s.datum.toWGS84(s.unproject(x, y))
	return wrap(lon), lat
}

// FromWGS84 returns the coordinates of a longitude and latitude, or NaN where there are none.
func (s *System) FromWGS84(lon, lat float64) (x, y float64) {
	if !onEarth(lon, lat) {
		return math.NaN(), math.NaN()
	}
	return s.project(s.datum.fromWGS84(lon, lat))
}

// Transform returns the function that moves a point between two systems, giving NaN where that is
// impossible. Systems on one datum are not shifted, and those that differ only in unit are scaled.
func Transform(from, to *System) func(x, y float64) (float64, float64) {
	switch {
	case from.datum.same(&to.datum) && from.sameProjection(to):
		scale := from.unit / to.unit
		return func(x, y float64) (float64, float64) { return x * scale, y * scale }
	case from.datum.same(&to.datum):
		return func(x, y float64) (float64, float64) { return to.project(from.unproject(x, y)) }
	}
	return func(x, y float64) (float64, float64) {
		return to.project(to.datum.fromWGS84(from.datum.toWGS84(from.unproject(x, y))))
	}
}

func (s *System) sameProjection(other *System) bool {
	return s.method == other.method && s.params == other.params && s.reversed == other.reversed &&
		s.datum.meridian == other.datum.meridian
}

// unproject gives degrees on the system's own datum, counted from Greenwich.
func (s *System) unproject(x, y float64) (lon, lat float64) {
	lon, lat = s.unprojectExactly(x, y)
	if s.overhang == 0 || !math.IsNaN(lon) {
		return lon, lat
	}
	if s.IsGeographic() {
		return s.unprojectExactly(x, math.Copysign(max(90/s.unit, math.Abs(y)-s.overhang), y))
	}
	// The edge is sought towards the equator, then towards the central meridian, then towards both.
	dx := math.Copysign(s.overhang, s.params[x0]/s.unit-x)
	dy := math.Copysign(s.overhang, s.params[y0]/s.unit-y)
	for _, way := range [3][2]float64{{0, dy}, {dx, 0}, {dx, dy}} {
		lon, lat = s.unprojectExactly(x+way[0], y+way[1])
		if math.IsNaN(lon) {
			continue
		}
		for on, step := 1.0, 0.5; step > 1e-12; step /= 2 {
			if u, v := s.unprojectExactly(x+(on-step)*way[0], y+(on-step)*way[1]); !math.IsNaN(u) {
				lon, lat = u, v
				on -= step
			}
		}
		break
	}
	return lon, lat
}

func (s *System) unprojectExactly(x, y float64) (lon, lat float64) {
	lon, lat = x*s.unit, y*s.unit
	if !s.IsGeographic() {
		if s.reversed {
			lon, lat = -lon, -lat
		}
		a := s.datum.a
		lam, phi := s.projection.inverse((lon-s.params[x0])/a, (lat-s.params[y0])/a)
		lon, lat = wrap(lam/radian+s.params[lon0]), phi/radian
	}
	if !onEarth(lon, lat) {
		return math.NaN(), math.NaN()
	}
	return lon + s.datum.meridian, max(-90, min(90, lat))
}

// project is the inverse of unproject.
func (s *System) project(lon, lat float64) (x, y float64) {
	lon -= s.datum.meridian
	if s.IsGeographic() {
		return wrap(lon) / s.unit, lat / s.unit
	}
	x, y = s.projection.forward(wrap(lon-s.params[lon0])*radian, max(-90, min(90, lat))*radian)
	if !(math.Abs(x)+math.Abs(y) < farthest) {
		return math.NaN(), math.NaN()
	}
	x, y = (x*s.datum.a+s.params[x0])/s.unit, (y*s.datum.a+s.params[y0])/s.unit
	if s.reversed {
		return -x, -y
	}
	return x, y
}

const (
	radian = math.Pi / 180
	// slack, in degrees, lets a point that rounding put just past a pole or the antimeridian stay there.
	slack = 1e-7
	// farthest, in earth radii, stands for the infinity to which some projections send a pole.
	farthest = 30
)

// onEarth accepts longitudes from 0 to 360 too, and those continued across the antimeridian.
func onEarth(lon, lat float64) bool { return math.Abs(lon) <= 540 && math.Abs(lat) <= 90+slack }

// wrap brings a longitude within ±180, and leaves each edge of the map on its own side.
func wrap(lon float64) float64 {
	if math.Abs(lon) <= 180+slack {
		return lon
	}
	return lon - 360*math.Round(lon/360)
}

// finish checks a parsed definition and prepares its projection.
func (s *System) finish() error {
	if err := s.datum.check(); err != nil {
		return err
	}
	if !(s.unit > 1e-9 && s.unit < 1e9) {
		return problem.New("the coordinate system's unit has size %v", s.unit)
	}
	if s.IsGeographic() {
		s.params, s.reversed = params{}, false
		return nil
	}
	if s.reversed && s.method.proj != "tmerc" {
		return problem.New("a %s projection that counts westwards is not supported", s.method.title)
	}
	if err := s.params.tidy(s.method); err != nil {
		return err
	}
	s.projection = s.method.build(newEllipsoid(s.datum.rf), &s.params)
	// Impossible constants, such as a cone on parallels either side of the equator, show as NaN.
	if x, y := s.projection.forward(0.01, 0.99*s.params[lat0]*radian); math.IsNaN(x+y) || math.IsInf(x+y, 0) {
		return problem.New("the parameters do not define a %s projection", s.method.title)
	}
	return nil
}
