package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/design"
	"quadrat/compute/nonmeasurable"
	"quadrat/compute/problem"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

// AnisotropicVariogram names the variogram variance whose range depends on direction.
const AnisotropicVariogram = "variogram-anisotropic"

// modelEstimator is an estimator of package nonmeasurable.
type modelEstimator func(nonmeasurable.Sample, []float64) float64

// modelMethods lists the estimators that rest on a model of spatial dependence.
func modelMethods() []Method {
	method := func(name, label, when string, estimator modelEstimator) Method {
		return Method{Name: name, Label: label, When: when, interval: studentInterval, check: needsLattice, model: estimator.prepare}
	}
	fitted := func(bins variogram.Estimator) modelEstimator {
		return func(s nonmeasurable.Sample, r []float64) float64 { return s.Variogram(r, bins) }
	}
	return []Method{
		method("variogram", "variogram variance",
			"For one site per stratum or a systematic grid: the variance that a fitted variogram anticipates.", fitted(variogram.Moments)),
		method("variogram-robust", "robust variogram variance",
			"As the variogram, but a few outliers count for less. Too narrow if they are real.", fitted(variogram.Robust)),
		method("variogram-kernel", "kernel variogram variance",
			"As the variogram, smoothed first: for few sites, whose variogram is ragged.", fitted(variogram.Kernel)),
		method(AnisotropicVariogram, "anisotropic variogram variance",
			"As the variogram, for a pattern that runs in one direction, as along a valley.", nonmeasurable.Sample.Anisotropic),
		method("geary", "Geary-corrected variance",
			"For a grid or one site per stratum, without a model: errs on the wide side.", nonmeasurable.Sample.Geary),
		method("moran", "Moran-corrected variance",
			"For a grid or one site per stratum on a strong, smooth trend. Otherwise too narrow.", nonmeasurable.Sample.Moran),
	}
}

// recommendedModel names the model-based estimator that Auto stands for, or is "" if there is none.
//
// On the populations of Benedetti's study the variogram's 95% intervals cover from 0.93 up, while the
// calibrated ones cover about 0.99 and are up to 1.8 times as wide. It was not tried on fewer than 16
// sites, and beyond 1,000 fitting a variogram at every point of a CDF takes too long.
func recommendedModel(s *Sample) string {
	traits, _ := design.Named(s.Design)
	// With cells left empty it covers 0.8, and for a lattice over polygons 0.88.
	if s.Thinned || traits.Lattice && s.Population == nil && s.CellWidth != nil {
		return ""
	}
	if n := len(s.Weight); traits.Cells && n >= 16 && n <= 1000 && needsLattice(s) == nil && isRegular(s) {
		return "variogram"
	}
	return ""
}

// isRegular reports whether the sites are like those of that study: in each stratum, of one weight and in
// cells of about one area. On clustered points they are not, and the variogram covers as little as 0.88.
func isRegular(s *Sample) bool {
	return !slices.ContainsFunc(s.byStratum(), func(sites []int) bool {
		var areas []float64
		for _, cell := range cellsOf(s, sites) {
			areas = append(areas, cell.Width*cell.Height)
		}
		return varies(slice.Take(s.Weight, sites), evenWeights) || areas != nil && varies(areas, evenAreas)
	})
}

// The coefficients of variation up to which weights and cells' areas count as even.
const evenWeights, evenAreas = 0.1, 0.35

func varies(values []float64, most float64) bool {
	mean, deviation := stat.PopMeanStdDev(values, nil)
	return deviation > most*mean
}

// modelSites is the fewest sites in which spatial dependence is looked for.
const modelSites = 6

func needsLattice(s *Sample) error {
	const remedy = "Use the calibrated or the simple random sampling variance."
	switch {
	case s.X == nil:
		return problem.New("a variance from spatial dependence needs the sites' coordinates, and there are none").For("variance").
			Fix("Choose the coordinate columns, or use the simple random sampling variance.")
	case s.Clusters != nil:
		return problem.New("a variance from spatial dependence does not suit a two-stage design").For("variance").Fix(remedy)
	case len(s.X) < modelSites:
		return problem.New("a variance from spatial dependence needs at least %d sites", modelSites).For("variance").Fix(remedy)
	}
	return nil
}

// prepare estimates the variance in each group of strata by itself, and adds the results.
func (estimator modelEstimator) prepare(s *Sample) (varianceFunc, error) {
	groups := modelGroups(s)
	samples := make([]nonmeasurable.Sample, len(groups))
	for g, sites := range groups {
		samples[g] = nonmeasurable.FromSites(slice.Take(s.X, sites), slice.Take(s.Y, sites), slice.Take(s.designWeights(), sites), cellsOf(s, sites), sampledFraction(s, sites))
	}
	return func(r []float64) (float64, error) {
		sum := 0.0
		for g, sites := range groups {
			sum += estimator(samples[g], slice.Take(r, sites))
		}
		if math.IsNaN(sum) {
			return 0, problem.New("the sites of a stratum lie on top of each other, which leaves no variogram")
		}
		return sum, nil
	}, nil
}

// modelGroups keeps large strata apart and merges the small ones, such as the cells of a
// one-per-stratum design. If those are still too few, they join the smallest of the others.
func modelGroups(s *Sample) [][]int {
	var large [][]int
	if s.Stratum == nil {
		return s.byStratum()
	}
	var small []int
	for _, sites := range s.byStratum() {
		if len(sites) >= modelSites {
			large = append(large, sites)
		} else {
			small = append(small, sites...)
		}
	}
	if len(small) >= modelSites {
		return append(large, small)
	}
	slices.SortStableFunc(large, func(a, b []int) int { return len(a) - len(b) })
	large[0] = append(large[0], small...)
	return large
}

// sampledFraction is n/N over the whole strata that the sites make up, or 0 when N is not known.
func sampledFraction(s *Sample, sites []int) float64 {
	if s.Population == nil {
		return 0
	}
	population := s.Population[0]
	if s.Stratum != nil {
		population = 0
		for _, members := range groupBy(sites, s.Stratum) {
			population += s.Population[s.Stratum[members[0]]]
		}
	}
	return min(1, float64(len(sites))/population)
}

func cellsOf(s *Sample, sites []int) (cells []nonmeasurable.Cell) {
	if s.CellWidth == nil {
		return nil
	}
	for _, i := range sites {
		cells = append(cells, nonmeasurable.Cell{Width: s.CellWidth[i], Height: s.CellHeight[i]})
	}
	return cells
}
