// Package mbtiles reads the pictures in an MBTiles file (version 1.3), for a map's background.
//
// A file may be as large as any other that is read, with zoom levels up to 22. Its tiles are copied
// into memory, which therefore grows by no more than the file's size.
package mbtiles

import (
	"bytes"
	"html"
	"strings"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/sqlite"
)

const deepestZoom = 22

// Set is the tiles of one file.
type Set struct {
	// Credit is the file's attribution as plain text, or "".
	Credit           string
	MinZoom, MaxZoom int
	// Left, Top, Right and Bottom bound the tiles of MaxZoom, the last two inclusive.
	Left, Top, Right, Bottom int

	tiles map[place][]byte
}

// place counts rows from the north, as the web's tiles do. The file counts them from the south.
type place struct{ zoom, column, row int }

// Is reports whether data is an SQLite database, as an MBTiles file is.
func Is(data []byte) bool { return sqlite.Is(data) }

// Tile returns an image file and its media type, or nil.
func (s *Set) Tile(zoom, column, row int) (file []byte, mediaType string) {
	file = s.tiles[place{zoom, column, row}]
	return file, typeOf(file)
}

func typeOf(file []byte) string {
	switch {
	case bytes.HasPrefix(file, []byte("\x89PNG")):
		return "image/png"
	case bytes.HasPrefix(file, []byte("\xff\xd8")):
		return "image/jpeg"
	case bytes.HasPrefix(file, []byte("RIFF")):
		return "image/webp"
	}
	return ""
}

// Read takes the tiles from a table of them, or from the usual two behind a view that shares repeats.
func Read(data []byte) (*Set, error) {
	db, err := sqlite.Open(data)
	if err != nil {
		return nil, err
	}
	s := &Set{MinZoom: deepestZoom, tiles: map[place][]byte{}}
	if direct, _ := db.Table("tiles"); direct != nil {
		err = s.readTiles(db, "tiles", "tile_data", func(v sqlite.Value) []byte { return bytes.Clone(v.Bytes) })
	} else {
		err = s.readShared(db)
	}
	if err == nil && len(s.tiles) == 0 {
		err = problem.New("the file has no tiles").Fix("Export it again, with an extent and zoom levels.")
	}
	if err != nil {
		return nil, err
	}
	s.bound()
	// A file without a credit is still a background.
	_ = each(db, "metadata", []string{"name", "value"}, func(v []sqlite.Value) error {
		if v[0].String() == "attribution" {
			s.Credit = withoutMarkup(v[1].String())
		}
		return nil
	})
	return s, nil
}

func (s *Set) readShared(db *sqlite.DB) error {
	images := map[string][]byte{}
	err := each(db, "images", []string{"tile_id", "tile_data"}, func(v []sqlite.Value) error {
		images[v[0].String()] = bytes.Clone(v[1].Bytes)
		return nil
	})
	if err != nil {
		return err
	}
	return s.readTiles(db, "map", "tile_id", func(v sqlite.Value) []byte { return images[v.String()] })
}

func (s *Set) readTiles(db *sqlite.DB, table, column string, image func(sqlite.Value) []byte) error {
	return each(db, table, []string{"zoom_level", "tile_column", "tile_row", column}, func(v []sqlite.Value) error {
		zoom, x, y, file := v[0].Int, v[1].Int, v[2].Int, image(v[3])
		switch {
		case zoom < 0 || zoom > deepestZoom:
			return problem.New("a tile has zoom level %d, outside 0 to %d", zoom, deepestZoom).Fix("Export it with fewer levels.")
		case min(x, y) < 0 || max(x, y) >= 1<<zoom:
			return intake.Damaged("a tile lies off the map, at column %d and row %d of zoom level %d", x, y, zoom)
		case len(file) == 0:
			return nil
		case typeOf(file) == "":
			return problem.New("these are vector tiles, or pictures other than PNG, JPEG and WebP").
				Fix("Export the map as raster MBTiles.")
		}
		s.tiles[place{int(zoom), int(x), int(1<<zoom - 1 - y)}] = file
		s.MinZoom, s.MaxZoom = min(s.MinZoom, int(zoom)), max(s.MaxZoom, int(zoom))
		return nil
	})
}

// each visits the named columns of every row.
func each(db *sqlite.DB, name string, columns []string, visit func([]sqlite.Value) error) error {
	foreign := problem.New("this database has no tiles in a layout of MBTiles that can be read").
		Fix("Export the map as MBTiles from QGIS or GDAL.")
	table, _ := db.Table(name)
	if table == nil {
		return foreign
	}
	at, values := make([]int, len(columns)), make([]sqlite.Value, len(columns))
	for k, column := range columns {
		if at[k] = table.Index(column); at[k] < 0 {
			return foreign
		}
	}
	return table.Each(func(_ int64, row sqlite.Row) error {
		for k := range values {
			values[k] = row[at[k]]
		}
		return visit(values)
	})
}

func (s *Set) bound() {
	s.Left, s.Top = 1<<s.MaxZoom, 1<<s.MaxZoom
	for p := range s.tiles {
		if p.zoom == s.MaxZoom {
			s.Left, s.Top, s.Right, s.Bottom = min(s.Left, p.column), min(s.Top, p.row), max(s.Right, p.column), max(s.Bottom, p.row)
		}
	}
}

// withoutMarkup drops the links that attributions often have.
func withoutMarkup(text string) string {
	var kept strings.Builder
	for text != "" {
		before, tag, _ := strings.Cut(text, "<")
		kept.WriteString(before)
		_, text, _ = strings.Cut(tag, ">")
	}
	return strings.TrimSpace(html.UnescapeString(kept.String()))
}
