package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
	"quadrat/formats/internal/shape"
	"quadrat/formats/wkt"
)

// pair is two columns that may be coordinates.
type pair struct {
	x, y    *frame.Column
	degrees bool
}

// place gives a table the geometry that its columns describe. A file's own shapes stand unless the
// user names columns.
func place(f *frame.Frame, job *intake.Job) (*frame.Frame, error) {
	named := job.X != "" || job.Y != ""
	if f.Geometry != nil && !named && job.WKT == "" {
		return f, nil
	}
	job.Understood = slices.DeleteFunc(job.Understood, func(g Guess) bool { return g.Flag == "crs" })
	shapes, err := shapeColumn(f, job)
	if err != nil {
		return nil, err
	}
	if shapes != nil && (!named || job.WKT != "") {
		job.Note("wkt", shapes.Name, fmt.Sprintf("Column %q holds the shapes.", shapes.Name))
		return wkt.Read(f, shapes, job)
	}
	p, err := choosePair(f, job)
	if err != nil {
		return nil, err
	}
	if p.x == nil {
		job.Note("x", "", "No columns are named as coordinates, so the rows have no places.")
		if job.CRS != "" && !strings.EqualFold(job.CRS, shape.Plane) {
			_, err = crs.Parse(job.CRS)
		}
		return f, err
	}
	return placePoints(f, p, job)
}

func shapeColumn(f *frame.Frame, job *intake.Job) (*frame.Column, error) {
	if job.WKT != "" {
		return f.Column(job.WKT, "wkt")
	}
	var found *frame.Column
	for _, c := range f.Columns {
		if len(c.Levels) > 0 && wkt.Is(c.Levels[0]) && (found == nil || (heading.IsShape(c.Name) && !heading.IsShape(found.Name))) {
			found = c
		}
	}
	return found, nil
}

// namedPairs lists the columns named as coordinates: plane before degrees, then the plainest names.
func namedPairs(f *frame.Frame) (pairs []pair) {
	type role struct {
		axis heading.Axis
		rest string
	}
	roles, columns := make([]role, len(f.Columns)), map[role]*frame.Column{}
	for j, c := range f.Columns {
		if roles[j].axis, roles[j].rest = heading.Coordinate(c.Name); columns[roles[j]] == nil && roles[j].axis != heading.None && holdsCoordinates(c) {
			columns[roles[j]] = c
		}
	}
	for _, axis := range []heading.Axis{heading.X, heading.Longitude} {
		for _, plainest := range []bool{true, false} {
			for j, r := range roles {
				if y := columns[role{axis + 1, r.rest}]; r.axis == axis && (r.rest == "") == plainest && y != nil && columns[r] == f.Columns[j] {
					pairs = append(pairs, pair{f.Columns[j], y, axis == heading.Longitude})
				}
			}
		}
	}
	return pairs
}

// holdsCoordinates rules out a column that is empty, or has only words.
func holdsCoordinates(c *frame.Column) bool {
	return slices.ContainsFunc(c.Values, func(v float64) bool { return !math.IsNaN(v) }) ||
		slices.ContainsFunc(c.Levels, func(text string) bool {
			_, axis := parseCoordinate(text)
			return axis != unreadable
		})
}

func choosePair(f *frame.Frame, job *intake.Job) (pair, error) {
	pairs := namedPairs(f)
	if job.X != "" || job.Y != "" {
		return userPair(f, pairs, job)
	}
	if len(pairs) == 0 {
		return pair{}, nil
	}
	p := pairs[0]
	at := slices.IndexFunc(pairs, func(p pair) bool { return p.degrees })
	if at <= 0 {
		return p, nil
	}
	// A list of sites drawn from a frame in degrees has them as x and y too, perhaps on another datum.
	lonLat := pairs[at]
	gap := max(largestGap(p.x, lonLat.x), largestGap(p.y, lonLat.y))
	const datumShift = 0.02
	system, err := crs.Parse(job.CRS)
	switch geographic := err == nil && system.IsGeographic(); {
	case gap < 1e-9 || (gap < datumShift && geographic):
		p.degrees = true
	case (gap < datumShift && job.CRS == "") || geographic:
		p = lonLat
	}
	return p, nil
}

