// Package geojson reads and writes GeoJSON (RFC 7946), and reads the crs member of its 2008 form.
package geojson

import (
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/charset"
	"quadrat/formats/internal/shape"
)

type reader struct {
	scanner
	table  cells.Table
	shapes shape.Builder
	system string
	named  bool
}

// Read takes a feature collection, a feature, a bare geometry, or a list or a sequence of those.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	text, err := charset.Decode(data, "", job)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: scanner{text: text}, system: crs.WGS84}
	for r.peek() != 0 {
		if r.peek() == '[' {
			r.array(r.item)
		} else {
			r.item()
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	if r.table.Len() == 0 {
		return nil, problem.New("the file has no GeoJSON features").Fix("Export the layer again as GeoJSON.")
	}
	r.table.NameBuiltIns("feature_")
	f, err := r.table.Frame(nil, job)
	if err != nil {
		return nil, err
	}
	return r.shapes.Attach(f, r.system, job)
}

// item reads an object of any type. Members come in any order, so they are known by their keys. A
// collection may have properties and a geometry too, so those wait until the object proves a feature.
func (r *reader) item() {
	var g geometry
	var id string
	var idKind cells.Kind
	var waiting []func()
	isRow, isCollection := false, false
	member := func(read func()) {
		if isRow = true; g.kind == "Feature" {
			read()
			return
		}
		at := r.at
		waiting = append(waiting, func() { r.revisit(at, read) })
		r.skip()
	}
	r.object(func(key string) {
		switch {
		case key == "features" && g.kind != "Feature":
			isCollection = true
			r.array(r.item)
		case key == "properties" && r.peek() == '{':
			member(r.properties)
		case key == "geometry":
			member(r.geometry)
		case key == "id":
			id, idKind = r.value()
		case key == "description":
			if text, _ := r.value(); text == planeDescription {
				r.system = shape.Plane
			}
		case g.kind == "Feature" && key != "crs":
			r.skip()
		default:
			r.geometryMember(key, &g)
		}
	})
	if isCollection || (!isRow && !g.read && g.later == 0) {
		return
	}
	if g.kind != "Feature" {
		r.finishGeometry(g)
	}
	for _, read := range waiting {
		read()
	}
	if id != "" {
		r.table.PutBuiltIn("id", id, idKind)
	}
	number := r.table.Len() + 1
	r.fail(r.table.EndRow(number))
	r.fail(r.shapes.EndRow(number))
}

// revisit reads a value that was skipped before its meaning was known.
func (r *reader) revisit(at int, read func()) {
	at, r.at = r.at, at
	read()
	r.at = at
}

func (r *reader) properties() {
	r.object(func(name string) {
		text, kind := r.value()
		r.table.Put(name, text, kind)
	})
}

// value reads a property. A list or an object is kept as its text.
func (r *reader) value() (string, cells.Kind) {
	switch first := r.peek(); {
	case first == '"':
		return r.string(), cells.Text
	case r.null():
		return "", cells.Plain
	case first == '{' || first == '[':
		return r.skip(), cells.Text
	}
	return r.bare(), cells.Number
}

// namedSystem reads a crs member, which PostGIS writes in every geometry.
func (r *reader) namedSystem() {
	before := r.system
	if r.crs(); r.named && r.system != before {
		a, errA := crs.Parse(before)
		if b, errB := crs.Parse(r.system); errA == nil && errB == nil && a.String() != b.String() {
			r.fail(problem.New("the shape is in %s but earlier ones are in %s", b.Name(), a.Name()).At(r.table.Len()+1, "").
				Fix("Put all shapes in one system."))
		}
	}
	r.named = true
}

// crs reads {"type": "name", "properties": {"name": ...}}, the older {"code": 4326}, or null,
// which says that no system may be assumed.
func (r *reader) crs() {
	if r.null() {
		r.system = ""
		return
	}
	if r.peek() != '{' {
		r.system, _ = r.value()
		return
	}
	r.object(func(key string) {
		switch key {
		case "properties":
			r.crs()
		case "name", "code", "href", "urn":
			r.system, _ = r.value()
		default:
			r.skip()
		}
	})
}

// geometry is what is known of a geometry object part-way through it.
type geometry struct {
	kind string
	read bool
	// later is where skipped coordinates begin, or 0.
	later int
}

func (r *reader) geometry() {
	if r.null() {
		return
	}
	var g geometry
	r.object(func(key string) { r.geometryMember(key, &g) })
	r.finishGeometry(g)
}

func (r *reader) geometryMember(key string, g *geometry) {
	switch {
	case key == "type" && r.peek() == '"':
		if g.kind = r.string(); g.kind == "Topology" {
			r.fail(problem.New("this is TopoJSON, not GeoJSON").Fix("Convert it to GeoJSON."))
		}
	case key == "coordinates" && g.kind != "":
		g.read = true
		r.coordinates(g.kind)
	case key == "coordinates":
		g.later = r.at
		r.skip()
	case key == "crs":
		r.namedSystem()
	case key == "geometries":
		g.read = true
		r.array(r.geometry)
	case key == "rings" || key == "paths" || key == "attributes":
		r.fail(problem.New("this is Esri JSON, not GeoJSON").Fix("Export the layer as GeoJSON."))
	default:
		r.skip()
	}
}

func (r *reader) finishGeometry(g geometry) {
	if g.later > 0 {
		r.revisit(g.later, func() { r.coordinates(g.kind) })
	}
}

func (r *reader) coordinates(kind string) {
	single, multi := strings.CutPrefix(strings.ToLower(kind), "multi")
	at := slices.Index([]string{"point", "linestring", "polygon"}, single)
	if at < 0 {
		r.fail(problem.New("%s is not a type of GeoJSON geometry", intake.Excerpt(kind)).At(r.table.Len()+1, "").Fix("Export the file again."))
		return
	}
	switch read := []func(*reader){(*reader).point, (*reader).line, (*reader).polygon}[at]; {
	case r.null():
	case multi:
		r.array(func() { read(r) })
	default:
		read(r)
	}
}

func (r *reader) point() {
	if x, y, ok := r.position(); ok {
		r.shapes.Point(x, y)
	}
}

func (r *reader) path() {
	r.array(func() {
		if x, y, ok := r.position(); ok {
			r.shapes.Add(x, y)
		}
	})
}

func (r *reader) line() {
	r.path()
	r.shapes.EndLine()
}

func (r *reader) polygon() {
	r.array(func() {
		r.path()
		r.shapes.EndRing()
	})
	r.shapes.EndPolygon()
}

// position reads [x, y] and passes any height. Empty and null positions are not ok.
func (r *reader) position() (x, y float64, ok bool) {
	count := 0
	r.array(func() {
		switch {
		case r.null():
			return
		case count == 0:
			x = r.number()
		case count == 1:
			y = r.number()
		default:
			r.number()
		}
		count++
	})
	return x, y, count >= 2
}
