package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/internal/base/slice"
)

// Target says that the sites are only those of the target population that could be measured, among more that
// were evaluated. The target population is then a subpopulation of the frame: its variances are taken over all
// the evaluated sites, with zeros at the non-target ones. The estimators that follow spsurvey ignore it.
type Target struct {
	// Omitted lists the other evaluated sites. Without any, Sample.SizeCV gives the error in each stratum's
	// size, and the residuals are measured from the stratum's mean so as not to count it twice.
	Omitted []Omitted
	// Group numbers from 0, for each site, the part of the frame to whose known size the weights of the evaluated
	// sites were scaled. It is nil if they were not.
	Group []int32
	// Class numbers from 0, for each site, the class within which it took weight from sites with no access.
	// If it is nil, those sites play no part.
	Class []int32
	// FrameSize, unless 0, is the most that the target population can measure.
	FrameSize float64
	// AllEvaluated says instead that the sites are all those evaluated, and that their classes are their statuses.
	AllEvaluated bool
}

// Omitted is a site that was evaluated but not measured.
type Omitted struct {
	// Beside is a measured site of the same stratum, and DX and DY lead from there to this one.
	Beside int
	DX, DY float64
	// Weight is its weight in the frame, as a multiple of the final weight of Beside.
	Weight float64
	// NoAccess tells a site of the target population from a non-target one.
	NoAccess bool
	// Group and Class are as in Target.
	Group, Class int32
}

func (t *Target) fits(sites int) bool {
	for _, codes := range [][]int32{t.Group, t.Class} {
		if codes != nil && (len(codes) != sites || slices.Min(codes) < 0) {
			return false
		}
	}
	return !slices.ContainsFunc(t.Omitted, func(o Omitted) bool {
		return o.Beside < 0 || o.Beside >= sites || o.Group < 0 || o.Class < 0
	})
}

// expansion carries residuals from the measured sites to further rows, over which the variance is taken.
type expansion struct {
	// survey has the measured sites first.
	survey *Survey
	// share has every row, and may move part of the residuals to the further ones. Groups, unless nil, then takes
	// out what known sizes explain.
	share, groups *projection
	// group is each row's part of the frame, and sizes the sum of each part's weights.
	group []int32
	sizes []float64
	// sizeTerms are the errors of sizes that only SizeCV tells of.
	sizeTerms terms
	// showsLosses says that the sites with no access are among the rows.
	showsLosses bool
	// hasEdge says that some of the rows are non-target sites.
	hasEdge bool
}

// expand is nil unless the sample is a target population's.
func (s *Survey) expand() (*expansion, error) {
	target := s.sample.Target
	switch {
	case target == nil || s.sample.Clusters != nil && !s.sample.Clusters.Scaled:
		return nil, nil
	case len(target.Omitted) == 0:
		return s.bySizeErrors(), nil
	}
	// Weights that were calibrated afterwards no longer show the steps of their adjustment.
	asAdjusted := s.sample.Covariates == nil && s.sample.PostStratum == nil
	omitted := target.Omitted
	if !asAdjusted || target.Class == nil {
		omitted = slices.DeleteFunc(slices.Clone(omitted), func(o Omitted) bool { return o.NoAccess })
	}
	all := s.sample.withOmitted(omitted)
	x := &expansion{share: &projection{rows: make([][]loading, len(all.Weight))}}
	x.hasEdge = slices.ContainsFunc(omitted, func(o Omitted) bool { return !o.NoAccess })
	if x.showsLosses = slices.ContainsFunc(omitted, func(o Omitted) bool { return o.NoAccess }); x.showsLosses {
		x.share = s.sample.undoNonResponse(omitted, all.Weight)
	} else {
		all.Lost = s.sample.Lost
	}
	if asAdjusted && target.Group != nil {
		x.group = slices.Clone(target.Group)
		for _, o := range omitted {
			x.group = append(x.group, o.Group)
		}
		x.sizes = make([]float64, slices.Max(x.group)+1)
		for i, g := range x.group {
			x.sizes[g] += all.Weight[i]
		}
		if !all.addsUpByDesign(x.group) {
			all.PostStratum = x.group
			x.groups = byClass(&all)
		}
	}
	var err error
	if x.survey, err = New(all); err == nil && x.showsLosses {
		x.survey.findResponders(target, s.sample.Weight)
	}
	return x, err
}

// withOmitted is the sample of all evaluated sites. An omitted one is in most ways like the site beside it.
func (s *Sample) withOmitted(omitted []Omitted) Sample {
	n := len(s.Weight)
	rows := slice.Sequence(n)
	for _, o := range omitted {
		rows = append(rows, o.Beside)
	}
	all := Sample{
		Design: s.Design, StratumNames: s.StratumNames, Population: s.Population,
		Weight: slice.Take(s.designWeights(), rows), X: takeAny(s.X, rows), Y: takeAny(s.Y, rows),
		Stratum: takeAny(s.Stratum, rows), Rank: takeAny(s.Rank, rows),
		Fixed: takeAny(s.Fixed, rows), Scattered: takeAny(s.Scattered, rows),
		CellWidth: takeAny(s.CellWidth, rows), CellHeight: takeAny(s.CellHeight, rows),
	}
	for k, o := range omitted {
		all.Weight[n+k] *= o.Weight
		if all.X != nil {
			all.X[n+k] += o.DX
			all.Y[n+k] += o.DY
		}
		if all.Fixed != nil {
			all.Fixed[n+k] = false
		}
	}
	return all
}

