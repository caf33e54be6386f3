package varstudy

import (
	"math"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/nonmeasurable"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
)

// Scenario is a population cut into equal rectangular strata, with one unit drawn from each.
type Scenario struct {
	Population Population
	// Systematic draws the same position in every stratum.
	Systematic                  bool
	StratumRows, StratumColumns int
}

// Estimators names the estimators, in the order of Trials. The last is the yardstick for gains.
func Estimators() []string {
	return []string{"variogram", "variogram-robust", "variogram-kernel", "geary", "moran", "srs"}
}

func estimates(s nonmeasurable.Sample, r []float64) []float64 {
	return []float64{
		s.Variogram(r, variogram.Moments), s.Variogram(r, variogram.Robust), s.Variogram(r, variogram.Kernel),
		s.Geary(r), s.Moran(r), s.Independent(r),
	}
}

func (s Scenario) stratumSize() int { return s.StratumRows * s.StratumColumns }

// Sites is the sample size.
func (s Scenario) Sites() int { return len(s.Population.Values) / s.stratumSize() }

// Samples is how many samples are studied: every possible one of a systematic design.
func (s Scenario) Samples(trials int) int {
	if s.Systematic {
		return s.stratumSize()
	}
	return trials
}

// place gives a unit's stratum and its position there, both counted row by row.
func (s Scenario) place(unit int) (stratum, position int) {
	row, column := unit/s.Population.Columns, unit%s.Population.Columns
	return row/s.StratumRows*(s.Population.Columns/s.StratumColumns) + column/s.StratumColumns,
		row%s.StratumRows*s.StratumColumns + column%s.StratumColumns
}

func (s Scenario) strata() [][]int {
	strata := make([][]int, s.Sites())
	for unit := range s.Population.Values {
		h, _ := s.place(unit)
		strata[h] = append(strata[h], unit)
	}
	return strata
}

// TrueVariance is the exact design variance of the sample mean.
func (s Scenario) TrueVariance() float64 {
	k, n := float64(s.stratumSize()), float64(s.Sites())
	variance, sampleMisses := 0.0, make([]float64, s.stratumSize())
	for _, units := range s.strata() {
		mean := 0.0
		for _, unit := range units {
			mean += s.Population.Values[unit] / k
		}
		for position, unit := range units {
			miss := (s.Population.Values[unit] - mean) / n
			variance, sampleMisses[position] = variance+miss*miss/k, sampleMisses[position]+miss
		}
	}
	if s.Systematic {
		variance = 0
		for _, miss := range sampleMisses {
			variance += miss * miss / k
		}
	}
	return variance
}

// AnticipatedVariance is what TrueVariance averages over realisations of the population's model, or
// NaN when it has none.
func (s Scenario) AnticipatedVariance() float64 {
	if s.Population.Model == nil {
		return math.NaN()
	}
	x, y := s.Population.Places()
	pi := 1 / float64(s.stratumSize())
	lags, _ := nonmeasurable.Anticipated(x, y, slices.Repeat([]float64{pi}, len(x)), func(i, j int) float64 {
		stratumI, positionI := s.place(i)
		stratumJ, positionJ := s.place(j)
		switch {
		case s.Systematic && positionI == positionJ:
			return pi
		case s.Systematic || stratumI == stratumJ:
			return 0
		}
		return pi * pi
	})
	return lags.Variance(*s.Population.Model) / float64(len(x)*len(x))
}

// Trials draws samples first to end − 1 and returns, sample by sample, each estimator's estimate of
// the variance of the mean.
func (s Scenario) Trials(seed uint64, first, end int) []float64 {
	x, y := s.Population.Places()
	strata, k, n := s.strata(), s.stratumSize(), s.Sites()
	sample := nonmeasurable.Sample{
		X: make([]float64, n), Y: make([]float64, n), Weights: slices.Repeat([]float64{float64(k)}, n),
		Lags: nonmeasurable.OnePerStratum(x, y, strata), Spacing: math.Sqrt(float64(k)), Fraction: 1 / float64(k),
		Neighbours: autocorrelation.Lattice(s.Population.Rows/s.StratumRows, s.Population.Columns/s.StratumColumns, autocorrelation.Rook),
	}
	var out []float64
	r := make([]float64, n)
	for trial := first; trial < end; trial++ {
		random := rng.New(seed, "variance study", trial)
		for h, units := range strata {
			position := trial
			if !s.Systematic {
				position = random.IntN(k)
			}
			unit := units[position]
			sample.X[h], sample.Y[h], r[h] = x[unit], y[unit], s.Population.Values[unit]/float64(n)
		}
		out = append(out, estimates(sample, r)...)
	}
	return out
}

// Score is how an estimator fared, relative to the true variance: the paper's (12) to (14).
type Score struct {
	Bias, RMSE float64
	// BiasError is the Monte Carlo standard error of Bias: 0 where every sample was drawn.
	BiasError float64
	// Gain is the percentage by which RMSE is below that of the simple random sampling estimator.
	Gain float64
}

// Scores summarises the output of Trials for each of the Estimators.
func (s Scenario) Scores(trials []float64) []Score {
	scores, truth := make([]Score, len(Estimators())), s.TrueVariance()
	count := float64(len(trials) / len(scores))
	for i, estimate := range trials {
		score, miss := &scores[i%len(scores)], estimate/truth-1
		score.Bias, score.RMSE = score.Bias+miss/count, score.RMSE+miss*miss/count
	}
	yardstick := math.Sqrt(scores[len(scores)-1].RMSE)
	for i := range scores {
		score := &scores[i]
		if !s.Systematic {
			score.BiasError = math.Sqrt(max(0, score.RMSE-score.Bias*score.Bias) / (count - 1))
		}
		score.RMSE = math.Sqrt(score.RMSE)
		score.Gain = 100 * (1 - score.RMSE/yardstick)
	}
	return scores
}
