// Package studyarea lets a user who has no file draw a frame on the map.
package studyarea

import (
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "study-area", Step: workbench.FrameStep, Title: "Draw a study area", Page: page}}
}

// cornersKey is the Local choice that holds the corners as typed: "longitude latitude" on each line.
const cornersKey = "corners"

func page(v *workbench.View) ui.Node {
	text := v.Local(cornersKey)
	set := func(text string) { v.SetLocal(cornersKey, strings.TrimSpace(text)) }
	corners, bad := parse(text)
	var fault ui.Node
	if bad != "" {
		fault = ui.Alert(strconv.Quote(bad) + " is not a longitude and a latitude. Type two numbers in degrees, such as -93.6 42.")
	}
	controls := g.Group{
		h.P(h.Class("purpose"), g.Text("Zoom to your area, then click its corners in order. You can also type them.")),
		ui.Labelled("Corners (longitude, then latitude)", h.Textarea(h.Rows("7"), h.Data("key", text), ui.OnChange(set), g.Text(text))),
		fault, ui.Hint(words.Count(corners.Len(), "corner") + " so far; an area needs at least 3."),
		ui.Row(ui.Button("Remove last", func() { set(text[:max(0, strings.LastIndex(text, "\n"))]) }), ui.Button("Clear", func() { set("") })),
		ui.Button("Use as the frame", func() { v.LoadFrame([]ui.File{ui.FileOf("study_area.geojson", geoJSON(corners))}) },
			ui.Primary(), g.If(corners.Len() < 3 || bad != "", h.Disabled())),
		v.BackgroundControls(),
	}
	addCorner := func(x, y float64) {
		if mercator, err := crs.Parse(maps.World().Geometry.CRS); err == nil {
			lon, lat := mercator.ToWGS84(x, y)
			set(v.Local(cornersKey) + "\n" + strconv.FormatFloat(lon, 'f', 5, 64) + " " + strconv.FormatFloat(lat, 'f', 5, 64))
		}
	}
	return workbench.Screen(controls, v.MapWith("main", maps.Map{Title: "Study area", OnTap: addCorner}, func() []maps.Layer {
		return []maps.Layer{maps.World(), {Geometry: polygon(corners)}, {Geometry: corners, Style: maps.Sites}}
	}), nil)
}

// parse returns the corners, and the first line that is not one.
func parse(text string) (corners *frame.Geometry, bad string) {
	corners = &frame.Geometry{Kind: frame.Points, CRS: crs.WGS84}
	for line := range strings.Lines(text) {
		fields := strings.Fields(strings.ReplaceAll(line, ",", " "))
		if len(fields) == 0 {
			continue
		}
		lon, lonErr := strconv.ParseFloat(fields[0], 64)
		lat, latErr := strconv.ParseFloat(fields[len(fields)-1], 64)
		if len(fields) != 2 || lonErr != nil || latErr != nil || !(lon >= -180 && lon <= 180 && lat >= -90 && lat <= 90) {
			return corners, strings.TrimSpace(line)
		}
		corners.Add(lon, lat)
	}
	return corners, ""
}

func polygon(corners *frame.Geometry) *frame.Geometry {
	if corners.Len() < 2 {
		return nil
	}
	ring := frame.NewShapes(frame.Polygons)
	ring.CRS = corners.CRS
	for k := range corners.Len() + 1 {
		ring.Add(corners.X[k%corners.Len()], corners.Y[k%corners.Len()])
	}
	ring.EndPart()
	ring.EndFeature()
	return ring
}

// geoJSON leaves it to the reader to turn the ring the right way, and to warn if it crosses itself.
func geoJSON(corners *frame.Geometry) []byte {
	ring := polygon(corners)
	pairs := make([]string, len(ring.X))
	for k := range pairs {
		pairs[k] = "[" + frame.FormatNumber(ring.X[k]) + "," + frame.FormatNumber(ring.Y[k]) + "]"
	}
	return []byte(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"Study area"},` +
		`"geometry":{"type":"Polygon","coordinates":[[` + strings.Join(pairs, ",") + "]]}}]}\n")
}
