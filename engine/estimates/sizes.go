package estimates

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

func (o *SurveyOptions) sumsWeights() bool {
	return len(o.FPC) == 1 && strings.EqualFold(o.FPC[0], "weights")
}

func (o *SurveyOptions) givesFPC() bool {
	return len(o.FPC) > 1 || len(o.FPC) == 1 && !strings.EqualFold(o.FPC[0], "none")
}

// parseSize reads "north=120" or "120", whose name is "".
func parseSize(item, flag string) (name string, size float64, err error) {
	text := item
	if at := strings.LastIndex(item, "="); at >= 0 {
		name, text = strings.TrimSpace(item[:at]), strings.TrimSpace(item[at+1:])
	}
	size, err = strconv.ParseFloat(text, 64)
	if err != nil || !(size > 0) || math.IsInf(size, 0) {
		return "", 0, problem.New("%q is not a size", item).For(flag).
			Fix("Give a positive number without thousands separators, or one for each class as north=120,south=85.")
	}
	return name, size, nil
}

// Sizes reads one size for each of the classes, or a single number when there are no classes.
// Errors point at flag, and call a class by the noun.
func Sizes(items, classes []string, flag, noun string) ([]float64, error) {
	sizes := make([]float64, max(1, len(classes)))
	for _, item := range items {
		name, size, err := parseSize(item, flag)
		if err != nil {
			return nil, err
		}
		at := slices.Index(classes, name)
		switch {
		case name == "" && len(sizes) == 1:
			at = 0
		case name == "":
			return nil, problem.New("%q does not say which %s it is the size of", item, noun).For(flag).
				Fix("Give one size for each, as " + classes[0] + "=" + item + ".")
		case len(classes) == 0:
			return nil, problem.New("%q names a %s, but no such column is chosen", item, noun).For(flag).
				Fix("Choose the column, or give one number for the whole population.")
		case at < 0:
			return nil, problem.New("the %s %q is empty: no sampled site is in it", noun, name).For(flag).
				Fix("Check its spelling against " + words.Quoted(classes) + ", or merge it with one of them.")
		}
		if sizes[at] != 0 {
			return nil, problem.New("%q gives a size for the second time", item).For(flag).Fix("Give each size once, without thousands separators.")
		}
		sizes[at] = size
	}
	if at := slices.Index(sizes, 0); at >= 0 {
		return nil, problem.New("the %s %q has no size", noun, classes[at]).For(flag).Fix("Give one size for each of " + words.Quoted(classes) + ".")
	}
	return sizes, nil
}

func codeAt(codes []int32, i int) int32 {
	if codes == nil {
		return 0
	}
	return codes[i]
}

// sumBy adds up values within classes. Nil codes make one class.
func sumBy(values []float64, codes []int32, classes int) []float64 {
	sums := make([]float64, max(1, classes))
	for i, v := range values {
		sums[codeAt(codes, i)] += v
	}
	return sums
}

// scaleTo scales the weights so that those of each class add up to its size.
func scaleTo(weight []float64, codes []int32, sizes []float64) {
	sums := sumBy(weight, codes, len(sizes))
	for i := range weight {
		weight[i] *= sizes[codeAt(codes, i)] / sums[codeAt(codes, i)]
	}
}

// addDrawnPopulation reads the frame sizes that Quadrat adds to sites drawn from points. spsurvey's
// own estimators go without, as they do there unless asked.
func (f *SurveyFile) addDrawnPopulation(ctx *job.Context, s *estimate.Sample) {
	o, drawnIn := &f.options, f.Find(sitefile.Stratum)
	if f.Find(sitefile.Units) == nil || f.design == "" || s.Clusters != nil || o.followsSpsurvey() || f.repeatsSites() {
		return
	}
	strata := s.StratumNames
	if drawnIn != nil && (f.stratum != nil && f.stratum.Name != drawnIn.Name || len(drawnIn.Categories().Levels) != max(1, len(strata))) {
		return
	}
	sizes, err := f.perGroup(sitefile.Units, "fpc", "stratum", s.Stratum, len(strata))
	counts := sumBy(slices.Repeat([]float64{1}, f.Len()), s.Stratum, len(strata))
	for h := 0; err == nil && h < len(sizes); h++ {
		if counts[h] > sizes[h] {
			err = problem.New("it is below the number of sites")
		}
	}
	if err != nil {
		ctx.Say(say.Note("frame-units-unusable",
			"The column %q gives no finite-population correction, because %s.", say.Column(sitefile.Units),
			say.Text(problem.From(err).Cause)))
		return
	}
	s.Population = sizes
	ctx.Say(say.Note("finite-frame-corrected",
		"Variances are corrected for the finite frame of %s units that the sites were drawn from.",
		say.Number(sumBy(sizes, nil, 1)[0])))
}

