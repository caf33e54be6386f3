package draw

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// nearness is spsurvey's words for the nearest replacements.
var nearness = [...]string{"1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th", "9th", "10th"}

// name numbers the sites in order, but for those that keep the IDs of an earlier survey.
func (s *sample) name() error {
	r, kept := s.request, map[string]bool{}
	s.ids = make([]string, len(s.sites))
	for k, site := range s.sites {
		if site.Use != design.Legacy || s.legacy.ids == nil {
			break
		}
		if row := s.legacyRows[site.Stratum][site.Origin]; row >= 0 {
			if s.ids[k] = s.legacy.ids.Text(row); s.ids[k] == "" || kept[s.ids[k]] {
				return s.legacy.file.Fault(row, s.legacy.ids.Name, "the ID is missing or repeated").For("legacy-ids").Fix("Give every legacy site an ID of its own.")
			}
			kept[s.ids[k]] = true
		}
	}
	first := s.firstNumber()
	digits := len(strconv.Itoa(first + len(s.sites) - 1))
	for k := range s.ids {
		if s.ids[k] = cmp.Or(s.ids[k], s.earlierID(k)); s.ids[k] != "" {
			continue
		}
		number := strconv.Itoa(first + k)
		if s.ids[k] = r.Prefix + strings.Repeat("0", digits-len(number)) + number; kept[s.ids[k]] {
			return problem.New("a new site would get the ID %q, which a legacy site has", s.ids[k]).For("first-id").
				Fix("Start the numbers after those of the earlier survey, or start the IDs with other text.")
		}
	}
	return nil
}

// role gives spsurvey's siteuse and replsite.
func (s *sample) role(site design.Site) (use, replaces string) {
	switch site.Use {
	case design.Legacy:
		return "Legacy", "None"
	case design.Over:
		return "Over", "Next"
	case design.Near:
		return "Near-" + nearness[site.Group-1], s.ids[site.Origin]
	}
	return "Base", "None"
}

// places are the sites in the file's own coordinates. A point of the file keeps its digits.
func (s *sample) places() *frame.Geometry {
	plane, drawnOn := frame.NewPoints(nil, nil), slices.Repeat([]int{-1}, len(s.sites))
	for k, site := range s.sites {
		if plane.Add(site.X, site.Y); site.Use != design.Legacy && !s.Finite() {
			drawnOn[k] = s.Rows[site.Unit]
		}
	}
	own := s.data.OwnInside(plane, drawnOn)
	if file := s.data.Geometry; file.Kind == frame.Points {
		for k, site := range s.sites {
			if row := s.Rows[site.Unit]; row >= 0 {
				own.X[k], own.Y[k] = file.X[row], file.Y[row]
			}
		}
	}
	return own
}

func (s *sample) sitesTable(ctx *job.Context, extra []*frame.Column) *frame.Frame {
	n, own := len(s.sites), s.places()
	uses, replaces, strata := make([]string, n), make([]string, n), make([]string, n)
	categories, weights, ip := slices.Repeat([]string{"None"}, n), make([]float64, n), make([]float64, n)
	category := s.category()
	for k, site := range s.sites {
		uses[k], replaces[k] = s.role(site)
		strata[k], ip[k] = s.stratumName(site.Stratum), site.IP*s.unit.size
		if weights[k] = 1 / ip[k]; weights[k] == 0 {
			ip[k] = math.NaN()
		}
		if category != nil {
			categories[k] = category.Text(site.Unit)
		}
	}
	lon, lat := s.data.LonLat(own)
	if s.data.System == nil {
		ctx.Say(say.Warning("no-coordinate-system",
			"%s has no coordinate system, so the sites have no longitude and latitude.%> Name its system to get them%s.",
			say.File(s.Name), say.Setting("crs")))
	}
	first := []*frame.Column{
		frame.TextColumn(sitefile.ID, s.ids), frame.TextColumn(sitefile.Use, uses), frame.TextColumn(sitefile.Replaces, replaces),
		frame.NumberColumn(sitefile.Longitude, lon), frame.NumberColumn(sitefile.Latitude, lat),
		frame.NumberColumn(sitefile.X, own.X), frame.NumberColumn(sitefile.Y, own.Y), frame.TextColumn(sitefile.Stratum, strata),
		frame.NumberColumn(sitefile.Weight, weights), frame.NumberColumn(sitefile.Chance, ip), frame.TextColumn(sitefile.Category, categories),
	}
	last := slices.Concat(extra, s.carriedColumns())
	attributes := clearOf(ctx, s.attributes(), slices.Concat(first, last))
	return &frame.Frame{Name: schema.Sites.Name, Columns: slices.Concat(first, attributes, last), Geometry: own}
}

