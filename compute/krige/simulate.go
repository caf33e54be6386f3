package krige

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

const (
	// The first firstUnits are drawn together, given all the sites. Each later block has up to blockUnits, given
	// givenUnits.
	firstUnits, blockUnits, givenUnits = 200, 16, 32
	// leastNoise is the share of the sill that is always left in the surface, so that smooth ones can be factored.
	leastNoise = 1e-7
)

// MostConditioned is the largest sample on which a simulation is conditioned exactly. Beyond it each unit sees only
// the sites nearby, and the sums should be centred on their predictions.
const MostConditioned = 3000

// Census says what to add up in each simulated map.
type Census struct {
	Units Units
	// Each unit is in one of some groups, and has a size and a weight.
	Groups       int
	Group        []int
	Size, Weight []float64
	// Threshold is on the fit's scale. With Exp, the sums are of exp(z).
	Threshold float64
	Exp       bool
}

// Sums are a group's Σ size·value, Σ weight·size·value, and the size of the units that are above the threshold.
type Sums struct{ Total, Weighted, Above float64 }

// Simulate draws maps of the unsampled units that agree with the data, so many for each member in turn, and gives
// the sums of each group in each map. Every map has its own sill and coefficients. It is sequential Gaussian
// simulation, in the blocks and levels of Vecchia's approximation, so its time is linear in the units. The members are
// shared out among the fit's team, and the result does not depend on who does them.
func (e *Ensemble) Simulate(c Census, each int) [][]Sums {
	f := e.fit
	units := c.Units.withTerms().stretched(f.Anisotropy)
	n := len(f.z)
	places := Units{X: slices.Concat(f.sites.X, units.X), Y: slices.Concat(f.sites.Y, units.Y)}
	var shared packet
	shared.put(places.X...)
	shared.put(places.Y...)
	shared.putColumn(slices.Concat(f.sites.Terms.Data, units.Terms.Data))
	shared.putColumn(c.Size)
	shared.putColumn(c.Weight)
	groups := make([]float64, len(c.Group))
	for u, group := range c.Group {
		groups[u] = float64(group)
	}
	shared.putColumn(groups)
	shared.putPath(places, n, f.spacing*math.Sqrt(float64(n)/float64(len(places.X))))

	exp := 0.0
	if c.Exp {
		exp = 1
	}
	outputs := f.spread(Members, func(part int) []float64 {
		m := e.members[part]
		family := slices.Index(variogram.Families(), m.correlation.Family)
		in := packet{float64(simulateUnits), float64(e.seed), float64(part), float64(each), float64(n),
			float64(len(units.X)), float64(len(m.beta)), float64(c.Groups), c.Threshold, exp,
			float64(family), m.correlation.Nugget, m.correlation.PartialSill, m.correlation.Range}
		in.put(m.z...)
		random := rng.New(e.seed, "kriging parameters", part)
		for range each {
			deviation, beta := m.draw(random)
			in.put(deviation)
			in.put(beta...)
		}
		return slices.Concat(in, shared)
	})
	var maps [][]Sums
	for _, output := range outputs {
		for sums := range slices.Chunk(output, 3*c.Groups) {
			groups := make([]Sums, c.Groups)
			for g := range groups {
				groups[g] = Sums{sums[3*g], sums[3*g+1], sums[3*g+2]}
			}
			maps = append(maps, groups)
		}
	}
	return maps
}

// putColumn writes a constant only once. Every worker holds several copies of its input while it arrives.
func (p *packet) putColumn(values []float64) {
	if len(values) > 0 && slices.Min(values) == slices.Max(values) {
		values = values[:1]
	}
	p.put(float64(len(values)))
	p.put(values...)
}

func (p *packet) takeColumn(n int) []float64 {
	values := p.take(p.count())
	if len(values) < n {
		return slices.Repeat(values, n)
	}
	return values
}

// placeBase lets one number hold the indexes of two places.
const placeBase = 1 << 26

// putPath lists the blocks in which the places after the first n are drawn.
func (p *packet) putPath(places Units, n int, spacing float64) {
	order := slice.Sequence(n)
	for _, unit := range rng.New(0, "simulation order", 0).Perm(len(places.X) - n) {
		order = append(order, n+unit)
	}
	put := func(block patch) {
		p.put(float64(len(block.sites)), float64(block.given))
		for pair := range slices.Chunk(block.sites, 2) {
			p.put(float64(pair[0]) + placeBase*float64(pair[len(pair)-1]))
		}
	}
	// Noise hides less of what lies beyond the neighbours, so a surface that keeps it needs more of them.
	blocks := blocking{places, blockSites, givenSites, spacing}
	first := n
	if n <= MostConditioned {
		blocks = blocking{places, blockUnits, givenUnits, spacing}
		first = min(n+firstUnits, len(order))
		put(patch{sites: order[:first], given: n})
	}
	for _, block := range blocks.after(order, first) {
		put(block())
	}
}

// simulation is one member's maps. A value is xᵀβ + σ(surface + noise), and the last two have a variance of 1 together.
type simulation struct {
	random *rand.Rand
	x, y   []float64
	// correlation is the surface's, and noise the variance of the rest.
	correlation variogram.Model
	noise       float64
	// surface has each place's value in each of so many maps.
	surface []float32
	maps    int

	factor linalg.Cholesky
	// local has a block's surface, with a row for each map.
	local linalg.Matrix
}

