package geotiff

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
)

// metadata is GDAL's XML within the TIFF.
type metadata struct {
	XMLName xml.Name `xml:"GDALMetadata"`
	Items   []item   `xml:"Item"`
}

type item struct {
	Name   string          `xml:"name,attr"`
	Sample int             `xml:"sample,attr"`
	Role   string          `xml:"role,attr,omitempty"`
	Text   string          `xml:",chardata"`
	Table  *attributeTable `xml:"GDALRasterAttributeTable"`
}

// codesItem marks a band whose values only stand for their classes' names.
const codesItem = "VALUES_ARE_CODES"

// auxiliary is GDAL's .aux.xml file, which overrides the TIFF beside it.
type auxiliary struct {
	System    string `xml:"SRS"`
	Transform string `xml:"GeoTransform"`
	Bands     []struct {
		Number     int             `xml:"band,attr"`
		NoData     string          `xml:"NoDataValue"`
		Scale      string          `xml:"Scale"`
		Offset     string          `xml:"Offset"`
		Categories []string        `xml:"CategoryNames>Category"`
		Table      *attributeTable `xml:"GDALRasterAttributeTable"`
	} `xml:"PAMRasterBand"`
}

type attributeTable struct {
	Fields []field `xml:"FieldDefn"`
	Rows   []row   `xml:"Row"`
}

// field is a column of an attribute table. Its Type and Usage are GDAL's codes.
type field struct {
	Index       int `xml:"index,attr"`
	Name        string
	Type, Usage int
}

type row struct {
	Index int      `xml:"index,attr"`
	Cells []string `xml:"F"`
}

const (
	realField, textField         = 1, 2
	nameUsage, valueUsage, asRed = 2, 5, 6
	mostAttributes, paletteScale = 64, 257
)

// frame is the table with the columns that GDAL marks under the names that classesOf looks for.
func (t *attributeTable) frame() *frame.Frame {
	f := frame.New("")
	for j, field := range t.Fields[:min(len(t.Fields), mostAttributes)] {
		cells := make([]string, len(t.Rows))
		for i, row := range t.Rows {
			if j < len(row.Cells) {
				cells[i] = strings.TrimSpace(row.Cells[j])
			}
		}
		usual := map[int]string{nameUsage: "class_name", valueUsage: "value", asRed: "red", asRed + 1: "green", asRed + 2: "blue"}
		f.Columns = append(f.Columns, frame.TextColumn(cmp.Or(usual[field.Usage], field.Name), cells))
	}
	return f
}

func tableOf(classes []raster.Class) *attributeTable {
	t := &attributeTable{Fields: []field{{0, "Value", realField, valueUsage}, {1, "Class", textField, nameUsage}, {2, "Colour", textField, 0}}}
	for i, c := range classes {
		t.Rows = append(t.Rows, row{i, []string{frame.FormatNumber(c.Value), c.Name, c.Colour}})
	}
	return t
}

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

// addTable reads an attribute table. Without a column of values, its rows count from 0.
func (l legend) addTable(table *frame.Frame) {
	names, colours := table.Find("class_name", "class_names", "class", "label", "name", "category"), table.Find("colour", "color")
	for _, c := range table.Columns {
		if _, bad := c.AsNumbers(); names == nil && bad >= 0 && c != colours {
			names = c
		}
	}
	numbers := func(names ...string) (values []float64) {
		if c := table.Find(names...); c != nil {
			values, _ = c.AsNumbers()
		}
		return values
	}
	values, rgb := numbers("value"), [3][]float64{numbers("red", "r"), numbers("green", "g"), numbers("blue", "b")}
	// Colours run to 255, or in Esri's tables often to 1.
	scale := 255.0
	if slices.ContainsFunc(slices.Concat(rgb[:]...), func(v float64) bool { return v > 1 }) {
		scale = 1
	}
	for i := range table.Len() {
		value, name, colour := float64(i), "", ""
		if values != nil {
			value = values[i]
		}
		if names != nil {
			name = names.Text(i)
		}
		if rgb[0] != nil && rgb[1] != nil && rgb[2] != nil {
			colour = hex(int(rgb[0][i]*scale+0.5), int(rgb[1][i]*scale+0.5), int(rgb[2][i]*scale+0.5))
		} else if colours != nil {
			if _, ok := channels(colours.Text(i)); ok {
				colour = colours.Text(i)
			}
		}
		l.add(value, name, colour)
	}
}
