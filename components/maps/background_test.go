package maps

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats"
	"quadrat/formats/mbtiles"
	"quadrat/internal/testkit/reference"
)

func degreesLayer(lonLat ...float64) Layer {
	points := &frame.Geometry{Kind: frame.Points, CRS: crs.WGS84}
	for k := 0; k < len(lonLat); k += 2 {
		points.Add(lonLat[k], lonLat[k+1])
	}
	return Layer{Geometry: points}
}

func pixelOf(m Map, lon, lat float64) orb.Point {
	sc := m.State.arrange(m.Layers, m.Context...)
	x, y := m.State.viewOf(sc).pixel(sc.system.FromWGS84(lon, lat))
	return orb.Point{x, y}
}

// surfaceAt is the class of the topmost filled path of the background at a pixel.
func surfaceAt(markup string, at orb.Point) (surface string) {
	for _, path := range regexp.MustCompile(`<path class="(land|water)"[^>]* d="([^"]*)"`).FindAllStringSubmatch(markup, -1) {
		inside := false
		for _, piece := range strings.Split(path[2], "M")[1:] {
			var ring orb.Ring
			for pair := range strings.SplitSeq(piece, "L") {
				var p orb.Point
				_, _ = fmt.Sscan(pair, &p[0], &p[1])
				ring = append(ring, p)
			}
			inside = inside != planar.RingContains(ring, at)
		}
		if inside {
			surface = path[1]
		}
	}
	return surface
}

func TestLandAndWaterLieWhereTheyAreOnEarth(t *testing.T) {
	reference.Slow(t)
	utm := Layer{Geometry: &frame.Geometry{Kind: frame.Points, CRS: "EPSG:32616", X: []float64{1e5, 9e5}, Y: []float64{4.5e6, 5.3e6}}}
	for name, c := range map[string]struct {
		layer       Layer
		land, water orb.Point
		town        string
	}{
		"Lake Michigan":    {utm, orb.Point{-84.5, 43.5}, orb.Point{-87, 43.5}, "Chicago"},
		"the antimeridian": {degreesLayer(177, -19, -178.5, -16), orb.Point{178, -17.8}, orb.Point{-179.5, -18.6}, "Suva"},
		"the pole":         {degreesLayer(0, 70, 180, 70, 90, 70, -90, 70), orb.Point{-40, 75}, orb.Point{170, 85}, ""},
		"the world":        {World(), orb.Point{20, 10}, orb.Point{-30, 0}, "Sydney"},
		"a global frame":   {degreesLayer(-170, -50, -60, 0, 60, 20, 170, 60), orb.Point{135, -25}, orb.Point{-140, 0}, ""},
	} {
		m := mapOf(c.layer)
		markup := ui.Markup(m)
		land, water := surfaceAt(markup, pixelOf(m, c.land[0], c.land[1])), surfaceAt(markup, pixelOf(m, c.water[0], c.water[1]))
		if land != "land" || water != "water" || !strings.Contains(markup, c.town) || len(markup) > 600_000 {
			t.Errorf("%s: land is %q and water %q, in %d bytes that should name %q", name, land, water, len(markup), c.town)
		}
	}
}

func TestARanchIsPlacedByItsNearestTownAndAGraticule(t *testing.T) {
	// Moab is at 109.55° W, 38.57° N. This is 0.1° east of it, and a degree there is 87 km.
	markup := ui.Markup(mapOf(degreesLayer(-109.46, 38.565, -109.44, 38.575)))
	for _, phrase := range []string{"9 km E of Moab, Utah", "109.450° W", "38.570° N", "data-north"} {
		if !strings.Contains(markup, phrase) {
			t.Errorf("the map does not say %q", phrase)
		}
	}
}

func TestACloseViewIsWaterOnlyFarFromTheShore(t *testing.T) {
	for at, want := range map[orb.Point]string{{-30, 40}: "water", {-87, 43.5}: "water", {-109.5, 38.5}: "land", {-75.53, 35.25}: "land"} {
		m := mapOf(degreesLayer(at[0], at[1], at[0]+0.01, at[1]+0.01))
		if got := surfaceAt(ui.Markup(m), pixelOf(m, at[0], at[1])); got != want {
			t.Errorf("%v is %s", at, got)
		}
	}
}

