package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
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

// extension adds to sites that have been handed out. The page has a dialog of its own for it.
type extension struct {
	Extend   job.Input `flag:"extend" label:"Sites handed out" help:"Sites that these very settings and seed gave. All keep their places and IDs."`
	AddOver  []string  `flag:"add-over" label:"More replacements" when:"extend" help:"For each stratum, or as low=10,high=20. They go at the end of the list."`
	AddSites []string  `flag:"add-sites" label:"More sites" when:"extend" help:"For each stratum, or as low=10,high=20. The next replacements become base sites."`
	AddFrom  int       `flag:"add-from" label:"First new site number" when:"extend" min:"0" help:"By default, the one after the highest in the file."`
}

// extended adds to the file's sites. The same seed with more replacements gives the same base sites, and
// those of its replacements that the file lacks go after the file's own. Added sites are the next
// replacements, since the base sites and any first k of those are a sample of the design.
func (r *request) extended(ctx *job.Context, first *sample) (*job.Result, error) {
	if traits := first.Design.traits; traits.Cells || traits.Areas {
		return nil, problem.New("nothing can be added to a sample by %s, which has no order to go on with", first.Design.Label).
			For("extend").Fix("Draw a new survey instead.")
	}
	if first.stages != nil {
		return nil, problem.New("nothing can be added to a two-stage design").For("extend").
			Fix("Draw again with the same seed and more replacement clusters. The base sites stay where they are.")
	}
	result, err := first.result(ctx)
	if err != nil {
		return nil, err
	}
	l := &lengthening{sample: first}
	if err := l.read(ctx, result.Tables[0]); err != nil {
		return nil, err
	}
	longer, err := l.drawLonger(ctx)
	if err != nil {
		return nil, err
	}
	sites, err := l.joined(longer)
	if err != nil {
		return nil, err
	}
	l.promote(sites)
	result.Tables[0], result.Tables[1] = sites, recounted(result.Tables[1], sites)
	if areas := result.Table("areas"); areas != nil {
		*areas = *l.outlined(sites)
	}
	base := int(slice.Sum(result.Tables[1].Find("base").Values) + slice.Sum(result.Tables[1].Find("legacy").Values))
	var added []say.Phrase
	if n := slice.Sum(l.addSites); n > 0 {
		added = append(added, say.Count(n, "site"))
	}
	if n := slice.Sum(l.addOver); n > 0 {
		added = append(added, say.Count(n, "replacement"))
	}
	drawn := result.Findings[0]
	result.Findings = nil
	describeMethod(result, extensionKind, say.F("The design now has %s and %s, after adding %s. No site moved.",
		say.Count(base, "site"), say.Count(sites.Len()-base, "replacement"), say.List(added)))
	result.Findings = append(result.Findings, drawn.Said("At first, %s", drawn.Text))
	return result, nil
}

// lengthening is an extension under way. Its counts are by stratum.
type lengthening struct {
	*sample
	file              *sitefile.File
	addOver, addSites []int
	// ordered counts the file's sites that were drawn as replacements, promoted since or not.
	ordered []int
}

// placeKey tells sites apart by their coordinates, to the digits that any format keeps.
func placeKey(sites *frame.Frame, i int) string {
	return fmt.Sprintf("%.10g %.10g", sites.Find(sitefile.X).Values[i], sites.Find(sitefile.Y).Values[i])
}

func (l *lengthening) stratumOf(sites *frame.Frame, i int) int {
	if l.strata.column == "" {
		return 0
	}
	return l.strata.index(sites.Find(sitefile.Stratum).Text(i))
}

func (l *lengthening) read(ctx *job.Context, drawn *frame.Frame) (err error) {
	r := l.request
	var overErr, sitesErr error
	l.addOver, overErr = l.strata.counts(r.AddOver, "add-over")
	l.addSites, sitesErr = l.strata.counts(r.AddSites, "add-sites")
	switch err := cmp.Or(overErr, sitesErr); {
	case err != nil:
		return err
	case slice.Sum(l.addOver)+slice.Sum(l.addSites) == 0:
		return problem.New("there is nothing to add").For("add-over").Fix("Say how many more sites or replacements are wanted.")
	case slice.Sum(l.addSites) > 0 && drawn.Find(sitefile.Panel) != nil:
		return problem.New("sites cannot be added to panels").For("add-sites").Fix("Add replacements, or draw a new survey with these as legacy sites.")
	}
	data, err := ctx.Load(r.Extend)
	if err != nil {
		return err
	}
	if l.file, err = sitefile.Read(data.Frame); err != nil {
		return err
	}
	stranger := problem.New("these settings and this seed do not give its sites").In(data.Name).For("extend").
		Fix("Use the whole file of sites as it was drawn, with the frame, settings and seed of that draw.")
	for _, name := range []string{sitefile.ID, sitefile.Use, sitefile.Replaces, sitefile.Stratum, sitefile.X, sitefile.Y, sitefile.Chance} {
		if c := data.Find(name); c == nil || l.file.Adjusted() || drawn.Find(name).IsNumeric() && !c.IsNumeric() {
			return stranger
		}
	}
	l.ordered = make([]int, len(l.Strata))
	held := map[string]bool{}
	for i, use := range l.file.Uses {
		h := l.stratumOf(data.Frame, i)
		if h < 0 {
			return stranger
		}
		if l.ordered[h]++; !use.IsReplacement() {
			held[placeKey(data.Frame, i)] = true
		}
	}
	for k, site := range l.sites {
		if site.Use.IsReplacement() {
			continue
		}
		if l.ordered[site.Stratum]--; !held[placeKey(drawn, k)] {
			return stranger
		}
	}
	return nil
}