// takeAny leaves an absent column absent.
func takeAny[T any](column []T, rows []int) []T {
	if column == nil {
		return nil
	}
	return slice.Take(column, rows)
}

// undoNonResponse gives the measured sites their weights in the frame again, and returns the linearisation of
// the adjustment: a site with no access stands at its class's mean ȳ, so it has the residual wȳ, which the
// measured sites of the class give up in proportion to their weights.
func (s *Sample) undoNonResponse(omitted []Omitted, weights []float64) *projection {
	class := s.Target.Class
	classes := int(slices.Max(class)) + 1
	carries := func(i int) bool { return s.Fixed == nil || !s.Fixed[i] }
	final := make([]float64, classes)
	lost := make([]float64, classes)
	for i, c := range class {
		if carries(i) {
			final[c] += weights[i]
		}
	}
	isLost := func(o Omitted) bool { return o.NoAccess && int(o.Class) < classes }
	for k, o := range omitted {
		if isLost(o) {
			lost[o.Class] += weights[len(class)+k]
		}
	}
	// A class can have lost more than it weighs only if it has no measured site, or rows were removed since.
	p := &projection{terms: classes, rows: make([][]loading, len(weights))}
	for k, o := range omitted {
		if i := len(class) + k; isLost(o) && lost[o.Class] < final[o.Class] {
			p.rows[i] = []loading{{int(o.Class), -weights[i] / final[o.Class], 0}}
		}
	}
	for i, c := range class {
		if carries(i) && lost[c] < final[c] {
			taken := weights[i] * lost[c] / final[c]
			p.rows[i] = []loading{{int(c), taken / final[c], 1}}
			weights[i] -= taken
		}
	}
	return p
}

// addsUpByDesign reports whether the groups are the strata and have equal weights, which then add up to their
// sizes whichever sites are drawn.
func (s *Sample) addsUpByDesign(group []int32) bool {
	return !slices.ContainsFunc(s.byStratum(), func(sites []int) bool {
		first := sites[0]
		return slices.ContainsFunc(sites, func(i int) bool {
			return group[i] != group[first] || math.Abs(s.Weight[i]/s.Weight[first]-1) > 1e-6
		})
	})
}

// bySizeErrors moves the sum of each stratum's residuals to a row of its own, which has the error of its size.
func (s *Survey) bySizeErrors() *expansion {
	if s.sample.SizeCV == nil || s.sample.Covariates != nil || s.sample.PostStratum != nil {
		return nil
	}
	x := &expansion{survey: s, share: &projection{rows: make([][]loading, len(s.sites))}}
	for k, sites := range s.bySizeError() {
		size := sumOver(sites, s.sample.Weight)
		for _, i := range sites {
			x.share.rows[i] = []loading{{k, s.sample.Weight[i] / size, 1}}
		}
		cv := s.sample.SizeCV[sites[0]]
		if cv > 0 {
			row := []int{len(x.share.rows)}
			x.sizeTerms = append(x.sizeTerms, &term{sites: row, spread: square{}, scale: cv * cv, source: estimatedSize})
		}
		x.share.rows = append(x.share.rows, []loading{{k, -1, 0}})
		x.share.terms++
	}
	return x
}

// padded is a vector over the measured sites with zeros for the further rows. A nil expansion has none.
func (x *expansion) padded(r []float64) []float64 {
	if x == nil {
		return r
	}
	return append(slices.Clip(r), make([]float64, len(x.share.rows)-len(r))...)
}

// residuals are those of all the rows.
func (x *expansion) residuals(r []float64) []float64 {
	if x == nil {
		return r
	}
	return x.groups.project(x.share.project(r))
}

// around turns a form over all the rows into one over the measured sites.
func (x *expansion) around(inner form) form {
	if x == nil {
		return inner
	}
	return x.share.around(x.groups.around(inner))
}

// largestSize is the most that the domain can measure: the frame, less any group that has measured sites but
// none in the domain. It is infinite where that is not known.
func (d *Domain) largestSize() float64 {
	x := d.estimator.expansion
	most := math.Inf(1)
	if x == nil || d.counts != nil {
		return most
	}
	if size := d.estimator.survey.sample.Target.FrameSize; size > 0 {
		most = size
	}
	if x.group != nil {
		open := slices.Clone(x.sizes)
		for _, g := range x.group[:len(d.weight)] {
			open[g] = 0
		}
		for _, i := range d.sites {
			open[x.group[i]] = x.sizes[x.group[i]]
		}
		most = min(most, floats.Sum(open))
	}
	return max(most, d.size)
}
