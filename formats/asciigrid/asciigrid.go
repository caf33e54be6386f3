// Package asciigrid reads an Esri ASCII grid as a frame: a point at the centre of each cell that has
// a value.
package asciigrid

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/charset"
	"quadrat/formats/internal/filler"
	"quadrat/formats/internal/shape"
)

var keywords = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

// Is reports whether a text begins as a grid does.
func Is(text string) bool {
	fields := strings.Fields(strings.ToLower(text[:min(len(text), 200)]))
	return len(fields) > 3 && slices.Contains(keywords, fields[0]) && slices.Contains(keywords, fields[2]) && cells.IsNumeral(fields[1])
}

// layout places the cells. The first row of a grid is its northernmost.
type layout struct {
	columns, rows int
	// x and y are the centre of the south-western cell.
	x, y, dx, dy float64
	noData       float64
}

// Read returns the columns row, col, x, y and value. prj is the text of the grid's .prj file, or "".
func Read(data []byte, prj string, job *intake.Job) (*frame.Frame, error) {
	text, err := charset.Decode(data, "", job)
	if err != nil {
		return nil, err
	}
	l, text, err := readHeader(text)
	if err != nil {
		return nil, err
	}
	var missing []float64
	for _, text := range job.NA {
		if v, ok := cells.ParseNumber(text); ok {
			missing = append(missing, v)
		}
	}
	var row, column, x, y, values []float64
	for k := range l.rows * l.columns {
		var token string
		token, text = cutToken(text)
		r, c := k/l.columns, k%l.columns
		v, ok := cells.ParseNumber(token)
		switch {
		case token == "":
			return nil, intake.Damaged("the grid has %s of its %s cells", words.Int(k), words.Int(l.rows*l.columns))
		case !ok && !cells.IsMissing(token) && !slices.Contains(job.NA, token):
			return nil, problem.New("%s in column %d of the grid is not a number", intake.Excerpt(token), c+1).At(r+1, "").Fix("Export the grid again.")
		case !ok || l.isNoData(v) || slices.Contains(missing, v):
			continue
		}
		row, column, values = append(row, float64(r+1)), append(column, float64(c+1)), append(values, v)
		x, y = append(x, l.x+float64(float64(c)*l.dx)), append(y, l.y+float64(float64(l.rows-1-r)*l.dy))
		if err := intake.Rows.Check(len(values)); err != nil {
			return nil, err
		}
	}
	if extra, _ := cutToken(text); extra != "" {
		return nil, problem.New("the grid has more cells than its ncols and nrows allow").Fix("Correct those two lines, or export the grid again.")
	}
	filler.FlagValues(values, job)
	job.Note("", "", "Each of the "+words.Int(len(values))+" cells with a value is a unit, placed at its centre.")
	f := frame.New("", frame.NumberColumn("row", row), frame.NumberColumn("col", column),
		frame.NumberColumn("x", x), frame.NumberColumn("y", y), frame.NumberColumn("value", values))
	f.Geometry = frame.NewPoints(x, y)
	if degrees, err := shape.Locate(f, prj, job); err != nil {
		return nil, err
	} else if degrees {
		job.Say(say.Warning("grid-in-degrees", "The grid is in degrees, so its cells shrink towards the poles, yet "+
			"each counts as one unit.%> Project it to an equal-area system if units must be equal."))
	}
	return f, nil
}

// isNoData allows for a header and cells that round one single-precision value differently.
func (l layout) isNoData(v float64) bool {
	return v == l.noData || float32(v) == float32(l.noData) && v != math.Floor(v) ||
		math.Abs(v) > 1e30 && math.Abs(v/l.noData-1) < 1e-2
}

func cutToken(text string) (token, rest string) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}

func readHeader(text string) (l layout, rest string, err error) {
	header := map[string]float64{"nodata_value": -9999}
	for {
		key, after := cutToken(text)
		if key = strings.ToLower(key); !slices.Contains(keywords, key) {
			break
		}
		var value string
		value, text = cutToken(after)
		header[key], _ = cells.ParseNumber(value)
	}
	l = layout{dx: cmp.Or(header["dx"], header["cellsize"]), dy: cmp.Or(header["dy"], header["cellsize"]), noData: header["nodata_value"]}
	centre := func(axis string, step float64) float64 {
		if corner, ok := header[axis+"llcorner"]; ok {
			return corner + step/2
		}
		if centre, ok := header[axis+"llcenter"]; ok {
			return centre
		}
		return math.NaN()
	}
	l.x, l.y = centre("x", l.dx), centre("y", l.dy)
	columns, rows := header["ncols"], header["nrows"]
	placed := l.dx > 0 && l.dy > 0 && math.Abs(l.x)+math.Abs(l.y)+columns*l.dx+rows*l.dy < 1e15
	if !placed || !(columns >= 1 && rows >= 1) {
		return l, "", problem.New("the grid's header is incomplete").Fix("It needs ncols, nrows, xllcorner, yllcorner and cellsize, each with a number.")
	}
	l.columns, l.rows = int(min(columns, 1e9)), int(min(rows, 1e9))
	return l, text, intake.Cells.Check(l.columns * l.rows)
}
