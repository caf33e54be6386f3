package draw

import (
	"fmt"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

func (s *sample) describe(ctx *job.Context, result *job.Result) {
	tallies, all := s.tallies()
	lead := fmt.Sprintf("%s drawn by %s from %s", words.Count(all.sampled(), "site was", "sites were"), s.Design.phrase, s.unit.amount(s.size()/s.unit.size))
	if s.strata.column != "" {
		lead += " in " + words.Count(len(s.Strata), "stratum", "strata")
	}
	result.Summary = []string{lead + ".", s.weightSentence(ctx)}
	if extras := extrasSentence(all); extras != "" {
		result.Summary = append(result.Summary, extras)
	}
	if s.partial() {
		ctx.Note("%s", s.twoPhases())
	}
	if s.legacy.by == sitefile.ByHand && s.legacy.sites != nil {
		result.Summary[1] += " Those chosen by hand stand only for themselves."
	}
	if sim := s.simulated; sim.Runs > 0 && !s.PassesOver() {
		ctx.Note("In %s simulated samples, too few sites were passed over to change the inclusion probabilities.", words.Int(sim.Runs))
	} else if sim.Runs > 0 {
		result.Summary = append(result.Summary, fmt.Sprintf("Passing over some sites changes the inclusion probabilities, to between %s and %s times "+
			"what they would have been. The weights allow for that, from %s simulated samples.", words.Digits(sim.Least, 2), words.Digits(sim.Most, 2), words.Int(sim.Runs)))
	}
	result.Methods = slices.Concat([]string{fmt.Sprintf("%s of %s (seed %d).", lead, s.Name, s.request.Seed)}, s.optionSentences(), result.Summary[2:])
	if s.Design.citation != "" {
		result.Citations = []string{s.Design.citation}
	}
	for h, t := range tallies {
		if s.Strata[h].N > 0 && t.sampled() == 0 {
			ctx.Warn("No site fell in stratum %q this time, so estimates will not cover it. Give it more sites, or choose a design with a fixed size (--n or --design).", s.stratumName(h))
		}
	}
}

func (s *sample) weightSentence(ctx *job.Context) string {
	var weights []float64
	sure, squares := 0, 0.0
	for _, site := range s.sites {
		if w := 1 / site.IP / s.unit.size; !site.Use.IsReplacement() && !s.isByHand(site) {
			weights, squares = append(weights, w), squares+w*w
			if s.Finite() && site.IP == 1 {
				sure++
			}
		}
	}
	if sure > 0 && s.units.Size != nil {
		ctx.Note("%s certain to be drawn. Their probability was capped at 1 and the excess shared among the others.", words.Count(sure, "unit was", "units were"))
	}
	// Kish's effective size: unequal weights that the user did not ask for only cost precision.
	tallies, _ := s.tallies()
	evenSquares := 0.0
	for _, t := range tallies {
		evenSquares += t.weight * t.weight / float64(max(1, t.sampled()))
	}
	if worth, even := slice.Sum(weights)*slice.Sum(weights)/squares, slice.Sum(weights)*slice.Sum(weights)/evenSquares; s.Design.Cells && worth < 0.75*even {
		ctx.Warn("The weights are so unequal that these sites are worth only about %s equally weighted ones in a design-based estimate. %s",
			words.Digits(worth, 2), s.evenerWeights())
	}
	low, high := s.unit.amount(slices.Min(weights)).String(), s.unit.amount(slices.Max(weights)).String()
	if low == high {
		return "Each stands for " + low + "."
	}
	return "A site stands for between " + low + " and " + high + "."
}

func (s *sample) evenerWeights() string {
	switch {
	case s.Design.Name == "systematic":
		return "GRTS gives every unit the same chance (--design=grts)."
	case s.options.Density == "normal" && s.options.Cells != "auto" && s.options.Cells != "shifted-grid":
		return "A grid with a random shift evens them out (--cells=shifted-grid)."
	}
	if s.Finite() && s.options.PointChance != "equal" {
		return "An equal chance for each unit evens them out (--point-chance=equal)."
	}
	return "Compact strata with a uniform density make them equal (--cells=compact)."
}

func extrasSentence(all tally) string {
	var parts []string
	if n := all.count[design.Over]; n > 0 {
		parts = append(parts, words.Count(n, "replacement site")+" to use in order")
	}
	if n := all.count[design.Near]; n > 0 {
		parts = append(parts, words.Count(n, "nearest-neighbour replacement"))
	}
	switch legacy := words.Count(all.count[design.Legacy], "legacy site"); {
	case all.count[design.Legacy] > 0 && parts != nil:
		return "The sample includes " + legacy + ", and comes with " + words.List(parts) + "."
	case all.count[design.Legacy] > 0:
		return "The sample includes " + legacy + "."
	case parts != nil:
		return "The sample comes with " + words.List(parts) + "."
	}
	return ""
}

func (s *sample) optionSentences() []string {
	o := s.options
	var sentences []string
	for _, option := range []struct {
		used     bool
		sentence string
	}{
		{s.Outlines != nil && o.Units == "list", "Each feature of the frame was one unit."},
		{s.Outlines != nil && o.Units != "list", "The units were " + o.Units + " cut from the frame."},
		{s.raster != nil, "The units were the raster's cells that have a value, and each site is a cell's centre."},
		{s.partial(), s.twoPhases()},
		{s.strata.column != "", "Strata were the values of " + strconv.Quote(s.strata.column) + ", sampled " + s.allocation + "."},
		{s.units.Size != nil && o.Aux != "", "Inclusion probabilities were proportional to " + strconv.Quote(o.Aux) + "."},
		{s.units.Size != nil && o.Caty != "", "Inclusion probabilities differed by the categories of " + strconv.Quote(o.Caty) + "."},
		{s.units.Covariates != nil, "Sites were also spread over " + words.Quoted(o.SpreadOver) + "."},
		{o.MinDistance != nil, "New sites kept a minimum distance of " + words.List(o.MinDistance) + " (" + s.data.LengthUnit() + ")."},
		{s.legacy.sites != nil && s.Design.traits.Constrained, s.legacySentence()},
	} {
		if option.used {
			sentences = append(sentences, option.sentence)
		}
	}
	return sentences
}
