package draw

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/engine/sitefile"
)

// RedrawsLegacy reports whether a rehearsal draws the legacy sites afresh too. It does where they are
// known to be a probability sample, since the weights are true over both draws together.
func (p *Population) RedrawsLegacy() bool {
	return p.legacy.sites != nil && slices.Contains([]string{fromWeights, sitefile.Balanced, atRandom}, p.legacy.by)
}

// Rehearse draws a sample as the first year's fieldwork would find it.
func (p *Prepared) Rehearse(r *rand.Rand, revisits Revisits) (sites []design.Site, survey adjust.Survey, err error) {
	plan := p.Plan
	if p.RedrawsLegacy() {
		if plan, err = plan.WithOtherLegacy(r); err != nil {
			return nil, survey, err
		}
	}
	d, err := p.drawBy(plan, r)
	if err != nil {
		return nil, survey, err
	}
	sites = d.sites
	survey = p.fieldwork(d)
	panels, err := revisits.assign(p, sites, r)
	for k := 0; panels != nil && k < len(sites); k++ {
		survey.Sites[k].Resting = panels.of[k] >= 0 && !panels.panels[panels.of[k]].Visited[0]
	}
	return sites, survey, err
}

// allowFor gives a stratum the replacements that its losses need in all but one survey in a thousand, as
// far as it has units. Their number is negative binomial.
func (p *Prepared) allowFor(loss float64, s *design.Stratum) {
	if loss == 0 || p.Design.traits.Areas {
		return
	}
	units := p.units
	if s.Rows != nil {
		units = units.Take(s.Rows)
	}
	s.Over = max(0, min(replacementsFor(s.N, loss), units.Capacity()-s.N))
}

func replacementsFor(n int, loss float64) int {
	lost := float64(n) * loss
	return int(math.Ceil((lost + 3*math.Sqrt(lost)) / (1 - loss)))
}

// BySize reports whether probabilities are in proportion to a column.
func (p *Prepared) BySize() bool {
	return (p.units.Size != nil || p.stages != nil) && p.options.Aux != ""
}

// PassesOver reports whether refusing sites changed the probabilities.
func (p *Prepared) PassesOver() bool { return p.simulated.Most-p.simulated.Least >= 0.005 }

// Sizes is the count, length or area of what can be drawn in each stratum.
func (p *Prepared) Sizes() []float64 { return p.sizes }

func (p *Prepared) isByHand(site design.Site) bool {
	return site.Use == design.Legacy && p.legacy.by == sitefile.ByHand
}
