package maps

import (
	"cmp"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"
	"time"

	"quadrat/components/svg"
	"quadrat/compute/raster"
)

// mostCachedTiles bounds the memory of a raster background, at about 100 KB a tile.
const mostCachedTiles = 400

// imagery cuts a raster into tiles as they come into view.
type imagery struct {
	*raster.Raster
	start func(task func())
	pause func()
	// colour turns a cell's values, one for each band that is used, into its colour.
	colour func(values []float64) color.NRGBA
	bands  []*raster.Band
	made   map[tile]string
	busy   bool
	paused time.Time
}

// Imagery is a raster as a background: a photograph, a scanned map with a palette, or one band in
// grey. Start runs the cutting of tiles as a background task, and pause lets the page breathe in it.
func Imagery(name string, r *raster.Raster, start func(task func()), pause func()) (*Background, error) {
	m := &imagery{Raster: r, start: start, pause: pause, made: map[tile]string{}}
	if err := m.chooseColours(); err != nil {
		return nil, err
	}
	coarsest := int(max(0, math.Ceil(math.Log2(float64(max(r.Columns, r.Rows))/tileSize))))
	return &Background{Name: name, grid: r.Grid, coarsest: coarsest, tiles: m.tiles}, nil
}

func (m *imagery) chooseColours() error {
	first := m.Bands[0]
	m.bands = m.Bands[:1]
	if slices.ContainsFunc(first.Classes, func(c raster.Class) bool { return c.Colour != "" }) {
		colours := map[float64]color.NRGBA{}
		for _, class := range first.Classes {
			colours[class.Value] = rgba(cmp.Or(class.Colour, svg.Grey))
		}
		m.colour = func(values []float64) color.NRGBA { return colours[values[0]] }
		return nil
	}
	if len(m.Bands) >= 3 {
		m.bands = m.Bands[:3]
	}
	low, high, err := m.stretch()
	m.colour = func(values []float64) color.NRGBA {
		// Where 0 means no data, a pure colour has it in some bands, but not in all.
		if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			return color.NRGBA{}
		}
		level := func(k int) uint8 {
			if v := (values[k%len(values)] - low) / (high - low); v > 0 {
				return uint8(255*min(1, v) + 0.5)
			}
			return 0
		}
		return color.NRGBA{level(0), level(1), level(2), 255}
	}
	return err
}

// stretch gives the values that are black and white: the whole range of bytes, or else all but the
// extremes of a few rows.
func (m *imagery) stretch() (low, high float64, err error) {
	if m.bands[0].Type == raster.Uint8 && m.bands[0].Scale == 0 {
		return 0, 255, nil
	}
	const rows = 16
	var lists [][]float64
	for _, band := range m.bands {
		reader := m.Reader(band)
		for k := range rows {
			values, err := reader.Row((2*k + 1) * m.Rows / (2 * rows))
			if err != nil {
				return 0, 1, err
			}
			lists = append(lists, slices.Clone(values))
		}
	}
	sample := sortedSample(lists...)
	if len(sample) == 0 {
		return 0, 1, nil
	}
	return sample[len(sample)/50], sample[len(sample)-1-len(sample)/50], nil
}

// tiles answers from what is made, and starts on the first row of tiles that is not. The page is
// drawn again when that is done, and so asks for the next.
func (m *imagery) tiles(wanted []tile) (addresses []string) {
	var missing []tile
	for _, t := range wanted {
		address, made := m.made[t]
		if addresses = append(addresses, address); !made && (missing == nil || missing[0].row == t.row) {
			missing = append(missing, t)
		}
	}
	if missing != nil && !m.busy {
		m.busy = true
		m.start(func() {
			if len(m.made) > mostCachedTiles {
				maps.DeleteFunc(m.made, func(t tile, _ string) bool { return !slices.Contains(wanted, t) })
			}
			m.cut(missing)
			m.busy = false
		})
	}
	return addresses
}

// cut makes tiles of one row together, so that each stripe of the file is decoded once. Where the
// file is damaged they stay clear.
func (m *imagery) cut(tiles []tile) {
	level := tiles[0].level
	left, right := tiles[0].column*tileSize<<level, min(m.Columns, (tiles[len(tiles)-1].column+1)*tileSize<<level)
	var readers []*raster.Reader
	for _, band := range m.bands {
		readers = append(readers, m.Reader(band).Narrow(left, right))
	}
	strip := image.NewNRGBA(image.Rect(left>>level, 0, (tiles[len(tiles)-1].column+1)*tileSize, tileSize))
	rows, values := make([][]float64, len(readers)), make([]float64, len(readers))
	middle := 1 << level / 2
read:
	for y := 0; y < tileSize && (tiles[0].row*tileSize+y)<<level+middle < m.Rows; y++ {
		for k, reader := range readers {
			var err error
			if rows[k], err = reader.Row((tiles[0].row*tileSize+y)<<level + middle); err != nil {
				break read
			}
		}
		for column := left + middle; column < right; column += 1 << level {
			for k := range values {
				values[k] = rows[k][column-left]
			}
			strip.SetNRGBA(column>>level, y, m.colour(values))
		}
		m.breathe()
	}
	for _, t := range tiles {
		m.made[t] = pngAddress(strip.SubImage(image.Rect(t.column*tileSize, 0, (t.column+1)*tileSize, tileSize)))
		m.breathe()
	}
}

func (m *imagery) breathe() {
	if time.Since(m.paused) > 30*time.Millisecond {
		m.pause()
		m.paused = time.Now()
	}
}
