package krige

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/linalg"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

const (
	// A non-detect is drawn given its imputedFrom nearest sites, sweeps times in each step.
	imputedFrom, sweeps = 24, 3
	// Above mostWalked sites the correlation is well known, and only non-detects are a reason to walk.
	mostWalked = 3000
)

// chain samples the correlation by Metropolis steps on the restricted likelihood, and the non-detects from their
// truncated conditional distributions: data augmentation (Tanner and Wong 1987). The prior is that of
// averageVariance, with 1/σ² for the sill and a flat one for the coefficients.
type chain struct {
	likelihood
	random  *rand.Rand
	unknown Nondetects
	// near has each non-detect's neighbours, and then the site itself.
	near [][]int

	position, lo, hi point
	// current is the posterior at the position, which saves a factoring after a move is refused.
	current float64
	// models and sums record the steps after the first few.
	models []variogram.Model
	sums   []float64
}

// member is a state of the chain: a correlation, values at the sites, and what they say of the sill and β.
type member struct {
	correlation variogram.Model
	z           []float64
	// The sill is freedom·sill over a chi-square on that many degrees of freedom, which are 0 if it is fixed.
	sill    float64
	freedom int
	// β is normal, with covariance sill·rootᵀroot.
	beta []float64
	root linalg.Matrix
}

func newChain(f *Fit, unknown Nondetects, random *rand.Rand) (*chain, error) {
	c := &chain{random: random, unknown: unknown, sums: make([]float64, len(f.z)), position: f.last}
	o := f.options
	o.ML = false
	o.Approximate = true
	if err := c.prepare(f.sites, f.z, o); err != nil {
		return nil, err
	}
	s := c.surface()
	c.lo = s.lo
	c.hi = s.hi
	longest := max(math.Log(1.5*c.diameter/o.Family.Reach()), f.last[logRange])
	c.hi[logRange] = max(c.lo[logRange], min(c.hi[logRange], longest))
	// An estimate on the boundary has no prior weight, so the chain starts at the likeliest point inside it.
	best := math.Inf(1)
	for _, furthest := range [...]float64{mostRatio, 6, 3} {
		start := point{f.last[logRange], min(max(f.last[logRatio], -furthest), furthest)}
		for axis := range start {
			start[axis] = min(max(start[axis], c.lo[axis]), c.hi[axis])
		}
		if value := c.posterior(start); value < best {
			best = value
			c.position = start
			c.current = value
		}
	}
	if len(unknown.Sites) > 0 {
		tree := spatial.NewTree(f.sites.X, f.sites.Y)
		for _, i := range unknown.Sites {
			var near []int
			for _, other := range tree.Nearest(f.sites.X[i], f.sites.Y[i], imputedFrom+1, nil) {
				if other.Row != i {
					near = append(near, other.Row)
				}
			}
			c.near = append(c.near, append(near, i))
		}
	}
	return c, nil
}

// posterior is −2 log of the posterior density, up to a constant.
func (c *chain) posterior(at point) float64 {
	if m := c.correlation(at); c.lo[logRatio] < c.hi[logRatio] {
		return c.at(at) - 2*math.Log(m.Nugget*m.PartialSill)
	}
	return c.at(at)
}

// run keeps evenly spaced states, after a start of a quarter as many steps. Small samples are cheap, and say least.
func (c *chain) run() []member {
	n := len(c.z)
	imputes := len(c.unknown.Sites) > 0
	if !imputes && (c.lo == c.hi || n > mostWalked) {
		return slices.Repeat([]member{c.member()}, Members)
	}
	gap := min(max(1000/n, 3), 10)
	var kept []member
	for step := 1 - gap*Members/4; step <= gap*Members; step++ {
		if imputes {
			c.impute()
		}
		c.walk()
		if step <= 0 {
			continue
		}
		if imputes {
			m := c.member()
			m.correlation.Nugget *= m.sill
			m.correlation.PartialSill *= m.sill
			c.models = append(c.models, m.correlation)
			linalg.AddScaled(c.sums, 1, c.z)
		}
		if step%gap == 0 {
			kept = append(kept, c.member())
		}
	}
	return kept
}

