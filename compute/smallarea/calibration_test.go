package smallarea

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

var replicates = flag.Int("replicates", 200, "data sets for each model in simulation-based calibration")

// spectralRoot returns a matrix whose product with standard normals is a sum-to-zero intrinsic
// autoregression on a connected graph, and the geometric mean of its variances.
func spectralRoot(nb autocorrelation.Neighbours) (*mat.Dense, float64) {
	laplacian := mat.NewSymDense(len(nb), nil)
	for i, around := range nb {
		laplacian.SetSym(i, i, float64(len(around)))
		for _, j := range around {
			laplacian.SetSym(i, j, -1)
		}
	}
	var eigen mat.EigenSym
	var root mat.Dense
	eigen.Factorize(laplacian, true)
	eigen.VectorsTo(&root)
	values := eigen.Values(nil)
	values[0] = math.Inf(1)
	root.Apply(func(_, j int, v float64) float64 { return v / math.Sqrt(values[j]) }, &root)
	logs := 0.0
	for i := range nb {
		logs += math.Log(mat.Dot(root.RowView(i), root.RowView(i)))
	}
	return &root, math.Exp(logs / float64(len(nb)))
}

func TestScalingMatchesTheEigendecomposition(t *testing.T) {
	r := rng.New(1, "scatter", 0)
	var x, y []float64
	for range 120 {
		x, y = append(x, r.Float64()), append(y, r.Float64())
	}
	for _, nb := range []autocorrelation.Neighbours{
		{{1}, {0}}, autocorrelation.Lattice(1, 9, autocorrelation.Rook),
		autocorrelation.Lattice(9, 12, autocorrelation.Queen), autocorrelation.Nearest(x, y, 6),
	} {
		_, want := spectralRoot(nb)
		reference.Close(t, "scale", typicalVariance(nb), want, 1e-9)
	}
}

// archipelago is a mainland of 12 areas, a chain of 3 and an island.
func archipelago() autocorrelation.Neighbours {
	return append(autocorrelation.Lattice(3, 4, autocorrelation.Rook), []int{13}, []int{12, 14}, []int{13}, nil)
}

func drawSpatial(nb autocorrelation.Neighbours, r *rand.Rand) []float64 {
	u := make([]float64, len(nb))
	for _, areas := range nb.Components() {
		if len(areas) == 1 {
			u[areas[0]] = r.NormFloat64()
			continue
		}
		root, scale := spectralRoot(nb.Among(areas))
		for j := range areas {
			z := r.NormFloat64() / math.Sqrt(scale)
			for k, i := range areas {
				u[i] += root.At(k, j) * z
			}
		}
	}
	return u
}

// drawFromPrior simulates a data set, and returns the true values in the order of Parameters, then
// each area's θ.
func drawFromPrior(family Family, nb autocorrelation.Neighbours, halfNormal bool, r *rand.Rand) (Model, []float64) {
	const areas = 16
	priors := Priors{Shape: 3, Rate: 1.5, CoefficientSD: 0.8, InterceptMean: -1.5, SpatialA: 1, SpatialB: 1}
	model := Model{Family: family, Neighbours: nb, Priors: priors}
	intercept, slope := priors.InterceptMean+priors.CoefficientSD*r.NormFloat64(), priors.CoefficientSD*r.NormFloat64()
	variance := 1 / distuv.Gamma{Alpha: priors.Shape, Beta: priors.Rate, Src: r}.Rand()
	if halfNormal {
		model.Priors.SigmaScale, variance = 1, math.Pow(r.NormFloat64(), 2)
	}
	truth, rho, u := []float64{intercept, slope, variance}, 0.0, make([]float64, areas)
	if nb != nil {
		rho, u = r.Float64(), drawSpatial(nb, r)
		truth = append(truth, rho)
	}
	var covariate, thetas []float64
	overall := 0.0
	for i := range areas {
		x, size := float64(i)/8-0.5, []float64{2, 10, 200}[i%3]
		theta := intercept + slope*x + math.Sqrt(variance)*(math.Sqrt(1-rho)*r.NormFloat64()+math.Sqrt(rho)*u[i])
		cases := distuv.Poisson{Lambda: size * math.Exp(theta), Src: r}.Rand()
		if family == Binomial {
			cases = distuv.Binomial{N: size, P: 1 / (1 + math.Exp(-theta)), Src: r}.Rand()
		}
		if i == 5 || i == 13 {
			cases = math.NaN()
		}
		covariate, thetas = append(covariate, x), append(thetas, theta)
		model.Cases, model.Size, model.Population = append(model.Cases, cases), append(model.Size, size), append(model.Population, 1)
		overall += family.rate(theta) / areas
	}
	model.X = withIntercept(covariate)
	return model, append(append(truth, overall), thetas...)
}

// Of 19 draws far enough apart to be independent, the number under the truth is uniform on 0 to 19.
const rankedDraws, apart, bins = 19, 10, 10

func ranksOf(t *testing.T, model Model, truth []float64, seed int) []int {
	s, err := Prepare(model, Settings{Draws: rankedDraws * apart, Warmup: 60, Seed: uint64(seed), Threshold: 0})
	if err != nil {
		t.Fatal(err)
	}
	r := s.recordOver(s.RunChain(0, nil))
	var traces [][]float64
	for row := range r.traces.Rows {
		if row != model.X.Cols+rhoTrace || model.Neighbours != nil {
			traces = append(traces, r.traces.Row(row))
		}
	}
	for i := range r.thetas.Rows {
		traces = append(traces, r.thetas.Row(i))
	}
	ranks := make([]int, len(truth))
	for q, trace := range traces {
		for k := range rankedDraws {
			if trace[k*apart] < truth[q] {
				ranks[q]++
			}
		}
	}
	return ranks
}

// TestCalibration is the simulation-based calibration of Talts, Betancourt, Simpson, Vehtari and
// Gelman (2018), for every parameter and area.
func TestCalibration(t *testing.T) {
	reference.Slow(t)
	for m, name := range []string{"binomial", "poisson", "binomial BYM2", "poisson BYM2"} {
		var nb autocorrelation.Neighbours
		if m >= 2 {
			nb = archipelago()
		}
		counts := map[int]*[bins]float64{}
		for k := range *replicates {
			// Ranks are uniform under each prior, and so under the two in turn.
			model, truth := drawFromPrior(Family(m%2), nb, k%2 == 1, rng.New(1, name, k))
			for q, rank := range ranksOf(t, model, truth, k) {
				if k == 0 {
					counts[q] = new([bins]float64)
				}
				counts[q][rank*bins/(rankedDraws+1)]++
			}
		}
		least, expected := 1.0, float64(*replicates)/bins
		for _, histogram := range counts {
			statistic := 0.0
			for _, count := range histogram {
				statistic += (count - expected) * (count - expected) / expected
			}
			least = min(least, distuv.ChiSquared{K: bins - 1}.Survival(statistic))
		}
		report := fmt.Sprintf("%s: the least of %d p-values is %.4f", name, len(counts), least)
		t.Log(report)
		// A right sampler fails any of the four models with probability under 0.01.
		if least < 0.01/float64(4*len(counts)) {
			t.Error(report)
		}
	}
}
