// Package gpkg reads and writes the feature and attribute layers of an OGC GeoPackage.
package gpkg

import (
	"math"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/sqlite"
)

// Is reports whether data begins as a GeoPackage does.
func Is(data []byte) bool { return sqlite.Is(data) }

// layer is a table that the GeoPackage lists. One of attributes alone has no geometry column.
type layer struct{ table, geometry, system string }

// Read returns one layer. Rows are known by their feature IDs.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	db, err := sqlite.Open(data)
	if err != nil {
		return nil, err
	}
	l, err := chooseLayer(db, job)
	if err != nil {
		return nil, err
	}
	if db.Logged() {
		job.Say(say.Warning("geopackage-left-open", "The GeoPackage may have been open in a GIS when it was copied, "+
			"and then lacks the latest edits. Close it there and open it here again."))
	}
	t, err := db.Table(l.table)
	if err != nil {
		return nil, err
	}
	if t == nil {
		return nil, intake.Damaged("the GeoPackage lists the layer %s but does not hold it", intake.Excerpt(l.table))
	}
	if l.geometry != "" && t.Index(l.geometry) < 0 {
		return nil, problem.New("the layer's shapes, in column %s, are not stored in the file", intake.Excerpt(l.geometry)).
			Fix("Export the layer again from a GIS.")
	}
	if t.Computed != nil {
		job.Say(say.Warning("formula-column-left-out", "The file holds a formula but no values for %s, which was "+
			"left out.%> To use such a column, export the layer again from a GIS.",
			say.QuotedList(say.Each(say.Column, t.Computed))))
	}
	table, shapes, err := readRows(t, t.Index(l.geometry))
	if err != nil {
		return nil, err
	}
	f, err := table.Frame(nil, job)
	if err != nil {
		return nil, err
	}
	system, err := findSystem(db, l.system)
	if err != nil {
		return nil, err
	}
	return shapes.Attach(f, system, job)
}

// selectAll returns some columns of one of the GeoPackage's own tables, or nothing if it is absent.
func selectAll(db *sqlite.DB, name string, columns ...string) ([][]string, error) {
	t, err := db.Table(name)
	if t == nil || err != nil {
		return nil, err
	}
	rows, err := t.All()
	selected := make([][]string, len(rows))
	for _, column := range columns {
		at := t.Index(column)
		if at < 0 {
			return nil, intake.Damaged("the GeoPackage's table %s has no column %s", name, column)
		}
		for i, row := range rows {
			selected[i] = append(selected[i], row[at].String())
		}
	}
	return selected, err
}

func chooseLayer(db *sqlite.DB, job *intake.Job) (layer, error) {
	features, err := selectAll(db, "gpkg_geometry_columns", "table_name", "column_name", "srs_id")
	if err != nil {
		return layer{}, err
	}
	contents, err := selectAll(db, "gpkg_contents", "table_name", "data_type")
	if err != nil {
		return layer{}, err
	}
	var layers []layer
	var names []string
	for _, row := range features {
		layers, names = append(layers, layer{row[0], row[1], row[2]}), append(names, row[0])
	}
	for _, row := range contents {
		// QGIS keeps its styles in a table of attributes.
		if (row[1] == "attributes" || row[1] == "aspatial") && row[0] != "layer_styles" {
			layers, names = append(layers, layer{table: row[0]}), append(names, row[0])
		}
	}
	if len(layers) == 0 {
		return layer{}, noLayer(db)
	}
	at, err := job.Choose("layer", job.Layer, names, names)
	return layers[at], err
}

// noLayer names the other formats that are SQLite databases.
func noLayer(db *sqlite.DB) error {
	holds := func(name string) bool {
		t, err := db.Table(name)
		return t != nil || err != nil
	}
	const export = "Export its layer from a GIS as a GeoPackage, or its table as CSV."
	switch {
	case holds("gpkg_contents"):
		return problem.New("the file has no layer of points, lines, polygons or attributes").
			Fix("Export a vector layer as GeoPackage, or a raster as GeoTIFF.")
	case holds("geometry_columns"):
		return problem.New("this is a SpatiaLite or other spatial SQLite database, not a GeoPackage").Fix(export)
	case holds("GDB_Items"):
		return problem.New("this is an Esri mobile geodatabase, not a GeoPackage").Fix(export)
	case holds("tiles"):
		return problem.New("this is an MBTiles file of map tiles, not a GeoPackage").Fix("Open the data that the tiles were made from.")
	}
	return problem.New("this is an SQLite database, not a GeoPackage").Fix(export)
}

// findSystem prefers a system's EPSG code to its definition.
func findSystem(db *sqlite.DB, id string) (string, error) {
	systems, err := selectAll(db, "gpkg_spatial_ref_sys", "srs_id", "organization", "organization_coordsys_id", "definition")
	for _, row := range systems {
		if row[0] != id || id == "0" || id == "-1" {
			continue
		}
		code := strings.ToUpper(row[1]) + ":" + row[2]
		if _, unknown := crs.Parse(code); unknown == nil || row[3] == "undefined" {
			return code, nil
		}
		return row[3], nil
	}
	return "", err
}

func readRows(t *sqlite.Table, geometry int) (*cells.Table, *shape.Builder, error) {
	table, shapes := &cells.Table{}, &shape.Builder{}
	var kept []int
	for j, c := range t.Columns {
		// A key with a name of the user's choosing may be what their other files refer to.
		rowNumber := t.IsKey(j) && (strings.EqualFold(c.Name, "fid") || strings.EqualFold(c.Name, "ogc_fid"))
		if j != geometry && c.Type != "BLOB" && !rowNumber {
			kept, table.Columns = append(kept, j), append(table.Columns, &cells.Column{Name: c.Name})
		}
	}
	err := t.Each(func(rowID int64, row sqlite.Row) error {
		number := table.Len() + 1
		if rowID > 0 && rowID <= math.MaxInt32 {
			number = int(rowID)
		}
		for k, j := range kept {
			text, kind := cell(row[j], t.Columns[j].Type)
			table.Set(k, text, kind)
		}
		if geometry >= 0 && row[geometry].Class != sqlite.Null {
			if err := readGeometry(row[geometry].Bytes, shapes); err != nil {
				return problem.From(err).At(number, "")
			}
		}
		if err := table.EndRow(number); err != nil {
			return err
		}
		return shapes.EndRow(number)
	})
	return table, shapes, err
}

func cell(v sqlite.Value, declared string) (string, cells.Kind) {
	switch {
	case v.Class == sqlite.Text:
		return v.String(), cells.Text
	case declared == "BOOLEAN" && v.Class == sqlite.Integer && v.Int == 0:
		return "false", cells.Text
	case declared == "BOOLEAN" && v.Class == sqlite.Integer:
		return "true", cells.Text
	}
	return v.String(), cells.Number
}
