package simulate

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/dist"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// Family is the distribution of a response.
type Family string

// The families. Each is built on a Gaussian value g with Model's variance and trend.
const (
	// Normal is g itself.
	Normal Family = "normal"
	// Lognormal is exp(g).
	Lognormal Family = "lognormal"
	// Binary is 1 where g is positive and 0 elsewhere: a Gaussian copula.
	Binary Family = "binary"
	// Counts is Poisson with mean exp(g): the Poisson-lognormal.
	Counts Family = "counts"
)

// Model describes a response.
type Model struct {
	Family Family
	// Mean is the expected response averaged over the units: for Binary the prevalence, and for
	// Counts with a Size the rate.
	Mean float64
	// Nugget and PartialSill are the independent and the spatial variance of the Gaussian value,
	// so they are on the log scale for Lognormal and Counts.
	Nugget, PartialSill float64
	// Trend, unless nil, is added to each unit's Gaussian value. Its level does not move Mean.
	Trend []float64
	// Size, unless nil, multiplies each unit's expected count.
	Size []float64
}

// Population turns realisations of a field into responses. Goroutines may share it.
type Population struct {
	model Model
	// level is the constant in the Gaussian value that gives the model's mean.
	level float64
}

// NewPopulation checks a model and prepares it.
func NewPopulation(m Model) (*Population, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	trend := m.Trend
	if len(trend) == 0 {
		trend = []float64{0}
	}
	p, variance := &Population{model: m}, m.Nugget+m.PartialSill
	switch m.Family {
	case Normal:
		p.level = m.Mean - average(trend, func(t float64) float64 { return t })
	case Binary:
		p.level = probitLevel(m.Mean, math.Sqrt(variance), trend)
	default:
		p.level = math.Log(m.Mean/average(trend, math.Exp)) - variance/2
	}
	if math.IsNaN(p.level) || math.IsInf(p.level, 0) {
		return nil, problem.New("the trend is too steep to simulate").For("trend").Fix("Choose a weaker trend.")
	}
	return p, nil
}

func (m Model) check() error {
	switch {
	case m.Family != Normal && m.Family != Lognormal && m.Family != Binary && m.Family != Counts:
		return problem.New("there is no family %q", string(m.Family)).For("family").
			Fix("Choose normal, lognormal, binary or counts.")
	case !(m.Nugget >= 0) || math.IsInf(m.Nugget, 0):
		return problem.New("the nugget is %s", words.Number(m.Nugget)).For("nugget").Fix("Give a variance of 0 or more.")
	case !(m.PartialSill >= 0) || math.IsInf(m.PartialSill, 0):
		return problem.New("the partial sill is %s", words.Number(m.PartialSill)).For("psill").Fix("Give a variance of 0 or more.")
	case m.Family == Binary && m.Nugget+m.PartialSill == 0:
		return problem.New("the nugget and the partial sill are both 0").For("psill").Fix("Make one of them positive.")
	case m.Family == Binary && !(m.Mean > 0 && m.Mean < 1):
		return problem.New("a prevalence of %s is impossible", words.Number(m.Mean)).For("mean").
			Fix("Give a share between 0 and 1, such as 0.3.")
	case m.Family != Normal && !(m.Mean > 0), math.IsNaN(m.Mean), math.IsInf(m.Mean, 0):
		return problem.New("the %s family cannot have a mean of %s", m.Family, words.Number(m.Mean)).For("mean").
			Fix("Give a positive mean.")
	}
	return nil
}

// Family is the distribution of the response.
func (p *Population) Family() Family { return p.model.Family }

// Draw returns one response for each value of field, a realisation from Field.Draw, which it leaves
// unchanged: several populations may be drawn on one realisation. r gives the independent part.
func (p *Population) Draw(field []float64, r *rand.Rand) []float64 {
	values := make([]float64, len(field))
	for i := range values {
		values[i] = p.At(field, i, r)
	}
	return values
}

// At draws the response of unit i alone, with a fresh independent part at each call.
func (p *Population) At(field []float64, i int, r *rand.Rand) float64 {
	g := p.smooth(field, i) + math.Sqrt(p.model.Nugget)*r.NormFloat64()
	switch p.model.Family {
	case Lognormal:
		return math.Exp(g)
	case Counts:
		return Poisson(r, p.size(i)*math.Exp(g))
	case Binary:
		return indicator(g > 0)
	default:
		return g
	}
}

// Expected is the mean of At over the independent part: what a continuum averages to around unit i.
func (p *Population) Expected(field []float64, i int) float64 {
	g, nugget := p.smooth(field, i), p.model.Nugget
	switch p.model.Family {
	case Lognormal:
		return math.Exp(g + nugget/2)
	case Counts:
		return p.size(i) * math.Exp(g+nugget/2)
	case Binary:
		if nugget == 0 {
			return indicator(g > 0)
		}
		return dist.NormalCDF(g / math.Sqrt(nugget))
	default:
		return g
	}
}

// smooth is unit i's Gaussian value without its independent part.
func (p *Population) smooth(field []float64, i int) float64 {
	g := p.level + math.Sqrt(p.model.PartialSill)*field[i]
	if p.model.Trend != nil {
		g += p.model.Trend[i]
	}
	return g
}

func (p *Population) size(i int) float64 {
	if p.model.Size == nil {
		return 1
	}
	return p.model.Size[i]
}

func indicator(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// probitLevel finds by bisection the level at which Φ((level + trend)/sd) averages to prevalence.
func probitLevel(prevalence, sd float64, trend []float64) float64 {
	flat := sd * dist.NormalQuantile(prevalence)
	low, high := math.Inf(1), math.Inf(-1)
	for _, t := range trend {
		low, high = min(low, flat-t), max(high, flat-t)
	}
	for step := 0; step < 60 && high-low > 1e-9*sd; step++ {
		middle := (low + high) / 2
		if average(trend, func(t float64) float64 { return dist.NormalCDF((middle + t) / sd) }) < prevalence {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

func average(values []float64, f func(float64) float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += f(v)
	}
	return sum / float64(len(values))
}
