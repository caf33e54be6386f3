package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

const (
	semiMajor = 6378137.0
	e2        = (2 - 1/298.257223563) / 298.257223563
	radian    = math.Pi / 180
)

// radii are those of the ellipsoid's parallel and meridian at a latitude in degrees.
func radii(lat float64) (parallel, meridian float64) {
	w := math.Sqrt(1 - e2*math.Pow(math.Sin(lat*radian), 2))
	return semiMajor * math.Cos(lat*radian) / w, semiMajor * (1 - e2) / (w * w * w)
}

func trueLength(line orb.LineString) (length float64) {
	for k := 1; k < len(line); k++ {
		a, b := line[k-1], line[k]
		length += quad.Fixed(func(t float64) float64 {
			parallel, meridian := radii(a[1] + t*(b[1]-a[1]))
			return radian * math.Hypot(parallel*math.Remainder(b[0]-a[0], 360), meridian*(b[1]-a[1]))
		}, 0, 1, 60, nil, 0)
	}
	return length
}

func drawOn(t *testing.T, options job.Options, shapes ...orb.Geometry) *frame.Frame {
	t.Helper()
	text := "id;wkt\n"
	for k, shape := range shapes {
		text += fmt.Sprintf("%d;%s\n", k, wkt.MarshalString(shape))
	}
	options = job.Options{"crs": "4326", "seed": "1"}.With(options)
	return jobtest.Run(t, Commands(), "draw", jobtest.Text("frame.csv", text), options).Table("sites")
}

func sumOfWeights(sites *frame.Frame) float64 { return floats.Sum(sites.Find("wgt").Values) }

func wantInside(t *testing.T, sites *frame.Frame, polygon orb.Polygon) {
	t.Helper()
	for k, x := range sites.Find("x").Values {
		holds := func(turn float64) bool {
			return planar.PolygonContains(polygon, orb.Point{x + turn, sites.Find("y").Values[k]})
		}
		if !holds(0) && !holds(360) && !holds(-360) {
			t.Fatalf("site %v, %v is outside %v", x, sites.Find("y").Values[k], polygon)
		}
	}
}

func TestBoxesInDegreesHaveTheirAreaAndHoldTheirSites(t *testing.T) {
	for _, b := range [][4]float64{
		{-112, 42, -100, 46}, {-125, 25, -66, 49}, {170, -20, 195, -10}, {-80, -40, 80, 40}, {-180, 70, 180, 90},
		{-180, -90, 180, 90}, {200, 10, 340, 60}, {-100, 45, -99, 45.001},
	} {
		box := orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}}.ToPolygon()
		sites := drawOn(t, job.Options{"n": "300"}, box)
		wantInside(t, sites, box)
		area := (b[2] - b[0]) * radian * radian * quad.Fixed(func(lat float64) float64 {
			parallel, meridian := radii(lat)
			return parallel * meridian
		}, b[1], b[3], 60, nil, 0)
		reference.Close(t, fmt.Sprint("the area of ", b), sumOfWeights(sites), area, 1e-5)
	}
}

func TestSitesLieInsideTheirPolygonAnywhereOnTheGlobe(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		// A star with a hole, from 0.05° to 80° across.
		lon, lat := 360*r.Float64()-180, 176*r.Float64()-88
		size := 0.025 * math.Pow(1600, r.Float64())
		var shell, hole orb.Ring
		for k, n := 0, 4+r.IntN(6); k < n; k++ {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(n))
			reach := 0.4 + 0.6*r.Float64()
			dx, dy := size*reach*cos, min(size, 90-math.Abs(lat))*reach*sin
			shell, hole = append(shell, orb.Point{lon + dx, lat + dy}), append(hole, orb.Point{lon + dx/2, lat + dy/2})
		}
		polygon := orb.Polygon{append(shell, shell[0]), append(hole, hole[0])}
		written := polygon.Clone()
		for _, ring := range written {
			for k := range ring {
				ring[k][0] = math.Remainder(ring[k][0], 360)
			}
		}
		wantInside(t, drawOn(t, job.Options{"n": "300", "design": "srs"}, written), polygon)
	}
}

