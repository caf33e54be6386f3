package geotiff

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats/intake"
)

const paletteScale = 257

// legend gathers what a band's values stand for, from several places. Later ones prevail.
type legend map[float64]raster.Class

func (l legend) add(value float64, name, colour string) {
	if !math.IsNaN(value) && name+colour != "" {
		l[value] = raster.Class{Value: value, Name: cmp.Or(name, l[value].Name), Colour: cmp.Or(colour, l[value].Colour)}
	}
}

func (l legend) classes() []raster.Class {
	return slices.SortedFunc(maps.Values(l), func(a, b raster.Class) int { return cmp.Compare(a.Value, b.Value) })
}

func hex(red, green, blue int) string {
	return fmt.Sprintf("#%02x%02x%02x", red&255, green&255, blue&255)
}

// channels reads a colour that hex wrote.
func channels(colour string) (rgb [3]int, ok bool) {
	code, err := strconv.ParseUint(strings.TrimPrefix(colour, "#"), 16, 24)
	return [3]int{int(code >> 16), int(code >> 8 & 255), int(code & 255)}, err == nil && len(colour) == 7 && colour[0] == '#'
}

func (l legend) addPalette(d directory) {
	n, scale := d.count(tagPalette)/3, 1
	for k := range 3 * n {
		// Some writers fill only the low byte of each channel.
		if d.at(tagPalette, k) > 255 {
			scale = paletteScale
		}
	}
	for k := range min(n, 1<<16) {
		l.add(float64(k), "", hex(d.at(tagPalette, k)/scale, d.at(tagPalette, n+k)/scale, d.at(tagPalette, 2*n+k)/scale))
	}
}

// classesOf gathers a band's classes from its palette, its attribute tables and its list of names.
func (m *image) classesOf(band int, n *notes, attributes *frame.Frame, job *intake.Job) []raster.Class {
	l := legend{}
	beside := n.beside(band)
	whole := m.format != formatFloat
	if band == 0 && m.whole(tagPhotometric, 1) == 3 {
		l.addPalette(m.directory)
	}
	for value, entry := range beside.Palette {
		l.add(float64(value), "", hex(entry.Red, entry.Green, entry.Blue))
	}
	for _, item := range n.own.Items {
		if item.Sample == band {
			l.addTable(item.Table, whole, job)
		}
	}
	if band == 0 {
		l.addTable(tableFrom(attributes), whole, job)
	}
	l.addTable(beside.Table, whole, job)
	for value, name := range beside.Categories {
		l.add(float64(value), strings.TrimSpace(name), "")
	}
	return l.classes()
}
