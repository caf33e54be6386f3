package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// Covariates are terms whose totals a sample's weights reproduce, by calibration or by a balanced draw.
// The error of an estimate is then that of its residuals from a regression on them (Särndal, Swensson
// and Wretman 1992, chapter 6).
type Covariates struct {
	// X has a row for each site.
	X linalg.Matrix

	// The coefficients solve ZᵀD(y − Xβ) = 0, with D the design weights.
	z      linalg.Matrix
	design []float64
	// landing is the share of the variance that remains because a draw cannot balance exactly.
	landing float64
	// rebalanced is set when the weights make up for that instead.
	rebalanced bool
	// given is what the weights were made to reproduce, or nil if they were not changed.
	given *Calibration
}

// Calibration is a way to change weights so that they reproduce known totals (Deville and Särndal 1992).
type Calibration struct {
	// X has a row for each site, and Totals an element for each of its columns.
	X      linalg.Matrix
	Totals []float64
	// Raked multiplies each weight by exp(xᵀλ), which keeps it positive. Otherwise the factor is 1 + xᵀλ,
	// which gives the regression (GREG) estimator.
	Raked bool
	// Groups, unless nil, gives the ratio estimator instead. It has for each site the one column of X
	// that is not 0 in its group, and the factor is the same throughout a group.
	Groups []int32
	// Least and Most bound the factors, unless both are 0.
	Least, Most float64
}

// Calibrated returns the sample with weights that reproduce the totals. They supersede any post-strata.
func (s Sample) Calibrated(c Calibration) (Sample, error) {
	x, totals := scaledColumns(c.X, c.Totals)
	v := &Covariates{X: x, z: x, design: s.Weight, given: &c}
	if c.Groups != nil {
		v.z = linalg.NewMatrix(x.Rows, x.Cols)
		for i, g := range c.Groups {
			v.z.Set(i, int(g), 1)
		}
	}
	weights, err := c.solve(v, totals)
	s.Weight, s.Covariates, s.PostStratum = weights, v, nil
	return s, err
}

// Balanced returns the sample of a draw that was balanced on the columns of x within each stratum, with the
// variance of Grafström and Tillé (2013). Where the terms are too many for the sites, it is left as it is.
func (s Sample) Balanced(x linalg.Matrix) Sample {
	n, terms := x.Rows, x.Cols+1
	all := linalg.NewMatrix(n, terms)
	for i, w := range s.Weight {
		all.Set(i, 0, 1/w)
		copy(all.Row(i)[1:], x.Row(i))
	}
	all, _ = scaledColumns(all, make([]float64, terms))
	// Each stratum ends with as many units undecided as it has terms, half of them drawn, and each is rounded by itself.
	v := &Covariates{X: all, z: linalg.NewMatrix(n, terms), design: s.Weight, landing: float64(x.Cols*len(s.byStratum())) / float64(2*n)}
	for i, w := range s.Weight {
		linalg.AddScaled(v.z.Row(i), w, all.Row(i))
	}
	if _, err := v.inverse(s.Weight); err == nil && n >= 3*terms && v.landing < 0.5 && s.Clusters == nil {
		s.Covariates = v
	}
	return s
}

// scaledColumns brings every column to a like size, for the arithmetic's sake.
func scaledColumns(x linalg.Matrix, totals []float64) (linalg.Matrix, []float64) {
	columns, scaled := x.Transpose(), slices.Clone(totals)
	for j := range scaled {
		column := columns.Row(j)
		if size := math.Sqrt(linalg.Dot(column, column) / float64(len(column))); size > 0 {
			for i := range column {
				column[i] /= size
			}
			scaled[j] /= size
		}
	}
	return columns.Transpose(), scaled
}

// inverse is that of XᵀDZ, for the diagonal D.
func (v *Covariates) inverse(d []float64) (*mat.Dense, error) {
	p := v.X.Cols
	product := linalg.NewMatrix(p, p)
	for i, weight := range d {
		for j, x := range v.X.Row(i) {
			linalg.AddScaled(product.Row(j), weight*x, v.z.Row(i))
		}
	}
	var inverse mat.Dense
	dense := mat.NewDense(p, p, product.Data)
	if err := inverse.Inverse(dense); err != nil || mat.Norm(dense, 1)*mat.Norm(&inverse, 1) > 1e12 {
		return nil, problem.New("the covariates repeat each other, or one does not vary among the sites").For("covariates").Fix("Use fewer covariates.")
	}
	return &inverse, nil
}

