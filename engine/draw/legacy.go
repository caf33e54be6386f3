package draw

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// legacySites are the sites that the sample must include.
type legacySites struct {
	sites []design.LegacySite
	// file is the table they came from, and fileRows each one's row in it, or -1.
	file     *frame.Frame
	fileRows []int
	// by says how they were chosen, and weights names the file's column of weights if that was used.
	by, weights string
	// ids is the file's column of the IDs that they keep, or nil.
	ids *frame.Column
}

func (l *legacySites) add(unit int, x, y float64, fileRow int) {
	l.sites, l.fileRows = append(l.sites, design.LegacySite{Unit: unit, X: x, Y: y}), append(l.fileRows, fileRow)
}

func (p *Population) readLegacy(ctx *job.Context) error {
	if err := p.markLegacy(ctx); err != nil || !p.options.Legacy.Given() {
		return err
	}
	file, err := ctx.Load(p.options.Legacy)
	if err != nil {
		return err
	}
	places, err := p.data.Align(ctx, file)
	if err != nil {
		return err
	}
	if places.Kind != frame.Points {
		return problem.New("legacy sites must be points, not %s", places.Kind).In(file.Name).For("legacy").
			Fix("Choose a file of points.")
	}
	if sitefile.ClusterOf(file.Frame) != nil && p.options.LegacyDesign != sitefile.ByHand {
		return problem.New("its sites were drawn in clusters, so they cannot count as single legacy sites").
			In(file.Name).For("legacy").
			Fix("To go back to them, join the new results to the same sites file. Or draw a new sample without them.")
	}
	if err := p.refuseStrays(file, places, "legacy"); err != nil {
		return err
	}
	places, stray := p.candidates.Snap(places)
	if stray >= 0 {
		return file.Fault(stray, "", "the site is on no cell of the frame").For("legacy").
			Fix("Remove it from the legacy sites, or check its coordinates.")
	}
	p.legacy.file = file.Frame
	if p.Finite() && p.Outlines == nil {
		return p.joinLegacy(ctx, places)
	}
	return p.placeLegacy(ctx, places)
}

// refuseStrays refuses sites without a place, or so far from the frame that their coordinates must be wrong.
func (p *Population) refuseStrays(file *job.Dataset, places *frame.Geometry, flag string) error {
	box := p.data.Plane.Bounds()
	reach := max(box.Width(), box.Height())
	for i, x := range places.X {
		switch y := places.Y[i]; {
		case places.IsEmpty(i):
			return file.Fault(i, "", "the site has no coordinates").For(flag).
				Fix("Give it coordinates, or remove the row.")
		case reach > 0 && max(box.MinX-x, x-box.MaxX, box.MinY-y, y-box.MaxY) > reach:
			return file.Fault(i, "", "the site lies far outside %s", p.Name).For(flag).
				Fix("Check its coordinates, and both files' coordinate systems.")
		}
	}
	return nil
}

func (p *Population) markLegacy(ctx *job.Context) error {
	if p.options.LegacyColumn == "" {
		return nil
	}
	c, err := p.Column(p.options.LegacyColumn, "legacy-column")
	if err != nil {
		return err
	}
	if !p.Finite() {
		return problem.New("a column can mark legacy sites only in a list of units").In(p.Name).For("legacy-column").
			Fix("Give the legacy sites as a file of points, or take the features as a list.")
	}
	for i := range c.Len() {
		if marksLegacy(c.Text(i)) {
			p.legacy.add(i, p.Geometry.X[i], p.Geometry.Y[i], -1)
		}
	}
	if p.legacy.sites == nil {
		ctx.Say(say.Warning("no-legacy-sites-marked", "Column %q marks no legacy sites%s.", say.Column(c.Name),
			say.Setting("legacy-column")))
	}
	return nil
}

func marksLegacy(text string) bool {
	return !slices.Contains([]string{"", "0", "no", "n", "false", "f"}, strings.ToLower(strings.TrimSpace(text)))
}

// samePlace is how far a legacy site may lie from a point of the frame and be that point.
func (p *Population) samePlace() float64 {
	if p.data.System != nil {
		return 1
	}
	box := p.Geometry.Bounds()
	return 1e-6 * max(box.Width(), box.Height())
}

