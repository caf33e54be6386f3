package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/shape"
)

// notation is what the way a coordinate is written shows about it.
type notation uint8

const (
	unreadable notation = iota
	number
	angle
	eastWest
	northSouth
)

// coordinates are one axis of a table's places.
type coordinates struct {
	values []float64
	axis   notation
	// column replaces the one read: numbers, unless a cell cannot be read.
	column *frame.Column
}

// hemisphere is eastWest or northSouth if most of a column's cells say so, and otherwise unreadable.
func hemisphere(c *frame.Column) notation {
	var counts [northSouth + 1]int
	for _, text := range c.Levels {
		_, axis := parseCoordinate(text)
		if counts[axis]++; axis >= eastWest && 2*counts[axis] > len(c.Levels) {
			return axis
		}
	}
	return unreadable
}

// checkHemispheres asks for a swap only where that would mend both columns. A stray N or E is a
// fault of its own row.
func checkHemispheres(p pair, job *intake.Job) error {
	x, y := hemisphere(p.x), hemisphere(p.y)
	if job.SwapXY {
		x, y = y, x
	}
	if x == y || (x != northSouth && y != eastWest) {
		return nil
	}
	return shape.Swapped(problem.New("columns %q and %q have N or S where E or W belongs, so latitude and longitude look swapped",
		p.x.Name, p.y.Name), job)
}

// readCoordinates reads numbers, or degrees, minutes and seconds. A row whose cell is neither has no
// place.
func readCoordinates(f *frame.Frame, c *frame.Column, flag string, job *intake.Job) (coordinates, error) {
	note := fmt.Sprintf("Column %q is %s.", c.Name, flag)
	if c.IsNumeric() {
		job.Note(flag, c.Name, note)
		return coordinates{c.Values, number, c}, nil
	}
	levels, out := make([]float64, len(c.Levels)), coordinates{values: make([]float64, c.Len()), column: c}
	example, foreign := 0, northSouth
	if (flag == "y") != job.SwapXY {
		foreign = eastWest
	}
	for k, text := range c.Levels {
		var axis notation
		if levels[k], axis = parseCoordinate(text); axis == foreign {
			levels[k] = math.NaN()
		} else if axis > out.axis {
			out.axis, example = axis, k
		}
	}
	var faults []int
	first := 0
	for i, code := range c.Codes {
		if out.values[i] = math.NaN(); code == frame.Missing {
			continue
		}
		if out.values[i] = levels[code]; math.IsNaN(levels[code]) && !cells.IsMissing(c.Text(i)) {
			if faults = append(faults, f.SourceRow(i)); len(faults) == 1 {
				first = i
			}
		}
	}
	if out.axis == unreadable {
		return out, f.Fault(first, c.Name, "%s is not a coordinate", intake.Excerpt(c.Text(first))).For(flag).Fix("Choose a column of numbers or of degrees.")
	}
	if out.axis > number {
		note = fmt.Sprintf("Column %q is %s: %s is %s.", c.Name, flag, c.Levels[example], words.Digits(levels[example], 8))
	}
	job.Note(flag, c.Name, note)
	if faults != nil {
		job.Say(say.Warning("not-a-coordinate",
			"Column %q: %s is not a coordinate (%s). Write a number, or degrees as in 35°12'30\"N.",
			say.Column(c.Name), intake.Quote(c.Text(first)), say.Rows(faults)))
	} else if !slices.ContainsFunc(job.AsText, func(name string) bool { return f.Find(name) == c }) {
		out.column = frame.NumberColumn(c.Name, out.values)
	}
	return out, nil
}

// parseCoordinate reads -79.5, 79.5W, W 79 30.0, 79°30'00"W, 79:30:00 and 79d30m00s. It gives NaN
// for anything else, including 61 minutes, and a minus sign with N or E.
func parseCoordinate(text string) (float64, notation) {
	text, hemisphere := cutHemisphere(text)
	if v, ok := cells.ParseNumber(text); ok && math.Abs(v) > 360 && hemisphere != 'S' && hemisphere != 'W' {
		return v, number // An easting may end in E too.
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("°º˚'’‘′\"”“″: \u00a0dmsDM", r) })
	if len(parts) == 1 && strings.Count(strings.TrimPrefix(text, "-"), "-") == 2 {
		parts = strings.Split(strings.TrimPrefix(text, "-"), "-")
	}
	if len(parts) == 0 || len(parts) > 3 {
		return math.NaN(), unreadable
	}
	negative := strings.IndexAny(text, "-−–") == 0
	if strings.IndexAny(text, "-−–+0123456789.") != 0 || (negative && (hemisphere == 'N' || hemisphere == 'E')) {
		return math.NaN(), unreadable
	}
	value, unit := 0.0, 1.0
	for k, part := range parts {
		v, ok := cells.ParseNumber(part)
		if !ok || (k > 0 && (v < 0 || v > 60)) || (k < len(parts)-1 && v != math.Trunc(v)) {
			return math.NaN(), unreadable
		}
		value, unit = value+math.Abs(v)/unit, unit*60
	}
	if negative || hemisphere == 'S' || hemisphere == 'W' {
		value = 0 - value
	}
	switch {
	case hemisphere == 0 && len(parts) == 1 && !strings.ContainsAny(text, "°º˚"):
		return value, number
	case math.Abs(value) > 360:
		return math.NaN(), unreadable
	case hemisphere == 'E' || hemisphere == 'W':
		return value, eastWest
	case hemisphere != 0:
		return value, northSouth
	}
	return value, angle
}

// cutHemisphere takes N, S, E or W from either end. After minutes marked m, a small s is seconds.
func cutHemisphere(text string) (rest string, hemisphere byte) {
	seconds := strings.HasSuffix(text, "s") && strings.Contains(text, "m") && strings.Count(text, "s") == 1
	for _, name := range []string{"North", "South", "East", "West", "N", "S", "E", "W"} {
		n := len(name)
		switch {
		case len(text) <= n:
		case strings.EqualFold(text[:n], name):
			return cells.Trim(text[n:]), name[0]
		case strings.EqualFold(text[len(text)-n:], name) && !seconds:
			return cells.Trim(text[:len(text)-n]), name[0]
		}
	}
	return text, 0
}
