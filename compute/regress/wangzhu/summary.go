package wangzhu

import (
	"math"

	"quadrat/compute/regress"
)

// Summary is what a scenario's trials show about one coefficient.
type Summary struct {
	Trials int
	// Variance is the estimate's true variance, and Observed its mean squared error over the trials.
	Variance, Observed float64
	// Naive is the usual variance and t interval, which take the errors to be independent.
	Naive Performance
	// Blocks has the bootstrap at each block size.
	Blocks []Performance
	// Chosen is the bootstrap at the size that each trial's Ξ picks, and Printed at the size that the
	// paper's unscaled criterion picks. They have no trials when there is only one size.
	Chosen, Printed Performance
}

// Performance is how well a variance estimator does.
type Performance struct {
	// Trials counts those that gave an estimate, and Dropped the singular replicates in all of them.
	Trials, Dropped int
	// RMSE and RelativeBias compare the estimated variance with the true one.
	RMSE, RelativeBias float64
	// Coverage is that of the percentile interval, and NormalCoverage that of the normal one.
	Coverage, NormalCoverage float64
	// Share is the fraction of trials in which Ξ picks this block size.
	Share float64
}

func (p *Performance) add(cell []float64, dropped, truth float64) {
	p.Dropped += int(dropped)
	if miss := cell[cellVariance] - truth; !math.IsNaN(miss) {
		p.Trials++
		p.RMSE += miss * miss
		p.RelativeBias += miss / truth
		p.Coverage += cell[cellPercentileCovers]
		p.NormalCoverage += cell[cellNormalCovers]
	}
}

func (p *Performance) finish(trials int) {
	n := float64(p.Trials)
	p.RMSE, p.RelativeBias, p.Coverage, p.NormalCoverage = math.Sqrt(p.RMSE/n), p.RelativeBias/n, p.Coverage/n, p.NormalCoverage/n
	p.Share /= float64(trials)
}

// Summarise reads the records of one or more trials, for the intercept (term 0) or the slope (1).
func (s Scenario) Summarise(records []float64, term int) Summary {
	size := s.recordSize()
	out := Summary{Trials: len(records) / size, Blocks: make([]Performance, s.slots())}
	for t := range out.Trials {
		head := records[t*size+term*headSize:]
		out.Variance += head[headExact] / float64(out.Trials)
		out.Observed += head[headError] * head[headError] / float64(out.Trials)
	}
	for t := range out.Trials {
		out.add(records[t*size:][:size], term)
	}
	for _, p := range []*Performance{&out.Naive, &out.Chosen, &out.Printed} {
		p.finish(out.Trials)
	}
	for b := range out.Blocks {
		out.Blocks[b].finish(out.Trials)
	}
	return out
}

func (s *Summary) add(record []float64, term int) {
	head := record[term*headSize:]
	s.Naive.add([]float64{head[headNaiveVariance], head[headNaiveCovers], head[headNaiveCovers]}, 0, s.Variance)
	block := func(b int) []float64 { return record[terms*headSize+b*blockSize:] }
	addBlock := func(p *Performance, b int) {
		p.add(block(b)[blockCells+term*cellSize:], block(b)[blockDropped], s.Variance)
	}
	var xi, printed []float64
	for b := range s.Blocks {
		addBlock(&s.Blocks[b], b)
		xi, printed = append(xi, block(b)[blockXi]), append(printed, block(b)[blockPrinted])
	}
	if best := regress.Least(xi); best >= 0 && len(xi) > 1 {
		s.Blocks[best].Share++
		addBlock(&s.Chosen, best)
		addBlock(&s.Printed, regress.Least(printed))
	}
}
