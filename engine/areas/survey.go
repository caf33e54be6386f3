package areas

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rate"
	"quadrat/compute/say"
	"quadrat/engine/adjacency"
	"quadrat/engine/internal/member"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// survey is a file of sampled areas, checked.
type survey struct {
	*sitefile.File
	counts
	design              design.Traits
	weights, population []float64
	// weighed says that the file gave the weights, and finite that they count the frame's units.
	weighed, finite bool
	stratum, rank   *frame.Column
}

func (r *rateRequest) load(ctx *job.Context) (s *survey, err error) {
	data, err := member.LoadSites(ctx, r.Input)
	if err != nil {
		return nil, err
	}
	standing.Say(ctx, data)
	s = &survey{}
	weight, err := r.keepCounted(ctx, s, data.Frame)
	if err != nil {
		return nil, err
	}
	if len(s.sampled()) < 2 {
		return nil, s.Fault(s.sampled()[0], s.casesName, "this is the only count, and an interval needs two").For("cases").Fix("Sample at least two areas.")
	}
	if s.sizeName == "" {
		s.population = s.size
	}
	if r.Population != "" {
		if s.population, err = s.readPopulation(s.Frame, r.Population, s.sampled()); err != nil {
			return nil, err
		}
	}
	stratum, rank := r.Stratum, r.Rank
	s.design, _ = sitefile.DesignOf(s.Frame)
	s.warnOfSurface(ctx)
	if drawnIn := sitefile.Strata(s.Frame); stratum == "" && drawnIn != nil {
		stratum = drawnIn.Name
	}
	if rank == "" && s.design.Ranked {
		rank = sitefile.Rank
	}
	if s.stratum, err = optionalZones(s.Frame, stratum, "stratum"); err != nil {
		return nil, err
	}
	if s.rank, err = optionalZones(s.Frame, rank, "rank"); err != nil {
		return nil, err
	}
	return s, s.readWeights(ctx, weight)
}

// keepCounted reads the counts of the rows that are part of the sample, and names their column of weights.
func (r *rateRequest) keepCounted(ctx *job.Context, s *survey, all *frame.Frame) (name string, err error) {
	if err := sitefile.RefuseChosen(all); err != nil {
		return "", err
	}
	if s.File, err = sitefile.Read(all); err != nil {
		return "", err
	}
	if s.counts, err = r.read(ctx, all, true); err != nil {
		return "", err
	}
	if err := sitefile.WhichWeights(all); err != nil && r.Weight == "" {
		return "", err
	}
	var weight *frame.Column
	if name = r.Weight; name == "" && sitefile.WeightColumn(all) != nil {
		name = sitefile.WeightColumn(all).Name
		ctx.Say(say.Note("weights-guessed", "Column %q was taken for the weights.", say.Column(name)))
	}
	if name != "" {
		values, err := all.Numbers(name, "weight")
		if err != nil {
			return "", err
		}
		weight = frame.NumberColumn(name, values)
	}
	measured := make([]bool, all.Len())
	for i := range measured {
		measured[i] = s.counted(i)
	}
	if rows := s.Counted(ctx, weight, measured); len(rows) < all.Len() {
		s.File = s.Part(rows)
		s.counts, err = r.read(ctx, s.Frame, true)
	}
	return name, err
}

// warnOfSurface knows sites drawn from a list of units by their count of those.
func (s *survey) warnOfSurface(ctx *job.Context) {
	if s.design.Name != "" && !s.design.Areas && s.Find(sitefile.Use) != nil && s.Find(sitefile.Units) == nil && s.sizeName != "" {
		ctx.Say(say.Warning("sites-not-whole-areas", "These sites seem to be places on lines or polygons, not whole "+
			"areas. That is right for counts made at each site. If the counts are those of whole districts the "+
			"estimate is biased%>: draw again, taking the frame as a list%s.", say.Command("draw")))
	}
}

func optionalZones(f *frame.Frame, name, flag string) (*frame.Column, error) {
	if name == "" {
		return nil, nil
	}
	return adjacency.Zones(f, name, flag)
}

// combination is the paper's name for how areas were drawn and how they were estimated.
func (s *survey) combination() string {
	first, second := "SRS", "SRS"
	if sets := s.Find(sitefile.Sets); s.design.Ranked && sets != nil {
		first = strings.ToUpper(sets.Text(0))
	} else if s.design.Name != "" && !s.design.Ranked {
		first = strings.ToUpper(s.design.Name)
	}
	if s.rank != nil {
		second = "RSS"
	}
	return first + "-" + second
}

func (s *survey) readWeights(ctx *job.Context, name string) (err error) {
	if name == "" {
		return s.weighEqually(ctx)
	}
	if s.weights, err = s.Numbers(name, "weight"); err != nil {
		return err
	}
	for _, i := range s.sampled() {
		if !(s.weights[i] > 0) {
			return s.Fault(i, name, "the weight is missing, zero or negative").For("weight").Fix("Give every sampled area a positive weight.")
		}
	}
	s.weighed = true
	s.finite = !slices.ContainsFunc(s.sampled(), func(i int) bool { return s.weights[i] < 1-1e-9 })
	if !s.finite {
		ctx.Say(say.Note("weights-under-one", "Some weights are under 1, so they cannot be counts of areas and no "+
			"finite-population correction was made."))
	}
	return nil
}