// largestGap is the greatest difference between two columns, as angles.
func largestGap(a, b *frame.Column) float64 {
	if !a.IsNumeric() || !b.IsNumeric() {
		return math.Inf(1)
	}
	gap := 0.0
	for i, v := range a.Values {
		if math.Abs(v) > 360 {
			return math.Inf(1)
		}
		if d := math.Abs(math.Remainder(v-b.Values[i], 360)); d > gap {
			gap = d
		}
	}
	return gap
}

// userPair takes the columns that the user named. Where that is one, the other is its partner.
func userPair(f *frame.Frame, pairs []pair, job *intake.Job) (p pair, err error) {
	if job.X != "" {
		p.x, err = f.Column(job.X, "x")
	}
	if job.Y != "" && err == nil {
		p.y, err = f.Column(job.Y, "y")
	}
	if err != nil {
		return p, err
	}
	complete := func(known *frame.Column) *frame.Column {
		for _, named := range pairs {
			if named.x == known {
				return named.y
			} else if named.y == known {
				return named.x
			}
		}
		return nil
	}
	missing := "x"
	if p.x == nil {
		p.x = complete(p.y)
	} else if p.y == nil {
		p.y, missing = complete(p.x), "y"
	}
	if p.x == nil || p.y == nil || p.x == p.y {
		others := slices.DeleteFunc(f.Names(), func(name string) bool { c := f.Find(name); return c == p.x || c == p.y || !holdsCoordinates(c) })
		return p, problem.New("a place needs two different columns").For(missing, others...).Fix("Choose the column for " + missing + ".")
	}
	ax, _ := heading.Coordinate(p.x.Name)
	ay, _ := heading.Coordinate(p.y.Name)
	p.degrees = (ax >= heading.Longitude && ay >= heading.Longitude) || slices.ContainsFunc(pairs, func(q pair) bool {
		return q.degrees && max(largestGap(p.x, q.x), largestGap(p.y, q.y)) < 1e-9
	})
	return p, nil
}

func placePoints(f *frame.Frame, p pair, job *intake.Job) (*frame.Frame, error) {
	x, err := readCoordinates(f, p.x, "x", job)
	if err != nil {
		return nil, err
	}
	y, err := readCoordinates(f, p.y, "y", job)
	if err != nil {
		return nil, err
	}
	if (x.axis == northSouth || y.axis == eastWest) && !job.SwapXY {
		return nil, problem.New("column %q has N or S, or column %q has E or W, so latitude and longitude look swapped", p.x.Name, p.y.Name).
			For("swap-xy", "true").Fix("Swap x and y, or correct the file.")
	}
	f = f.With(x.column, y.column)
	f.Geometry = frame.NewPoints(slices.Clone(x.values), slices.Clone(y.values))
	var unplaced []int
	for i := range f.Len() {
		if f.Geometry.IsEmpty(i) {
			f.Geometry.X[i], f.Geometry.Y[i] = math.NaN(), math.NaN()
			unplaced = append(unplaced, f.SourceRow(i))
		}
	}
	if unplaced != nil {
		job.Warn("A missing coordinate leaves %s with no place.", words.Rows(unplaced))
	}
	system := shape.Plane
	if p.degrees || (x.axis > number && y.axis > number) {
		system = datumOf(p.x.Name)
	} else if job.CRS == "" && f.Find("lon_WGS84") == nil && shape.LooksLikeDegrees(f.Geometry) {
		job.Offer("crs", []string{crs.WGS84, shape.Plane}, "Columns %q and %q look like longitude and latitude, but are used as plane coordinates. If they are degrees, set the coordinate system (--crs) to %s.", p.x.Name, p.y.Name, crs.WGS84)
	}
	_, err = shape.Locate(f, system, job)
	return f, err
}

// datumOf is WGS 84 unless a longitude's name, such as lon_NAD27, gives an older datum.
func datumOf(name string) string {
	for _, datum := range [][2]string{{"nad27", "EPSG:4267"}, {"ed50", "EPSG:4230"}, {"osgb", "EPSG:4277"}} {
		if strings.Contains(strings.ToLower(name), datum[0]) {
			return datum[1]
		}
	}
	return crs.WGS84
}
