package draw

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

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

// Revisits shares a sample among panels that are visited in different years.
type Revisits struct {
	Revisit   string  `flag:"revisit" label:"Revisit plan" help:"The sites are shared among panels, each well spread, so the sample size is that of all panels together." default:"none" enum:"none=One visit,always=Every site every year,alternating=Serially alternating panels,rotating=Rotating panels"`
	Years     int     `flag:"years" label:"Years" help:"How many years the schedule covers." default:"10" min:"1" max:"100" when:"revisit!=none"`
	FirstYear int     `flag:"first-year" label:"First year" help:"The number of the first year." default:"1" when:"revisit!=none"`
	Cycle     int     `flag:"cycle" label:"Years in a cycle" help:"Each panel is visited once in this many years." default:"5" min:"2" max:"100" when:"revisit=alternating"`
	Stay      int     `flag:"stay" label:"Years a panel stays" help:"Each panel is visited this many years running and then retires." default:"3" min:"1" max:"100" when:"revisit=rotating"`
	Annual    float64 `flag:"annual" label:"Visited every year (%)" help:"The share of the sites kept as a panel that is visited every year." default:"0" min:"0" max:"99" when:"revisit=alternating,rotating"`
}

// panelPlan is a sample shared among panels.
type panelPlan struct {
	Revisits
	sites  []design.Site
	panels []design.Panel
	// of is each site's panel, or -1 for a replacement, which joins the panel of the site it replaces.
	of []int
	// counts is the number of sites by stratum and panel.
	counts [][]int
}

// assign gives each panel a run of consecutive sites of each stratum. It is nil without revisits.
func (r Revisits) assign(s *Prepared, sites []design.Site, random *rand.Rand) (*panelPlan, error) {
	p := &panelPlan{Revisits: r, sites: sites, of: slices.Repeat([]int{-1}, len(sites))}
	if s.stages != nil && r.Revisit != "none" {
		return nil, problem.New("a two-stage design cannot be shared among panels").For("revisit").
			Fix("Choose one visit. To go back to the same sites, join each survey's results to the same sites file.")
	}
	if r.Revisit == "always" || r.Annual > 0 {
		p.panels = []design.Panel{design.Always(r.Years)}
	}
	switch r.Revisit {
	case "none":
		return nil, nil
	case "alternating":
		if r.Cycle > r.Years {
			return nil, problem.New("a cycle of %d years does not fit in %d", r.Cycle, r.Years).For("cycle").Fix("Shorten the cycle or plan more years.")
		}
		p.panels = append(p.panels, design.Alternating(r.Cycle, r.Years)...)
	case "rotating":
		p.panels = append(p.panels, design.Rotating(r.Stay, r.Years)...)
	}
	order, sampled := s.PanelOrder(sites, random), make([]int, len(s.Strata))
	for _, k := range order {
		sampled[sites[k].Stratum]++
	}
	turn := 0
	for h, n := range sampled {
		counts, err := p.split(n, &turn)
		if err != nil {
			return nil, problem.New("%s, but stratum %q has %s", err.Cause, s.stratumName(h), words.Count(n, "site")).For("n").Fix(err.Remedy)
		}
		for panel, count := range counts {
			for _, k := range order[:count] {
				p.of[k] = panel
			}
			order = order[count:]
		}
		p.counts = append(p.counts, counts)
	}
	for k, site := range sites {
		if site.Use == design.Near {
			p.of[k] = p.of[site.Origin]
		}
	}
	return p, nil
}

// split shares n sites among the panels. Panels take turns at the odd sites from one stratum to the next.
func (p *panelPlan) split(n int, turn *int) ([]int, *problem.Error) {
	counts := make([]int, len(p.panels))
	rest := counts
	if n > 0 && n < len(p.panels) {
		return nil, problem.New("each of the %d panels needs a site in every stratum", len(p.panels)).Fix("Ask for more sites or fewer panels.")
	}
	if p.Annual > 0 && n > 0 {
		rest = counts[1:]
		counts[0] = min(max(1, int(math.Round(p.Annual/100*float64(n)))), n-len(rest))
		n -= counts[0]
	}
	for range n {
		rest[*turn%len(rest)]++
		*turn++
	}
	return counts, nil
}

