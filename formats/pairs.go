package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

// pair is two columns that may be coordinates.
type pair struct {
	x, y    *frame.Column
	degrees bool
}

// namedPairs lists the columns named as coordinates: plane before degrees, then the plainest names.
func namedPairs(f *frame.Frame) (pairs []pair) {
	type role struct {
		axis heading.Axis
		rest string
	}
	roles, columns := make([]role, len(f.Columns)), map[role][]*frame.Column{}
	for j, c := range f.Columns {
		if roles[j].axis, roles[j].rest = heading.Coordinate(c.Name); roles[j].axis != heading.None && holdsCoordinates(c) {
			columns[roles[j]] = append(columns[roles[j]], c)
		}
	}
	for _, axis := range []heading.Axis{heading.X, heading.Longitude} {
		for _, plainest := range []bool{true, false} {
			for j, r := range roles {
				k, ys := slices.Index(columns[r], f.Columns[j]), columns[role{axis + 1, r.rest}]
				if r.axis == axis && (r.rest == "") == plainest && k >= 0 && k < len(ys) {
					pairs = append(pairs, pair{f.Columns[j], ys[k], axis == heading.Longitude})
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
	p, at := pairs[0], slices.IndexFunc(pairs, func(p pair) bool { return p.degrees })
	if at < 0 {
		// Survey123 and ArcGIS Online export longitude and latitude as x and y.
		p.degrees = f.Find("GlobalID") != nil && p.x.Name == "x" && p.inDecimalDegrees()
		return p, nil
	}
	// Beside decimal degrees a file may have whole degrees, or degrees packed as 401530.
	lonLat := pairs[at+max(0, slices.IndexFunc(pairs[at:], pair.inDecimalDegrees))]
	if at == 0 {
		return lonLat, nil
	}
	// A list of sites may carry other longitudes from its frame, such as those of a polygon's centre.
	drawn := f.Find("lon_WGS84") != nil && len(p.x.Name) == 1
	if at := slices.IndexFunc(pairs, func(p pair) bool { return p.x.Name == "lon_WGS84" }); drawn && at >= 0 {
		lonLat = pairs[at]
	}
	// A list of sites drawn from a frame in degrees has them as x and y too, perhaps on another datum.
	gap := max(largestGap(p.x, lonLat.x), largestGap(p.y, lonLat.y))
	const datumShift = 0.02
	named := cmp.Or(job.CRS, job.Projection)
	system, err := crs.Parse(named)
	switch geographic := err == nil && system.IsGeographic(); {
	case gap < 1e-9 || (gap < datumShift && geographic):
		p.degrees = true
	case (gap < datumShift && named == "") || geographic:
		p = lonLat
	case named == "" && !drawn && lonLat.outranks(p):
		job.Note("crs", "", fmt.Sprintf("Longitude and latitude were used, since the system of %q and %q is unknown.", p.x.Name, p.y.Name))
		p = lonLat
	case named == "" && lonLat.canReplace(p):
		job.Say(say.Note("degrees-not-used", "Distances are in “map units”, because the unit of %q and %q is not "+
			"stated.%> To get metres and a background map, use %q and %q as the coordinates%s.", say.Column(p.x.Name),
			say.Column(p.y.Name), say.Column(lonLat.x.Name), say.Column(lonLat.y.Name), say.Set("x", lonLat.x.Name)))
	}
	return p, nil
}

// sample returns up to a thousand rows, evenly spaced, as numbers.
func (p pair) sample() (x, y []float64) {
	value := func(c *frame.Column, i int) float64 {
		if c.IsNumeric() {
			return c.Values[i]
		}
		v, _ := parseCoordinate(c.Text(i))
		return v
	}
	for i := 0; i < p.x.Len(); i += 1 + p.x.Len()/1000 {
		x, y = append(x, value(p.x, i)), append(y, value(p.y, i))
	}
	return x, y
}

// places counts the rows of the sample that have a place, and the distinct places.
func (p pair) places() (rows, distinct int) {
	x, y := p.sample()
	seen := map[[2]float64]bool{}
	for k := range x {
		if !math.IsNaN(x[k] + y[k]) {
			rows, seen[[2]float64{x[k], y[k]}] = rows+1, true
		}
	}
	return rows, len(seen)
}

func (p pair) inDecimalDegrees() bool {
	x, y := p.sample()
	balance, fractions := 0, false
	for k := range x {
		if math.Abs(x[k]) <= 360 && math.Abs(y[k]) <= 180 {
			balance, fractions = balance+1, fractions || x[k] != math.Trunc(x[k]) || y[k] != math.Trunc(y[k])
		} else if !math.IsNaN(x[k] + y[k]) {
			balance--
		}
	}
	return balance > 0 && fractions
}

// canReplace reports whether a longitude and latitude are no sparser or coarser than plane coordinates.
func (p pair) canReplace(plane pair) bool {
	rows, distinct := p.places()
	planeRows, planeDistinct := plane.places()
	return p.inDecimalDegrees() && rows >= planeRows && 2*distinct > planeDistinct
}

// outranks reports whether a longitude and latitude serve better than plane coordinates of an unknown
// system. They do not if the plane is plainly the one that the survey was planned in: bare x and y that are
// a map of the same places.
func (p pair) outranks(plane pair) bool {
	bare := len(plane.x.Name) == 1 && len(plane.y.Name) == 1
	return p.canReplace(plane) && (!bare || !plane.maps(p))
}

// maps reports whether nine in ten distances on the plane keep roughly one scale to those on the globe.
func (p pair) maps(lonLat pair) bool {
	x, y := p.sample()
	lon, lat := lonLat.sample()
	var ground, scales []float64
	for k := range x {
		for _, j := range []int{k / 2, k - 1} {
			if j < 0 {
				continue
			}
			east := math.Remainder(lon[k]-lon[j], 360) * math.Cos((lat[k]+lat[j])/2*math.Pi/180)
			angle, distance := frame.Distance(east, lat[k]-lat[j]), frame.Distance(x[k]-x[j], y[k]-y[j])
			if angle > 0 && !math.IsNaN(distance) {
				ground, scales = append(ground, angle), append(scales, distance/angle)
			}
		}
	}
	// Rounding distorts the shortest distances.
	var kept []float64
	for k, longest := 0, slices.Max(append(ground, 0)); k < len(scales); k++ {
		if ground[k] > longest/20 {
			kept = append(kept, scales[k])
		}
	}
	slices.Sort(kept)
	return len(kept) == 0 || kept[len(kept)-1-len(kept)/20] <= 2*kept[len(kept)/20]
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
