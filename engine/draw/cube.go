package draw

import (
	"maps"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// sitesPerTerm is how many sites a stratum needs for each term, for the rounding at the end to matter little.
const sitesPerTerm = 5

func cube(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if p.units.Balance == nil {
		p.totals = map[string]float64{}
		for _, name := range p.options.BalanceOn {
			p.units.Balance = append(p.units.Balance, sitefile.BalanceTerms(p.Find(name))...)
			if err := p.sumRaster(ctx, p.Find(name)); err != nil {
				return nil, err
			}
		}
	}
	if terms := len(p.units.Balance); terms == 0 {
		ctx.Say(say.Warning("nothing-to-balance-on",
			"There is nothing to balance on, so the cube method only spreads the sites. Choose some columns%s.",
			say.Setting("balance-on")))
	} else if s.N < sitesPerTerm*terms {
		ctx.Say(say.Warning("too-many-balancing-terms",
			"A stratum of %s cannot be balanced closely on %s. Choose fewer%s, or draw more sites%s.",
			say.Count(s.N, "site"), say.Count(terms, "covariate or category", "covariates and categories"),
			say.Setting("balance-on"), say.Setting("n")))
	}
	return spreading(design.Cube)(ctx, p, s)
}

// sumRaster finds a column's totals where the rows cannot give them.
func (p *Prepared) sumRaster(ctx *job.Context, c *frame.Column) error {
	if !p.partial() {
		return nil
	}
	classes, numbers, totals := c.Name, "", map[string]float64{}
	if c.IsNumeric() {
		classes, numbers = "", c.Name
	}
	parts, err := p.parts(ctx, classes, numbers, "balance-on")
	for _, part := range parts {
		if c.IsNumeric() {
			totals[c.Name] += part.total()
		} else {
			totals[c.Name+" = "+part.class] += part.Measure()
		}
	}
	maps.Copy(p.totals, totals)
	return err
}

// Balance is the columns, a value for each unit, whose totals the design reproduces.
func (p *Prepared) Balance() [][]float64 { return p.units.Balance }

// describeBalance sets each total beside the sample's estimate of it.
func describeBalance(_ *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	if p.units.Balance == nil {
		return nil
	}
	var table frame.Builder
	var names []string
	for _, name := range p.options.BalanceOn {
		c := p.Find(name)
		names = append(names, c.Name)
		add := func(term string, value func(i int) float64) {
			var known, estimated float64
			for i := range p.Len() {
				known += value(i) * p.measure(i)
			}
			if p.partial() {
				known = p.totals[term]
			}
			for _, site := range sites {
				if site.Use == design.Base {
					estimated += value(site.Unit) / site.IP
				}
			}
			gap := math.NaN()
			if known != 0 {
				gap = 100 * (estimated/known - 1)
			}
			table.Row(frame.Text("covariate", term), frame.Number("frame_total", known), frame.Number("sample_total", estimated), frame.Number("percent_off", gap))
		}
		if c.IsNumeric() {
			add(c.Name, func(i int) float64 { return c.Values[i] })
			continue
		}
		for code, level := range c.Levels {
			add(c.Name+" = "+level, func(i int) float64 {
				if int(c.Codes[i]) == code {
					return 1
				}
				return 0
			})
		}
	}
	describeMethod(result, "balanced-totals", say.F("The sample was balanced on %s.",
		say.QuotedList(say.Each(say.Column, names))))
	result.Tables = append(result.Tables, table.Frame("totals"))
	return []*frame.Column{frame.TextColumn(sitefile.BalancedOn, slices.Repeat([]string{job.JoinList(names)}, len(sites)))}
}
