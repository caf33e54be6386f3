// Package geotiff reads and writes GeoTIFF rasters (TIFF 6.0, BigTIFF and OGC GeoTIFF 1.1, with
// GDAL's tags). Reading checks the file's structure; cells are unpacked only as they are wanted.
package geotiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

// Files are a TIFF and the files beside it, any of which may be absent.
type Files struct {
	TIFF []byte
	// Auxiliary is GDAL's .aux.xml, World the .tfw and PRJ the .prj.
	Auxiliary  []byte
	World, PRJ string
	// Attributes is Esri's .vat.dbf.
	Attributes *frame.Frame
	// Mask is GDAL's .msk.
	Mask []byte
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
	n, err := readNotes(m.directory, files.Auxiliary, job)
	if err != nil {
		return nil, err
	}
	keys, r := readKeys(m.directory), &raster.Raster{Grid: raster.Grid{Columns: m.columns, Rows: m.rows}}
	declared := cmp.Or(n.aux.System, n.aux.EsriSystem, n.aux.Esri9System, keys.system(), files.PRJ)
	placed, err := m.place(&r.Grid, keys, numbersIn(n.aux.Transform), numbersIn(files.World))
	if err != nil {
		return nil, err
	} else if !placed {
		job.Say(say.Warning("raster-not-placed", "The TIFF does not say where it lies, so x and y count its cells.%> "+
			"If it has a world file (.tfw), open the two together."))
		declared = shape.Plane
	}
	if err := m.bandsOf(r, files, all[1:], &n, job); err != nil {
		return nil, err
	}
	if err := cmp.Or(chooseBand(r, job), hide(r, job.NA)); err != nil {
		return nil, err
	}
	if m.compression == jpegCompression {
		job.Say(say.Warning("raster-lossy", "The TIFF has JPEG compression, which changes the values of cells a "+
			"little.%> It suits a background. For classes or measurements, use a copy without JPEG compression."))
	}
	return locate(r, declared, job)
}

func locate(r *raster.Raster, declared string, job *intake.Job) (*frame.Frame, error) {
	if t := &r.Transform; job.SwapXY {
		*t = [6]float64{t[3], t[4], t[5], t[0], t[1], t[2]}
	}
	// A world grid's edges may overhang the poles, and its outermost centres lie on them or, through
	// rounding, just beyond. So it is the inner edges of the outermost cells that are checked.
	inner := r.Grid
	inner.Columns = max(0, r.Columns-2)
	inner.Rows = max(0, r.Rows-2)
	inner.Transform[0], inner.Transform[3] = r.Place(float64(r.Columns-inner.Columns)/2, float64(r.Rows-inner.Rows)/2)
	within := frame.OfRaster("", &raster.Raster{Grid: inner})
	swapped := job.SwapXY
	job.SwapXY = false
	_, err := shape.Locate(within, declared, job)
	job.SwapXY = swapped
	r.CRS = within.Geometry.CRS
	f := frame.OfRaster("", r)
	f.Geometry.ForeignCRS = within.Geometry.ForeignCRS
	return f, err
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

// describe gives band k its name, scale and classes.
func (m *image) describe(b *raster.Band, k int, n *notes, attributes *frame.Frame, job *intake.Job) error {
	b.Name = n.role(k, "description")
	if b.Name == "" && k < 3 && (m.whole(tagPhotometric, 1) == 2 || m.whole(tagPhotometric, 1) == lumaAndChroma) {
		b.Name = [...]string{"red", "green", "blue"}[k]
	}
	b.Classes = m.classesOf(k, n, attributes, job)
	b.Text = n.role(k, codesItem) != ""
	scale := number(cmp.Or(n.beside(k).Scale, n.role(k, "scale"), "1"))
	offset := number(cmp.Or(n.beside(k).Offset, n.role(k, "offset"), "0"))
	if !(math.Abs(scale)+math.Abs(offset) < 1e100) || scale == 0 {
		return intake.Damaged("band %d has no usable scale and offset", k+1)
	}
	if scale != 1 || offset != 0 {
		b.Scale = scale
		b.Offset = offset
	}
	return nil
}

// nameBands gives the bands distinct names.
func nameBands(r *raster.Raster) {
	named := frame.New("")
	for _, name := range []string{"x", "y", "row", "col"} {
		named.Columns = append(named.Columns, frame.NumberColumn(name, nil))
	}
	for k, b := range r.Bands {
		b.Name = frame.UnusedName(cmp.Or(b.Name, fmt.Sprintf("band%d", k+1)), named)
		named.Columns = append(named.Columns, frame.NumberColumn(b.Name, nil))
	}
}

// chooseBand keeps the band that the user asked for.
func chooseBand(r *raster.Raster, job *intake.Job) error {
	var names []string
	for _, b := range r.Bands {
		names = append(names, b.Name)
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
