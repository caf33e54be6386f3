// Package gpx reads and writes the waypoints, routes and tracks of GPS receivers.
package gpx

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/xmlscan"
)

type reader struct {
	*xmlscan.Scanner
	table  cells.Table
	shapes shape.Builder
	// space is the root element's namespace.
	space string
}

// Read returns waypoints as points, and routes and tracks as lines.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	scanner, err := xmlscan.Decode(data, job)
	if err != nil {
		return nil, err
	}
	r := &reader{Scanner: scanner}
	for r.Child(0) {
		for r.space = r.Space(); r.child(1); {
			if r.Name == "wpt" || r.Name == "rte" || r.Name == "trk" {
				r.feature()
			}
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if r.table.Len() == 0 {
		return nil, problem.New("the file has no waypoints, routes or tracks").Fix("Export it again from the receiver.")
	}
	r.table.NameBuiltIns("gpx_")
	f, err := r.table.Frame(nil, job)
	if err != nil {
		return nil, err
	}
	return r.shapes.Attach(f, crs.WGS84, job)
}

var (
	textFields   = []string{"name", "cmt", "desc", "src", "sym", "type", "time", "fix"}
	numberFields = []string{"ele", "sat", "hdop", "vdop", "pdop", "number"}
)

// child moves to the next of GPX's elements directly inside the one at depth. Version 1.0 lets
// other namespaces' elements stand among them.
func (r *reader) child(depth int) bool {
	for r.Child(depth) {
		if space := r.Space(); space == r.space || space == "" {
			return true
		}
	}
	return false
}

func (r *reader) feature() {
	if r.Name == "wpt" {
		r.shapes.Point(r.position())
	}
	type cell struct {
		name, text string
		kind       cells.Kind
	}
	var standard []cell
	for depth := r.Depth(); r.child(depth); {
		switch name := r.Name; {
		case name == "rtept":
			r.shapes.Add(r.position())
		case name == "trkseg":
			r.segment()
		case name == "extensions":
			r.extensions()
		case slices.Contains(textFields, name):
			standard = append(standard, cell{name, r.Text(), cells.Text})
		case slices.Contains(numberFields, name):
			standard = append(standard, cell{name, r.Text(), cells.Number})
		}
	}
	for _, c := range standard {
		r.table.PutBuiltIn(c.name, c.text, c.kind)
	}
	r.shapes.EndLine()
	number := r.table.Len() + 1
	r.Fail(r.table.EndRow(number))
	r.Fail(r.shapes.EndRow(number))
}

func (r *reader) segment() {
	for depth := r.Depth(); r.child(depth); {
		if r.Name == "trkpt" {
			r.shapes.Add(r.position())
		}
	}
	r.shapes.EndLine()
}

// extensions reads the columns that GDAL, or Write, puts there. Receivers nest their own display
// settings one level deeper, and those are passed over.
func (r *reader) extensions() {
	kinds := map[string]cells.Kind{"text": cells.Text, "number": cells.Number}
	for depth := r.Depth(); r.Child(depth); {
		name, kind := cmp.Or(r.Attribute("column"), r.Name), kinds[r.Attribute("type")]
		if text, ok := r.Leaf(); ok && (kind != cells.Plain || !strings.HasSuffix(name, "Extension")) {
			r.table.Put(name, text, kind)
		}
	}
}

func (r *reader) position() (x, y float64) {
	lon, lat := r.Attribute("lon"), r.Attribute("lat")
	x, errX := strconv.ParseFloat(cells.Trim(lon), 64)
	y, errY := strconv.ParseFloat(cells.Trim(lat), 64)
	if errX != nil || errY != nil {
		r.Fail(problem.New("lon=%s lat=%s is not a place", intake.Excerpt(lon), intake.Excerpt(lat)).At(r.table.Len()+1, "").
			Fix("Give both in decimal degrees."))
	}
	return x, y
}
