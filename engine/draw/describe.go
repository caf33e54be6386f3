package draw

import (
	"fmt"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
)

func (s *sample) describe(ctx *job.Context, result *job.Result) {
	tallies, all := s.tallies()
	lead := s.lead(all.sampled(), say.F("by %s", say.Words(s.Design.phrase)))
	// The headline is for a manager, and the methods name the design.
	headline := lead
	if s.Design.Name == "grts" {
		headline = s.lead(all.sampled(), say.F("at random and well spread"))
	}
	weights := s.weightSentence(ctx)
	if s.legacy.by == sitefile.ByHand && s.legacy.sites != nil {
		weights = say.F("%s Those chosen by hand stand only for themselves.", weights)
	}
	result.Findings = []say.Finding{
		say.Finding{Kind: sampleKind, Estimate: new(float64(all.sampled())), Unit: "sites"}.Said("%s.", headline),
		{Kind: weightsKind, Text: weights},
	}
	result.Methods = append([]string{fmt.Sprintf("%s of %s (seed %d).", lead, s.Name, s.request.Seed)},
		s.optionSentences()...)
	if s.listed {
		result.Methods[0] = fmt.Sprintf("%s. The frame was %s (seed %d).", lead, s.Name, s.request.Seed)
	}
	if s.stages != nil {
		s.describeStages(ctx, result)
	} else if extras := extrasSentence(all, s.noun()); extras != nil {
		if s.known != nil && all.count[design.Legacy] > 0 {
			extras = say.F("%s A fresh draw can fall on a place of an earlier survey, which then keeps its ID.", extras)
		}
		describeMethod(result, extrasKind, extras)
	}
	if s.partial() {
		ctx.Say(say.Note("drawn-in-two-phases", "%s", s.twoPhases()))
	}
	if sim := s.simulated; sim.Runs > 0 && !s.PassesOver() {
		ctx.Say(say.Note("few-passed-over",
			"In %s simulated samples, too few sites were passed over to change the inclusion probabilities.",
			say.Int(sim.Runs)))
	} else if sim.Runs > 0 {
		describeMethod(result, probabilityKind, say.F("Passing over some sites changes the inclusion probabilities, "+
			"to between %s and %s times what they would have been. The weights allow for that, from %s simulated "+
			"samples.", say.Digits(sim.Least, 2), say.Digits(sim.Most, 2), say.Int(sim.Runs)))
	}
	if s.Design.citation != "" {
		result.Citations = []string{s.Design.citation}
	}
	for h, t := range tallies {
		if s.Strata[h].N > 0 && t.sampled() == 0 {
			ctx.Say(say.Warning("no-site-fell-in-stratum", "No site fell in stratum %q this time, so estimates will "+
				"not cover it.%> Give it more sites, or choose a design with a fixed size%s%s.",
				say.Class(s.stratumName(h)), say.Setting("n"), say.Setting("design")))
		}
	}
}

// lead says how many sites were drawn, how, and from what.
func (s *sample) lead(sites int, how say.Phrase) say.Phrase {
	if s.options.PerCluster > 0 {
		return s.clusterLead(sites, how)
	}
	return say.F("%s drawn %s, from %s%s", say.Count(sites, "site was", "sites were"), how,
		s.amount(s.size()/s.unit.size), s.inStrata())
}

// inStrata is nil without strata.
func (s *sample) inStrata() say.Phrase {
	if s.strata.column == "" {
		return nil
	}
	return say.F(" in %s", say.Count(len(s.Strata), "group (stratum)", "groups (strata)"))
}

func (s *sample) amount(v float64) say.Phrase {
	switch {
	case s.unit.Size != unit.Things():
		return s.unit.amount(v, s.size()/s.unit.size)
	case v == 1:
		return say.Count(1, "possible site")
	}
	return say.F("%s possible sites", say.Number(v))
}

