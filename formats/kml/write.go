package kml

import (
	"bytes"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/xmlscan"
)

const opening = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document>
`

// noBalloon goes on placemarks whose text has angle brackets: viewers show a balloon as HTML.
const noBalloon = "<Style><BalloonStyle><displayMode>hide</displayMode></BalloonStyle></Style>"

// Write returns a placemark for each row, named by its site ID, with every column as typed data.
func Write(f *frame.Frame, title string) ([]byte, error) {
	g, err := shape.LonLat(f)
	if err != nil {
		return nil, err
	}
	out := bytes.NewBufferString(opening + "<name>" + xmlscan.Escape(title) + "</name>\n" + `<Schema name="columns" id="columns">` + "\n")
	names := make([]string, len(f.Columns))
	for j, c := range f.Columns {
		kind := "string"
		if names[j] = xmlscan.Escape(c.Name); c.IsNumeric() {
			kind = "double"
		}
		out.WriteString(`<SimpleField name="` + names[j] + `" type="` + kind + `"/>` + "\n")
	}
	out.WriteString("</Schema>\n")
	labels := shape.Labels(f)
	for i := range f.Len() {
		out.WriteString("<Placemark>")
		if labels != nil {
			out.WriteString("<name>" + xmlscan.Escape(labels.Text(i)) + "</name>")
		}
		writeData(out, f, names, i)
		writeGeometry(out, g, i)
		out.WriteString("</Placemark>\n")
	}
	out.WriteString("</Document>\n</kml>\n")
	return out.Bytes(), nil
}

func writeData(out *bytes.Buffer, f *frame.Frame, names []string, i int) {
	for _, c := range f.Columns {
		if !c.IsNumeric() && hasTag(c.Text(i)) || hasTag(c.Name) {
			out.WriteString(noBalloon)
			break
		}
	}
	out.WriteString(`<ExtendedData><SchemaData schemaUrl="#columns">`)
	for j, c := range f.Columns {
		if !c.IsMissing(i) {
			out.WriteString(`<SimpleData name="` + names[j] + `">` + xmlscan.Escape(c.Text(i)) + "</SimpleData>")
		}
	}
	out.WriteString("</SchemaData></ExtendedData>")
}

// hasTag tells "<b>" from "<0.05", which HTML shows as it is.
func hasTag(text string) bool {
	for _, after := range strings.Split(text, "<")[1:] {
		if after != "" && !strings.Contains("0123456789.,= ", after[:1]) {
			return true
		}
	}
	return false
}

func writeGeometry(out *bytes.Buffer, g *frame.Geometry, i int) {
	switch {
	case g.IsEmpty(i):
		return
	case g.Kind == frame.Points:
		writePath(out, "Point", g.X[i:i+1], g.Y[i:i+1])
		return
	}
	first, end := g.PartsOf(i)
	several := end-first > 1
	var polygons [][2]int
	if g.Kind == frame.Polygons {
		polygons = shape.Polygons(g, i)
		several = len(polygons) > 1
	}
	if several {
		out.WriteString("<MultiGeometry>")
		defer out.WriteString("</MultiGeometry>")
	}
	for p := first; p < end && g.Kind == frame.Lines; p++ {
		x, y := g.Part(p)
		writePath(out, "LineString", x, y)
	}
	for _, parts := range polygons {
		out.WriteString("<Polygon>")
		for p, boundary := parts[0], "outerBoundaryIs>"; p < parts[1]; p, boundary = p+1, "innerBoundaryIs>" {
			x, y := g.Part(p)
			out.WriteString("<" + boundary)
			writePath(out, "LinearRing", x, y)
			out.WriteString("</" + boundary)
		}
		out.WriteString("</Polygon>")
	}
}

func writePath(out *bytes.Buffer, element string, x, y []float64) {
	out.WriteString("<" + element + "><coordinates>")
	for k := range x {
		if k > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(frame.FormatNumber(x[k]) + "," + frame.FormatNumber(y[k]))
	}
	out.WriteString("</coordinates></" + element + ">")
}