func TestTheArrowPointsToTrueNorth(t *testing.T) {
	// In Albers' projection of the USA, meridians lean by 0.6029 of their distance from 96° W.
	seattle := &frame.Geometry{Kind: frame.Points, CRS: "EPSG:5070", X: []float64{-1966000, -1964000}, Y: []float64{3001000, 3003000}}
	system, _ := crs.Parse(seattle.CRS)
	lon, _ := system.ToWGS84(-1965000, 3002000)
	var tip, notch orb.Point
	var wing float64
	path := regexp.MustCompile(`data-north="" d="([^"]*)"`).FindStringSubmatch(ui.Markup(mapOf(Layer{Geometry: seattle})))[1]
	_, _ = fmt.Sscanf(path, "M%f %fL%f %fL%f %f", &tip[0], &tip[1], &wing, &wing, &notch[0], &notch[1])
	if got, want := math.Atan2(tip[0]-notch[0], notch[1]-tip[1])*180/math.Pi, 0.6029*(-96-lon); math.Abs(got-want) > 1 {
		t.Errorf("the arrow leans by %.1f°, want %.1f°", got, want)
	}
}

func TestSearchFindsPlacesSitesAndCoordinates(t *testing.T) {
	sites := degreesLayer(-109.5, 38.5, -109.4, 38.6)
	sites.Style, sites.Details = Sites, frame.New("s", frame.TextColumn("siteID", []string{"UT-01", "UT-02"}))
	m := mapOf(World(), sites)
	sc := m.State.arrange(m.Layers)
	for text, want := range map[string]orb.Point{
		"moab": {-109.55, 38.57}, "Portland, Maine": {-70.26, 43.66}, "portland": {-122.68, 45.52}, "sao paulo": {-46.64, -23.55},
		"winston salem": {-80.24, 36.1}, "ut-02": {-109.4, 38.6}, "38.5, -109.25": {-109.25, 38.5}, "-109.25 38.5": {-109.25, 38.5},
		"12.5°S 30.25°E": {30.25, -12.5}, "30 W, 10 N": {-30, 10},
	} {
		answers := sc.search(text, m.State.viewOf(sc))
		if answers == nil {
			t.Errorf("%q finds nothing", text)
		} else if lon, lat := sc.system.ToWGS84(answers[0].x, answers[0].y); planar.Distance(orb.Point{lon, lat}, want) > 0.02 {
			t.Errorf("%q finds %s, %s at %.2f, %.2f", text, answers[0].name, answers[0].detail, lon, lat)
		}
	}
	if utah := sc.search("utah", m.State.viewOf(sc))[0]; utah.name != "Utah" || utah.across < 500_000 {
		t.Errorf("Utah is %+v", utah)
	}
	if answers := sc.search("95, 200", m.State.viewOf(sc)); answers != nil {
		t.Errorf("found %+v", answers)
	}
}

func TestSitesAreLabelledWhenFewOrAsked(t *testing.T) {
	var x, y []float64
	var ids []string
	for i := range 49 {
		x, y, ids = append(x, float64(i%7)), append(y, float64(i/7)), append(ids, fmt.Sprint("S", i))
	}
	m := mapOf(Layer{Geometry: frame.NewPoints(x, y), Style: Sites, Details: frame.New("s", frame.TextColumn("siteID", ids))})
	labels := func() int { return len(regexp.MustCompile(`>S\d+<`).FindAllString(ui.Markup(m.Picture()), -1)) }
	atFirst := labels()
	m.Labels = LabelsWhereTheyFit
	asked := labels()
	m.Labels = LabelsWhenFew
	m.State.zoom(m.State.scene, 4)
	if zoomed := labels(); atFirst != 0 || asked != 49 || zoomed != 3 {
		t.Errorf("there are %d labels at first, %d when asked and %d when zoomed in", atFirst, asked, zoomed)
	}
}

// colourAt is that of the topmost image at a pixel of the map.
func colourAt(t *testing.T, markup string, at orb.Point) (found color.NRGBA) {
	t.Helper()
	transforms := regexp.MustCompile(`matrix\(([^)]*)\)`).FindAllStringSubmatch(markup, -1)
	for k, image := range regexp.MustCompile(`href="data:image/png;base64,([^"]*)"`).FindAllStringSubmatch(markup, -1) {
		file, _ := base64.StdEncoding.DecodeString(html.UnescapeString(image[1]))
		pixels, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		var grid raster.Grid
		m := &grid.Transform
		_, _ = fmt.Sscan(transforms[k][1], &m[1], &m[4], &m[2], &m[5], &m[0], &m[3])
		grid.Columns, grid.Rows = pixels.Bounds().Dx(), pixels.Bounds().Dy()
		if cell := grid.CellAt(at[0], at[1]); cell.Row >= 0 {
			found = color.NRGBAModel.Convert(pixels.At(cell.Column, cell.Row)).(color.NRGBA)
		}
	}
	return found
}