func (s *sample) weightSentence(ctx *job.Context) say.Phrase {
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
	if sure > 0 && s.units.Size != nil && s.stages == nil {
		ctx.Say(say.Note("certainty-units",
			"%s certain to be drawn. Their probability was capped at 1 and the excess shared among the others.",
			say.Count(sure, "unit was", "units were")))
	}
	// Kish's effective size: unequal weights that the user did not ask for only cost precision.
	tallies, _ := s.tallies()
	evenSquares := 0.0
	for _, t := range tallies {
		evenSquares += t.weight * t.weight / float64(max(1, t.sampled()))
	}
	if worth, even := slice.Sum(weights)*slice.Sum(weights)/squares,
		slice.Sum(weights)*slice.Sum(weights)/evenSquares; s.Design.Cells && worth < 0.75*even {
		ctx.Say(say.Warning("weights-very-unequal", "The weights are so unequal that these sites are worth only "+
			"about %s equally weighted ones in a design-based estimate. %s", say.Digits(worth, 2), s.evenerWeights()))
	}
	low := s.amount(slices.Min(weights))
	high := s.amount(slices.Max(weights))
	switch {
	case s.listed && slices.Equal(low, high):
		return say.F("In the estimates, each cluster that was drawn counts for %s like it.", say.Digits(weights[0], 3))
	case s.listed:
		return say.F("In the estimates, each drawn cluster stands for %s to %s clusters. One that was less likely "+
			"to be drawn stands for more.",
			say.Digits(slices.Min(weights), 3),
			say.Digits(slices.Max(weights), 3))
	case slices.Equal(low, high):
		return say.F("Each stands for %s.", low)
	}
	return say.F("A site stands for between %s and %s.", low, high)
}

func (s *sample) evenerWeights() say.Phrase {
	switch {
	case s.Design.traits.Lattice:
		return say.F("GRTS gives every unit the same chance%s.", say.Set("design", "grts"))
	case s.options.Density == "normal" && s.options.Cells != "auto" && s.options.Cells != "shifted-grid":
		return say.F("A grid with a random shift evens them out%s.", say.Set("cells", "shifted-grid"))
	case s.Finite() && s.options.PointChance != "equal":
		return say.F("An equal chance for each unit evens them out%s.", say.Set("point-chance", "equal"))
	}
	return say.F("Compact strata with a uniform density make them equal%s.", say.Set("cells", "compact"))
}

// extrasSentence is nil for a sample of base sites alone.
func extrasSentence(all tally, noun string) say.Phrase {
	var parts []say.Phrase
	if n := all.count[design.Over]; n > 0 {
		parts = append(parts, say.F("%s to use in order", say.Count(n, "replacement "+noun)))
	}
	if n := all.count[design.Near]; n > 0 {
		parts = append(parts, say.Count(n, "nearest-neighbour replacement"))
	}
	legacy := say.F("%s kept from before (legacy) and %s", say.Count(all.count[design.Legacy], "site"),
		say.F("%s drawn afresh", say.Int(all.sampled()-all.count[design.Legacy])))
	switch {
	case all.count[design.Legacy] > 0 && parts != nil:
		return say.F("The sample includes %s, and comes with %s.", legacy, say.List(parts))
	case all.count[design.Legacy] > 0:
		return say.F("The sample includes %s.", legacy)
	case parts != nil:
		return say.F("The sample comes with %s.", say.List(parts))
	}
	return nil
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
		{s.candidates.AreCells(), "The units were the raster's cells that have a value, and each site is a cell's centre."},
		{s.partial(), s.twoPhases().String()},
		{s.strata.column != "", "Strata were the values of " + strconv.Quote(s.strata.column) + ", sampled " +
			s.allocated.how.String() + "."},
		{s.units.Size != nil && o.Aux != "" && o.PerCluster == 0, "Inclusion probabilities were proportional to " +
			strconv.Quote(o.Aux) + "."},
		{s.units.Size != nil && o.Caty != "", "Inclusion probabilities differed by the categories of " +
			strconv.Quote(o.Caty) + "."},
		{s.units.Covariates != nil, "Sites were also spread over " + words.Quoted(o.SpreadOver) + "."},
		{o.MinDistance != nil, "New sites kept a minimum distance of " + words.List(o.MinDistance) + " (" +
			s.data.LengthUnit() + ")."},
		{s.legacy.sites != nil && s.Design.traits.Constrained, s.legacySentence()},
	} {
		if option.used {
			sentences = append(sentences, option.sentence)
		}
	}
	return sentences
}
