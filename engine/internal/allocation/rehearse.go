package allocation

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// rehearsal is what surveys with some numbers of sites in a goal's strata gave: its margin in standard errors.
type rehearsal struct {
	counts   []int
	multiple float64
}

// manySites make every interval the textbook's.
const manySites = 50_000

// margin is the goal's mean margin of error over surveys with these numbers of sites. It is infinite if they too
// often give no interval, as when a group gets one site.
func (p *Problem) margin(j int, counts []int) float64 {
	g := p.Goals[j]
	standardError := p.standardError(g, counts)
	own := make([]int, len(g.terms))
	for k, t := range g.terms {
		own[k] = counts[t.stratum]
	}
	sites := slice.Sum(own)
	if p.Textbook || sites > manySites || standardError == 0 {
		return p.normal() * standardError
	}
	if p.rehearsed == nil {
		p.rehearsed = make([][]rehearsal, len(p.Goals))
	}
	for _, earlier := range p.rehearsed[j] {
		// A large sample whose interval is close to the textbook's stays so when it changes a little.
		change := math.Abs(float64(slice.Sum(earlier.counts))/float64(sites) - 1)
		if slices.Equal(earlier.counts, own) || sites >= 400 && change < 0.15 && earlier.multiple < 1.1*p.normal() {
			return earlier.multiple * standardError
		}
	}
	multiple := p.rehearse(g, counts, sites)
	p.rehearsed[j] = append(p.rehearsed[j], rehearsal{own, multiple})
	return multiple * standardError
}

// drawnError is the standard error of samples of the goal's values. Unless those are the population's own, it is a
// little less than that of a survey.
func (p *Problem) drawnError(g Goal, counts []int) float64 {
	if !g.Variable.Listed {
		g.terms = slices.Clone(g.terms)
		for k, t := range g.terms {
			g.terms[k].a /= g.Variable.Correction[t.stratum]
		}
	}
	return p.standardError(g, counts)
}

// tally follows the mean of positive numbers.
type tally struct{ count, sum, squares float64 }

func (t *tally) add(x float64) {
	t.count++
	t.sum += x
	t.squares += x * x
}

func (t tally) mean() float64 { return t.sum / t.count }

// variation is their standard deviation over their mean.
func (t tally) variation() float64 { return math.Sqrt(max(0, t.count*t.squares/(t.sum*t.sum)-1)) }

// knownTo reports whether the mean's relative standard error is below a share.
func (t tally) knownTo(share float64) bool { return t.variation() < share*math.Sqrt(t.count-1) }

func (p *Problem) normal() float64 { return dist.Critical(p.Level, math.Inf(1)) }

// rehearse draws surveys from the goal's values and estimates from each, until their mean margin is known to 1%,
// or to 3% for a goal that is met with room to spare. It gives that margin in standard errors.
func (p *Problem) rehearse(g Goal, counts []int, sites int) float64 {
	estimator, err := p.estimator(g, counts)
	if err != nil {
		return math.Inf(1)
	}
	fewest := min(max(6_000/sites, 3), 100)
	most := min(max(400_000/sites, 5), 2000)
	drawn := make([]Value, 0, sites)
	y := make([]float64, sites)
	var inGroup []int
	domain := estimator.All()
	var margins, errors, multiples tally
	failures := 0.0
	for trial := range most {
		drawn = drawn[:0]
		for _, t := range g.terms {
			drawn = g.Variable.draw(drawn, t.stratum, counts[t.stratum], trial)
		}
		inGroup = inGroup[:0]
		for i, v := range drawn {
			y[i] = g.measured(v)
			if g.Group == 0 || v.Group == g.Group {
				inGroup = append(inGroup, i)
			}
		}
		if !slices.Equal(inGroup, domain.Sites()) {
			domain = estimator.Domain("", slices.Clone(inGroup))
		}
		interval := g.interval(domain, y)
		if math.IsNaN(interval.Margin) {
			failures++
			continue
		}
		margins.add(interval.Margin)
		errors.add(interval.StdError)
		multiples.add(interval.Margin / interval.StdError)
		if trial+1 < fewest || failures > 0 {
			continue
		}
		// Where standard errors are steady, their known mean square takes most of the chance out of the answer.
		if errors.variation() < 0.1 && multiples.knownTo(0.01) {
			return margins.mean() / math.Sqrt(errors.squares/errors.count)
		}
		if margins.knownTo(0.01) || margins.mean() < 0.8*g.Target && margins.knownTo(0.03) {
			break
		}
	}
	if failures > 0.02*margins.count {
		return math.Inf(1)
	}
	return margins.mean() / p.drawnError(g, counts)
}

// estimator is that of a stratified random sample of the strata that bear on the goal.
func (p *Problem) estimator(g Goal, counts []int) (*estimate.Estimator, error) {
	sample := estimate.Sample{StratumNames: make([]string, len(g.terms))}
	for k, t := range g.terms {
		s := p.Strata[t.stratum]
		for range counts[t.stratum] {
			sample.Weight = append(sample.Weight, s.Size/float64(counts[t.stratum]))
			sample.Stratum = append(sample.Stratum, int32(k))
		}
		if !math.IsInf(s.Units, 1) {
			sample.Population = append(sample.Population, s.Units)
		}
	}
	survey, err := estimate.New(sample)
	if err != nil {
		return nil, err
	}
	return survey.Estimator(estimate.Auto, p.Level)
}

func (g Goal) interval(domain *estimate.Domain, y []float64) estimate.Interval {
	switch g.Statistic {
	case Mean:
		return domain.Mean(y)
	case Share:
		return domain.Proportion(y)
	}
	reference := make([]int32, len(y))
	for i, in := range y {
		reference[i] = int32(in)
	}
	return estimate.Agreement{Domain: domain, Reference: reference}.Area(1).Proportion
}

// draw adds n values of a stratum. In one trial a larger sample begins with the smaller one, so that chance hardly
// enters into which of two allocations looks better.
func (v *Variable) draw(drawn []Value, stratum, n, trial int) []Value {
	const golden = 0x9e3779b97f4a7c15
	var source rand.PCG
	source.Seed(golden*uint64(trial+1), golden*uint64(stratum+1))
	uniform := func() float64 { return float64(source.Uint64()>>11) / (1 << 53) }
	values := v.Values[stratum]
	if v.Listed {
		// A partial shuffle, which is then undone.
		v.taken = v.taken[:0]
		for k := range n {
			other := k + int(uniform()*float64(len(values)-k))
			v.taken = append(v.taken, other)
			drawn = append(drawn, values[other])
			values[other] = values[k]
		}
		for k, other := range slices.Backward(v.taken) {
			values[other] = drawn[len(drawn)-n+k]
		}
		return drawn
	}
	cumulative := v.cumulativeWeights()[stratum]
	for range n {
		at, _ := slices.BinarySearch(cumulative, uniform()*cumulative[len(values)-1])
		drawn = append(drawn, values[at])
	}
	return drawn
}

func (v *Variable) cumulativeWeights() [][]float64 {
	for _, values := range v.Values[len(v.cumulative):] {
		sums := make([]float64, len(values))
		total := 0.0
		for i, value := range values {
			total += value.Weight
			sums[i] = total
		}
		v.cumulative = append(v.cumulative, sums)
	}
	return v.cumulative
}