func (f *SurveyFile) addPopulation(ctx *job.Context, s *estimate.Sample) (err error) {
	items := f.options.FPC
	if f.members.IsSubsample() {
		// The correction would take away the error within sites too.
		defer func() { s.Population = nil }()
		if !f.options.givesFPC() {
			return nil
		}
		ctx.Say(say.Note("members-not-corrected",
			"Not all the %s of a site were examined, so variances have no finite-population correction.",
			say.Text(f.members.Noun)))
	}
	switch {
	case len(items) == 0:
		f.addDrawnPopulation(ctx, s)
		return nil
	case !f.options.givesFPC():
		return nil
	case len(items) == 1 && f.Find(items[0]) != nil && !f.options.sumsWeights():
		s.Population, err = f.perGroup(items[0], "fpc", "stratum", s.Stratum, len(s.StratumNames))
	case f.options.sumsWeights() && s.Clusters != nil:
		strata := make([]int32, len(s.Clusters.Weight))
		for i, cluster := range s.Clusters.Of {
			strata[cluster] = codeAt(s.Stratum, i)
		}
		s.Population = sumBy(s.Clusters.Weight, strata, len(s.StratumNames))
	case f.options.sumsWeights():
		s.Population = sumBy(s.Weight, s.Stratum, len(s.StratumNames))
	default:
		s.Population, err = Sizes(items, s.StratumNames, "fpc", "stratum")
	}
	if err == nil && f.weight == nil {
		scaleTo(s.Weight, s.Stratum, s.Population)
	}
	return err
}

// perGroup reads a column of positive numbers that must be the same throughout each group.
func (f *SurveyFile) perGroup(name, flag, noun string, codes []int32, groups int) ([]float64, error) {
	values, err := f.positiveNumbers(name, flag, "value")
	if err != nil {
		return nil, err
	}
	return f.constantWithin(values, name, flag, noun, codes, groups)
}

func (f *SurveyFile) constantWithin(values []float64, name, flag, noun string, codes []int32, groups int) ([]float64, error) {
	common := slices.Repeat([]float64{math.NaN()}, max(1, groups))
	for i, v := range values {
		first := &common[codeAt(codes, i)]
		switch {
		case math.IsNaN(v):
			return nil, f.Fault(i, name, "the value is missing").For(flag).Fix("Give every site of a " + noun + " the same value.")
		case math.IsNaN(*first):
			*first = v
		case math.Abs(v-*first) > 1e-9*math.Abs(v):
			return nil, f.Fault(i, name, "the value differs from that of an earlier site of the same %s", noun).For(flag).
				Fix("Give every site of a " + noun + " the same value.")
		}
	}
	return common, nil
}

func (f *SurveyFile) addSizeWeights(_ *job.Context, s *estimate.Sample) error {
	if name := f.options.SizeWeight; name != "" {
		sizes, err := f.positiveNumbers(name, "size-weight", "size weight")
		if err != nil {
			return err
		}
		for i, size := range sizes {
			s.Weight[i] *= size
		}
	}
	if name := f.options.SizeWeight1; name != "" && s.Clusters != nil {
		sizes, err := f.perGroup(name, "size-weight1", "cluster", s.Clusters.Of, len(s.Clusters.Weight))
		if err != nil {
			return err
		}
		for i, cluster := range s.Clusters.Of {
			s.Weight[i] *= sizes[cluster]
		}
		for cluster, size := range sizes {
			s.Clusters.Weight[cluster] *= size
		}
	}
	return nil
}

