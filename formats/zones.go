package formats

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
	"quadrat/formats/internal/shape"
)

// zone is a UTM zone as a table writes it: 17, 17N, 30U or -36.
type zone struct {
	number int
	letter byte
}

func parseZone(text string) (z zone, ok bool) {
	text = strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(strings.TrimPrefix(strings.ToUpper(text), "UTM")), "ZONE"))
	text = strings.TrimSuffix(strings.TrimSuffix(text, "ORTH"), "OUTH")
	digits := strings.TrimRight(text, "CDEFGHJKLMNPQRSTUVWX ")
	if letters := strings.TrimSpace(text[len(digits):]); len(letters) == 1 {
		z.letter = letters[0]
	} else if letters != "" {
		return z, false
	}
	if z.number, _ = strconv.Atoi(digits); z.number < 0 {
		z.number, z.letter = -z.number, 'M'
	}
	return z, z.number >= 1 && z.number <= 60
}

// code is the zone's on WGS 84. S is the band from 32° to 40° north, or else stands for south.
func (z zone) code(northing float64) int {
	if (z.letter != 0 && z.letter < 'N') || (z.letter == 'S' && (northing < 3.54e6 || northing > 4.44e6)) {
		return 32700 + z.number
	}
	return 32600 + z.number
}

// zoneColumn finds the column of UTM zones beside eastings, and returns it with a zone for each level.
func zoneColumn(f *frame.Frame, p pair) (*frame.Column, []zone) {
	if box := f.Geometry.Bounds(); box.MinX < 1e5 || box.MaxX > 9e5 || box.MinY < 0 || box.MaxY > 1e7 {
		return nil, nil
	}
	for _, c := range f.Columns {
		if !heading.IsZone(c.Name) {
			continue
		}
		c = c.Categories()
		zones, sure := make([]zone, len(c.Levels)), heading.SaysUTM(c.Name)
		fits := len(zones) > 0
		for k, level := range c.Levels {
			z, ok := parseZone(level)
			zones[k], fits = z, fits && ok
		}
		// Zones of management or sampling are numbered from 1, or near it.
		const lowestLikely = 4
		if fits && (sure || !slices.ContainsFunc(zones, func(z zone) bool { return z.number < lowestLikely })) &&
			(sure || heading.SaysUTM(p.x.Name) || len(c.Name) == len("zone")) {
			return c, zones
		}
	}
	return nil, nil
}

// joinZones turns eastings and northings of several UTM zones into longitude and latitude, and
// reports whether it did. As one plane they would put neighbours hundreds of kilometres apart.
func joinZones(f *frame.Frame, p pair, job *intake.Job) bool {
	c, zones := zoneColumn(f, p)
	if c == nil || job.SwapXY || shape.IsPlane(job.CRS) {
		return false
	}
	g, codes, systems := f.Geometry, make([]int, f.Len()), map[int]*crs.System{}
	for i, level := range c.Codes {
		if level != frame.Missing && !g.IsEmpty(i) {
			if codes[i] = zones[level].code(g.Y[i]); systems[codes[i]] == nil {
				systems[codes[i]], _ = crs.Parse(strconv.Itoa(codes[i])) // Every zone is in the table.
			}
		}
	}
	switch {
	case len(systems) < 2:
		if len(systems) == 1 && job.CRS == "" && job.Projection == "" {
			code := fmt.Sprint("EPSG:", slices.Max(codes))
			job.Say(say.Warning("zone-without-datum", "Column %q gives a UTM zone but no datum, so the coordinates "+
				"are used as plane x and y. On WGS 84 their coordinate system is %s%s.", say.Column(c.Name),
				say.Text(code), say.Choice("crs", code)))
		}
		return false
	case job.CRS != "" || job.Projection != "":
		job.Say(say.Warning("zones-ignored", "Column %q gives several UTM zones, but all rows were read in one "+
			"coordinate system, which misplaces some. Clear the system to use the zones%s.", say.Column(c.Name),
			say.Set("crs", "")))
		return false
	}
	unzoned := 0
	for i, code := range codes {
		if code > 0 {
			g.X[i], g.Y[i] = systems[code].ToWGS84(g.X[i], g.Y[i])
		} else if !g.IsEmpty(i) {
			g.X[i], g.Y[i], unzoned = math.NaN(), math.NaN(), unzoned+1
		}
	}
	job.Say(say.Warning("several-zones", "Column %q gives several UTM zones. Each row was placed in its own: on WGS "+
		"84, and north of the equator unless the zone says otherwise.", say.Column(c.Name)))
	if unzoned > 0 {
		job.Say(say.Warning("rows-without-zone", "Rows with no zone in column %q have no place.", say.Column(c.Name)))
	}
	return true
}