// simulatePart reads what Simulate wrote.
func simulatePart(in packet) []float64 {
	seed := in.count()
	s := simulation{random: rng.New(uint64(seed), "kriging maps", in.count()), maps: in.count()}
	n := in.count()
	units := in.count()
	p := in.count()
	groups := in.count()
	threshold := in.take(1)[0]
	exp := in.count() == 1
	family := variogram.Families()[in.count()]
	model := in.take(3)
	z := in.take(n)
	// Each row has σ and then β.
	parameters := linalg.Matrix{Rows: s.maps, Cols: 1 + p, Data: in.take(s.maps * (1 + p))}
	s.x = in.take(n + units)
	s.y = in.take(n + units)
	terms := linalg.Matrix{Rows: n + units, Cols: p, Data: in.takeColumn((n + units) * p)}
	size := in.takeColumn(units)
	weight := in.takeColumn(units)
	group := in.takeColumn(units)

	residuals := linalg.NewMatrix(s.maps, n)
	for k := range s.maps {
		drawn := parameters.Row(k)
		for i := 0; i < n && drawn[0] > 0; i++ {
			residuals.Set(k, i, (z[i]-linalg.Dot(terms.Row(i), drawn[1:]))/drawn[0])
		}
	}
	s.start(variogram.Model{Family: family, Nugget: model[0], PartialSill: model[1], Range: model[2]}, residuals)
	var places []int
	for len(in) > 0 {
		count := in.count()
		given := in.count()
		places = places[:0]
		for _, pair := range in.take((count + 1) / 2) {
			places = append(places, int(int64(pair)%placeBase), int(int64(pair)/placeBase))
		}
		s.block(places[:count], given)
	}

	sums := linalg.NewMatrix(s.maps, 3*groups)
	noise := math.Sqrt(s.noise)
	for u := range units {
		x := terms.Row(n + u)
		for k, surface := range s.at(n + u) {
			drawn := parameters.Row(k)
			value := drawn[0] * (float64(surface) + noise*s.random.NormFloat64())
			for j, term := range x {
				value += term * drawn[1+j]
			}
			own := sums.Row(k)[3*int(group[u]):][:3]
			if value > threshold {
				own[2] += size[u]
			}
			if exp {
				value = math.Exp(min(value, mostLog))
			}
			own[0] += size[u] * value
			own[1] += weight[u] * size[u] * value
		}
	}
	return sums.Data
}

// mostLog keeps the square of a simulated sum finite, however little a few sites say of the sill.
const mostLog = 250

func (s *simulation) at(place int) []float32 { return s.surface[place*s.maps:][:s.maps] }

// start draws the surface at the sites. Near neighbours hide far ones in a surface, but not in noisy values, so this
// lets small blocks keep the long distances. With r the residuals, and w and e a surface and noise drawn without regard
// to them, it is r − e − τ²R⁻¹(r − w − e). Among very many sites, the noise is left in the surface.
func (s *simulation) start(m variogram.Model, residuals linalg.Matrix) {
	n := residuals.Cols
	s.surface = make([]float32, len(s.x)*s.maps)
	s.correlation = m
	if n <= MostConditioned && m.Nugget > leastNoise {
		s.noise = m.Nugget - leastNoise
		s.correlation.PartialSill /= 1 - s.noise
		var whole linalg.Cholesky
		factorNearly(&whole, s.x[:n], s.y[:n], m)
		factorNearly(&s.factor, s.x[:n], s.y[:n], s.correlation)
		gap := make([]float64, n)
		for k := range s.maps {
			r := residuals.Row(k)
			for i := range r {
				r[i] -= math.Sqrt(s.noise) * s.random.NormFloat64()
				gap[i] = -math.Sqrt(1-s.noise) * s.random.NormFloat64()
			}
			s.factor.MulLower(gap)
			linalg.AddScaled(gap, 1, r)
			whole.Solve(gap)
			linalg.AddScaled(r, -s.noise, gap)
		}
	}
	for i := range n {
		for k := range s.maps {
			s.at(i)[k] = float32(residuals.At(k, i))
		}
	}
}

// block draws the surface at some places, of which the first few are given.
func (s *simulation) block(places []int, given int) {
	n := len(places)
	// Two more rows hold the coordinates, and a third the regression.
	s.local = resized(s.local, s.maps+3, n)
	x := s.local.Row(s.maps)
	y := s.local.Row(s.maps + 1)
	row := s.local.Row(s.maps + 2)
	for j, place := range places {
		x[j] = s.x[place]
		y[j] = s.y[place]
		for k, v := range s.at(place) {
			s.local.Data[k*n+j] = float64(v)
		}
	}
	factorNearly(&s.factor, x, y, s.correlation)
	deviation := math.Sqrt(1 - s.noise)
	for j := given; j < n; j++ {
		whitening(&s.factor, row, j)
		surface := s.at(places[j])
		for k := range surface {
			local := s.local.Row(k)
			local[j] = (deviation*s.random.NormFloat64() - linalg.Dot(row[:j], local)) / row[j]
			surface[k] = float32(local[j])
		}
	}
}
