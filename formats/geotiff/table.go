package geotiff

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// attributeTable is GDAL's raster attribute table.
type attributeTable struct {
	// If both are given, row i holds the values from Start + i·Step up to the next row's.
	Start  string  `xml:"Row0Min,attr,omitempty"`
	Step   string  `xml:"BinSize,attr,omitempty"`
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

// The types of a field.
const (
	realField = 1
	textField = 2
)

// The usages of a field. Green and blue follow red.
const (
	anyUsage   = 0
	nameUsage  = 2
	leastUsage = 3
	mostUsage  = 4
	valueUsage = 5
	redUsage   = 6
)

const (
	mostAttributes = 256
	// mostUnnamed bounds a table of bare codes. ArcGIS makes longer ones for heights and other whole measurements.
	mostUnnamed = 256
	// mostSpanned is how many whole numbers the ranges of one table may cover.
	mostSpanned = 1 << 16
)

func tableOf(classes []raster.Class) *attributeTable {
	t := &attributeTable{Fields: []field{
		{0, "Value", realField, valueUsage}, {1, "Class", textField, nameUsage}, {2, "Colour", textField, anyUsage},
	}}
	for i, c := range classes {
		t.Rows = append(t.Rows, row{i, []string{frame.FormatNumber(c.Value), c.Name, c.Colour}})
	}
	return t
}

// tableFrom is Esri's table, which marks no column's usage, in GDAL's form. It is nil for nil.
func tableFrom(f *frame.Frame) *attributeTable {
	if f == nil {
		return nil
	}
	t := &attributeTable{Rows: make([]row, f.Len())}
	for j, c := range f.Columns {
		kind := textField
		if c.IsNumeric() {
			kind = realField
		}
		t.Fields = append(t.Fields, field{j, c.Name, kind, anyUsage})
		for i := range t.Rows {
			t.Rows[i].Cells = append(t.Rows[i].Cells, c.Text(i))
		}
	}
	return t
}

// cell is "" in a column of -1.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return strings.TrimSpace(r.Cells[column])
}

func plainName(name string) string {
	return strings.NewReplacer("_", "", " ", "", ".", "").Replace(strings.ToLower(name))
}

// marked is the column with a usage, or else the unmarked one with the first of the names, or -1.
func (t *attributeTable) marked(usage int, names ...string) int {
	at := slices.IndexFunc(t.Fields, func(f field) bool { return f.Usage == usage && usage != anyUsage })
	for k := 0; at < 0 && k < len(names); k++ {
		at = slices.IndexFunc(t.Fields, func(f field) bool {
			return f.Usage == anyUsage && plainName(f.Name) == names[k]
		})
	}
	return at
}

func (t *attributeTable) every(column int, test func(cell string) bool) bool {
	return !slices.ContainsFunc(t.Rows, func(r row) bool { return r.cell(column) != "" && !test(r.cell(column)) })
}

func isNumber(cell string) bool { return !math.IsNaN(number(cell)) }

func isColour(cell string) bool { _, ok := channels(cell); return ok }

// names is the column of the classes' names, or -1. Numerals are names only where nothing else is.
func (t *attributeTable) names(codes int) int {
	var worded, texts []int
	for j, f := range t.Fields {
		if j == codes || f.Usage != anyUsage && f.Usage != nameUsage || t.every(j, isColour) {
			continue
		}
		if f.Usage == nameUsage {
			return j
		}
		if !t.every(j, isNumber) {
			worded = append(worded, j)
		} else if f.Type == textField {
			texts = append(texts, j)
		}
	}
	for _, usual := range []string{"classname", "classnames", "class", "label", "name", "category"} {
		if at := t.marked(anyUsage, usual); slices.Contains(worded, at) {
			return at
		}
	}
	return slices.Concat(worded, texts, []int{-1})[0]
}

// tallies are the names of columns whose numbers count rows or cells, or are colours.
var tallies = strings.Fields("oid fid objectid rowid row count histogram pixelcount pixels freq frequency area " +
	"red green blue alpha opacity r g b")