func (l *lengthening) drawLonger(ctx *job.Context) (*frame.Frame, error) {
	longer := *l.request
	longer.Over, longer.Near = nil, nil
	for h, name := range l.strata.names {
		if l.Strata[h].N == 0 {
			l.addOver[h], l.addSites[h] = 0, 0
		}
		over := strconv.Itoa(l.ordered[h] + l.addSites[h] + l.addOver[h])
		if l.strata.column != "" {
			over = name + "=" + over
		}
		longer.Over = append(longer.Over, over)
	}
	s, err := longer.draw(ctx)
	if err != nil {
		if fault := problem.From(err); fault.Flag == "over" {
			err = fault.For("add-over")
		}
		return nil, err
	}
	result, err := s.result(ctx)
	if err != nil {
		return nil, err
	}
	return result.Tables[0], nil
}

// joined is the file's rows and then the new ones, in the longer draw's columns.
func (l *lengthening) joined(longer *frame.Frame) (*frame.Frame, error) {
	file, wanted := l.file, make([]int, len(l.Strata))
	// A row of the file takes what it lacks from the same site in the longer draw, or else from one like it.
	same, alike, taken := map[string]int{}, map[[2]string]int{}, map[string]int{}
	kind := func(sites *frame.Frame, i int) [2]string {
		return [2]string{strconv.Itoa(l.stratumOf(sites, i)), cmp.Or(sites.Find(sitefile.Category), sites.Columns[0]).Text(i)}
	}
	for k := range longer.Len() {
		same[placeKey(longer, k)], alike[kind(longer, k)], alike[[2]string{kind(longer, k)[0]}] = k+1, k+1, k+1
	}
	var donors, own []int
	for i := range file.Len() {
		key, like := placeKey(file.Frame, i), kind(file.Frame, i)
		donors, own = append(donors, cmp.Or(same[key], alike[like], alike[[2]string{like[0]}])-1), append(own, i)
		taken[key]++
	}
	for h := range wanted {
		wanted[h] = l.addOver[h] + l.addSites[h]
	}
	for k := range longer.Len() {
		if h, key := l.stratumOf(longer, k), placeKey(longer, k); taken[key] > 0 {
			taken[key]--
		} else if use, _ := design.ParseUse(longer.Find(sitefile.Use).Text(k)); use == design.Over && wanted[h] > 0 {
			donors, own = append(donors, k), append(own, -1)
			wanted[h]--
		}
	}
	if h := slices.IndexFunc(wanted, func(left int) bool { return left > 0 }); h >= 0 {
		return nil, problem.New("%s too few are left in stratum %q", words.Count(wanted[h], "unit"), l.stratumName(h)).For("add-over").Fix("Ask for fewer.")
	}
	sites := longer.Take(donors)
	drawnChances := sites.Find(sitefile.Chance).Values
	for j, c := range sites.Columns {
		if kept := file.Find(c.Name); kept != nil && c.Name != sitefile.Step {
			sites.Columns[j] = overlaid(c.Take(newOnly(own)), kept, own)
		}
	}
	sites.Geometry.X, sites.Geometry.Y = sites.Find(sitefile.X).Values, sites.Find(sitefile.Y).Values
	l.alignNew(sites, own, drawnChances, same)
	if order := sites.Find(sitefile.Order); order != nil {
		last := slices.Max(order.Values[:file.Len()])
		for k := file.Len(); k < sites.Len(); k++ {
			order.Values[k] = last + float64(k-file.Len()+1)
		}
	}
	return sites.With(frame.TextColumn(sitefile.ID, l.numbered(sites))), nil
}

// newOnly lists the rows that are not the file's, with -1 for the others.
func newOnly(own []int) []int {
	rows := slice.Sequence(len(own))
	for k, i := range own {
		if i >= 0 {
			rows[k] = -1
		}
	}
	return rows
}

