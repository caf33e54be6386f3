package frame

import (
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
)

// OfRaster wraps a raster. The frame has no columns, and the grid's outline as its one feature.
func OfRaster(name string, r *raster.Raster) *Frame {
	const stepsASide = 32
	outline := NewShapes(Polygons)
	outline.X, outline.Y = r.Ring(raster.Cell{}, r.Columns, r.Rows, stepsASide)
	outline.EndPart()
	outline.EndFeature()
	outline.CRS = r.CRS
	return &Frame{Name: name, Geometry: outline, Raster: r}
}

// BandColumns are a raster's values at some cells, missing off the grid. Each band gives a column,
// and one more of its classes' names if it has any: "class" for the band "value", else NAME_class.
func BandColumns(r *raster.Raster, cells []raster.Cell) ([]*Column, error) {
	var columns []*Column
	for _, b := range r.Bands {
		values, err := r.Values(b, cells)
		if err != nil {
			return nil, err
		}
		columns = append(columns, ColumnsOfBand(b, values)...)
	}
	return columns, nil
}

// ColumnsOfBand are the columns that BandColumns gives for these values of one band.
func ColumnsOfBand(b *raster.Band, values []float64) []*Column {
	numbers := NumberColumn(b.Name, values)
	if !b.Named() {
		return []*Column{numbers}
	}
	names := make([]string, len(values))
	for i := range names {
		if names[i] = b.Class(values[i]).Name; names[i] == "" {
			names[i] = numbers.Text(i)
		}
	}
	switch {
	case b.Text:
		return []*Column{TextColumn(b.Name, names)}
	case b.Name == "value":
		return []*Column{numbers, TextColumn("class", names)}
	}
	return []*Column{numbers, TextColumn(b.Name+"_class", names)}
}

// BandOf is the band that gives the column which Find would take for a name, or nil.
func BandOf(r *raster.Raster, name string) *raster.Band {
	var columns []*Column
	var bands []*raster.Band
	for _, b := range r.Bands {
		for _, c := range ColumnsOfBand(b, nil) {
			columns, bands = append(columns, c), append(bands, b)
		}
	}
	if at := slices.Index(columns, New("", columns...).Find(name)); at >= 0 {
		return bands[at]
	}
	return nil
}

// OfCells has a point for each of the cells, with the columns row and col (from 1), x, y and BandColumns.
func OfCells(name string, r *raster.Raster, cells []raster.Cell) (*Frame, error) {
	rows, columns := make([]float64, len(cells)), make([]float64, len(cells))
	centres := &Geometry{Kind: Points, CRS: r.CRS, X: make([]float64, len(cells)), Y: make([]float64, len(cells))}
	for i, c := range cells {
		rows[i], columns[i] = float64(c.Row+1), float64(c.Column+1)
		centres.X[i], centres.Y[i] = r.Centre(c)
	}
	bands, err := BandColumns(r, cells)
	f := New(name, NumberColumn("row", rows), NumberColumn("col", columns), NumberColumn("x", centres.X), NumberColumn("y", centres.Y))
	f.Geometry = centres
	return f.With(bands...), err
}

// mostListed is as many cells as a table holds with ease in a browser.
const mostListed = 2_000_000

// Listed is OfCells for all cells of the frame's raster that have a value in its first band.
func (f *Frame) Listed() (*Frame, error) {
	cells, err := f.Raster.Every(1, mostListed)
	if err != nil {
		return nil, err
	} else if len(cells) > mostListed {
		return nil, problem.New("a table of its cells would have over %s rows", words.Int(mostListed)).
			In(f.Name).Fix("Keep only the study area's cells first, or use a coarser raster. As a frame, or as a GeoTIFF, it serves as it is.")
	}
	listed, err := OfCells(f.Name, f.Raster, cells)
	if f.Geometry != nil {
		listed.Geometry.ForeignCRS = f.Geometry.ForeignCRS
	}
	return listed, err
}
