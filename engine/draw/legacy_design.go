package draw

import (
	"cmp"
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

// The values of --legacy-design that later steps need not tell apart. The others are in package sitefile.
const (
	fromWeights = "weights"
	atRandom    = "random"
)

// readLegacyDesign settles how the legacy sites were chosen, and reads their weights if that needs them.
func (p *Population) readLegacyDesign(ctx *job.Context) error {
	l := &p.legacy
	if l.file != nil && p.options.LegacyDesign != sitefile.ByHand {
		if err := sitefile.RefuseChosen(l.file); err != nil {
			return problem.From(err).For("legacy-design", sitefile.ByHand).Fix("Take them as chosen by hand.")
		}
	}
	if l.by = p.options.LegacyDesign; l.sites == nil || l.by != "" && l.by != fromWeights {
		return nil
	}
	var c *frame.Column
	if l.file != nil && !slices.Contains(l.fileRows, -1) {
		c = cmp.Or(l.file.Find(sitefile.DesignWeight), sitefile.WeightColumn(l.file))
	}
	switch {
	case c == nil && p.options.LegacyGaps:
		l.by = sitefile.ByHand
		ctx.Say(say.Warning("legacy-taken-as-by-hand", "The legacy sites have no weights, so they were taken as "+
			"chosen by hand, and stand only for themselves.%> If they were a random sample of the whole frame, say "+
			"so%s.", say.Set("legacy-design", "random")))
		return nil
	case c == nil:
		l.by = sitefile.Unknown
		ctx.Say(say.Warning("legacy-design-unknown", "The legacy sites have no weights, so the inclusion "+
			"probabilities are approximate: they take those sites for an equal-probability sample of the whole "+
			"frame.%> Say how they were chosen%s%s.", say.Set("legacy-design", "random"),
			say.Set("legacy-design", "hand")))
		return nil
	}
	weights, err := l.file.Numbers(c.Name, "legacy")
	scale := p.legacyScale()
	for k := 0; err == nil && k < len(l.sites); k++ {
		l.sites[k].Weight = scale * weights[l.fileRows[k]]
		if !(l.sites[k].Weight > 0) || math.IsInf(l.sites[k].Weight, 0) {
			err = l.file.Fault(l.fileRows[k], c.Name, "the weight is missing, zero or negative").For("legacy-design").
				Fix("Give every legacy site its weight in the earlier survey, or say how they were chosen.")
		}
	}
	l.by, l.weights = fromWeights, c.Name
	if earlier, _ := sitefile.DesignOf(l.file); earlier.Balanced {
		l.by = sitefile.Balanced
	}
	if l.file.Find(sitefile.TargetError) != nil {
		ctx.Say(say.Warning("legacy-lacks-non-target", "%s lacks the earlier survey's non-target sites, so the "+
			"legacy sites weigh a little too much.%> Keep those sites among the legacy ones; they need no second visit.",
			say.File(l.file.Name)))
	}
	return err
}

// weightAccount is what explains the legacy weights in some strata.
type weightAccount struct {
	how    say.Phrase
	strata []string
}

// weighLegacy tells the strata how their legacy sites were chosen.
func (p *Prepared) weighLegacy(ctx *job.Context, strata []design.Stratum) (err error) {
	var accounts []weightAccount
	for h := range strata {
		s := &strata[h]
		if s.Legacy == nil {
			continue
		}
		s.FillGaps, s.LegacyWas = p.options.LegacyGaps, design.Random
		switch p.legacy.by {
		case sitefile.Same:
			s.LegacyWas = design.Alike
		case sitefile.ByHand:
			if s.LegacyWas = design.ByHand; s.MinDistance > 0 {
				ctx.Say(say.Warning("distance-ignores-hand-sites", "New sites keep the minimum distance from each "+
					"other, but not from sites chosen by hand: places near those would have no chance at all."))
			}
		case fromWeights, sitefile.Balanced:
			s.LegacySpread = p.legacy.by == sitefile.Balanced
			var how say.Phrase
			if how, err = p.explainWeights(ctx, s, h); err != nil {
				return err
			} else if how == nil {
				s.LegacyWas = design.Weighted
				how = say.F("follow no column of the frame, so the legacy sites and the new ones each estimate the " +
					"whole, and share it by their numbers")
			}
			at := slices.IndexFunc(accounts, func(a weightAccount) bool { return slices.Equal(a.how, how) })
			if at < 0 {
				at = len(accounts)
				accounts = append(accounts, weightAccount{how: how})
			}
			accounts[at].strata = append(accounts[at].strata, s.Name)
		}
	}
	for _, account := range accounts {
		var where say.Phrase
		switch names := account.strata; {
		case p.strata.column == "":
		case len(names) == 1:
			where = say.F(" in stratum %s", say.QuotedList(say.Each(say.Class, names)))
		case len(accounts) == 1:
			where = say.Words(" in each stratum")
		default:
			where = say.F(" in each of the strata %s", say.QuotedList(say.Each(say.Class, names)))
		}
		ctx.Say(say.Note("legacy-weights-explained", "The weights in column %q of %s%s %s.",
			say.Column(p.legacy.weights), say.File(p.legacy.file.Name), where, account.how))
	}
	return nil
}

// explainWeights finds the legacy sites' design, and says what their weights show. How is nil when nothing accounts
// for them.
func (p *Prepared) explainWeights(ctx *job.Context, s *design.Stratum, h int) (how say.Phrase, err error) {
	const combined = ", and each site's weight combines that design with this one"
	var totals func(design.EarlierDesign) (map[string]float64, error)
	if p.partial() {
		totals = func(found design.EarlierDesign) (map[string]float64, error) { return p.totalsOf(ctx, h, found) }
	}
	found, err := design.ExplainLegacy(s, p.Frame, p.measure, totals)
	s.LegacySize = found.Chances
	switch {
	case found.Equal:
		how = say.Words("are equal" + combined)
	case found.ByClass:
		how = say.F("differ by %q"+combined, say.Column(found.Column.Name))
	case found.Column != nil:
		how = say.F("show probabilities in proportion to %q"+combined, say.Column(found.Column.Name))
	}
	return how, err
}

// totalsOf is the size of each of the column's classes in a stratum, or else its total there.
func (p *Prepared) totalsOf(ctx *job.Context, stratum int, found design.EarlierDesign) (map[string]float64, error) {
	query := sampling.Query{Summed: found.Column.Name, Flag: "legacy"}
	if found.ByClass {
		query = sampling.Query{By: []string{found.Column.Name}, Flag: query.Flag}
	}
	parts, err := p.parts(ctx, query)
	if err != nil {
		return nil, err
	}
	totals := map[string]float64{}
	for h, part := range parts {
		if h == stratum && found.ByClass {
			totals[part.class(0)] += part.Size
		} else if h == stratum {
			totals[""] += part.Total()
		}
	}
	return totals, nil
}

// legacyScale turns the legacy sites' weights into numbers of cells, or square metres where those differ. Elsewhere
// only their ratios matter.
func (p *Population) legacyScale() float64 {
	stated, known := sitefile.UnitOf(p.legacy.file)
	if own := p.whole.Unit(); known && p.Finite() && stated.Converts(own.Size) {
		return stated.Factor / own.Factor
	}
	return 1
}

// warnOfBunching is the one check that legacy sites were spread as their design says.
func (p *Prepared) warnOfBunching(ctx *job.Context) {
	for h := range p.Strata {
		if p.LegacyBunches(h) {
			ctx.Say(say.Warning("legacy-sites-bunched", "The legacy sites leave wider gaps than a random sample of "+
				"the whole frame would, so weighting them as one biases the estimates.%> Take them as chosen by "+
				"hand%s, or make the part that they cover a stratum%s.", say.Set("legacy-design", "hand"),
				say.Setting("stratum")))
		}
	}
}

// readLegacyIDs takes the IDs that legacy sites are to keep.
func (p *Population) readLegacyIDs(*job.Context) error {
	l := &p.legacy
	if !p.options.LegacyIDs || l.file == nil {
		return nil
	}
	if l.ids = l.file.Find(sitefile.ID, "site_id", "id"); l.ids == nil {
		return problem.New("no column of site IDs was found").In(l.file.Name).For("legacy-ids").Fix("Name that column siteID, or give the sites new IDs.")
	}
	return nil
}

func (p *Prepared) legacySentence() string {
	const weighted = "The weights allow for how both the new sites and the kept (legacy) ones were drawn."
	text := map[string]string{
		fromWeights:       weighted,
		sitefile.Balanced: weighted,
		atRandom:          "Weights combine this design with that of the legacy sites, an equal-probability sample.",
		sitefile.Unknown:  "Weights combine this design with that of the legacy sites, which were assumed to be an equal-probability sample.",
		sitefile.ByHand:   "The legacy sites were chosen by hand, and stand only for themselves.",
		sitefile.Same:     "The legacy sites are weighted as if this design had drawn them.",
	}[p.legacy.by]
	if p.options.LegacyGaps {
		text += " New sites were drawn mostly in the gaps between them."
	}
	return text
}
