package gpkg

import (
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	orbwkb "github.com/paulmach/orb/encoding/wkb"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/sqlite"
	"quadrat/internal/geometry/globe"
)

// The tables of GeoPackage 1.2, as its Annex C defines them.
const (
	systemsTable = `CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, ` +
		`organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT)`
	contentsTable = `CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, ` +
		`identifier TEXT UNIQUE, description TEXT DEFAULT '', ` +
		`last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')), ` +
		`min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER, ` +
		`CONSTRAINT fk_gc_r_srs_id FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id))`
	geometryTable = `CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, ` +
		`geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL, z TINYINT NOT NULL, m TINYINT NOT NULL, ` +
		`CONSTRAINT pk_geom_cols PRIMARY KEY (table_name, column_name), CONSTRAINT uk_gc_table_name UNIQUE (table_name), ` +
		`CONSTRAINT fk_gc_tn FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name), ` +
		`CONSTRAINT fk_gc_srs FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys (srs_id))`

	applicationID, version = 0x47504b47, 10200
	// lastChange is fixed, so that one table always gives the same bytes.
	lastChange = "2000-01-01T00:00:00.000Z"
	// mostColumns leaves room under SQLite's 2,000 for the key and the shapes.
	mostColumns = 1998

	planeID, lonLatID, ownID = -1, 4326, 100_000
)

// Write returns a GeoPackage of one layer, in the frame's own coordinates. A table without places
// becomes a layer of attributes.
func Write(f *frame.Frame, title string) ([]byte, error) {
	if len(f.Columns) > mostColumns {
		return nil, problem.New("the table has %s, and a GeoPackage holds at most %s", words.Count(len(f.Columns), "column"),
			words.Int(mostColumns)).Fix("Write the table as CSV or GeoJSON.")
	}
	l := &layerWriter{Writer: sqlite.NewWriter(), name: layerName(title), shapes: f.Geometry, system: planeID}
	if err := l.writeSystems(); err != nil {
		return nil, err
	}
	if err := l.writeRows(f); err != nil {
		return nil, err
	}
	l.writeContents()
	return l.Bytes(applicationID, version), nil
}

type layerWriter struct {
	*sqlite.Writer
	name, shapeColumn string
	// shapes is nil for a layer of attributes.
	shapes *frame.Geometry
	system int64
}

// layerName keeps to what ArcGIS takes: a letter, and then letters, digits and underscores.
func layerName(title string) string {
	name := strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r >= 'a' && r <= 'z' {
			return r
		}
		return '_'
	}, strings.ToLower(title))
	if name < "a" || strings.HasPrefix(name, "gpkg") || strings.HasPrefix(name, "sqlite_") {
		name = "layer_" + name
	}
	return name[:min(len(name), 60)]
}

func (l *layerWriter) writeSystems() error {
	row := func(id int64, name, organization string, code int64, definition string) {
		l.Row(id, new(sqlite.Record).Text(name).Null().Text(organization).Int(code).Text(definition).Null())
	}
	wgs84, err := crs.Parse(crs.WGS84)
	if err != nil {
		return err
	}
	row(planeID, "Undefined Cartesian SRS", "NONE", planeID, "undefined")
	row(0, "Undefined geographic SRS", "NONE", 0, "undefined")
	own := func() {}
	if l.shapes != nil && l.shapes.CRS != "" {
		system, err := crs.Parse(l.shapes.CRS)
		if err != nil {
			return err
		}
		if system.IsGeographic() && globe.Crosses(l.shapes) {
			l.shapes = globe.Cut(l.shapes)
		}
		organization, digits, _ := strings.Cut(system.String(), ":")
		if l.system, err = strconv.ParseInt(digits, 10, 32); err != nil {
			organization, l.system = "NONE", ownID
		}
		own = func() { row(l.system, system.Name(), organization, l.system, system.WKT()) }
	} else if l.shapes != nil && l.shapes.ForeignCRS != "" {
		authority, code := shape.Code(l.shapes.ForeignCRS)
		l.system = ownID
		own = func() {
			row(ownID, "As in the source", cmp.Or(authority, "NONE"), int64(cmp.Or(code, ownID)),
				shape.ForeignWKT(l.shapes.ForeignCRS))
		}
	}
	if l.system < lonLatID {
		own()
	}
	if row(lonLatID, "WGS 84", "EPSG", lonLatID, wgs84.WKT()); l.system > lonLatID {
		own()
	}
	l.Table("gpkg_spatial_ref_sys", systemsTable)
	return nil
}

