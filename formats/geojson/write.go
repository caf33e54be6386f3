package geojson

import (
	"bytes"
	"encoding/json"
	"math"

	"quadrat/compute/frame"
	"quadrat/formats/internal/shape"
)

const planeDescription = "The coordinate system is unknown, so these are plane coordinates, not longitude and latitude."

// Write returns a feature collection in longitude and latitude on WGS 84. A frame in an unknown
// system keeps its plane coordinates, and the file says so.
func Write(f *frame.Frame) ([]byte, error) {
	var out bytes.Buffer
	out.WriteString(`{"type":"FeatureCollection",`)
	g, err := shape.LonLat(f)
	if err != nil {
		if g = f.Geometry; g == nil || g.CRS != "" {
			return nil, err
		}
		if g.ForeignCRS == "" {
			out.WriteString(`"crs":null,"description":"` + planeDescription + `",`)
		} else {
			name := g.ForeignCRS
			if _, code := shape.Code(name); code == 0 {
				name = shape.ForeignWKT(name)
			}
			out.WriteString(`"crs":{"type":"name","properties":{"name":` + quote(name) + `}},`)
		}
	}
	out.WriteString(`"features":[`)
	keys := make([]string, len(f.Columns))
	for j, c := range f.Columns {
		keys[j] = quote(c.Name) + ":"
	}
	for i := range f.Len() {
		separate(&out, i)
		out.WriteString("\n" + `{"type":"Feature","properties":{`)
		for j, c := range f.Columns {
			separate(&out, j)
			out.WriteString(keys[j] + value(c, i))
		}
		out.WriteString(`},"geometry":`)
		writeGeometry(&out, g, i)
		out.WriteByte('}')
	}
	out.WriteString("\n]}\n")
	return out.Bytes(), nil
}

func separate(out *bytes.Buffer, index int) {
	if index > 0 {
		out.WriteByte(',')
	}
}

// quote escapes <, > and & too, so the text is safe inside a page.
func quote(text string) string {
	quoted, _ := json.Marshal(text) // A string always marshals.
	return string(quoted)
}

func value(c *frame.Column, i int) string {
	switch {
	case c.IsMissing(i):
		return "null"
	case !c.IsNumeric() || math.IsInf(c.Values[i], 0):
		return quote(c.Text(i))
	case math.Abs(c.Values[i]) >= 1<<53 && math.Abs(c.Values[i]) < 1e21:
		// Readers that take digits alone for an integer would overflow.
		return c.Text(i) + ".0"
	}
	return c.Text(i)
}

func position(x, y float64) string {
	return "[" + frame.FormatNumber(x) + "," + frame.FormatNumber(y) + "]"
}

func writeGeometry(out *bytes.Buffer, g *frame.Geometry, i int) {
	switch {
	case g.IsEmpty(i):
		out.WriteString("null")
		return
	case g.Kind == frame.Points:
		out.WriteString(`{"type":"Point","coordinates":` + position(g.X[i], g.Y[i]) + "}")
		return
	}
	first, end := g.PartsOf(i)
	polygons := [][2]int{{first, end}}
	if g.Kind == frame.Polygons {
		polygons = shape.Polygons(g, i)
	}
	switch {
	case g.Kind == frame.Lines && end-first == 1:
		out.WriteString(`{"type":"LineString","coordinates":`)
		writePart(out, g, first)
	case g.Kind == frame.Lines:
		out.WriteString(`{"type":"MultiLineString","coordinates":`)
		writeParts(out, g, polygons[0])
	case len(polygons) == 1:
		out.WriteString(`{"type":"Polygon","coordinates":`)
		writeParts(out, g, polygons[0])
	default:
		out.WriteString(`{"type":"MultiPolygon","coordinates":[`)
		for k, parts := range polygons {
			separate(out, k)
			writeParts(out, g, parts)
		}
		out.WriteByte(']')
	}
	out.WriteByte('}')
}

func writeParts(out *bytes.Buffer, g *frame.Geometry, parts [2]int) {
	out.WriteByte('[')
	for p := parts[0]; p < parts[1]; p++ {
		separate(out, p-parts[0])
		writePart(out, g, p)
	}
	out.WriteByte(']')
}

func writePart(out *bytes.Buffer, g *frame.Geometry, p int) {
	x, y := g.Part(p)
	out.WriteByte('[')
	for k := range x {
		separate(out, k)
		out.WriteString(position(x[k], y[k]))
	}
	out.WriteByte(']')
}
