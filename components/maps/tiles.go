package maps

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats/mbtiles"
)

const (
	tileSize  = 256
	mostTiles = 80
	// deepestZoom is the last of the web's zoom levels that most servers have.
	deepestZoom = 19
)

// Background is a picture under a map's layers, cut into tiles at several levels of detail.
type Background struct {
	// Name tells it from other backgrounds, and Credit is shown on the map.
	Name, Credit string
	// grid is that of the pixels at level 0. Each further level has half as many across.
	grid     raster.Grid
	coarsest int
	// extent bounds the pixels that there are tiles for, or is nil for the whole grid.
	extent *frame.Box
	// online tiles are fetched by the browser, and cannot go into a downloaded picture.
	online bool
	// tiles gives the address of each tile, or "" for one that is absent or not ready.
	tiles func(wanted []tile) []string
}

type tile struct{ level, column, row int }

// webGrid is the pixels of the web's tiles at a zoom.
func webGrid(zoom int) raster.Grid {
	half := project.WGS84.ToMercator(orb.Point{180, 0}).X()
	pixels := tileSize << zoom
	side := 2 * half / float64(pixels)
	return raster.Grid{Columns: pixels, Rows: pixels, CRS: webMercator, Transform: [6]float64{-half, side, 0, half, 0, -side}}
}

func eachTile(address func(tile) string) func([]tile) []string {
	return func(wanted []tile) (addresses []string) {
		for _, t := range wanted {
			addresses = append(addresses, address(t))
		}
		return addresses
	}
}

// ValidTiles reports whether text is a web address with {z}, {x} and {y}.
func ValidTiles(text string) bool {
	return (strings.HasPrefix(text, "https://") || strings.HasPrefix(text, "http://")) &&
		strings.Contains(text, "{z}") && strings.Contains(text, "{x}") && strings.Contains(text, "{y}")
}

// WebTiles is the background at an address with {z}, {x} and {y}, which has tiles to the deepest zoom.
// It is nil for an address that is not valid.
func WebTiles(address, credit string, deepest int) *Background {
	if !ValidTiles(address) {
		return nil
	}
	return &Background{Name: address, Credit: credit, grid: webGrid(deepest), coarsest: deepest, online: true,
		tiles: eachTile(func(t tile) string {
			return strings.NewReplacer("{z}", strconv.Itoa(deepest-t.level), "{x}", strconv.Itoa(t.column), "{y}", strconv.Itoa(t.row)).
				Replace(address)
		})}
}

// StoredTiles is the background in an MBTiles file.
func StoredTiles(name string, set *mbtiles.Set) *Background {
	return &Background{Name: name, Credit: set.Credit, grid: webGrid(set.MaxZoom), coarsest: set.MaxZoom - set.MinZoom,
		extent: &frame.Box{MinX: float64(set.Left * tileSize), MinY: float64(set.Top * tileSize),
			MaxX: float64(set.Right * tileSize), MaxY: float64(set.Bottom * tileSize)},
		tiles: eachTile(func(t tile) string {
			if file, mediaType := set.Tile(set.MaxZoom-t.level, t.column, t.row); file != nil {
				return dataAddress(mediaType, file)
			}
			return ""
		})}
}

// wanted lists the tiles in view, at the level whose pixels are nearest the screen's in size.
func (b *Background) wanted(view viewport, toOwn func(x, y float64) (float64, float64)) (tiles []tile) {
	var seen frame.Geometry
	for k := range 9 {
		seen.Add(b.grid.Position(toOwn(view.place(float64(k%3)*view.width/2, float64(k/3)*view.height/2))))
	}
	box := seen.Bounds()
	perPixel := frame.Distance(seen.X[5]-seen.X[3], seen.Y[5]-seen.Y[3]) / view.width
	if !(perPixel > 0) {
		return nil
	}
	level := int(max(0, min(float64(b.coarsest), math.Round(math.Log2(perPixel)))))
	side := math.Ldexp(tileSize, level)
	span := func(from, to float64, pixels int) (first, last int) {
		return int(max(0, from) / side), int(math.Floor(min(to, float64(pixels-1)) / side))
	}
	left, right := span(box.MinX, box.MaxX, b.grid.Columns)
	top, bottom := span(box.MinY, box.MaxY, b.grid.Rows)
	if b.extent != nil && level == b.coarsest { // From afar, the tiles in view would be too many to try.
		x0, x1 := span(b.extent.MinX, b.extent.MaxX, b.grid.Columns)
		y0, y1 := span(b.extent.MinY, b.extent.MaxY, b.grid.Rows)
		left, right, top, bottom = max(left, x0), min(right, x1), max(top, y0), min(bottom, y1)
	}
	for row := top; row <= bottom && len(tiles) < mostTiles; row++ {
		for column := left; column <= right && len(tiles) < mostTiles; column++ {
			tiles = append(tiles, tile{level, column, row})
		}
	}
	return tiles
}

// drawTiles lays each tile in view on the map, skewed to fit three of its corners. It also counts them.
func (s *State) drawTiles(sc *scene, b *Background, view viewport) (node ui.Node, count int) {
	if b == nil || sc.system == nil {
		return g.El("g"), 0
	}
	own, err := crs.Parse(b.grid.CRS)
	if err != nil {
		return g.El("g"), 0
	}
	wanted, toScene := b.wanted(view, crs.Transform(sc.system, own)), crs.Transform(own, sc.system)
	var images g.Group
	for k, address := range b.tiles(wanted) {
		t := wanted[k]
		transform := placement(tileSize, tileSize, func(across, down float64) (float64, float64) {
			column, row := float64(t.column*tileSize)+across, float64(t.row*tileSize)+down
			return view.pixel(toScene(b.grid.Place(math.Ldexp(column, t.level), math.Ldexp(row, t.level))))
		})
		if address == "" || transform == "" {
			continue
		}
		key := fmt.Sprint(s.id, b.Name, t)
		images = append(images, g.El("g", h.Data("key", key), g.Attr("transform", transform), ui.Keep("g", key, func() ui.Node {
			// The half pixel more hides the seams.
			return g.El("image", g.Attr("href", address), g.Attr("width", "256.5"), g.Attr("height", "256.5"))
		})))
	}
	return g.El("g", h.Class("tiles"),
		ui.On("error", func(ui.Event) { s.failed = b.Name }), ui.On("load", func(ui.Event) { s.failed = "" }), images), len(images)
}
