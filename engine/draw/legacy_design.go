package draw

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// The values of --legacy-design that later steps need not tell apart. The others are in package sitefile.
const (
	fromWeights = "weights"
	atRandom    = "random"
)

// readLegacyDesign settles how the legacy sites were chosen, and reads their weights if that needs them.
func (p *Population) readLegacyDesign(ctx *job.Context) error {
	l := &p.legacy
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
			"chosen by hand, and stand only for themselves. If they were a random sample of the whole frame, say "+
			"so%s.", say.Set("legacy-design", "random")))
		return nil
	case c == nil:
		l.by = sitefile.Unknown
		ctx.Say(say.Warning("legacy-design-unknown", "The legacy sites have no weights, so the inclusion "+
			"probabilities are approximate: they take those sites for an equal-probability sample of the whole "+
			"frame. Say how they were chosen%s%s.", say.Set("legacy-design", "random"),
			say.Set("legacy-design", "hand")))
		return nil
	}
	weights, err := l.file.Numbers(c.Name, "legacy")
	for k := 0; err == nil && k < len(l.sites); k++ {
		if l.sites[k].Weight = weights[l.fileRows[k]]; !(l.sites[k].Weight > 0) || math.IsInf(l.sites[k].Weight, 0) {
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
			"legacy sites weigh a little too much. Keep those sites among the legacy ones; they need no second visit.",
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
			if s.LegacySize, how, err = p.explainWeights(ctx, s); err != nil {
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
			where = say.F(" in stratum %s", quotedClasses(names))
		case len(accounts) == 1:
			where = say.Words(" in each stratum")
		default:
			where = say.F(" in each of the strata %s", quotedClasses(names))
		}
		ctx.Say(say.Note("legacy-weights-explained", "The weights in column %q of %s%s %s.",
			say.Column(p.legacy.weights), say.File(p.legacy.file.Name), where, account.how))
	}
	return nil
}

// explainWeights looks in the frame for what the legacy sites' probabilities were in proportion to, since
// the new sites need theirs under that design too. How is nil when nothing accounts for the weights.
func (p *Prepared) explainWeights(ctx *job.Context, s *design.Stratum) (sizes []float64, how say.Phrase, err error) {
	const combined = ", and each site's weight combines that design with this one"
	if !slices.ContainsFunc(s.Legacy, func(l design.LegacySite) bool { return !nearly(l.Weight, s.Legacy[0].Weight) }) {
		return nil, say.Words("are equal" + combined), nil
	}
	fewest, classes, numbers := len(s.Legacy)/2+1, "", ""
	for _, c := range p.Columns {
		if slices.ContainsFunc(p.unitsOf(s), c.IsMissing) {
			continue
		}
		if byGroup, groups := p.groupChances(s, c.Categories()); groups < fewest {
			sizes = byGroup
			fewest = groups
			how = say.F("differ by %q"+combined, say.Column(c.Name))
			classes = c.Name
			numbers = ""
		} else if bySize := p.sizeChances(s, c); bySize != nil && how == nil {
			sizes = bySize
			how = say.F("show probabilities in proportion to %q"+combined, say.Column(c.Name))
			numbers = c.Name
		}
	}
	if how != nil && p.partial() {
		err = p.scaleToRaster(ctx, s, sizes, classes, numbers)
	}
	return sizes, how, err
}

// scaleToRaster makes the chances add up to the legacy sites over all of a raster's cells, which its pool
// can only estimate. They follow either classes or numbers.
func (p *Prepared) scaleToRaster(ctx *job.Context, s *design.Stratum, chances []float64, classes, numbers string) error {
	parts, err := p.parts(ctx, classes, numbers, "legacy")
	c, counts, totals := p.Find(classes+numbers), map[string]float64{}, map[string]float64{}
	of := func(i int) (class string, value float64) {
		if classes != "" {
			return c.Text(i), 1
		}
		return "", c.Values[i]
	}
	for _, part := range parts {
		if part.stratum == s.Name && classes != "" {
			totals[part.class] += part.Measure()
		} else if part.stratum == s.Name {
			totals[""] += part.total()
		}
	}
	for _, l := range s.Legacy {
		if class, value := of(l.Unit); numbers != "" && chances[l.Unit] == 1 {
			totals[class] -= value
		} else {
			counts[class]++
		}
	}
	for _, i := range p.unitsOf(s) {
		class, value := of(i)
		chances[i] = value * counts[class] / totals[class]
	}
	return err
}

// nearly allows for weights that were rounded to four digits.
func nearly(a, b float64) bool { return math.Abs(a-b) <= 1e-3*max(a, b) }

// groupChances is each unit's probability given the number of legacy sites in its group, if the weights
// are equal within each. It also counts the groups that have any, which is MaxInt when they are not.
func (p *Prepared) groupChances(s *design.Stratum, c *frame.Column) (chances []float64, groups int) {
	weights, counts, extents := map[int32]float64{}, map[int32]float64{}, map[int32]float64{}
	for _, l := range s.Legacy {
		code := c.Codes[l.Unit]
		if weights[code] = cmp.Or(weights[code], l.Weight); !nearly(weights[code], l.Weight) {
			return nil, math.MaxInt
		}
		counts[code]++
	}
	rows := p.unitsOf(s)
	for _, i := range rows {
		extents[c.Codes[i]] += p.measure(i)
	}
	chances = make([]float64, p.Len())
	for _, i := range rows {
		chances[i] = counts[c.Codes[i]] / extents[c.Codes[i]]
	}
	return chances, len(counts)
}

// sizeChances is each unit's probability if the weights are in inverse proportion to a column, but for
// units that were certain, and otherwise nil.
func (p *Prepared) sizeChances(s *design.Stratum, c *frame.Column) []float64 {
	if !c.IsNumeric() || slices.Min(slice.Take(c.Values, p.unitsOf(s))) < 0 {
		return nil
	}
	heaviest := slices.MaxFunc(s.Legacy, func(a, b design.LegacySite) int { return cmp.Compare(a.Weight, b.Weight) })
	chance := func(i int) float64 {
		ip := c.Values[i] / c.Values[heaviest.Unit] / heaviest.Weight
		if p.Finite() {
			return min(1, ip)
		}
		return ip
	}
	if c.Values[heaviest.Unit] == 0 || slices.ContainsFunc(s.Legacy, func(l design.LegacySite) bool { return !nearly(l.Weight*chance(l.Unit), 1) }) {
		return nil
	}
	chances := make([]float64, p.Len())
	for _, i := range p.unitsOf(s) {
		chances[i] = chance(i)
	}
	return chances
}

// warnOfBunching is the one check that legacy sites were spread as their design says.
func (p *Prepared) warnOfBunching(ctx *job.Context) {
	for h := range p.Strata {
		if p.LegacyBunches(h) {
			ctx.Say(say.Warning("legacy-sites-bunched", "The legacy sites leave wider gaps than a random sample of "+
				"the whole frame would, so weighting them as one biases the estimates. Take them as chosen by "+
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
	const weighted = "Weights combine this design with that of the legacy sites, as their own weights show it."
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
