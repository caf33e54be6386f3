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
	// space is the root element's namespace.
	space string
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
	r.table.NameBuiltIns("placemark_")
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

// isKML tells KML's own elements, in any version, from those of Atom, addresses and users' schemas.
func (r *reader) isKML() bool {
	space := r.Space()
	return space == "" || space == "kml" || space == "gx" || space == r.space ||
		strings.Contains(space, "opengis.net/kml") || strings.Contains(space, "google.com/kml")
}

// child moves to the next of KML's elements directly inside the one at depth.
func (r *reader) child(depth int) bool {
	for r.Child(depth) {
		if depth == 0 {
			r.space = r.Space()
		}
		if r.isKML() {
			return true
		}
	}
	return false
}

// container reads the document or a folder. wanted is the folder still to be entered, or "".
func (r *reader) container(folder, wanted string) {
	for depth := r.Depth(); r.child(depth); {
		switch r.Name {
		case "kml", "Folder", "Document", "Schema":
			r.container(folder, wanted)
		case "name":
			if folder = cells.Trim(r.Text()); strings.EqualFold(folder, wanted) {
				wanted = ""
			}
		case "SimpleField":
			r.field()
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

// field notes a field's type. Where two schemas disagree, the values must speak for themselves.
func (r *reader) field() {
	name, kind := r.Attribute("name"), fieldKind(r.Attribute("type"))
	if earlier, seen := r.kinds[name]; seen && earlier != kind {
		kind = cells.Plain
	}
	r.kinds[name], r.fields = kind, append(r.fields, name)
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
	var description, when string
	for depth := r.Depth(); r.child(depth); {
		switch r.Name {
		case "name":
			r.table.PutBuiltIn("name", r.Text(), cells.Text)
		case "description":
			description = r.Text()
		case "TimeStamp":
			when = r.childText("when")
		case "ExtendedData":
			r.data()
		default:
			r.geometry()
		}
	}
	if cells.Trim(when) != "" {
		r.table.PutBuiltIn("time", when, cells.Text)
	}
	if !r.descriptionTable(description) && cells.Trim(description) != "" {
		r.table.PutBuiltIn("description", description, cells.Text)
	}
	number := r.table.Len() + 1
	r.Fail(r.table.EndRow(number))
	r.Fail(r.shapes.EndRow(number))
}

func (r *reader) childText(name string) (text string) {
	for depth := r.Depth(); r.child(depth); {
		if r.Name == name {
			text = r.Text()
		}
	}
	return text
}

// data reads ExtendedData. A value in the user's own namespace keeps its prefix, as in camp:number.
func (r *reader) data() {
	for depth := r.Depth(); r.Child(depth); {
		switch field := r.Attribute("name"); {
		case !r.isKML():
			name := strings.TrimPrefix(r.Prefix()+":"+r.Name, ":")
			if text, ok := r.Leaf(); ok {
				r.table.Put(name, text, cells.Plain)
			}
		case r.Name == "SchemaData":
			r.data()
		case r.Name == "SimpleData":
			r.table.Put(field, r.Text(), r.kinds[field])
		case r.Name == "Data":
			r.table.Put(field, r.childText("value"), cells.Plain)
		}
	}
}

// geometry reads the current element if it is a shape, or holds shapes.
func (r *reader) geometry() {
	switch kind := r.Name; kind {
	case "Point", "LineString", "LinearRing", "Track":
		r.path(kind)
	case "MultiGeometry", "MultiTrack", "GeometryCollection", "MultiPoint", "MultiLineString", "MultiPolygon",
		"Polygon", "outerBoundaryIs", "innerBoundaryIs":
		for depth := r.Depth(); r.child(depth); {
			r.geometry()
		}
		if kind == "Polygon" {
			r.shapes.EndPolygon()
		}
	}
}

func (r *reader) path(kind string) {
	add := r.shapes.Add
	if kind == "Point" {
		add = r.shapes.Point
	}
	for depth := r.Depth(); r.child(depth); {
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