// alignNew gives the new rows what earlier additions gave the file's, and the file's the steps of the longer draw.
func (l *lengthening) alignNew(sites *frame.Frame, own []int, drawnChances []float64, same map[string]int) {
	chances, planned, steps := sites.Find(sitefile.Chance).Values, sites.Find(sitefile.Planned).Values, sites.Find(sitefile.Step)
	now := make([]float64, len(l.Strata))
	for k, i := range own {
		h := l.stratumOf(sites, k)
		if i >= 0 {
			if now[h] = planned[k]; steps != nil && same[placeKey(sites, k)] == 0 {
				steps.Values[k] *= chances[k] / drawnChances[k]
			}
			continue
		}
		chances[k] = l.raised(sites, k, now[h]-planned[k])
		planned[k] = now[h]
	}
}

// raised is a site's probability once so many more replacements of its stratum are in the sample.
func (l *lengthening) raised(sites *frame.Frame, k int, more float64) float64 {
	chance := sites.Find(sitefile.Chance).Values[k]
	step := chance / sites.Find(sitefile.Planned).Values[k]
	if steps := sites.Find(sitefile.Step); steps != nil && !steps.IsMissing(k) {
		step = steps.Values[k]
	}
	if by := sites.Find(sitefile.LegacyBy); by != nil && by.Text(k) == sitefile.ByHand {
		return chance
	}
	if chance += more * step; l.unit.Counts() {
		return math.Min(1, chance)
	}
	return chance
}

// numbered is the IDs, with the new rows' carrying on from the highest.
func (l *lengthening) numbered(sites *frame.Frame) []string {
	ids, next, digits := make([]string, sites.Len()), l.request.AddFrom, 1
	var earlier []string
	if l.known != nil {
		earlier = l.known.ids.Categories().Levels
		next = max(next, l.firstNumber())
	}
	for k := range ids {
		if drawn := sites.Find(sitefile.ID).Text(k); k >= l.file.Len() && slices.Contains(earlier, drawn) {
			ids[k] = drawn
			continue
		}
		if k >= l.file.Len() {
			ids[k], next = fmt.Sprintf("%s%0*d", l.request.Prefix, digits, next), next+1
			continue
		}
		ids[k] = l.file.Find(sitefile.ID).Text(k)
		numeral := ids[k][len(strings.TrimRight(ids[k], "0123456789")):]
		number, _ := strconv.Atoi(numeral) // Without digits it is 0.
		next, digits = max(next, number+1), max(digits, len(numeral))
	}
	return ids
}

// promote makes the first replacements base sites, and gives every site its probability in the larger sample.
func (l *lengthening) promote(sites *frame.Frame) {
	left, uses, replaces := slices.Clone(l.addSites), make([]string, sites.Len()), make([]string, sites.Len())
	chances, weights, planned := sites.Find(sitefile.Chance).Values, sites.Find(sitefile.Weight).Values, sites.Find(sitefile.Planned).Values
	for k := range uses {
		h := l.stratumOf(sites, k)
		uses[k], replaces[k] = sites.Find(sitefile.Use).Text(k), sites.Find(sitefile.Replaces).Text(k)
		if use, _ := design.ParseUse(uses[k]); use == design.Over && left[h] > 0 {
			uses[k], replaces[k] = l.role(design.Site{Use: design.Base})
			left[h]--
		}
		if chances[k] = l.raised(sites, k, float64(l.addSites[h])); chances[k] > 0 {
			weights[k] = 1 / chances[k]
		}
		planned[k] += float64(l.addSites[h])
	}
	*sites = *sites.With(frame.TextColumn(sitefile.Use, uses), frame.TextColumn(sitefile.Replaces, replaces))
}

// recounted is the table of strata for the longer list.
func recounted(strata, sites *frame.Frame) *frame.Frame {
	base, over, weights := make([]float64, strata.Len()), make([]float64, strata.Len()), make([]float64, strata.Len())
	rowOf := map[string]int{}
	for h := range strata.Len() {
		rowOf[strata.Find("stratum").Text(h)] = h
	}
	for k, weight := range sites.Find(sitefile.Weight).Values {
		h := rowOf[sites.Find(sitefile.Stratum).Text(k)]
		switch use, _ := design.ParseUse(sites.Find(sitefile.Use).Text(k)); use {
		case design.Over:
			over[h]++
		case design.Base:
			base[h], weights[h] = base[h]+1, weights[h]+weight
		case design.Legacy:
			weights[h] += weight
		case design.Near:
		}
	}
	return strata.With(frame.NumberColumn("base", base), frame.NumberColumn("over", over), frame.NumberColumn("sum_wgt", weights))
}

// outlined is the sites with the outlines of their units.
func (l *lengthening) outlined(sites *frame.Frame) *frame.Frame {
	centres := l.data.Own(l.Geometry)
	tree, units := spatial.NewTree(centres.X, centres.Y), make([]int, sites.Len())
	for k, x := range sites.Geometry.X {
		units[k] = tree.Closest(x, sites.Geometry.Y[k]).Row
	}
	return &frame.Frame{Name: "areas", Columns: sites.Columns, Geometry: l.data.Own(l.Outlines.Take(units))}
}
