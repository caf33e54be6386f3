package maps

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func mapOf(layers ...Layer) Map {
	return Map{Title: "t", Layers: layers, State: NewState("m", 1000, 600)}
}

func TestMarkupStaysSmallForLargeLayers(t *testing.T) {
	const n = 400_000
	r := rng.New(1, "map", 0)
	points, ring := &frame.Geometry{Kind: frame.Points}, frame.NewShapes(frame.Polygons)
	for i := range n {
		points.Add(r.Float64(), r.Float64())
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / n)
		radius := 1 + 0.05*r.Float64()
		ring.Add(radius*cos, radius*sin)
	}
	ring.Add(ring.X[0], ring.Y[0])
	ring.EndPart()
	ring.EndFeature()
	for _, geometry := range []*frame.Geometry{points, ring} {
		if size := len(ui.Markup(mapOf(Layer{Geometry: geometry}))); size < 5_000 || size > 600_000 {
			t.Errorf("%v take %d bytes", geometry.Kind, size)
		}
	}
}

func TestLayersInDifferentSystemsLineUp(t *testing.T) {
	// The second is the first in longitude and latitude, as PROJ gives it.
	albers := &frame.Geometry{Kind: frame.Points, CRS: "EPSG:5070", X: []float64{-839887.6031}, Y: []float64{2234028.289}}
	degrees := &frame.Geometry{Kind: frame.Points, CRS: "EPSG:4269", X: []float64{-106.33183}, Y: []float64{42.69236}}
	m := mapOf(Layer{Geometry: albers}, Layer{Geometry: degrees})
	if box := m.State.arrange(m.Layers).bounds; box.Width()+box.Height() > 0.01 {
		t.Errorf("they lie apart: %v", box)
	}
}

func TestZoomKeepsThePlaceUnderThePointerAndClicksFindFeatures(t *testing.T) {
	names := frame.New("f", frame.TextColumn("name", []string{"west", "east"}))
	m := mapOf(Layer{Geometry: frame.NewPoints([]float64{0, 100}, []float64{0, 50}), Details: names})
	scene := m.State.arrange(m.Layers)
	px, py := m.State.viewOf(scene).pixel(100, 50)
	m.State.move(scene, 4, -3*px, -3*py)
	m.tap(scene, px+3, py)
	if markup := ui.Markup(m); !strings.Contains(markup, "<dd>east</dd>") {
		t.Error(markup)
	}
}

func TestEveryValueLiesInTheClassThatTheLegendNames(t *testing.T) {
	for trial := range 200 {
		r := rng.New(2, "classes", trial)
		values := make([]float64, 2+r.IntN(300))
		for i := range values {
			values[i] = math.Round(math.Exp(3*r.NormFloat64())*float64(trial%7+1)) / 8
		}
		breaks := Breaks(values)
		got := classify(Layer{Geometry: frame.NewPoints(values, values), Colour: frame.NumberColumn("v", values)}, nil)
		if !slices.IsSorted(breaks) || len(breaks) == 0 && slices.Min(values) < slices.Max(values) {
			t.Fatalf("breaks %v for %v", breaks, values)
		}
		for i, v := range values {
			if k := got.at(i); k > 0 && v < breaks[k-1] || k < len(breaks) && v >= breaks[k] {
				t.Fatalf("%v is in %q", v, got.list[k].label)
			}
		}
	}
}

func TestUsersTextStaysTextInAFile(t *testing.T) {
	hostile := "<b>&\x01"
	file := mapOf(Layer{Name: hostile, Geometry: frame.NewPoints([]float64{0, math.NaN()}, []float64{0, 1}),
		Colour: frame.TextColumn("c", []string{hostile, ""})}).Picture().File()
	if err := xml.Unmarshal(file, &struct{}{}); err != nil || strings.Contains(string(file), "<b>") || !strings.Contains(string(file), "no value") {
		t.Errorf("%v: %s", err, file)
	}
}

func TestASymbolKeepsItsMeaningOnEveryMap(t *testing.T) {
	shared, meanings, looks := &Symbols{}, map[class]string{}, map[string]class{}
	for _, categories := range [][]string{
		{"Base", "Over", "Legacy", "Near"}, {"Over"}, {"Plains", "Forest", "Uplands"}, {"Uplands", "Plains"}, {"Public", "Private"},
		{"Not evaluated", "Sampled", "No access", "Non-target", "Visit next"}, {"Poor", "Good"}, {"Fair", "Good", "Poor"},
		{"1", "2", "3", "4", "5", "6"},
	} {
		x := make([]float64, len(categories))
		layer := Layer{Geometry: frame.NewPoints(x, x), Style: Sites, Colour: frame.TextColumn("c", categories)}
		for _, c := range NewState("m", 500, 500).Share(shared).arrange([]Layer{layer}).layers[0].classes.list {
			look := class{colour: c.colour, shape: c.shape}
			if other, used := meanings[look]; used && other != c.label {
				t.Errorf("%s looks as %s did", c.label, other)
			}
			if before, seen := looks[c.label]; seen && before != look {
				t.Errorf("%s has changed its look", c.label)
			}
			meanings[look], looks[c.label] = c.label, look
		}
	}
}
