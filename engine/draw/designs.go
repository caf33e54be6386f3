package draw

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// Design is one way of choosing sites. Its label and traits come from design.Designs.
type Design struct {
	Name, Label string
	// When says in one line when to choose it.
	When string
	// Balanced is whether it spreads sites over the frame, as the local variance assumes.
	Balanced bool
	// Cells is whether each site stands for a cell of its own, as the variogram variances assume.
	Cells bool

	traits design.Traits
	// phrase names it within a sentence, and citation is its source.
	phrase, citation string
	// method is called for each stratum that gets sites. It may change the stratum's N.
	method func(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error)
	// extend may add sentences and tables to the result, and returns further columns for the sites.
	// It may be nil.
	extend func(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column
}

// Designs lists every design.
func Designs() []Design {
	all := slices.Concat(spatialDesigns(), areaDesigns())
	for k := range all {
		d := &all[k]
		d.traits, _ = design.Named(d.Name)
		d.Label, d.Balanced, d.Cells = d.traits.Label, d.traits.Balanced, d.traits.Cells
	}
	return all
}

// DesignChoices is Designs for a request's Choices method.
func DesignChoices() []job.Choice {
	var choices []job.Choice
	for _, d := range Designs() {
		choices = append(choices, job.Choice{Value: d.Name, Label: d.Label, Hint: d.When})
	}
	return choices
}

// Label is a design's name in a list or a chart.
func Label(name string) string {
	d, _ := lookup(name) // A design that this release lacks keeps its name.
	return cmp.Or(d.Label, name)
}

// InSentence reads "GRTS sampling" or "simple random sampling".
func InSentence(name string) string {
	label := Label(name)
	// A label that starts with an abbreviation keeps its capitals.
	if len(label) > 1 && label[1:2] == strings.ToLower(label[1:2]) {
		label = strings.ToLower(label[:1]) + label[1:]
	}
	return label + " sampling"
}

func lookup(name string) (Design, error) {
	var names []string
	for _, d := range Designs() {
		if d.Name == name {
			return d, nil
		}
		names = append(names, d.Name)
	}
	return Design{}, problem.New("there is no design %q", name).For("design").Fix("Choose one of " + words.Quoted(names) + ".")
}

// plain is the method of a design that has no settings.
func plain(m design.Method) func(*job.Context, *Prepared, *design.Stratum) (design.Method, error) {
	return func(*job.Context, *Prepared, *design.Stratum) (design.Method, error) { return m, nil }
}

func spatialDesigns() []Design {
	return []Design{{
		Name: "grts", method: plain(design.GRTS),
		When:     "The usual choice: well spread, and it stays so when sites are replaced in order.",
		phrase:   "generalised random tessellation stratified (GRTS) sampling",
		citation: "Stevens, D. L. and Olsen, A. R. (2004). Spatially balanced sampling of natural resources. Journal of the American Statistical Association 99, 262–278.",
	}, {
		Name: "srs", method: plain(design.SRS),
		When:   "When nearby places are no more alike than distant ones, or a rule demands it.",
		phrase: "simple random sampling",
	}, {
		Name: "lpm2", method: spreading(design.LPM2),
		When:   "More even than GRTS when few sites will be replaced, and it can spread over covariates too.",
		phrase: "the local pivotal method (LPM2)", citation: pivotalSource,
	}, {
		Name: "lpm1", method: spreading(design.LPM1),
		When:   "A little more even than LPM2, and a few times slower.",
		phrase: "the local pivotal method (LPM1)", citation: pivotalSource,
	}, {
		Name: "scps", method: correlatedPoisson,
		When:     "Often the most even of all, on frames of up to some thousands of units.",
		phrase:   "spatially correlated Poisson sampling",
		citation: "Grafström, A. (2012). Spatially correlated Poisson sampling. Journal of Statistical Planning and Inference 142, 139–147.",
	}, {
		Name: "cube", method: cube, extend: describeBalance,
		When:     "When columns known everywhere go with what you will measure: well spread, and it reproduces their totals.",
		phrase:   "the local cube method",
		citation: "Grafström, A. and Tillé, Y. (2013). Doubly balanced spatial sampling with spreading and restitution of auxiliary totals. Environmetrics 24, 120–131.",
	}, {
		Name: "bas", method: acceptance,
		When:     "For areas where sites will be added over time: every first so many are well spread.",
		phrase:   "balanced acceptance sampling",
		citation: "Robertson, B. L., Brown, J. A., McDonald, T. and Jaksons, P. (2013). BAS: balanced acceptance sampling of natural resources. Biometrics 69, 776–784.",
	}, {
		Name: "one-per-stratum", method: onePerStratum, extend: describeCells,
		When:     "One site in each of many small strata: even, easy to explain, and suited to regression.",
		phrase:   "one-per-stratum sampling",
		citation: onePerStratumSource,
	}, {
		Name: "systematic", method: systematic, extend: describeLattice,
		When:   "For mapping. The number of sites varies a little, and a pattern that repeats with the grid can mislead.",
		phrase: "systematic sampling with a random start",
	}}
}

const onePerStratumSource = "Wang, Z. and Zhu, Z. Resampling method for generalized one-per-stratum sampling designs. Statistica Sinica, doi:10.5705/ss.202024.0001."

const pivotalSource = "Grafström, A., Lundström, N. L. P. and Schelin, L. (2012). Spatially balanced sampling through the pivotal method. Biometrics 68, 514–520."

// spreading is the method of a design that can spread over covariates.
func spreading(m design.Method) func(*job.Context, *Prepared, *design.Stratum) (design.Method, error) {
	return func(_ *job.Context, p *Prepared, _ *design.Stratum) (design.Method, error) {
		if p.units.Covariates == nil {
			for _, name := range p.options.SpreadOver {
				p.units.Covariates = append(p.units.Covariates, covariates(p.Find(name))...)
			}
		}
		return m, nil
	}
}

// mostCategories is more than a sample can be spread over; the method then refuses it in its own words.
const mostCategories = 60

// covariates is a column of numbers as it is, or an indicator for each category (one serves for two).
func covariates(c *frame.Column) [][]float64 {
	if c.IsNumeric() {
		return [][]float64{c.Values}
	}
	groups := c.Categories().Groups()
	if len(groups) == 2 {
		groups = groups[1:]
	}
	var indicators [][]float64
	for _, rows := range groups[:min(len(groups), mostCategories)] {
		indicator := make([]float64, c.Len())
		for _, i := range rows {
			indicator[i] = 1
		}
		indicators = append(indicators, indicator)
	}
	return indicators
}

func correlatedPoisson(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if p.Finite() && design.Thinned(cmp.Or(len(s.Rows), p.Len()), s.N) {
		ctx.Say(say.Note("narrowed-by-pivots", "The frame is large, so local pivots first narrowed it to a few dozen "+
			"candidates for each site. The probabilities stay exact."))
	}
	return spreading(design.SCPS)(ctx, p, s)
}

func acceptance(_ *job.Context, p *Prepared, _ *design.Stratum) (design.Method, error) {
	if p.overlap > slightOverlap {
		return nil, problem.New("balanced acceptance sampling needs polygons that do not overlap").For("design").Fix("Dissolve the polygons, or choose GRTS.")
	}
	return design.BAS, nil
}

func (o *Options) systematic() design.Systematic {
	return design.Systematic{Triangular: o.Lattice == "triangular"}
}

func systematic(_ *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if p.candidates.AreCells() {
		tiles := p.candidates.Tiles(p.unitsOf(s))
		return p.options.systematic().OverTiles(tiles, s.Extent, math.Sqrt(p.whole.Unit().InPlane)), nil
	}
	return p.options.systematic().Prepare, nil
}
