package draw

import (
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
)

// drawable is the size of what can be drawn in each stratum, and in each of its categories.
func (p *Prepared) drawable() (strata []float64, categories []map[string]float64) {
	strata, categories = p.extents(), make([]map[string]float64, len(p.members))
	if p.units.Size == nil {
		return strata, categories
	}
	category := p.category()
	for h := range strata {
		strata[h], categories[h] = 0, map[string]float64{}
		for _, i := range p.rowsOf(h) {
			if p.units.Size[i] == 0 {
				continue
			}
			if strata[h] += p.measure(i); category != nil {
				categories[h][category.Text(i)] += p.measure(i)
			}
		}
	}
	return strata, categories
}

// category is nil unless probabilities differ by category.
func (p *Prepared) category() *frame.Column {
	if p.options.Caty == "" || !p.Design.traits.Unequal {
		return nil
	}
	return p.Find(p.options.Caty)
}

// fieldwork is what the sites file tells later steps of a draw: a rehearsal adjusts it as it is, and
// draw writes it down. No site is evaluated yet, and sizes are in the plane's own units.
func (p *Prepared) fieldwork(d drawn) adjust.Survey {
	s := adjust.Survey{Sites: make([]adjust.Site, len(d.sites)), Finite: p.whole.Unit().Counts(), BySize: p.BySize(),
		Clusters: d.clusters}
	for h, size := range p.sizes {
		s.Strata = append(s.Strata, adjust.Frame{Name: p.stratumName(h), Size: size})
	}
	category := p.category()
	for k, site := range d.sites {
		h, byHand := site.Stratum, p.isByHand(site)
		s.Sites[k] = adjust.Site{Use: site.Use, Weight: 1 / site.IP, Step: d.steps[k], ByHand: byHand, Stratum: h,
			Scattered: site.Use == design.Legacy && sitefile.IsScattered(p.legacy.by)}
		if category != nil {
			s.Sites[k].Category = category.Text(site.Unit)
			s.Sites[k].CategorySize = p.categorySizes[h][s.Sites[k].Category]
		}
		if !site.Use.IsReplacement() && !byHand {
			s.Strata[h].Planned++
		}
	}
	return s
}

// carriedColumns write down the survey. A column that would say nothing is left out.
func (s *sample) carriedColumns() []*frame.Column {
	survey, n := s.fieldwork(s.drawn), len(s.sites)
	column := func(name string, value func(adjust.Site) float64) *frame.Column {
		values := make([]float64, n)
		for k, site := range survey.Sites {
			values[k] = value(site)
		}
		return frame.NumberColumn(name, values)
	}
	size := func(site adjust.Site) float64 { return survey.Strata[site.Stratum].Size / s.unit.size }
	var columns []*frame.Column
	if s.unit.Counts() {
		columns = append(columns, column(sitefile.Units, size))
	}
	columns = append(columns, frame.TextColumn(sitefile.Design, slices.Repeat([]string{s.Design.Name}, n)),
		frame.NumberColumn(sitefile.FrameSize, slices.Repeat([]float64{s.size() / s.unit.size}, n)), column(sitefile.StratumSize, size),
		column(sitefile.Planned, func(site adjust.Site) float64 { return float64(survey.Strata[site.Stratum].Planned) }))
	columns = append(columns, sitefile.UnitColumns(s.unit.Size, n)...)
	if s.category() != nil {
		columns = append(columns, column(sitefile.CategorySize, func(site adjust.Site) float64 { return site.CategorySize / s.unit.size }))
	}
	if survey.BySize {
		columns = append(columns, frame.TextColumn(sitefile.SizeColumn, slices.Repeat([]string{s.Find(s.options.Aux).Name}, n)))
	}
	if s.PassesOver() {
		columns = append(columns, column(sitefile.ChanceError, func(site adjust.Site) float64 {
			if site.ByHand {
				return 0
			}
			return s.simulated.Error * s.unit.size / site.Weight
		}))
	}
	if s.needsSteps(survey) {
		columns = append(columns, column(sitefile.Step, func(site adjust.Site) float64 { return site.Step * s.unit.size }))
	}
	if s.legacy.sites != nil && s.Design.traits.Constrained {
		by := make([]string, n)
		for k, site := range s.sites {
			if site.Use == design.Legacy {
				by[k] = s.legacy.by
			}
		}
		columns = append(columns, frame.TextColumn(sitefile.LegacyBy, by))
	}
	return append(columns, s.clusterColumns()...)
}

// needsSteps is whether replacements change some sites' probabilities by a greater share than others'.
func (s *sample) needsSteps(survey adjust.Survey) bool {
	shares := slices.Repeat([]float64{math.NaN()}, len(survey.Strata))
	return slices.ContainsFunc(survey.Sites, func(site adjust.Site) bool {
		share, first := site.Step*site.Weight, &shares[site.Stratum]
		if math.IsNaN(*first) && !site.ByHand {
			*first = share
		}
		return !site.ByHand && math.Abs(share-*first) > 1e-9*share
	})
}
