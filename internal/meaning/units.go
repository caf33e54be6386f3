package meaning

import (
	"maps"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
)

// CutUnit reads "soc=t/ha".
func CutUnit(item string) (column, text string, found bool) {
	at := strings.LastIndex(item, "=")
	if at < 0 {
		return "", "", false
	}
	return strings.TrimSpace(item[:at]), strings.TrimSpace(item[at+1:]), true
}

// Units has the units that a table states for its columns, as merged crew files do. A column whose rows state
// different ones is left out.
func Units(table *frame.Frame) map[string]string {
	units, mixed := statedUnits(table)
	maps.DeleteFunc(units, func(column, _ string) bool { return slices.Contains(mixed, column) })
	return units
}

// MixedUnits lists the columns whose rows state different units.
func MixedUnits(table *frame.Frame) []string {
	_, mixed := statedUnits(table)
	return mixed
}

func statedUnits(table *frame.Frame) (units map[string]string, mixed []string) {
	units = map[string]string{}
	stated := table.Find(sitefile.ValueUnits)
	if stated == nil {
		return units, nil
	}
	for _, list := range stated.Categories().Levels {
		for _, item := range job.SplitList(list) {
			name, text, found := CutUnit(item)
			c := table.Find(name)
			if !found || c == nil {
				continue
			}
			if earlier, seen := units[c.Name]; seen && unit.Parse(earlier) != unit.Parse(text) {
				mixed = append(mixed, c.Name)
			}
			units[c.Name] = text
		}
	}
	slices.Sort(mixed)
	return units, slices.Compact(mixed)
}

// UnitOfWeights is the unit that a sites file states for these weights or, if it is from a release that stated
// none, the one that it proves.
func UnitOfWeights(table *frame.Frame, weight *frame.Column) (unit.Size, bool) {
	sites, err := sitefile.Read(table)
	if err != nil || weight == nil || !weight.IsNumeric() {
		return unit.Size{}, false
	}
	if _, ours := sitefile.DesignOf(table); ours && table.Find(sitefile.WeightUnit) == nil {
		proved, found := provedUnit(sites, weight)
		if !found || table.Find(sitefile.Chance) == nil {
			return unit.Size{}, false
		}
		sites.Frame = table.With(sitefile.UnitColumns(proved, table.Len())...)
	}
	if size, known := sites.Unit(weight); known {
		return size, true
	}
	return unit.Size{}, false
}

// provedUnit knows a count by the number of units that the file carries, and square metres by the ground that the
// sites cover. No other unit can be proved: weights in hectares look like those of scattered ponds in square metres,
// or of streams in metres.
func provedUnit(sites *sitefile.File, weight *frame.Column) (unit.Size, bool) {
	if counts := sites.Find(sitefile.Units); counts != nil {
		sizes := sites.StratumSizes()
		return unit.Things(), sizes != nil && slices.Equal(sizes, counts.Values)
	}
	rows := slice.Sequence(sites.Len())
	if surveys := Surveys(sites.Frame, weight).Column; surveys != nil {
		rows = surveys.Groups()[0]
	}
	squareMetres, _ := unit.SizeOf("m2")
	return squareMetres, fillsGround(sites.Take(rows), sumOfWeights(sites, weight, rows))
}

// fillsGround reports whether a size is about the area, in square metres, of the convex hull of the sites. A frame
// in acres or any larger unit has a size thousands of times less. Lines in metres would have to lie within 2 m of
// each other everywhere, and to cross the ground 20 times, which rules out the thin hull of one straight road.
func fillsGround(sites *frame.Frame, size float64) bool {
	const leastPlaces = 6
	const metresPerDegree = 111_195
	lon := sites.Find(sitefile.Longitude)
	lat := sites.Find(sitefile.Latitude)
	if lon == nil || lat == nil || len(lon.Values) < leastPlaces || !lat.IsNumeric() ||
		slices.ContainsFunc(slices.Concat(lon.Values, lat.Values), math.IsNaN) {
		return false
	}
	x := make([]float64, sites.Len())
	y := make([]float64, sites.Len())
	for i := range x {
		// This is the sinusoidal projection, which keeps areas.
		x[i] = metresPerDegree * math.Remainder(lon.Values[i]-lon.Values[0], 360) * math.Cos(lat.Values[i]*math.Pi/180)
		y[i] = metresPerDegree * (lat.Values[i] - lat.Values[0])
	}
	hull := spatial.Hull(x, y)
	box := hull.Bounds()
	filled := size / hull.TotalMeasure()
	return filled >= 0.5 && filled <= 10 && size >= 20*frame.Distance(box.Width(), box.Height())
}

// WeightUnit reads a value of the setting wgt-units.
func WeightUnit(code string) (unit.Size, bool) {
	if code == unit.Things().Code {
		return unit.Things(), true
	}
	return unit.SizeOf(code)
}

// Suited is the unit in which to tell a frame of this size. Metres, square metres and cells give way to kilometres,
// hectares or square kilometres once the frame is that large. Any other unit was somebody's choice, and stays.
func Suited(from unit.Size, size float64) unit.Size {
	if from.Dimension == unit.Count || from.Factor != 1 && !from.IsCells() {
		return from
	}
	metric := size * from.Factor
	code := "m2"
	switch {
	case from.Dimension == unit.Length && metric >= 2*unit.Kilometre:
		code = "km"
	case from.Dimension == unit.Length:
		code = "m"
	case metric >= 1e4*unit.SquareKilometre:
		code = "km2"
	case metric >= unit.Hectare:
		code = "ha"
	}
	to, _ := unit.SizeOf(code)
	return to
}
