// Package kml reads and writes the placemarks of KML 2.2.
package kml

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

const (
	allFolders  = "all"
	mostOffered = 100
)

type reader struct {
	*xmlscan.Scanner
	table  cells.Table
	shapes shape.Builder
	// kinds are the types that schemas give their fields.
	kinds  map[string]cells.Kind
	fields []string
	// folders has each placemark's folder.
	folders []string
	// offered are the first folders that hold placemarks.
	offered []string
	linked  bool
}

// Read returns a row for each placemark, with its name, description and data. Placemarks in several
// folders get a column for the folder, and a choice of layer keeps one folder.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	scanner, err := xmlscan.Decode(data, job)
	if err != nil {
		return nil, err
	}
	r := &reader{Scanner: scanner, kinds: map[string]cells.Kind{}}
	if strings.EqualFold(job.Layer, allFolders) {
		job.Layer = ""
	}
	r.container("", job.Layer)
	switch {
	case r.Err() != nil:
		return nil, r.Err()
	case r.table.Len() == 0 && job.Layer != "":
		return nil, problem.New("no placemark is in a folder named %q", job.Layer).For("layer").Fix("Choose another folder, or all.")
	case r.table.Len() == 0 && r.linked:
		return nil, problem.New("the file only links to placemarks that are kept elsewhere").Fix("Open it in Google Earth and save the placemarks themselves.")
	case r.table.Len() == 0:
		return nil, problem.New("the file has no KML placemarks").Fix("Export the layer again.")
	}
	for _, field := range r.fields {
		if job.Layer == "" {
			r.table.Put(field, "", cells.Plain) // A field with no values is still a column.
		}
	}
	f, err := r.table.Frame(nil, job)
	if err != nil {
		return nil, err
	}
	if folders := frame.TextColumn("folder", r.folders); len(folders.Levels) > 1 && f.Find("folder") == nil {
		f = f.With(folders)
	}
	if len(r.offered) > 1 {
		job.Note("layer", cmp.Or(job.Layer, allFolders), "Read the placemarks of the folder: "+cmp.Or(job.Layer, allFolders)+".", append([]string{allFolders}, r.offered...)...)
	}
	return r.shapes.Attach(f, crs.WGS84, job)
}

// container reads the document or a folder. wanted is the folder still to be entered, or "".
func (r *reader) container(folder, wanted string) {
	for depth := r.Depth(); r.Next(depth); {
		switch r.Name {
		case "Folder", "Document":
			r.container(folder, wanted)
		case "name":
			if r.Depth() != depth+1 {
				continue
			}
			if folder = cells.Trim(r.Text()); strings.EqualFold(folder, wanted) {
				wanted = ""
			}
		case "SimpleField":
			field := r.Attribute("name")
			r.kinds[field], r.fields = fieldKind(r.Attribute("type")), append(r.fields, field)
		case "NetworkLink":
			r.linked = true
		case "Placemark":
			if folder != "" && len(r.offered) < mostOffered && !slices.Contains(r.offered, folder) {
				r.offered = append(r.offered, folder)
			}
			if wanted == "" {
				r.placemark()
				r.folders = append(r.folders, folder)
			}
		}
	}
}

func fieldKind(kind string) cells.Kind {
	switch strings.TrimPrefix(kind, "xsd:") {
	case "string":
		return cells.Text
	case "int", "uint", "short", "ushort", "float", "double":
		return cells.Number
	}
	return cells.Plain
}

func (r *reader) placemark() {
	var name, description, when string
	for depth := r.Depth(); r.Next(depth); {
		switch r.Name {
		case "name":
			name = r.Text()
			r.table.Put("name", "", cells.Text)
		case "description":
			description = r.Text()
		case "when":
			when = r.Text()
		case "SimpleData":
			field := r.Attribute("name")
			r.table.Put(field, r.Text(), r.kinds[field])
		case "Data":
			r.data()
		case "Point", "LineString", "LinearRing", "Track":
			r.path(r.Name)
		case "Polygon":
			r.polygon()
		}
	}
	// A field of the same name comes first, since it may be typed.
	r.putIfAny("name", name)
	r.putIfAny("time", when)
	if !r.descriptionTable(description) {
		r.putIfAny("description", description)
	}
	number := r.table.Len() + 1
	r.Fail(r.table.EndRow(number))
	r.Fail(r.shapes.EndRow(number))
}

func (r *reader) putIfAny(name, text string) {
	if cells.Trim(text) != "" {
		r.table.Put(name, text, cells.Text)
	}
}

func (r *reader) data() {
	field := r.Attribute("name")
	for depth := r.Depth(); r.Next(depth); {
		if r.Name == "value" {
			r.table.Put(field, r.Text(), cells.Plain)
		}
	}
}

// descriptionTable reads attributes as ArcGIS exports them: an HTML table of names and values.
func (r *reader) descriptionTable(html string) (found bool) {
	if !strings.Contains(html, "</td>") {
		return false
	}
	for row := range strings.SplitSeq(html, "<tr") {
		row, _, _ = strings.Cut(row, "</tr>")
		if parts := strings.Split(strings.ReplaceAll(row, "</th>", "</td>"), "</td>"); len(parts) == 3 {
			name, value := innerText(parts[0]), innerText(parts[1])
			if value == "<Null>" {
				value = ""
			}
			r.table.Put(name, value, cells.Plain)
			found = true
		}
	}
	return found
}

func innerText(html string) string {
	return cells.Trim(xmlscan.Unescape(html[strings.LastIndexByte(html, '>')+1:]))
}

func (r *reader) polygon() {
	for depth := r.Depth(); r.Next(depth); {
		if r.Name == "LinearRing" {
			r.path(r.Name)
		}
	}
	r.shapes.EndPolygon()
}

func (r *reader) path(kind string) {
	add := r.shapes.Add
	if kind == "Point" {
		add = r.shapes.Point
	}
	for depth := r.Depth(); r.Next(depth); {
		switch r.Name {
		case "coordinates":
			r.tuples(r.Text(), add)
		case "coord":
			r.tuples(strings.Join(strings.Fields(r.Text()), ","), add)
		}
	}
	if kind == "LinearRing" {
		r.shapes.EndRing()
	} else {
		r.shapes.EndLine()
	}
}

// tuples reads "lon,lat,height lon,lat,height", also with spaces beside the commas.
func (r *reader) tuples(text string, add func(x, y float64)) {
	if strings.Contains(text, ", ") || strings.Contains(text, " ,") {
		text = strings.ReplaceAll(strings.ReplaceAll(strings.Join(strings.Fields(text), " "), ", ", ","), " ,", ",")
	}
	for tuple := range strings.FieldsSeq(text) {
		lon, rest, _ := strings.Cut(tuple, ",")
		lat, height, _ := strings.Cut(rest, ",")
		x, errX := strconv.ParseFloat(lon, 64)
		y, errY := strconv.ParseFloat(lat, 64)
		if errX != nil || errY != nil || strings.Contains(height, ",") {
			r.Fail(problem.New("%s is not a longitude and a latitude", intake.Excerpt(tuple)).At(r.table.Len()+1, "").
				Fix("Write each place as longitude,latitude with decimal points."))
			return
		}
		add(x, y)
	}
}
