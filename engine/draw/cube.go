package draw

import (
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// sitesPerTerm is how many sites a stratum needs for each term, for the rounding at the end to matter little.
const sitesPerTerm = 5

func cube(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if p.units.Balance == nil {
		for _, name := range p.options.BalanceOn {
			p.units.Balance = append(p.units.Balance, sitefile.BalanceTerms(p.Find(name))...)
		}
	}
	if terms := len(p.units.Balance); terms == 0 {
		ctx.Say(say.Warning("nothing-to-balance-on",
			"There is nothing to balance on, so the cube method only spreads the sites.%> Choose some columns%s.",
			say.Setting("balance-on")))
	} else if s.N < sitesPerTerm*terms {
		ctx.Say(say.Warning("too-many-balancing-terms",
			"A stratum of %s cannot be balanced closely on %s.%> Choose fewer%s, or draw more sites%s.",
			say.Count(s.N, "site"), say.Count(terms, "covariate or category", "covariates and categories"),
			say.Setting("balance-on"), say.Setting("n")))
	}
	return spreading(design.Cube)(ctx, p, s)
}

// Balance is the columns, a value for each unit, whose totals the design reproduces.
func (p *Prepared) Balance() [][]float64 { return p.units.Balance }

// BalanceTotals has the total of each column of Balance over what can be drawn.
func (p *Prepared) BalanceTotals() []float64 {
	totals := make([]float64, len(p.units.Balance))
	for h := range p.Strata {
		for _, i := range p.drawableRows(h) {
			for j, column := range p.units.Balance {
				totals[j] += column[i] * p.measure(i)
			}
		}
	}
	return totals
}

func (p *Prepared) drawableRows(h int) []int {
	return slices.DeleteFunc(slices.Clone(p.rowsOf(h)), func(i int) bool {
		return p.Strata[h].N == 0 || p.units.Size != nil && p.units.Size[i] == 0
	})
}

// termAt is the term that row i of a column adds to, and how much for each unit of measure.
func termAt(c *frame.Column, i int) (term string, value float64) {
	if c.IsNumeric() {
		return c.Name, c.Values[i]
	}
	return sitefile.ClassTerm(c.Name, c.Text(i)), 1
}

// addTotals adds a column's terms to each stratum's totals over what can be drawn.
func (p *Prepared) addTotals(ctx *job.Context, c *frame.Column, totals []map[string]float64) error {
	query := sampling.Query{By: []string{c.Name}, Flag: "balance-on"}
	if c.IsNumeric() {
		query = sampling.Query{Summed: c.Name, Flag: query.Flag}
	}
	parts, err := p.drawableParts(ctx, query)
	if err != nil {
		return err
	}
	for h, part := range parts {
		if c.IsNumeric() {
			totals[h][c.Name] += part.Total()
		} else {
			totals[h][sitefile.ClassTerm(c.Name, part.class(0))] += part.Size
		}
	}
	return nil
}

// poorBalance is the miss that gets a warning: a share of a column's total, or for a class of the frame's size.
const poorBalance = 0.05

// describeBalance sets each total beside the sample's estimate of it, and gives the sites the totals to carry.
func describeBalance(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	if p.units.Balance == nil {
		return nil
	}
	totals := make([]map[string]float64, len(p.Strata))
	for h := range totals {
		totals[h] = map[string]float64{}
	}
	var table frame.Builder
	var names []string
	for _, name := range p.options.BalanceOn {
		c := p.Find(name)
		if slices.Contains(names, c.Name) {
			continue
		}
		names = append(names, c.Name)
		if err := p.addTotals(ctx, c, totals); err != nil {
			panic(problem.From(err)) // The run ends with it. The same cells were read for the draw.
		}
		if miss := p.compareTotals(&table, c, totals, sites); miss > poorBalance {
			ctx.Say(say.Warning("balance-poor",
				"The sample misses the frame's totals of %q by %s. Estimates will be calibrated to make up for that.%> "+
					"Where a few units hold much of a total, it is better to draw in proportion to that column%s, "+
					"or to draw more sites%s.",
				say.Column(c.Name), say.Percent(miss), say.Setting("aux"), say.Setting("n")))
		}
	}
	describeMethod(result, "balanced-totals", say.F("The sample was balanced on %s.",
		say.QuotedList(say.Each(say.Column, names))))
	result.Tables = append(result.Tables, table.Frame("totals"))
	means := make([]string, len(sites))
	for k, site := range sites {
		means[k] = sitefile.WriteMeans(totals[site.Stratum], p.sizes[site.Stratum])
	}
	listed := slices.Repeat([]string{job.JoinList(names)}, len(sites))
	return []*frame.Column{frame.TextColumn(sitefile.BalancedOn, listed), frame.TextColumn(sitefile.BalanceMeans, means)}
}

// compareTotals adds a row for each term of a column, and returns the largest miss as poorBalance measures it.
func (p *Prepared) compareTotals(table *frame.Builder, c *frame.Column, totals []map[string]float64,
	sites []design.Site) (miss float64) {
	estimated := map[string]float64{}
	magnitude := 0.0
	for _, site := range sites {
		if term, value := termAt(c, site.Unit); site.Use == design.Base {
			estimated[term] += value / site.IP
			magnitude += math.Abs(value) / site.IP
		}
	}
	terms := []string{c.Name}
	if !c.IsNumeric() {
		terms = nil
		for _, level := range c.Levels {
			terms = append(terms, sitefile.ClassTerm(c.Name, level))
		}
	}
	for _, term := range terms {
		known := 0.0
		for _, stratum := range totals {
			known += stratum[term]
		}
		gap := math.NaN()
		if known != 0 {
			gap = 100 * (estimated[term]/known - 1)
		}
		table.Row(frame.Text("covariate", term), frame.Number("frame_total", known),
			frame.Number("sample_total", estimated[term]), frame.Number("percent_off", gap))
		// A total near 0, of values of both signs, is no scale to judge by.
		scale := magnitude
		if c.IsNumeric() && slices.Min(c.Values) >= 0 {
			scale = known
		}
		if scale > 0 {
			miss = max(miss, math.Abs(estimated[term]-known)/scale)
		}
	}
	return miss
}
