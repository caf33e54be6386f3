package draw

import (
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// Design is one way of choosing sites.
type Design struct {
	Name, Label string
	// When says in one line when to choose it.
	When string
	// Balanced is whether it spreads sites over the frame, as the local variance assumes.
	Balanced bool
	// Cells is whether each site stands for a cell of its own, as the variogram variances assume.
	Cells bool

	// unequal is whether it takes unequal probabilities, and constrained whether it takes legacy
	// sites and a minimum distance.
	unequal, constrained bool
	// whole is whether it draws only from a list of units, and readsAux whether it has a use of its
	// own for the column of sizes.
	whole, readsAux bool
	// phrase names it within a sentence, and citation is its source.
	phrase, citation string
	// method is called for each stratum that gets sites. It may change the stratum's N.
	method func(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error)
	// extend may add sentences and tables to the result, and returns further columns for the sites.
	// It may be nil.
	extend func(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column
}

// Designs lists every design.
func Designs() []Design { return slices.Concat(spatialDesigns(), areaDesigns()) }

// DesignChoices is Designs for a request's Choices method.
func DesignChoices() []job.Choice {
	var choices []job.Choice
	for _, d := range Designs() {
		choices = append(choices, job.Choice{Value: d.Name, Label: d.Label, Hint: d.When})
	}
	return choices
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
		Name: "grts", Label: "GRTS", Balanced: true, unequal: true, constrained: true, method: plain(design.GRTS),
		When:     "The usual choice: well spread, and it stays so when sites are replaced in order.",
		phrase:   "generalised random tessellation stratified (GRTS) sampling",
		citation: "Stevens, D. L. and Olsen, A. R. (2004). Spatially balanced sampling of natural resources. Journal of the American Statistical Association 99, 262–278.",
	}, {
		Name: "srs", Label: "Simple random", unequal: true, constrained: true, method: plain(design.SRS),
		When:   "When nearby places are no more alike than distant ones, or a rule demands it.",
		phrase: "simple random sampling",
	}}
}