func (p *panelPlan) column() *frame.Column {
	names := slices.Repeat([]string{"OverSamp"}, len(p.of))
	for k, panel := range p.of {
		if panel >= 0 {
			names[k] = p.panels[panel].Name
		}
	}
	return frame.TextColumn(sitefile.Panel, names)
}

// visited is the number of a stratum's sites that are visited in year t.
func (p *panelPlan) visited(h, t int) (count int) {
	for k, panel := range p.panels {
		if panel.Visited[t] {
			count += p.counts[h][k]
		}
	}
	return count
}

func (p *panelPlan) yearly() []int {
	totals := make([]int, p.Years)
	for t := range totals {
		for h := range p.counts {
			totals[t] += p.visited(h, t)
		}
	}
	return totals
}

// schedule has a row for each panel and a column for each year.
func (p *panelPlan) schedule() *frame.Frame {
	var table frame.Builder
	row := func(name string, sites int, visits func(t int) int) {
		cells := []frame.Cell{frame.Text("panel", name), frame.Int("sites", sites)}
		for t := range p.Years {
			cells = append(cells, frame.Int("year_"+strconv.Itoa(p.FirstYear+t), visits(t)))
		}
		table.Row(cells...)
	}
	all, yearly := 0, p.yearly()
	for k, panel := range p.panels {
		sites := 0
		for _, counts := range p.counts {
			sites += counts[k]
		}
		all += sites
		row(panel.Name, sites, func(t int) int {
			if panel.Visited[t] {
				return sites
			}
			return 0
		})
	}
	row("All", all, func(t int) int { return yearly[t] })
	return table.Frame(schema.Schedule.Name)
}

// visits has a row for each site in each year that it is visited, weighted for that year alone.
func (p *panelPlan) visits(ctx *job.Context, sites *frame.Frame) *frame.Frame {
	var rows []int
	var years, weights, ip, planned []float64
	overall, sharing, by := sites.Find(sitefile.Chance).Values, sites.Find(sitefile.Planned).Values, sites.Find(sitefile.LegacyBy)
	byHand := func(k int) bool { return by != nil && by.Text(k) == sitefile.ByHand }
	for t := range p.Years {
		first, due := len(rows), make([]float64, len(p.counts))
		for k, site := range p.sites {
			if site.Use <= design.Legacy && p.panels[p.of[k]].Visited[t] {
				if rows = append(rows, k); !byHand(k) {
					due[site.Stratum]++
				}
			}
		}
		for _, k := range rows[first:] {
			h := p.sites[k].Stratum
			chance := overall[k] * due[h] / sharing[k]
			weight := 1 / chance
			if byHand(k) {
				chance, weight = overall[k], sites.Find(sitefile.Weight).Values[k]
			}
			years, ip, weights, planned = append(years, float64(p.FirstYear+t)), append(ip, chance), append(weights, weight), append(planned, due[h])
		}
	}
	table := sites.Take(rows).With(frame.NumberColumn(sitefile.Weight, weights), frame.NumberColumn(sitefile.Chance, ip), frame.NumberColumn(sitefile.Planned, planned))
	year := []*frame.Column{frame.NumberColumn("year", years)}
	if at := slices.IndexFunc(table.Columns, func(c *frame.Column) bool { return strings.EqualFold(c.Name, "year") }); at >= 0 {
		table.Columns[at] = clearOf(ctx, table.Columns[at:at+1], year)[0]
	}
	return &frame.Frame{Name: "visits", Columns: slices.Concat(year, table.Columns), Geometry: table.Geometry}
}

func (p *panelPlan) describe(result *job.Result) {
	yearly := p.yearly()
	load := say.Int(slices.Min(yearly))
	if most := slices.Max(yearly); most > slices.Min(yearly) {
		load = say.F("%s to %s", load, say.Int(most))
	}
	plan := say.Words("Every site is visited every year")
	switch p.Revisit {
	case "alternating":
		plan = say.F("%s panels take turns", say.Int(p.Cycle))
	case "rotating":
		plan = say.F("Each year a new panel starts and stays for %s", say.Count(p.Stay, "year"))
	}
	if p.Annual > 0 {
		plan = say.F("%s, beside one that is visited every year", plan)
	}
	describeMethod(result, panelsKind, say.F("%s: %s sites a year, and %s in %s.", plan, load,
		say.Count(slice.Sum(yearly), "visit"), say.Count(p.Years, "year")))
}