// joinLegacy matches legacy sites to the points at their places, and adds the others to the frame.
func (p *Population) joinLegacy(ctx *job.Context, places *frame.Geometry) error {
	tree, used, reach := spatial.NewTree(p.Geometry.X, p.Geometry.Y), p.legacyUnits(), p.samePlace()
	var added []int
	for i, x := range places.X {
		here := tree.Within(x, places.Y[i], reach, nil)
		slices.SortStableFunc(here, func(a, b spatial.Neighbour) int { return cmp.Compare(a.Squared, b.Squared) })
		switch at := slices.IndexFunc(here, func(n spatial.Neighbour) bool { return !used[n.Row] }); {
		case at >= 0:
			unit := here[at].Row
			used[unit] = true
			p.legacy.add(unit, p.Geometry.X[unit], p.Geometry.Y[unit], i)
		case len(here) > 0:
			return p.repeatedLegacy(i)
		default:
			if err := p.describedInFile(i); err != nil {
				return err
			}
			p.legacy.add(p.Len()+len(added), x, places.Y[i], i)
			added = append(added, i)
		}
	}
	if added != nil {
		ctx.Say(say.Note("legacy-sites-added",
			"%s of %s at no point of the frame joined the population, which now has %s.",
			say.Count(len(added), "legacy site"), say.File(p.legacy.file.Name), say.Count(p.Len()+len(added), "unit")))
		p.appendRows(places, added)
	}
	return nil
}

func (p *Population) legacyUnits() map[int]bool {
	used := map[int]bool{}
	for _, l := range p.legacy.sites {
		used[l.Unit] = true
	}
	return used
}

func (p *Population) repeatedLegacy(i int) error {
	return p.legacy.file.Fault(i, "", "another legacy site is already in the same unit").For("legacy").
		Fix("Keep one legacy site for each unit.")
}

// describedInFile refuses a legacy site outside the frame that lacks a value the design needs.
func (p *Population) describedInFile(i int) error {
	file := p.legacy.file
	for _, need := range p.options.needed() {
		own, c := p.Find(need.Name), file.Find(need.Name)
		switch {
		case c == nil || c.IsMissing(i):
			return file.Fault(i, own.Name, "the legacy site is not in the frame and has no %s of its own",
				need.Role).For("legacy").
				Fix("Give the legacy file this column, with a value for every site.")
		case need.Role == "stratum" || need.Role == "category":
			if names := own.Categories().Levels; !slices.Contains(names, c.Text(i)) {
				return file.Fault(i, c.Name, "the frame has no %s %q", need.Role, c.Text(i)).For("legacy").
					Fix("Its values are " + words.Quoted(names) + ".")
			}
		}
	}
	return nil
}

// appendRows adds rows of the legacy file to the population, column by column of the same name.
func (p *Population) appendRows(places *frame.Geometry, added []int) {
	file, count := p.legacy.file, p.Len()
	rows, fileRows := slice.Sequence(count), slices.Repeat([]int{-1}, count)
	longer := &frame.Frame{Name: p.Name, Geometry: p.Geometry.Take(rows)}
	for _, i := range rows {
		longer.SourceRows = append(longer.SourceRows, int32(p.SourceRow(i)))
	}
	for _, i := range added {
		rows, fileRows, p.Rows = append(rows, -1), append(fileRows, i), append(p.Rows, -1)
		longer.Geometry.Add(places.X[i], places.Y[i])
		longer.SourceRows = append(longer.SourceRows, 0)
	}
	for _, c := range p.Columns {
		longer.Columns = append(longer.Columns, overlaid(c.Take(rows), file.Find(c.Name), fileRows))
	}
	p.Frame = longer
}

// overlaid is c with its missing cells taken from the given rows of other, which may be nil.
func overlaid(c, other *frame.Column, rows []int) *frame.Column {
	if other == nil {
		return c
	}
	texts := make([]string, c.Len())
	for k := range texts {
		if texts[k] = c.Text(k); texts[k] == "" && rows[k] >= 0 {
			texts[k] = other.Text(rows[k])
		}
	}
	merged := frame.TextColumn(c.Name, texts)
	if values, bad := merged.AsNumbers(); bad < 0 && c.IsNumeric() {
		return frame.NumberColumn(c.Name, values)
	}
	return merged
}

// placeLegacy finds the line, polygon or cell of each legacy site.
func (p *Population) placeLegacy(ctx *job.Context, places *frame.Geometry) error {
	shapes, used := p.Geometry, p.legacyUnits()
	if p.Outlines != nil {
		shapes = p.Outlines
	}
	box := shapes.Bounds()
	finder := spatial.NewFinder(shapes)
	var off []int
	for i, x := range places.X {
		y := places.Y[i]
		unit, distance := finder.Nearest(x, y)
		if distance > 0.005*max(box.Width(), box.Height()) {
			off = append(off, p.legacy.file.SourceRow(i))
		}
		if p.Finite() {
			if used[unit] {
				return p.repeatedLegacy(i)
			}
			used[unit], x, y = true, p.Geometry.X[unit], p.Geometry.Y[unit]
		}
		p.legacy.add(unit, x, y, i)
	}
	if off != nil {
		ctx.Say(say.Warning("legacy-sites-off-frame", "%s: some legacy sites lie off the frame (%s). Each was "+
			"counted with the nearest feature%>; remove any that are not part of the population.",
			say.File(p.legacy.file.Name), say.Rows(off)))
	}
	return nil
}
