package gpx

import (
	"bytes"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/xmlscan"
)

const opening = `<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="Quadrat" xmlns="http://www.topografix.com/GPX/1/1" xmlns:q="urn:quadrat:columns">
`

// Write returns points as waypoints and lines as tracks, named by their site IDs. Every column goes
// among the extensions.
func Write(f *frame.Frame) ([]byte, error) {
	g, err := shape.LonLat(f)
	if err != nil {
		return nil, err
	}
	if g.Kind == frame.Polygons {
		return nil, problem.New("GPX cannot hold polygons").Fix("Write KML, GeoJSON or a shapefile.")
	}
	out, elements, shown := bytes.NewBufferString(opening), elementNames(f), roles(f)
	for i := range f.Len() {
		switch {
		case g.Kind == frame.Lines:
			out.WriteString("<trk>" + fields(f, elements, shown, i))
			writeSegments(out, g, i)
			out.WriteString("</trk>\n")
		case g.IsEmpty(i):
			return nil, problem.New("a waypoint needs a place, and this row has none").At(i+1, "").Fix("Give it coordinates, or write another format.")
		default:
			out.WriteString("<wpt" + position(g.X[i], g.Y[i]) + ">" + fields(f, elements, shown, i) + "</wpt>\n")
		}
	}
	out.WriteString("</gpx>\n")
	return out.Bytes(), nil
}

// position has no exponents, which GPX forbids.
func position(lon, lat float64) string {
	return ` lat="` + strconv.FormatFloat(lat, 'f', -1, 64) + `" lon="` + strconv.FormatFloat(lon, 'f', -1, 64) + `"`
}

// elementNames gives each column a distinct name that XML allows.
func elementNames(f *frame.Frame) []string {
	names, taken := make([]string, len(f.Columns)), map[string]bool{}
	for j, c := range f.Columns {
		name := strings.Map(func(r rune) rune {
			if (r >= '0' && r <= '9') || (r|0x20 >= 'a' && r|0x20 <= 'z') {
				return r
			}
			return '_'
		}, c.Name)
		if name == "" || name[0] <= '9' {
			name = "_" + name
		}
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		names[j], taken[strings.ToLower(name)] = "q:"+name, true
	}
	return names
}

func fields(f *frame.Frame, elements, shown []string, i int) string {
	var out strings.Builder
	if labels := shape.Labels(f); labels != nil {
		out.WriteString("<name>" + xmlscan.Escape(labels.Text(i)) + "</name>")
	}
	if shown != nil {
		out.WriteString(shown[i])
	}
	out.WriteString("<extensions>")
	for j, c := range f.Columns {
		kind := "text"
		if c.IsNumeric() {
			kind = "number"
		}
		out.WriteString("<" + elements[j] + ` type="` + kind + `"`)
		if elements[j] != "q:"+c.Name {
			out.WriteString(` column="` + xmlscan.Escape(c.Name) + `"`)
		}
		out.WriteString(">" + xmlscan.Escape(c.Text(i)) + "</" + elements[j] + ">")
	}
	return out.String() + "</extensions>"
}

func writeSegments(out *bytes.Buffer, g *frame.Geometry, i int) {
	for p, end := g.PartsOf(i); p < end; p++ {
		x, y := g.Part(p)
		out.WriteString("<trkseg>")
		for k := range x {
			out.WriteString("<trkpt" + position(x[k], y[k]) + "/>")
		}
		out.WriteString("</trkseg>")
	}
}