// codes is the column of the cells' values, or -1. terra and raster, in R, put it first under any name.
func (t *attributeTable) codes() int {
	if at := t.marked(valueUsage, "value"); at >= 0 && t.every(at, isNumber) {
		return at
	}
	if t.Step != "" || t.marked(leastUsage, "valuemin") >= 0 {
		return -1
	}
	isCodes := func(column int) bool {
		seen := map[float64]bool{}
		f := t.Fields[column]
		return f.Usage == anyUsage && !slices.Contains(tallies, plainName(f.Name)) &&
			!slices.ContainsFunc(t.Rows, func(r row) bool {
				code := number(r.cell(column))
				repeated := seen[code]
				seen[code] = true
				return repeated || code != math.Floor(code)
			})
	}
	if len(t.Fields) > 0 && t.Fields[0].Type != textField && isCodes(0) {
		return 0
	}
	if at := t.marked(anyUsage, "pixelvalue", "classvalue", "gridcode", "code", "id"); at >= 0 && isCodes(at) {
		return at
	}
	return -1
}

// spans gives the least and greatest value of a row's cells. It is nil if the table does not say them.
func (t *attributeTable) spans(codes int, whole bool) func(r row) (least, most float64) {
	low := t.marked(leastUsage, "valuemin")
	high := t.marked(mostUsage, "valuemax")
	start := number(t.Start)
	step := number(t.Step)
	between := func(r row) (float64, float64) { return number(r.cell(low)), number(r.cell(high)) }
	isRange := func(r row) bool { least, most := between(r); return least != most }
	switch {
	case codes >= 0:
		return func(r row) (float64, float64) { return number(r.cell(codes)), number(r.cell(codes)) }
	case step > 0 && !math.IsNaN(start) && (whole || step == 1):
		return func(r row) (float64, float64) {
			return math.Ceil(start + float64(r.Index)*step), math.Ceil(start+float64(r.Index+1)*step) - 1
		}
	case low >= 0 && high >= 0 && (whole || !slices.ContainsFunc(t.Rows, isRange)):
		return between
	}
	return nil
}

// colours gives a row's colour, or "".
func (t *attributeTable) colours() func(r row) string {
	rgb := []int{t.marked(redUsage, "red", "r"), t.marked(redUsage+1, "green", "g"), t.marked(redUsage+2, "blue", "b")}
	if slices.Contains(rgb, -1) {
		column := t.marked(anyUsage, "colour", "color")
		return func(r row) string {
			if !isColour(r.cell(column)) {
				return ""
			}
			return r.cell(column)
		}
	}
	// Colours run to 255, or in Esri's tables often to 1.
	scale := 255.0
	for _, column := range rgb {
		if !t.every(column, func(cell string) bool { return number(cell) <= 1 }) {
			scale = 1
		}
	}
	return func(r row) string {
		level := func(k int) int { return int(number(cmp.Or(r.cell(rgb[k]), "0"))*scale + 0.5) }
		return hex(level(0), level(1), level(2))
	}
}

// addTable reads an attribute table, which may be nil. Whole says that the band holds whole numbers.
// Where rows overlap the first counts, as in GDAL.
func (l legend) addTable(t *attributeTable, whole bool, job *intake.Job) {
	if t == nil {
		return
	}
	t.Fields = t.Fields[:min(len(t.Fields), mostAttributes)]
	codes := t.codes()
	names := t.names(codes)
	span := t.spans(codes, whole)
	spanned := 0.0
	for i := 0; i < len(t.Rows) && span != nil; i++ {
		if least, most := span(t.Rows[i]); most > least {
			spanned += most - least
		}
	}
	if span == nil || spanned > mostSpanned {
		if names >= 0 {
			job.Say(say.Warning("classes-without-codes", "The names in column %q of the attribute table were not "+
				"used, because the table does not give one cell value for each.%> Add a column called Value to it.",
				say.Text(t.Fields[names].Name)))
		}
		return
	}
	if names >= 0 && codes >= 0 && t.Fields[names].Usage != nameUsage {
		form := "codes-in-other-column"
		if codes == t.marked(valueUsage, "value") {
			form = ""
		}
		job.Note("", form, say.F("Classes are named by column %q of the attribute table, for the cell values in %q.",
			say.Text(t.Fields[names].Name), say.Text(t.Fields[codes].Name)).String())
	}
	colour := t.colours()
	// A table that lists codes marks them as classes even without names.
	listsClasses := codes >= 0 && (names >= 0 || t.marked(nameUsage) >= 0 || whole && len(t.Rows) <= mostUnnamed)
	for _, r := range slices.Backward(t.Rows) {
		least, most := span(r)
		if _, known := l[least]; listsClasses && !known && !math.IsNaN(least) {
			l[least] = raster.Class{Value: least}
		}
		if least == most {
			l.add(least, r.cell(names), colour(r))
		}
		for k := 0.0; least < most && k <= math.Floor(most)-math.Ceil(least); k++ {
			l.add(math.Ceil(least)+k, r.cell(names), colour(r))
		}
	}
}