// attributes is the frame's columns at the sites, then those that only the legacy file has.
func (s *sample) attributes() []*frame.Column {
	rows, fileRows := make([]int, len(s.sites)), slices.Repeat([]int{-1}, len(s.sites))
	for k, site := range s.sites {
		if rows[k] = site.Unit; site.Use == design.Legacy {
			fileRows[k] = s.legacyRows[site.Stratum][site.Origin]
		}
	}
	var columns []*frame.Column
	for _, c := range s.Columns {
		columns = append(columns, c.Take(rows))
	}
	if s.legacy.file != nil {
		for _, c := range s.legacy.file.Columns {
			switch {
			case s.Find(c.Name) != nil:
			case c.Name == sitefile.LastStatus:
				columns = append(columns, c.Take(fileRows))
			case s.legacy.ids == nil || !sitefile.Owns(s.legacy.file, c.Name): // Sites that keep their IDs need no second copy of them.
				columns = append(columns, c.Take(fileRows).Renamed(frame.UnusedName("legacy_"+c.Name, s.Frame)))
			}
		}
	}
	return columns
}

// clearOf renames, as spsurvey does, the columns whose names the design needs. One that merely
// repeats the design's column, such as a point's x, is left out.
func clearOf(ctx *job.Context, columns, reserved []*frame.Column) []*frame.Column {
	taken := frame.New("", slices.Concat(reserved, columns)...)
	var kept []*frame.Column
	var renamed []say.Phrase
	for _, c := range columns {
		at := slices.IndexFunc(reserved, func(r *frame.Column) bool { return strings.EqualFold(r.Name, c.Name) })
		switch {
		case at < 0 && !sitefile.Reserved(c.Name):
			kept = append(kept, c)
		case at < 0 || !slices.Contains([]string{sitefile.X, sitefile.Y, sitefile.Stratum, sitefile.Category}, reserved[at].Name) || !sameCells(c, reserved[at]):
			moved := c.Renamed(frame.UnusedName("sframe_"+c.Name, taken))
			kept, taken.Columns = append(kept, moved), append(taken.Columns, moved)
			renamed = append(renamed, say.F("%q is now %q", say.Column(c.Name), say.Column(moved.Name)))
		}
	}
	if renamed != nil {
		ctx.Say(say.Note("frame-columns-renamed", "The design needs the names of some of the frame's columns, so %s.",
			say.List(renamed)))
	}
	return kept
}

func sameCells(a, b *frame.Column) bool {
	if a.IsNumeric() && b.IsNumeric() {
		return slices.Equal(a.Values, b.Values)
	}
	for i := range a.Len() {
		if a.Text(i) != b.Text(i) {
			return false
		}
	}
	return true
}

// tally is a stratum's sites by use, and the weight of those in the sample.
type tally struct {
	count  [design.Near + 1]int
	weight float64
}

func (t tally) sampled() int { return t.count[design.Base] + t.count[design.Legacy] }

func (s *sample) tallies() (byStratum []tally, all tally) {
	byStratum = make([]tally, len(s.Strata))
	for _, site := range s.sites {
		for _, t := range []*tally{&byStratum[site.Stratum], &all} {
			if t.count[site.Use]++; site.Use <= design.Legacy {
				t.weight += 1 / site.IP / s.unit.size
			}
		}
	}
	return byStratum, all
}

func (s *sample) strataTable() *frame.Frame {
	var table frame.Builder
	tallies, _ := s.tallies()
	for h, extent := range s.extents() {
		t := tallies[h]
		table.Row(frame.Text("stratum", s.stratumName(h)), frame.Number("size", extent/s.unit.size), frame.Text("units", s.unit.Name),
			frame.Int("legacy", t.count[design.Legacy]), frame.Int("base", t.count[design.Base]), frame.Int("over", t.count[design.Over]),
			frame.Int("near", t.count[design.Near]), frame.Number("sum_wgt", t.weight))
	}
	return table.Frame(schema.Strata.Name)
}

// mostCellsShown keeps a map of cells readable and quick.
const mostCellsShown = 20_000

// unitsTables are the sites with their units' outlines, and all cells where the frame was cut into them.
func (s *sample) unitsTables(sites *frame.Frame, result *job.Result) []*frame.Frame {
	rows := make([]int, len(s.sites))
	for k, site := range s.sites {
		rows[k] = site.Unit
	}
	tables := []*frame.Frame{{Name: schema.DrawnAreas.Name, Columns: sites.Columns,
		Geometry: s.data.Own(s.Outlines.Take(rows))}}
	if s.options.Units == "list" {
		return tables
	}
	if s.Len() <= mostCellsShown {
		result.Figures = append(result.Figures, &frame.Frame{Name: schema.Mesh.Name, Geometry: s.Outlines})
	}
	return append(tables, &frame.Frame{Name: "units", Columns: s.Columns, Geometry: s.data.Own(s.Outlines)})
}
