package maps

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"

	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/words"
)

// rasterSide is the most pixels across the picture of a raster layer.
const rasterSide = 640

// picture is an image and the grid of its pixels.
type picture struct {
	raster.Grid
	address string
}

// dataAddress is an image file as an address, which the page and a downloaded SVG can both show.
func dataAddress(mediaType string, file []byte) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(file)
}

func pngAddress(pixels image.Image) string {
	var file bytes.Buffer
	_ = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, pixels) // Writing to memory cannot fail.
	return dataAddress("image/png", file.Bytes())
}

// placement is the transform that takes an image of a size to three of its corners on the map: the
// first, the one along its first row, and the one down its first column. It is "" off the map.
func placement(width, height float64, corner func(across, down float64) (px, py float64)) string {
	x0, y0 := corner(0, 0)
	x1, y1 := corner(width, 0)
	x2, y2 := corner(0, height)
	if math.IsNaN(x0 + x1 + x2) {
		return ""
	}
	return fmt.Sprintf("matrix(%f %f %f %f %f %f)", (x1-x0)/width, (y1-y0)/width, (x2-x0)/height, (y2-y0)/height, x0, y0)
}

func (p *placed) drawRaster(view viewport) ui.Node {
	opacity := "0.9"
	if p.Style == Backdrop || p.Style == Surroundings {
		opacity = "0.45"
	}
	width, height := float64(p.picture.Columns), float64(p.picture.Rows)
	return g.El("image", g.Attr("href", p.picture.address), g.Attr("opacity", opacity), g.Attr("image-rendering", "pixelated"),
		g.Attr("width", strconv.Itoa(p.picture.Columns)), g.Attr("height", strconv.Itoa(p.picture.Rows)),
		g.Attr("transform", placement(width, height, func(c, r float64) (float64, float64) { return view.pixel(p.picture.Place(c, r)) })))
}

// paint colours a raster layer, and sets its classes for the legend.
func (sc *scene) paint(p *placed) {
	grid, cells := sc.pixelsOf(p.Raster, p.shapes.Bounds())
	band := p.Raster.Bands[0]
	if p.Colour != nil {
		band = cmp.Or(frame.BandOf(p.Raster, p.Colour.Name), band)
	}
	values, err := p.Raster.Values(band, cells)
	if err != nil {
		return // The outline is drawn instead, and the file's own screen says what is wrong with it.
	}
	if len(band.Classes) > 0 {
		p.classes = byRasterClass(band, values, sc.symbols)
	} else {
		p.classes = byNumber(Layer{Colour: frame.NumberColumn("", values), Breaks: p.Breaks, Diverging: p.Diverging})
	}
	palette := color.Palette{color.NRGBA{}}
	for _, class := range p.classes.list {
		palette = append(palette, rgba(class.colour))
	}
	pixels := image.NewPaletted(image.Rect(0, 0, grid.Columns, grid.Rows), palette)
	for i, v := range values {
		if !math.IsNaN(v) {
			pixels.Pix[i] = p.classes.of[i] + 1
		}
	}
	p.picture = &picture{grid, pngAddress(pixels)}
}

// rgba reads "#rrggbb".
func rgba(hex string) color.NRGBA {
	n, _ := strconv.ParseUint(hex[min(1, len(hex)):], 16, 24)
	return color.NRGBA{uint8(n >> 16), uint8(n >> 8), uint8(n), 255}
}

// pixelsOf is a grid in the scene's system, and the raster's cell under each of its pixels. A small
// raster that is in that system keeps its own grid, so that its cells' edges are exact.
func (sc *scene) pixelsOf(r *raster.Raster, box frame.Box) (raster.Grid, []raster.Cell) {
	grid, move := r.Grid, func(x, y float64) (float64, float64) { return x, y }
	own, err := crs.Parse(r.CRS)
	moved := sc.system != nil && err == nil && own.String() != sc.crs
	if moved {
		move = crs.Transform(sc.system, own)
	}
	if side := max(box.Width(), box.Height()) / rasterSide; moved || max(r.Columns, r.Rows) > 2*rasterSide {
		grid = raster.Grid{Columns: int(box.Width()/side) + 1, Rows: int(box.Height()/side) + 1,
			Transform: [6]float64{box.MinX, side, 0, box.MaxY, 0, -side}}
	}
	// A projection is as good as linear over a few pixels, and costs far more than interpolating.
	const run = 16
	cells := make([]raster.Cell, 0, grid.Columns*grid.Rows)
	for row := range grid.Rows {
		x0, y0 := move(grid.Centre(raster.Cell{Row: row}))
		for first := 0; first < grid.Columns; first += run {
			x1, y1 := move(grid.Centre(raster.Cell{Column: first + run, Row: row}))
			for k := range min(run, grid.Columns-first) {
				cells = append(cells, r.CellAt(x0+(x1-x0)*float64(k)/run, y0+(y1-y0)*float64(k)/run))
			}
			x0, y0 = x1, y1
		}
	}
	return grid, cells
}

// byRasterClass lists the classes that occur, in the raster's own colours if it has them.
func byRasterClass(band *raster.Band, values []float64, symbols *Symbols) classes {
	const mostColours = 250
	names, codeOf := &frame.Column{Codes: make([]int32, len(values))}, map[float64]int32{}
	for _, v := range values {
		if !math.IsNaN(v) {
			codeOf[v] = 0
		}
	}
	var own []class
	for _, v := range slices.Sorted(maps.Keys(codeOf)) {
		c := band.Class(v)
		codeOf[v], names.Levels = int32(len(names.Levels)), append(names.Levels, cmp.Or(c.Name, words.Number(v)))
		if c.Colour != "" {
			own = append(own, class{label: names.Levels[codeOf[v]], colour: hexOf(rgba(c.Colour))})
		}
	}
	for i, v := range values {
		if names.Codes[i] = codeOf[v]; math.IsNaN(v) {
			names.Codes[i] = frame.Missing
		}
	}
	if len(own) < len(names.Levels) || len(own) > mostColours {
		return byCategory(names, symbols)
	}
	out := classes{list: own, of: make([]uint8, len(values))}
	for i, code := range names.Codes {
		out.of[i] = uint8(max(0, code))
	}
	return out
}

// hexOf writes a colour anew, since a file's own text must not reach a style.
func hexOf(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// cellDetails is the row of a raster's values at a place in the scene, or nil where it has none.
func (sc *scene) cellDetails(r *raster.Raster, x, y float64) *frame.Frame {
	if own, err := crs.Parse(r.CRS); err == nil && sc.system != nil {
		x, y = crs.Transform(sc.system, own)(x, y)
	}
	columns, err := frame.BandColumns(r, []raster.Cell{r.CellAt(x, y)})
	if err != nil || columns[0].IsMissing(0) {
		return nil
	}
	return frame.New("cell", columns...)
}
