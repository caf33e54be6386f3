package draw

import (
	"fmt"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// check refuses the settings that subplots or composites do not go with.
func (o *Plots) check(p *Prepared, revisits Revisits) error {
	flag := "subplots"
	switch {
	case o.Composites == 1:
		return problem.New("one composite gives no interval").For("composites").Fix("Ask for at least 4, and better 8.")
	case o.Composites > 0:
		flag = "composites"
	case !o.HasSubplots():
		return nil
	}
	hasNear := func(s design.Stratum) bool { return s.Near > 0 }
	for _, clash := range []struct {
		applies      bool
		with, remedy string
	}{
		{o.Composites > 0 && o.HasSubplots(), "subplots",
			"If the cores round each site are mixed, the site has one measurement and needs neither setting."},
		{p.Design.traits.Areas, p.Design.Label + ", which draws whole areas", "Choose another design, such as GRTS."},
		{p.InStages() || p.options.PerCluster > 0, "a draw in two stages", "Keep one of the two."},
		{p.units.Size != nil, "unequal probabilities", "Use strata to give some parts more sites."},
		{o.Composites > 0 && revisits.Revisit != "none" && revisits.Revisit != "always", "panels that take turns",
			"Visit every site each time."},
		{o.HasSubplots() && p.legacy.sites != nil, "legacy sites", "Revisit all the sites, or draw new ones."},
		{o.HasSubplots() && slices.ContainsFunc(p.Strata, hasNear), "nearest replacements",
			"Ask for ordinary replacement sites."},
	} {
		if clash.applies {
			return problem.New("%s cannot be combined with %s", flag, clash.with).For(flag).Fix(clash.remedy)
		}
	}
	return nil
}

// layoutOn is nil without subplots.
func (o *Plots) layoutOn(ctx *job.Context, p *Prepared) (l *layout, err error) {
	if !o.HasSubplots() {
		return nil, nil
	}
	l = &layout{Prepared: p}
	if l.offsets, err = o.pattern(); err != nil {
		return nil, err
	}
	l.ground, err = p.groundOf(ctx)
	return l, err
}

// withPlots turns the tables of sites into those of subplots, or adds the composites to them.
func (s *sample) withPlots(ctx *job.Context, result *job.Result) error {
	o := &s.request.Plots
	if err := o.check(s.Prepared, s.request.Revisits); err != nil {
		return err
	}
	change, err := s.composites(ctx, result)
	if o.HasSubplots() {
		change, err = s.subplots(ctx, result)
	}
	for k, table := range result.Tables {
		if change != nil && (k == 0 || table.Name == "visits") {
			result.Tables[k] = change(table, s.sitesOf(table))
		}
	}
	return err
}

// tableChange remakes a table whose rows are the given sites.
type tableChange func(table *frame.Frame, sites []int) *frame.Frame

func (s *sample) sitesOf(table *frame.Frame) (sites []int) {
	numbers := map[string]int{}
	for k, id := range s.ids {
		numbers[id] = k
	}
	ids := table.Find(sitefile.ID)
	for i := range ids.Len() {
		sites = append(sites, numbers[ids.Text(i)])
	}
	return sites
}

// subplots gives each subplot inside the frame a row of its own, and lists all of them in a further table.
func (s *sample) subplots(ctx *job.Context, result *job.Result) (tableChange, error) {
	if s.request.Extend.Given() {
		return nil, problem.New("nothing can be added to a sample of cluster plots").For("extend").
			Fix("Draw again with the same seed and more replacements. The base sites stay the same.")
	}
	l, err := s.request.layoutOn(ctx, s.Prepared)
	if err != nil {
		return nil, err
	}
	laid, err := l.lay(s.sites)
	if err != nil {
		return nil, err
	}
	all := s.subplotsTable(l, laid)
	result.Tables = append(result.Tables, all)
	isInside := func(k int) bool { return laid.shares[k] > 0 }
	if rows := slices.DeleteFunc(slice.Sequence(all.Len()), isInside); len(rows) > 0 {
		outside := all.Take(rows)
		outside.Name = schema.Outside.Name
		result.Figures = append(result.Figures, outside)
	}
	result.Figures = append(result.Figures, &frame.Frame{Name: schema.Spokes.Name, Geometry: spokes(all, len(l.offsets))})
	s.describeSubplots(l, laid, result)
	return func(table *frame.Frame, sites []int) *frame.Frame {
		return s.spreadOut(ctx, table, sites, laid, all)
	}, nil
}

// spokes joins each site to its subplots, to show on a map which belong together.
func spokes(all *frame.Frame, count int) *frame.Geometry {
	places := all.Geometry
	lines := frame.NewShapes(frame.Lines)
	lines.CRS = places.CRS
	for first := 0; first < places.Len(); first += count {
		for k := first + 1; k < first+count; k++ {
			lines.Add(places.X[first], places.Y[first])
			lines.Add(places.X[k], places.Y[k])
			lines.EndPart()
		}
		lines.EndFeature()
	}
	return lines
}

func (s *sample) subplotsTable(l *layout, laid subplots) *frame.Frame {
	count := len(l.offsets)
	own := s.data.Own(laid.places)
	firsts := s.places()
	var table frame.Builder
	for k, site := range s.sites {
		own.X[k*count] = firsts.X[k]
		own.Y[k*count] = firsts.Y[k]
		var outside []string
		for j, share := range laid.shares[k*count:][:count] {
			if share == 0 {
				outside = append(outside, strconv.Itoa(j+1))
			}
		}
		use, _ := s.role(site)
		for j, offset := range l.offsets {
			place := directions(offset, s.data.LengthUnit())
			if j == 0 && outside != nil {
				place += "; leave out " + words.List(outside) + " (outside)"
			}
			inside := "yes"
			if laid.shares[k*count+j] == 0 {
				inside = "no"
			}
			table.Row(frame.Text(sitefile.ID, fmt.Sprintf("%s-%0*d", s.ids[k], len(strconv.Itoa(count)), j+1)),
				frame.Text(sitefile.Cluster, s.ids[k]), frame.Int(sitefile.Subplot, j+1),
				frame.Text(sitefile.SubplotPlace, place), frame.Text(sitefile.Use, use), frame.Text("inside", inside))
		}
	}
	lon, lat := s.data.LonLat(own)
	all := table.Frame(schema.Subplots.Name).With(
		frame.NumberColumn(sitefile.Longitude, lon), frame.NumberColumn(sitefile.Latitude, lat),
		frame.NumberColumn(sitefile.X, own.X), frame.NumberColumn(sitefile.Y, own.Y))
	all.Geometry = own
	return all
}

// inside lists the subplots to measure at the given sites, with the position of each one's site among those. Their
// shares are scaled so that, in each group of sites, the base subplots' weights add up as the base sites' do. A total
// is then the mean times the known size. Planned counts the group's base subplots.
func (s subplots) inside(sites []design.Site, numbers []int, group func(i int) string) (kept []keptSubplot) {
	type sums struct{ sites, subplots, planned float64 }
	groups := map[string]sums{}
	count := len(s.shares) / len(sites)
	for i, k := range numbers {
		sum := groups[group(i)]
		sum.sites += 1 / sites[k].IP
		for at := k * count; at < (k+1)*count; at++ {
			if s.shares[at] > 0 {
				kept = append(kept, keptSubplot{at: at, from: i})
				sum.subplots += s.shares[at] / sites[k].IP
				sum.planned++
			}
		}
		if sites[k].Use == design.Base {
			groups[group(i)] = sum
		}
	}
	for j, subplot := range kept {
		sum := groups[group(subplot.from)]
		kept[j].share = s.shares[subplot.at] * sum.sites / sum.subplots
		kept[j].planned = sum.planned
	}
	return kept
}

type keptSubplot struct {
	at, from       int
	share, planned float64
}

// spreadOut makes each site a cluster of subplots, which have the frame's columns at their own places.
func (s *sample) spreadOut(
	ctx *job.Context, sites *frame.Frame, numbers []int, laid subplots, all *frame.Frame,
) *frame.Frame {
	kept := laid.inside(s.sites, numbers, func(i int) string {
		stratum := s.stratumName(s.sites[numbers[i]].Stratum)
		if sites.Name == schema.Sites.Name {
			return stratum
		}
		return sites.Find("year").Text(i) + " " + stratum
	})
	var from, inside []int
	for _, subplot := range kept {
		from = append(from, subplot.from)
		inside = append(inside, subplot.at)
	}
	table := sites.Take(from)
	for _, pair := range [][2]string{
		{sitefile.Use, sitefile.ClusterUse}, {sitefile.Weight, sitefile.ClusterWeight},
		{sitefile.Planned, sitefile.PlannedClusters}, {sitefile.Step, sitefile.ClusterStep},
	} {
		if c := sites.Find(pair[0]); c != nil {
			table = table.With(c.Take(from).Renamed(pair[1]))
		}
	}
	for _, c := range table.Columns {
		for i, subplot := range kept {
			switch c.Name {
			case sitefile.Weight:
				c.Values[i] *= subplot.share
			case sitefile.Chance, sitefile.ChanceError, sitefile.Step:
				c.Values[i] /= subplot.share
			case sitefile.Planned:
				c.Values[i] = subplot.planned
			}
		}
	}
	rows := slice.Take(laid.rows, inside)
	for _, c := range laid.table.Columns {
		if kept := table.Find("sframe_"+c.Name, c.Name); kept != nil && !sitefile.Owns(table, kept.Name) {
			table = table.With(c.Take(rows).Renamed(kept.Name))
		}
	}
	own := all.Take(inside)
	table.Geometry = own.Geometry
	table = table.With(own.Find(sitefile.ID), own.Find(sitefile.Longitude), own.Find(sitefile.Latitude),
		own.Find(sitefile.X), own.Find(sitefile.Y))
	return withLeading(ctx, table, own.Find(sitefile.Cluster), own.Find(sitefile.Subplot),
		own.Find(sitefile.SubplotPlace))
}

// wholePlots has the first subplot of each cluster plot, under its site's ID and without a weight. Any other file
// stays as it is.
func wholePlots(file *job.Dataset) *job.Dataset {
	if !sitefile.HasSubplots(file.Frame) {
		return file
	}
	numbers := file.Find(sitefile.Subplot)
	firsts := slices.DeleteFunc(slice.Sequence(file.Len()), func(i int) bool { return numbers.Text(i) != "1" })
	plots := *file
	plots.Frame = file.With(file.Find(sitefile.Cluster).Renamed(sitefile.ID)).Take(firsts)
	plots.Columns = slices.DeleteFunc(plots.Columns, func(c *frame.Column) bool {
		return c.Name == sitefile.Weight || c.Name == sitefile.Chance
	})
	if file.Plane != nil {
		plots.Plane = file.Plane.Take(firsts)
	}
	return &plots
}

func (s *sample) describeSubplots(l *layout, laid subplots, result *job.Result) {
	inside, outside := 0, 0
	for k, share := range laid.shares {
		switch {
		case s.sites[k/len(l.offsets)].Use != design.Base:
		case share > 0:
			inside++
		default:
			outside++
		}
	}
	sentence := say.F("Each site has %s %s, and %s in all are to be measured.", say.Count(len(l.offsets), "subplot"),
		s.request.patternName(s.data.LengthUnit()), say.Int(inside))
	edge := "the frame"
	if s.strata.column != "" {
		edge = "their site's stratum"
	}
	if outside > 0 {
		sentence = say.F("%s Another %s outside %s. Subplots near the edge weigh more, so that the edge is "+
			"not under-represented.", sentence, say.Count(outside, "subplot falls", "subplots fall"), say.Words(edge))
	}
	describeMethod(result, subplotsKind, sentence)
	result.Methods = append(result.Methods, "A subplot's weight was its site's, divided by the "+
		"number of positions from which a site could have reached it, and scaled to the size of the frame.")
}
