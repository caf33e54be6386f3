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
}

// Read returns waypoints as points, and routes and tracks as lines.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	scanner, err := xmlscan.Decode(data, job)
	if err != nil {
		return nil, err
	}
	r := &reader{Scanner: scanner}
	for r.Next(0) {
		if r.Name == "wpt" || r.Name == "rte" || r.Name == "trk" {
			r.feature()
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if r.table.Len() == 0 {
		return nil, problem.New("the file has no waypoints, routes or tracks").Fix("Export it again from the receiver.")
	}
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

func (r *reader) feature() {
	if r.Name == "wpt" {
		r.shapes.Point(r.position())
	}
	type cell struct {
		name, text string
		kind       cells.Kind
	}
	var standard []cell
	for depth := r.Depth(); r.Next(depth); {
		switch name := r.Name; {
		case name == "rtept" || name == "trkpt":
			r.shapes.Add(r.position())
			r.Text()
		case name == "trkseg":
			r.shapes.EndLine()
		case r.Depth() > depth+1:
		case name == "extensions":
			r.extensions()
		case slices.Contains(textFields, name):
			standard = append(standard, cell{name, r.Text(), cells.Text})
		case slices.Contains(numberFields, name):
			standard = append(standard, cell{name, r.Text(), cells.Number})
		}
	}
	for _, c := range standard {
		r.table.Put(c.name, c.text, c.kind)
	}
	r.shapes.EndLine()
	number := r.table.Len() + 1
	r.Fail(r.table.EndRow(number))
	r.Fail(r.shapes.EndRow(number))
}

// extensions reads the columns that GDAL, or Write, puts there. Receivers nest their own display
// settings one level deeper, in elements named as extensions.
func (r *reader) extensions() {
	kinds := map[string]cells.Kind{"text": cells.Text, "number": cells.Number}
	for depth := r.Depth(); r.Next(depth); {
		name, kind := cmp.Or(r.Attribute("column"), r.Name), kinds[r.Attribute("type")]
		nested := strings.HasSuffix(r.Name, "Extension")
		if text := r.Text(); !nested || kind != cells.Plain {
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