var shapeTypes = [...]string{frame.Points: "POINT", frame.Lines: "MULTILINESTRING", frame.Polygons: "MULTIPOLYGON"}

// define is the layer's CREATE TABLE. SQLite takes names that differ only in case for the same.
func (l *layerWriter) define(f *frame.Frame) string {
	taken := map[string]bool{}
	free := func(name string) string {
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		taken[strings.ToLower(name)] = true
		return name
	}
	quoted := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
	var columns strings.Builder
	for _, c := range f.Columns {
		kind := " TEXT"
		if c.IsNumeric() {
			kind = " REAL"
		}
		columns.WriteString(", " + quoted(free(cmp.Or(strings.ReplaceAll(c.Name, "\x00", ""), "_"))) + kind)
	}
	key := "fid"
	if taken[key] {
		key = "ogc_fid"
	}
	statement := "CREATE TABLE " + quoted(l.name) + " (" + quoted(free(key)) + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL"
	if l.shapes != nil {
		l.shapeColumn = free("geom")
		statement += ", " + quoted(l.shapeColumn) + " " + shapeTypes[l.shapes.Kind]
	}
	return statement + columns.String() + ")"
}

func (l *layerWriter) writeRows(f *frame.Frame) error {
	for i := range f.Len() {
		row := new(sqlite.Record).Null()
		if err := l.addShape(row, i); err != nil {
			return problem.From(err).At(i+1, "")
		}
		for _, c := range f.Columns {
			switch {
			case c.IsMissing(i):
				row.Null()
			case c.IsNumeric():
				row.Float(c.Values[i])
			default:
				row.Text(c.Text(i))
			}
		}
		l.Row(int64(i+1), row)
	}
	l.Table(l.name, l.define(f))
	l.Row(1, new(sqlite.Record).Text(l.name).Int(int64(f.Len())))
	l.Table("sqlite_sequence", "CREATE TABLE sqlite_sequence(name,seq)")
	return nil
}

func (l *layerWriter) addShape(row *sqlite.Record, i int) error {
	if l.shapes == nil {
		return nil
	}
	shape, little := spatial.ToOrb(l.shapes, i), binary.LittleEndian
	if shape == nil {
		row.Null()
		return nil
	}
	const littleEndian, withEnvelope = 1, 2
	blob := little.AppendUint32([]byte{'G', 'P', 0, littleEndian}, uint32(l.system))
	if l.shapes.Kind != frame.Points {
		blob[3] |= withEnvelope
		box := shape.Bound()
		for _, v := range []float64{box.Min[0], box.Max[0], box.Min[1], box.Max[1]} {
			blob = little.AppendUint64(blob, math.Float64bits(v))
		}
	}
	body, err := orbwkb.Marshal(shape, little)
	row.Blob(append(blob, body...))
	return err
}

func (l *layerWriter) writeContents() {
	named := func() *sqlite.Record { return new(sqlite.Record).Text(l.name) }
	kind, box := "attributes", frame.Box{MinX: math.NaN(), MinY: math.NaN(), MaxX: math.NaN(), MaxY: math.NaN()}
	if l.shapes != nil {
		kind = "features"
		if bounds := l.shapes.Bounds(); bounds.MinX <= bounds.MaxX {
			box = bounds
		}
	}
	l.Row(1, named().Text(kind).Text(l.name).Text("").Text(lastChange).Float(box.MinX).Float(box.MinY).Float(box.MaxX).Float(box.MaxY).Int(l.system))
	l.Table("gpkg_contents", contentsTable)
	l.Index("sqlite_autoindex_gpkg_contents_1", "gpkg_contents", named())
	l.Index("sqlite_autoindex_gpkg_contents_2", "gpkg_contents", named())
	// GDAL wants the table of geometry columns even when it is empty.
	var primary, unique *sqlite.Record
	if l.shapes != nil {
		l.Row(1, named().Text(l.shapeColumn).Text(shapeTypes[l.shapes.Kind]).Int(l.system).Int(0).Int(0))
		primary, unique = named().Text(l.shapeColumn), named()
	}
	l.Table("gpkg_geometry_columns", geometryTable)
	l.Index("sqlite_autoindex_gpkg_geometry_columns_1", "gpkg_geometry_columns", primary)
	l.Index("sqlite_autoindex_gpkg_geometry_columns_2", "gpkg_geometry_columns", unique)
}