// factor is a weight's multiplier at u = zᵀλ, and its slope there.
func (c Calibration) factor(u float64) (g, slope float64) {
	if g, slope = 1+u, 1; c.Raked && c.Groups == nil {
		g = math.Exp(u)
		slope = g
	}
	if c.Most > 0 && (g < c.Least || g > c.Most) {
		// A slope of nearly 0 keeps the equations solvable while many factors are at a bound.
		return min(max(g, c.Least), c.Most), 1e-6
	}
	return g, slope
}

// solve finds λ by Newton's method, halving any step that does not bring the totals nearer.
func (c Calibration) solve(v *Covariates, totals []float64) ([]float64, error) {
	n, size := len(v.design), 0.0
	weights, slopes := make([]float64, n), make([]float64, n)
	shortfall := func(lambda []float64) (short []float64, norm float64) {
		short = slices.Clone(totals)
		for i, d := range v.design {
			g, slope := c.factor(linalg.Dot(v.z.Row(i), lambda))
			weights[i], slopes[i] = d*g, d*slope
			linalg.AddScaled(short, -weights[i], v.X.Row(i))
		}
		return short, math.Sqrt(linalg.Dot(short, short))
	}
	for _, d := range v.design {
		size += d
	}
	lambda := make([]float64, len(totals))
	short, norm := shortfall(lambda)
	for round := 0; round < 200 && (round == 0 || norm > 1e-12*size); round++ {
		inverse, err := v.inverse(slopes)
		if err != nil && round == 0 {
			return nil, err
		} else if err != nil {
			break
		}
		var step mat.VecDense
		step.MulVec(inverse, mat.NewVecDense(len(short), short))
		from, before := lambda, norm
		for length := 1.0; length > 1e-9; length /= 2 {
			lambda = slices.Clone(from)
			linalg.AddScaled(lambda, length, step.RawVector().Data)
			if short, norm = shortfall(lambda); norm < before {
				break
			}
		}
		if !(norm < before) {
			break
		}
	}
	if norm <= 1e-9*size {
		return weights, nil
	}
	if c.Most > 0 {
		return nil, problem.New("no weights within these bounds reproduce the known totals").For("bounds").Fix("Widen the bounds, or use fewer covariates.")
	}
	return nil, problem.New("no positive weights reproduce the known totals, which lie outside what the sites show").For("calibration", "linear").
		Fix("Check the totals and their units, use fewer covariates, or calibrate linearly.")
}

// projection regresses r/w on X. With leverage it also stretches each residual by 1/(1 − h), which is
// what leaving that site out of the fit would give (Valliant 2002), and allows for the fitted coefficients.
func (v *Covariates) projection(weights []float64, leverage bool) *projection {
	const mostLeverage = 0.75
	n, terms := v.X.Rows, v.X.Cols
	p := &projection{terms: terms, rows: make([][]loading, n)}
	inverse, _ := v.inverse(v.design) // It was inverted when the sample was made.
	all, m := make([]loading, n*terms), linalg.Matrix{Rows: terms, Cols: terms, Data: inverse.RawMatrix().Data}.Transpose()
	for i, w := range weights {
		p.rows[i] = all[i*terms : (i+1)*terms]
		h := 0.0
		for j, b := range m.MulVec(v.z.Row(i)) {
			p.rows[i][j] = loading{j, w * v.X.At(i, j), b * v.design[i] / w}
			h += p.rows[i][j].a * p.rows[i][j].b
		}
		if stretch := 1 / (1 - min(max(h, 0), mostLeverage)); leverage && v.landing > 0 {
			// A balanced draw estimates no coefficients, so only the residuals' shrinking is made good.
			p.stretch = append(p.stretch, math.Sqrt(stretch))
		} else if leverage {
			p.stretch = append(p.stretch, stretch)
		}
	}
	return p
}

// designWeights are the weights before any calibration, which are all positive.
func (s *Sample) designWeights() []float64 {
	if s.Covariates != nil {
		return s.Covariates.design
	}
	return s.Weight
}

// Ratio estimates Σwy/Σwx over the sites that have both. It is NaN where the second sum is 0.
func (d *Domain) Ratio(y, x []float64) Interval {
	d = d.Observed(y, x)
	above, below := d.LinearTotal(y), d.LinearTotal(x)
	if below.Estimate == 0 {
		d.estimator.warn(noDenominator, d.label)
		return Interval{}.Scaled(math.NaN())
	}
	ratio := Linear{Estimate: above.Estimate / below.Estimate, Residuals: above.Residuals, Centred: true}
	for _, i := range d.sites {
		ratio.Residuals[i] = difference(above.Residuals[i], ratio.Estimate*below.Residuals[i]) / below.Estimate
	}
	leastY, _ := d.limits(y)
	leastX, _ := d.limits(x)
	return d.honestInterval(ratio, ratio.Residuals).cut(min(leastY, leastX), math.Inf(1))
}
