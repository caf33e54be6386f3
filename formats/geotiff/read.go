// Package geotiff reads and writes GeoTIFF rasters (TIFF 6.0, BigTIFF and OGC GeoTIFF 1.1, with
// GDAL's tags). Reading checks the file's structure; cells are unpacked only as they are wanted.
package geotiff

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
	"quadrat/formats/internal/xmlscan"
)

// Files are a TIFF and the files beside it, any of which may be absent.
type Files struct {
	TIFF []byte
	// Auxiliary is GDAL's .aux.xml, World the .tfw and PRJ the .prj.
	Auxiliary  []byte
	World, PRJ string
	// Attributes is Esri's .vat.dbf.
	Attributes *frame.Frame
}

// Is reports whether data begins as a TIFF or BigTIFF does.
func Is(data []byte) bool {
	return slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(data[:min(4, len(data))]))
}

// Read returns a frame whose Raster shares the file's bytes. The job's Layer picks one band.
func Read(files Files, job *intake.Job) (*frame.Frame, error) {
	all, err := readDirectories(files.TIFF)
	if err != nil {
		return nil, err
	}
	m, err := readImage(files.TIFF, all[0])
	if err != nil {
		return nil, err
	}
	var aux auxiliary
	if err := unmarshal(files.Auxiliary, &aux, ".aux.xml file", job); err != nil {
		return nil, err
	}
	keys, r := readKeys(m.directory), &raster.Raster{Grid: raster.Grid{Columns: m.columns, Rows: m.rows}}
	declared := cmp.Or(aux.System, keys.system(), files.PRJ)
	placed, err := m.place(&r.Grid, keys, numbersIn(aux.Transform), numbersIn(files.World))
	if err != nil {
		return nil, err
	} else if !placed {
		job.Warn("The TIFF does not say where it lies, so x and y count its cells. If it has a world file (.tfw), open the two together.")
		declared = shape.Plane
	}
	if r.Bands, err = m.describe(aux, files.Attributes, job); err != nil {
		return nil, err
	}
	if err := cmp.Or(m.applyMask(r, all[1:], job), chooseBands(r, job), hide(r, job.NA)); err != nil {
		return nil, err
	}
	return locate(r, declared, job)
}

// unmarshal reads XML in any encoding. What is not XML cannot be passed over, since it may scale the cells.
func unmarshal[T metadata | auxiliary](data []byte, into *T, what string, job *intake.Job) error {
	if len(data) == 0 {
		return nil
	}
	text, err := xmlscan.Text(data, job)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if decoder.Decode(into) != nil {
		return intake.Damaged("the raster's %s is not XML", what)
	}
	return nil
}

func locate(r *raster.Raster, declared string, job *intake.Job) (*frame.Frame, error) {
	if t := &r.Transform; job.SwapXY {
		*t = [6]float64{t[3], t[4], t[5], t[0], t[1], t[2]}
	}
	// The outermost centres are checked, since a world grid's edges may overhang the poles.
	inner := raster.Grid{Transform: r.Transform}
	inner.Transform[0], inner.Transform[3] = r.Centre(raster.Cell{})
	inner.Columns, inner.Rows = r.Columns-1, r.Rows-1
	centres, unswapped := frame.OfRaster("", &raster.Raster{Grid: inner}), *job
	unswapped.SwapXY = false
	_, err := shape.Locate(centres, declared, &unswapped)
	job.Warnings, job.Understood, job.Offers = unswapped.Warnings, unswapped.Understood, unswapped.Offers
	r.CRS = centres.Geometry.CRS
	return frame.OfRaster("", r), err
}

func number(text string) float64 {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func numbersIn(text string) (values []float64) {
	for field := range strings.FieldsSeq(strings.ReplaceAll(text, ", ", " ")) {
		values = append(values, number(strings.Replace(strings.TrimSuffix(field, ","), ",", ".", 1)))
	}
	return values
}

// place sets the grid's transform, and reports whether the file gave one.
func (m *image) place(g *raster.Grid, keys geoKeys, auxiliary, world []float64) (placed bool, err error) {
	scale, tie, matrix := m.doubles(tagPixelScale), m.doubles(tagTiepoints), m.doubles(tagTransformation)
	centred := keys.code(keyRasterType) == pixelIsPoint
	switch {
	case len(auxiliary) == 6:
		g.Transform, centred = [6]float64(auxiliary), false
	case len(scale) >= 2 && len(tie) >= 6:
		// A negative scale in y is written both for south-up grids and in error; GDAL takes it as north-up.
		dx, dy := scale[0], -math.Abs(scale[1])
		g.Transform = [6]float64{tie[3] - tie[0]*dx, dx, 0, tie[4] - tie[1]*dy, 0, dy}
	case len(matrix) == 16:
		g.Transform = [6]float64{matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]}
	case len(world) == 6:
		g.Transform, centred = [6]float64{world[4], world[0], world[2], world[5], world[1], world[3]}, true
	case len(tie) >= 6:
		return false, problem.New("the TIFF is placed by ground control points, which cannot be read").Fix("Warp it to a coordinate system in your GIS.")
	default:
		g.Transform = [6]float64{0, 1, 0, float64(g.Rows), 0, -1}
		return false, nil
	}
	if centred {
		g.Transform[0], g.Transform[3] = g.Place(-0.5, -0.5)
	}
	if !(g.CellSize() > 1e-30) || slices.ContainsFunc(g.Transform[:], func(v float64) bool { return !(math.Abs(v) < 1e12) }) {
		return false, intake.Damaged("the TIFF's cells have no size or no place")
	}
	return true, nil
}