func TestOwnPicturesLineUpWithTheLayers(t *testing.T) {
	folder := reference.Root(t) + "/formats/mbtiles/testdata/"
	set, err := mbtiles.Read(reference.Bytes(t, folder+"quarters.mbtiles"))
	if err != nil {
		t.Fatal(err)
	}
	tiff, err := formats.Read("quarters.tif", reference.Bytes(t, folder+"quarters.tif"), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	photo, err := Imagery("tiff", tiff.Frame.Raster, func(task func()) { task() }, func() {})
	if err != nil {
		t.Fatal(err)
	}
	for _, background := range []*Background{StoredTiles("mbtiles", set), photo} {
		m := mapOf(degreesLayer(-109.51, 38.57, -109.48, 38.59))
		m.Background = background
		ui.Markup(m) // The first drawing starts the cutting.
		// GDAL puts the corner where the quarters meet at 109.49582° W, 38.57759° N. These are 40 m from it.
		markup := ui.Markup(m.Picture())
		red, yellow := colourAt(t, markup, pixelOf(m, -109.4962, 38.5779)), colourAt(t, markup, pixelOf(m, -109.4954, 38.5773))
		if red != (color.NRGBA{200, 30, 30, 255}) || yellow != (color.NRGBA{220, 200, 40, 255}) {
			t.Errorf("%s has %v for red and %v for yellow", background.Name, red, yellow)
		}
	}
}

func TestARasterLayerIsPaintedInAnySystemAndAnswersClicks(t *testing.T) {
	band := raster.FromValues("value", 2, []float64{11, 42, math.NaN(), 42})
	band.Classes = []raster.Class{{Value: 11, Name: "Water", Colour: "#466b9f"}, {Value: 21, Name: "Town", Colour: "#dec5c5"},
		{Value: 42, Name: "Forest", Colour: "#1c5f2c"}}
	grid := raster.Grid{Columns: 2, Rows: 2, CRS: "EPSG:32612", Transform: [6]float64{630000, 1024, 0, 4272000, 0, -1024}}
	cover := frame.OfRaster("cover", &raster.Raster{Grid: grid, Bands: []*raster.Band{band}})
	layer := Layer{Name: "Cover", Geometry: cover.Geometry, Details: cover}
	for _, m := range []Map{mapOf(layer), mapOf(degreesLayer(-109.5, 38.58), layer)} {
		northWest, southWest := pixelOf(m, -109.4962, 38.5779), pixelOf(m, -109.4962, 38.5773)
		m.tap(m.State.scene, northWest[0], northWest[1])
		markup := ui.Markup(m)
		if water, none := colourAt(t, markup, northWest), colourAt(t, markup, southWest); water != (color.NRGBA{0x46, 0x6b, 0x9f, 255}) || none.A != 0 {
			t.Errorf("water is %v, and no value %v", water, none)
		}
		if !strings.Contains(markup, "<dd>Water</dd>") || !strings.Contains(markup, ">Forest<") || strings.Contains(markup, ">Town<") {
			t.Error("a click must give the class, and the legend the classes that occur")
		}
	}
}

func TestContextIsDrawnButDoesNotWidenTheMap(t *testing.T) {
	m, roads := mapOf(degreesLayer(-109.5, 38.5, -109.4, 38.6)), degreesLayer(-109.45, 38.55, -100, 30)
	before := pixelOf(m, -109.4, 38.6)[1]
	roads.Name, roads.Style = "roads", Surroundings
	m.Context = []Layer{roads, {Name: "nowhere", Geometry: frame.NewPoints([]float64{1}, []float64{1}), Style: Surroundings}}
	if markup := ui.Markup(m); !strings.Contains(markup, ">roads<") || strings.Contains(markup, "nowhere") || pixelOf(m, -109.4, 38.6)[1] != before {
		t.Error("the context must be in the legend if it can be lined up, and leave the view alone")
	}
}