// walk proposes a move along the likelihood's ridge and across it, in steps of a random size.
func (c *chain) walk() {
	if c.lo == c.hi {
		return
	}
	if c.last == c.position || math.IsNaN(c.last[logRange]) {
		c.current = c.posterior(c.position)
	}
	size := 1.5 * c.random.Float64()
	along := size * c.random.NormFloat64()
	move := point{along, along/3 + size*c.random.NormFloat64()}
	next := c.position
	for axis := range next {
		if c.lo[axis] < c.hi[axis] {
			next[axis] += move[axis]
		}
		if next[axis] < c.lo[axis] || next[axis] > c.hi[axis] {
			return
		}
	}
	if value := c.posterior(next); value < c.current+2*c.random.ExpFloat64() {
		c.position = next
		c.current = value
	}
}

func (c *chain) member() member {
	c.at(c.position)
	m := member{correlation: c.correlation(c.position), z: c.z, sill: c.sill(c.position), beta: c.shifted()}
	if !c.scaleIsFixed() {
		m.freedom = len(c.z) - len(m.beta)
	}
	c.basis.SolveR(m.beta)
	linalg.AddScaled(m.beta, 1, c.ordinary)
	m.root = c.betaRoot(1)
	return m
}

// draw gives a standard deviation and coefficients.
func (m member) draw(random *rand.Rand) (deviation float64, beta []float64) {
	deviation = math.Sqrt(m.sill)
	if df := float64(m.freedom); df > 0 {
		deviation *= math.Sqrt(df / dist.ChiSquareQuantile(open(random), df))
	}
	beta = slices.Clone(m.beta)
	for j := range beta {
		linalg.AddScaled(beta, deviation*random.NormFloat64(), m.root.Row(j))
	}
	return deviation, beta
}

// open is uniform between 0 and 1, and is neither.
func open(random *rand.Rand) float64 { return (float64(random.Uint32()) + 0.5) / (1 << 32) }

// impute draws the non-detects anew.
func (c *chain) impute() {
	m := c.member()
	deviation, beta := m.draw(c.random)
	mean := c.sites.Terms.MulVec(beta)
	var factor linalg.Cholesky
	regressions := make([][]float64, len(c.near))
	for k, near := range c.near {
		factorNearly(&factor, slice.Take(c.sites.X, near), slice.Take(c.sites.Y, near), m.correlation)
		regressions[k] = make([]float64, len(near))
		whitening(&factor, regressions[k], len(near)-1)
	}
	z := slices.Clone(c.z)
	for range sweeps {
		for k, i := range c.unknown.Sites {
			row := regressions[k]
			own := len(row) - 1
			expected := mean[i]
			for j, other := range c.near[k][:own] {
				expected -= row[j] / row[own] * (z[other] - mean[other])
			}
			z[i] = truncated(c.random, expected, deviation/row[own], c.unknown.Floor, c.unknown.Limits[k])
		}
	}
	c.respond(z)
}

// whitening writes row i of L⁻¹. Its product with the variables is the standardised error of variable i, given
// those before it.
func whitening(factor *linalg.Cholesky, row []float64, i int) {
	clear(row)
	row[i] = 1
	factor.SolveUpper(row)
}

// truncated draws a normal value between two bounds, by inversion in the lower tail, where that is precise.
func truncated(random *rand.Rand, mean, deviation, lower, upper float64) float64 {
	if lower > mean {
		return -truncated(random, -mean, deviation, -upper, -lower)
	}
	from := dist.NormalCDF((lower - mean) / deviation)
	to := dist.NormalCDF((upper - mean) / deviation)
	if !(to > 1e-290 && to > from) {
		return min(mean, upper)
	}
	return min(max(mean+deviation*dist.NormalQuantile(from+(to-from)*open(random)), lower), upper)
}

func (c *chain) meanValues() []float64 {
	z := slices.Clone(c.z)
	for _, i := range c.unknown.Sites {
		z[i] = c.sums[i] / float64(len(c.models))
	}
	return z
}

// medianModel has the median nugget, range, and semivariance at a typical distance between neighbours. The
// partial sill itself is barely known where the range is long.
func (c *chain) medianModel() variogram.Model {
	var nuggets, ranges, gammas []float64
	lag := max(3*c.spacing, math.SmallestNonzeroFloat64)
	for _, m := range c.models {
		nuggets = append(nuggets, m.Nugget)
		ranges = append(ranges, m.Range)
		gammas = append(gammas, m.Gamma(lag))
	}
	m := variogram.Model{Family: c.options.Family, Nugget: median(nuggets), Range: median(ranges)}
	m.PartialSill = (median(gammas) - m.Nugget) / max(1e-12, 1-m.Family.Correlation(lag/m.Range))
	c.options.restore(&m)
	return m
}