// describe makes the bands, with their names, scales and classes.
func (m *image) describe(aux auxiliary, attributes *frame.Frame, job *intake.Job) ([]*raster.Band, error) {
	var meta metadata
	if err := unmarshal([]byte(m.text(tagMetadata)), &meta, "metadata", &intake.Job{Options: job.Options}); err != nil {
		return nil, err
	}
	bands := make([]*raster.Band, m.bands)
	for k := range bands {
		items, classes := map[string]string{"nodata": m.text(tagNoData)}, legend{}
		if k == 0 && m.whole(tagPhotometric, 1) == 3 {
			classes.addPalette(m.directory)
		}
		for _, item := range meta.Items {
			// Only a role has a fixed meaning: anyone may name an item "scale".
			switch {
			case item.Sample != k:
			case item.Table != nil:
				classes.addTable(item.Table.frame())
			case item.Role != "" || item.Name == codesItem:
				items[cmp.Or(item.Role, item.Name)] = item.Text
			}
		}
		if k == 0 && attributes != nil {
			classes.addTable(attributes)
		}
		for _, own := range aux.Bands {
			if own.Number != k+1 {
				continue
			}
			for key, text := range map[string]string{"nodata": own.NoData, "scale": own.Scale, "offset": own.Offset} {
				items[key] = cmp.Or(text, items[key])
			}
			if own.Table != nil {
				classes.addTable(own.Table.frame())
			}
			for value, name := range own.Categories {
				classes.add(float64(value), strings.TrimSpace(name), "")
			}
		}
		b := m.band(k, number(items["nodata"]))
		b.Name, b.Classes, b.Text = strings.TrimSpace(items["description"]), classes.classes(), items[codesItem] != ""
		scale, offset := number(cmp.Or(items["scale"], "1")), number(cmp.Or(items["offset"], "0"))
		if !(math.Abs(scale)+math.Abs(offset) < 1e100) || scale == 0 {
			return nil, intake.Damaged("band %d has no usable scale and offset", k+1)
		} else if scale != 1 || offset != 0 {
			b.Scale, b.Offset = scale, offset
		}
		if b.Name == "" && m.whole(tagPhotometric, 1) == 2 && k < 3 {
			b.Name = [...]string{"red", "green", "blue"}[k]
		}
		bands[k] = b
	}
	return bands, nil
}

// applyMask empties the cells that an alpha band or a mask makes transparent.
func (m *image) applyMask(r *raster.Raster, others []directory, job *intake.Job) error {
	const overview, transparency = 1, 4
	var mask *raster.Band
	if extra := m.count(tagExtraSamples); extra > 0 && m.bands > 1 && m.at(tagExtraSamples, extra-1) != 0 {
		r.Bands, mask = r.Bands[:m.bands-1], r.Bands[m.bands-1]
	}
	for _, d := range others {
		switch kind := d.whole(tagSubfile, 0); {
		case kind == transparency && d.whole(tagWidth, 0) == m.columns && d.whole(tagHeight, 0) == m.rows:
			own, err := readImage(m.file, d)
			if err != nil {
				return err
			}
			mask = own.band(0, math.NaN())
		case kind&(overview|transparency) == 0:
			job.Note("", "", "The TIFF has several pages, and only the first was read.")
		}
	}
	for k := 0; mask != nil && k < len(r.Bands); k++ {
		r.Bands[k] = r.Masked(r.Bands[k], mask)
	}
	return nil
}

// chooseBands gives the bands distinct names, and keeps the one that the user asked for.
func chooseBands(r *raster.Raster, job *intake.Job) error {
	named := frame.New("", frame.NumberColumn("x", nil), frame.NumberColumn("y", nil), frame.NumberColumn("row", nil), frame.NumberColumn("col", nil))
	var names []string
	for k, b := range r.Bands {
		b.Name = frame.UnusedName(cmp.Or(b.Name, fmt.Sprintf("band%d", k+1)), named)
		names, named.Columns = append(names, b.Name), append(named.Columns, frame.NumberColumn(b.Name, nil))
	}
	if len(names) > 1 && job.Layer == "" {
		job.Note("layer", "", "Each band is a column. A cell is in the raster if it has a value in the first.")
		return nil
	}
	if len(names) > 1 {
		at, err := job.Choose("layer", job.Layer, names, names)
		if err != nil {
			return err
		}
		r.Bands = r.Bands[at : at+1]
	}
	r.Bands[0].Name = "value"
	return nil
}

// hide empties the cells whose values the user calls missing.
func hide(r *raster.Raster, texts []string) error {
	if len(texts) == 0 {
		return nil
	}
	missing := make([]float64, len(texts))
	for k, text := range texts {
		if missing[k] = number(text); math.IsNaN(missing[k]) {
			return problem.New("a raster holds only numbers, and %q is not one", text).For("na").Fix("Give the values that mean no data, such as 0 or -9999.")
		}
	}
	for k, b := range r.Bands {
		r.Bands[k] = r.Derived(b.Emptiable(), b, func(v float64) float64 {
			if slices.ContainsFunc(missing, func(m float64) bool { return v == m || b.Type == raster.Float32 && v == float64(float32(m)) }) {
				return math.NaN()
			}
			return v
		})
	}
	return nil
}