// The edges of this box bend too little to gain vertices, so some sites have to be mirrored.
func TestSitesBesideASlightlyBentEdgeAreInside(t *testing.T) {
	box := orb.Bound{Min: orb.Point{10, 45}, Max: orb.Point{10.3, 45.3}}.ToPolygon()
	wantInside(t, drawOn(t, job.Options{"n": "40000", "design": "srs"}, box), box)
}

func TestLinesHaveTheirLengthsOnTheGround(t *testing.T) {
	for name, lines := range map[string][]orb.LineString{
		"a continent":       {{{-124, 48}, {-120, 33}}, {{-100, 40}, {-90, 38}}, {{-70, 45}, {-81, 25}}},
		"the world":         {{{-170, 70}, {-60, 75}}, {{10, -60}, {12, 60}}, {{100, 0}, {179, 5}}},
		"passing 180":       {{{170, 10}, {-170, 12}}, {{-179, -30}, {-100, -35}}, {{0, 50}, {90, 60}}},
		"touching 180":      {{{150, 10}, {180, 12}}, {{-180, 12}, {-100, 15}}, {{0, -50}, {60, 0}}},
		"stepping over 180": {{{160, 50}, {180, 52}, {-180, 52}, {-150, 55}}, {{-20, 0}, {-10, -40}}},
	} {
		var shapes []orb.Geometry
		total := 0.0
		for _, line := range lines {
			shapes, total = append(shapes, line), total+trueLength(line)
		}
		for _, design := range []string{"grts", "systematic"} {
			const n = 1000
			sites := drawOn(t, job.Options{"n": fmt.Sprint(n), "design": design}, shapes...)
			reference.Close(t, name, sumOfWeights(sites), total, 1e-5)
			for k, rows := range sites.Find("id").Categories().Groups() {
				// A spread design is off by a few sites at most; the plane's lengths would be off by dozens.
				if want := n * trueLength(lines[k]) / total; math.Abs(float64(len(rows))-want) > 4 {
					t.Errorf("%s, %s: line %d has %d sites, want %.1f", name, design, k, len(rows), want)
				}
			}
		}
	}
}

func TestSitesAreEvenAlongOneLongLine(t *testing.T) {
	meridian, far := orb.LineString{{0, 0}, {0, 80}}, orb.LineString{{179, -60}, {179.001, -60}}
	sites, south := drawOn(t, job.Options{"n": "1000"}, meridian, far), 0.0
	for _, lat := range sites.Find("y").Values {
		if lat < 40 {
			south++
		}
	}
	if want := 1000 * trueLength(orb.LineString{{0, 0}, {0, 40}}) / trueLength(meridian); math.Abs(south-want) > 4 {
		t.Errorf("%v sites lie south of 40°, want %.1f", south, want)
	}
}

func TestARingRoundAPoleIsItsCap(t *testing.T) {
	ring := "id;wkt\n1;POLYGON((0 -70,120 -70,-120 -70,0 -70))\n"
	box := strings.Replace(ring, "0 -70,120 -70,-120 -70,0 -70", "-180 -90,180 -90,180 -70,-180 -70,-180 -90", 1)
	size := func(text string) float64 {
		result := jobtest.Run(t, Commands(), "inspect", jobtest.Text("f.csv", text), job.Options{"crs": "4326"})
		return result.Table("frame").Find("size").Values[0]
	}
	reference.Close(t, "area", size(ring), size(box), 1e-6)
}

// The wanted sums are those of release 1.0.0.
func TestAFrameWithShortEdgesKeepsItsSites(t *testing.T) {
	counties := jobtest.Input(t, reference.Open(t, "nc_counties.geojson"))
	sites := jobtest.Run(t, Commands(), "draw", counties, job.Options{"n": "25", "seed": "1"}).Table("sites")
	for k, want := range []float64{-1986.702017233, 887.668359290} {
		reference.Close(t, "sum", floats.Sum(sites.Find([]string{"x", "y"}[k]).Values), want, 1e-11)
	}
}