// addSizeErrors reads how well the target population's size is known, which adjusting the weights
// records when it leaves out non-target sites, and adds the error in a grid's number of sites.
func (f *SurveyFile) addSizeErrors(ctx *job.Context, s *estimate.Sample) (err error) {
	if f.Find(sitefile.TargetError) != nil && f.sites.Adjusted() && f.weight != nil && f.weight.Name != sitefile.DesignWeight {
		s.SizeCV, err = f.Numbers(sitefile.TargetError, "")
	}
	drawnStrata := f.options.Stratum == "" || strings.EqualFold(f.options.Stratum, sitefile.Stratum)
	e := f.sites.Extent(f.weight)
	if !f.sites.Adjusted() && e.Strata > 0 && e.Rows >= e.Strata && s.PostStratum == nil && f.options.SizeWeight == "" && drawnStrata &&
		!f.options.followsSpsurvey() {
		if s.SizeCV = s.CountErrors(f.sites.StratumSizes()); s.SizeCV != nil {
			ctx.Say(say.Note("weights-miss-frame-by-chance",
				"With this design the weights do not add up exactly to the frame's size, and the intervals of "+
					"totals allow for that.%> Adjusting the weights makes totals more precise%s.",
				say.Command("adjust")))
		}
	}
	return err
}

// addTarget keeps the non-target sites that adjusting left out in the variance.
func (f *SurveyFile) addTarget(_ *job.Context, s *estimate.Sample) (err error) {
	if s.Clusters != nil && s.Clusters.Scaled {
		s.Target = &estimate.Target{FrameSize: f.sites.Extent(f.weight).Strata}
		if s.SizeCV == nil {
			s.SizeCV = make([]float64, f.Len())
		}
		return nil
	}
	if s.Target, err = f.sites.Target(f.weight); s.Target == nil || f.options.SizeWeight == "" {
		return err
	}
	// The omitted sites' own sizes are not known, so only their zeros hold.
	s.Target = &estimate.Target{Omitted: s.Target.Omitted}
	if s.Target.Omitted == nil {
		s.Target = nil
	}
	return nil
}

// addScaledGroups counts on the sizes that adjusting scaled unequal weights to. spsurvey's own
// estimators go without, as they do there.
func (f *SurveyFile) addScaledGroups(_ *job.Context, s *estimate.Sample) error {
	if o := &f.options; s.PostStratum == nil && s.Clusters == nil && o.SizeWeight == "" && !o.followsSpsurvey() {
		s.PostStratum = f.sites.ScaledGroups(f.weight)
	}
	return nil
}

// farFrom is the factor by which weights may be scaled before the known total looks mistaken.
const farFrom = 3

func (f *SurveyFile) addKnownTotals(ctx *job.Context, s *estimate.Sample) error {
	o, classes := &f.options, []string(nil)
	if len(o.KnownTotals) == 0 && o.PostStratum == "" {
		return nil
	}
	s.PostStratum = make([]int32, f.Len())
	if o.PostStratum != "" {
		c, err := f.Column(o.PostStratum, "post-stratum")
		if err == nil {
			c, err = f.classes(c, "post-stratum", "class")
		}
		if err != nil {
			return err
		}
		s.PostStratum, classes = c.Codes, c.Levels
	}
	sizes, err := Sizes(o.KnownTotals, classes, "known-totals", "class")
	if err != nil {
		return err
	}
	counts := sumBy(slices.Repeat([]float64{1}, f.Len()), s.PostStratum, len(sizes))
	for k, sum := range sumBy(s.Weight, s.PostStratum, len(sizes)) {
		name := say.Words("the population")
		if classes != nil {
			name = say.F("the class %q", say.Class(classes[k]))
		}
		if ratio := sizes[k] / sum; f.weight != nil && max(ratio, 1/ratio) > farFrom {
			ctx.Say(say.Warning("known-total-far-from-weights",
				"The weights of %s add up to %s, far from its known total of %s.%> Check that both are in the same "+
					"units%s.", name, say.Number(sum), say.Number(sizes[k]), say.Setting("known-totals")))
		}
		if counts[k] == 1 {
			ctx.Say(say.Warning("one-site-in-class",
				"Only one site is in %s, so the intervals miss any variation within it.%> Merge it with another%s.",
				name, say.Setting("post-stratum")))
		}
	}
	*s = s.PostStratified(s.PostStratum, sizes)
	return nil
}
