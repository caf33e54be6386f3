package formats

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
	"quadrat/formats/wkt"
)

// packings are the ways, other than well-known text, to put a shape in one cell. Each rewrites a cell
// as well-known text, or gives "".
var packings = []struct {
	what    string
	rewrite func(name, cell string) string
	// kept says that the column holds more than the shape.
	kept bool
}{
	{"shapes as R writes them", rShape, false},
	{"latitudes and longitudes as ODK and Kobo write them", geopoint, true},
}

// placePacked takes the shapes from the first column that is packed throughout, or returns nil.
func placePacked(f *frame.Frame, job *intake.Job) (*frame.Frame, error) {
	for _, c := range f.Columns {
		for _, packing := range packings {
			shapes := &frame.Column{Name: c.Name, Codes: c.Codes}
			for _, level := range c.Levels {
				text := packing.rewrite(c.Name, level)
				if text == "" {
					break
				}
				shapes.Levels = append(shapes.Levels, text)
			}
			if len(c.Levels) == 0 || len(shapes.Levels) < len(c.Levels) {
				continue
			}
			job.Note("wkt", "", "Column "+strconv.Quote(c.Name)+" holds "+packing.what+".")
			if !packing.kept {
				f = f.With(shapes)
			}
			return wkt.Read(f, shapes, job)
		}
	}
	return nil, nil
}

// geopoint reads "latitude longitude altitude accuracy". Fewer numbers need a telling name.
func geopoint(name, cell string) string {
	if len(cell) > 100 {
		return ""
	}
	parts := strings.Fields(cell)
	if len(parts) < 2 || len(parts) > 4 || (len(parts) < 4 && !heading.IsGeopoint(name)) {
		return ""
	}
	for k, part := range parts {
		v, err := strconv.ParseFloat(part, 64)
		// A list of ticked choices, such as "1 3 4 7", has no fractions.
		_, fraction, _ := strings.Cut(part, ".")
		if limit := float64(90 * (k + 1)); err != nil || (k < 2 && (!(v >= -limit && v <= limit) || fraction == "")) {
			return ""
		}
	}
	return "SRID=4326;POINT(" + parts[1] + " " + parts[0] + ")"
}

// rShape reads a column of sf: c(x, y) is a point, a longer vector has all the x and then all the y of
// a line, and lists of those are polygons if they are closed.
func rShape(name, cell string) string {
	if (!strings.HasPrefix(cell, "c(") && !strings.HasPrefix(cell, "list(")) || (!heading.IsShape(name) && name != "x") {
		return ""
	}
	cell = strings.Join(strings.Fields(cell), "")
	if inside, isVector := strings.CutPrefix(cell, "c("); isVector {
		switch numbers := rNumbers(inside); {
		case slices.Contains(numbers, "NA") || slices.Contains(numbers, "NaN"):
			return "POINT EMPTY"
		case len(numbers) == 2 || len(numbers) == 3:
			return "POINT(" + numbers[0] + " " + numbers[1] + ")"
		}
	}
	var out strings.Builder
	depth, closed := len(cell)-len(strings.TrimLeft(cell, "list(")), true
	for rest := strings.ReplaceAll(cell, "list(", "("); rest != ""; {
		before, vector, found := strings.Cut(rest, "c(")
		if out.WriteString(before); !found {
			break
		}
		numbers := rNumbers(vector)
		n := len(numbers) / 2
		if n < 2 || len(numbers) != 2*n {
			return ""
		}
		for k, mark := 0, "("; k < n; k, mark = k+1, "," {
			out.WriteString(mark + numbers[k] + " " + numbers[n+k])
		}
		out.WriteString(")")
		closed = closed && numbers[0] == numbers[n-1] && numbers[n] == numbers[2*n-1]
		_, rest, _ = strings.Cut(vector, ")")
	}
	switch depth /= len("list("); {
	case cell == "list()":
		return "POLYGON EMPTY"
	case depth == 0:
		return "LINESTRING" + out.String()
	case depth == 1 && !closed:
		return "MULTILINESTRING" + out.String()
	case depth == 1:
		return "POLYGON" + out.String()
	}
	return "MULTIPOLYGON" + out.String()
}

// rNumbers splits a vector up to its closing bracket, or returns nil if it holds anything but numbers.
func rNumbers(text string) []string {
	text, _, _ = strings.Cut(text, ")")
	numbers := strings.Split(text, ",")
	for _, number := range numbers {
		if _, err := strconv.ParseFloat(number, 64); err != nil && number != "NA" {
			return nil
		}
	}
	return numbers
}