// weighEqually takes a file with empty counts to list the whole frame.
func (s *survey) weighEqually(ctx *job.Context) error {
	if strings.HasPrefix(s.combination(), "DUST") {
		return problem.New("this DUST sample has no weights").In(s.Name).For("weight").Fix("Keep the column wgt that came with the sites.")
	}
	s.weights = slices.Repeat([]float64{1}, s.Len())
	if s.finite = len(s.sampled()) < s.Len() && s.rank == nil; s.finite {
		ctx.Say(say.Note("sample-of-listed-rows",
			"There are no weights, so the %s rows with a count were taken as a random sample of all %s.",
			say.Int(len(s.sampled())), say.Int(s.Len())))
	} else {
		ctx.Say(say.Note("sample-of-very-many",
			"There are no weights, so the rows were taken as a random sample of very many."))
	}
	return nil
}

func (s *survey) counted(i int) bool { return !math.IsNaN(s.cases[i]) }

// groups splits the rows by stratum and rank. Where that leaves a group too small to show a
// variance it gives up the ranks, which can only widen the interval.
func (s *survey) groups(ctx *job.Context) ([][]int, error) {
	if s.rank != nil {
		if groups := crossed(s.Len(), s.stratum, s.rank); !slices.ContainsFunc(groups, s.tooSmall) {
			return groups, nil
		}
		ctx.Say(say.Warning("few-units-per-rank", "Some rank has fewer than two measured units, so the variance "+
			"ignores the ranks and the interval is wider than it need be.%> Use at least two cycles%s.",
			say.Command("draw")))
	}
	groups := crossed(s.Len(), s.stratum)
	if at := slices.IndexFunc(groups, s.tooSmall); at >= 0 {
		i := groups[at][0]
		return nil, s.Fault(i, s.stratum.Name, "stratum %q has fewer than two counts", s.stratum.Text(i)).For("stratum").
			Fix("Merge it with a similar stratum.")
	}
	return groups, nil
}

// tooSmall allows a lone unit that was certain to be drawn.
func (s *survey) tooSmall(group []int) bool {
	counted := slices.DeleteFunc(slices.Clone(group), func(i int) bool { return !s.counted(i) })
	return len(counted) == 0 || len(counted) == 1 && !(s.finite && len(group) == 1 && s.weights[group[0]] <= 1)
}

// crossed groups rows that agree in all the columns that are not nil.
func crossed(rows int, columns ...*frame.Column) [][]int {
	keys := make([]float64, rows)
	for _, column := range columns {
		for i := 0; column != nil && i < rows; i++ {
			keys[i] = keys[i]*float64(len(column.Levels)) + float64(column.Codes[i])
		}
	}
	return frame.NumberColumn("", keys).Categories().Groups()
}

// sample passes the weight of rows without a count to the others of their group. It also gives each
// rank an equal part of its stratum, which matters when the last cycle was incomplete.
func (s *survey) sample(ctx *job.Context, groups [][]int) rate.Sample {
	sample := rate.Sample{Finite: s.finite, Poisson: s.poisson}
	strata := crossed(s.Len(), s.stratum)
	stratumOf, groupsIn := make([]int, s.Len()), make([]float64, len(strata))
	for h, rows := range strata {
		for _, i := range rows {
			stratumOf[i] = h
		}
	}
	for _, group := range groups {
		groupsIn[stratumOf[group[0]]]++
	}
	for _, group := range groups {
		h := stratumOf[group[0]]
		units := s.units(group, float64(len(strata[h]))/groupsIn[h]/float64(len(group)))
		sample.Groups = append(sample.Groups, units)
	}
	if lost := rowsWhere(s.Len(), s.unanswered); len(lost) > 0 && s.weighed {
		ctx.Say(say.Warning("count-missing",
			"There is no count in %s. Its weight was shared among the others, which is right only if it is like them.",
			say.Text(adjacency.Rows(s.Frame, lost))))
	}
	return sample
}

// unanswered rows were meant to be sampled: they have a weight, and people.
func (s *survey) unanswered(i int) bool {
	return !s.counted(i) && s.weights[i] > 0 && s.size[i] != 0
}

// units gives a group's counted rows the weight of its base sites. Where none of those is lost, their
// rows may have been deleted, so replacements keep their weights.
func (s *survey) units(group []int, balance float64) (units []rate.Unit) {
	var answered, planned float64
	for _, i := range group {
		if s.counted(i) {
			answered += s.weights[i]
		}
		if !s.StandsIn(i) && (s.counted(i) || s.unanswered(i)) {
			planned += s.weights[i]
		}
	}
	if slices.ContainsFunc(group, s.unanswered) {
		balance *= planned / answered
	}
	for _, i := range group {
		if s.counted(i) {
			unit := rate.Unit{Cases: s.cases[i], Size: s.size[i], Weight: s.weights[i] * balance}
			if s.population != nil {
				unit.Population = s.population[i]
			}
			units = append(units, unit)
		}
	}
	return units
}

// equalise gives every unit the mean weight, which keeps the finite-population correction.
func equalise(ctx *job.Context, sample rate.Sample) {
	all, mean := slices.Concat(sample.Groups...), 0.0
	for _, u := range all {
		mean += u.Weight / float64(len(all))
	}
	for _, group := range sample.Groups {
		for k := range group {
			if math.Abs(group[k].Weight/mean-1) > 1e-6 {
				ctx.Say(say.Warning("unweighted-despite-unequal-chances", "The areas had unequal chances of being "+
					"drawn, so the unweighted estimate may be biased. Its interval does not allow for that%s.",
					say.Set("estimator", "weighted")))
			}
			group[k].Weight = mean
		}
	}
}
