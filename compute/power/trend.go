package power

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quadrat/compute/design"
	"quadrat/compute/dist"
)

// Schedule is a revisit design, with the same number of sites each year.
type Schedule struct {
	Years int
	// Sites is how many different sites are drawn together, for each that is visited in one year.
	Sites float64
	// overlap has the share of one year's sites that are visited in another. It is nil for fresh draws.
	overlap *mat.SymDense
}

// Fresh draws each year's sites anew.
func Fresh(years int) Schedule { return Schedule{Years: years, Sites: 1} }

// Panels shares sites equally among panels, but for a share of them all that is visited every year.
func Panels(panels []design.Panel, annual float64) Schedule {
	years := len(panels[0].Visited)
	s := Schedule{Years: years, overlap: mat.NewSymDense(years, nil)}
	for t := range years {
		for u := range t + 1 {
			both := annual
			for _, panel := range panels {
				if panel.Visited[t] && panel.Visited[u] {
					both += (1 - annual) / float64(len(panels))
				}
			}
			s.overlap.SetSym(t, u, both)
		}
	}
	s.Sites = 1 / s.overlap.At(0, 0)
	s.overlap.ScaleSym(s.Sites, s.overlap)
	return s
}

// Trend is the power of the t test of a least-squares line through the yearly means of n sites.
//
// A value is the line plus independent effects of its site, its year and its visit (Urquhart and
// Kincaid 1999). Leaving out what all years share, the means have the covariance
//
//	S²ρ·overlap/n + (S²(1 − ρ)(1/n − 1/N) + YearSD²)·I.
//
// Where that is a multiple of I the statistic is a noncentral t. Otherwise the test is not exact, and
// with no slope Trend is how often it raises a false alarm.
func (g Guess) Trend(n int, slope float64, s Schedule) float64 {
	years := float64(s.Years)
	variance := g.meanVariance(slope, s)
	lasting := g.Correlation * variance
	if s.overlap == nil {
		lasting = 0
	}
	passing := (variance-lasting)*g.perVariance(n) + g.YearSD*g.YearSD
	critical, rise := dist.Critical(g.Level, years-2), slope*math.Sqrt(years*(years*years-1)/12)
	if s.Sites == 1 || lasting == 0 {
		if slope == 0 {
			return 1 - g.Level
		}
		return beyond(critical, rise/math.Sqrt(passing), years-2)
	}
	covariance := mat.NewSymDense(s.Years, nil)
	covariance.ScaleSym(lasting/float64(n)/passing, s.overlap)
	for t := range s.Years {
		covariance.SetSym(t, t, covariance.At(t, t)+1)
	}
	return lineTest(covariance, math.Abs(rise)/math.Sqrt(passing), critical*critical/(years-2))
}

// meanVariance is S² averaged over the years, in which a proportion's changes.
func (g Guess) meanVariance(slope float64, s Schedule) float64 {
	variance := 0.0
	for t := range s.Years {
		variance += g.variance(slope*float64(t)) / float64(s.Years)
	}
	return variance
}

// lineTest is P((c·y)² > k·RSS), where c is centred time scaled to length 1, y is normal with mean
// rise·c and a covariance of at least I, and RSS is the squared residual from the line. With y = Lz
// that is a quadratic form in independent normals.
func lineTest(covariance *mat.SymDense, rise, k float64) float64 {
	years := covariance.SymmetricDim()
	if rise > math.Sqrt(mat.Trace(covariance))*8*(1+math.Sqrt(k)) {
		return 1 // Eight standard deviations clear of any slope and residual that chance gives.
	}
	c := floats.Span(make([]float64, years), -1, 1)
	floats.Scale(1/floats.Norm(c, 2), c)
	// Any root of the covariance will do, and its eigenvectors give the inverse too.
	scales, axes := eigen(covariance)
	along, level := make([]float64, years), make([]float64, years)
	for j := range years {
		axis := mat.Col(nil, j, axes)
		along[j], level[j] = floats.Dot(axis, c), floats.Sum(axis)/math.Sqrt(float64(years))
	}
	form, mean := mat.NewSymDense(years, nil), make([]float64, years)
	for i := range years {
		mean[i] = rise * along[i] / math.Sqrt(scales[i])
		for j := range i + 1 {
			form.SetSym(i, j, math.Sqrt(scales[i]*scales[j])*((1+k)*along[i]*along[j]+k*level[i]*level[j]))
		}
		form.SetSym(i, i, form.At(i, i)-k*scales[i])
	}
	weights, axes := eigen(form)
	shifts := make([]float64, years)
	for j := range years {
		shifts[j] = floats.Dot(mat.Col(nil, j, axes), mean)
	}
	return positive(weights, shifts)
}

func eigen(m *mat.SymDense) (values []float64, vectors *mat.Dense) {
	var e mat.EigenSym
	e.Factorize(m, true) // It converges on any finite symmetric matrix.
	vectors = &mat.Dense{}
	e.VectorsTo(vectors)
	return e.Values(nil), vectors
}

// positive is P(Σ weight·(z + shift)² > 0) for standard normal z, by Imhof's (1961) integral
// ½ + (1/π)∫ sin θ(u)/ρ(u) d(log u). On that scale the trapezoid rule converges geometrically.
func positive(weights, shifts []float64) float64 {
	const negligible = 1e-9
	size := floats.Norm(shifts, 2)
	step, sum := 1/(10+2*size), 0.0
	u := negligible / floats.Norm(weights, 1) / (1 + size*size)
	for damping := 0.0; damping < -math.Log(negligible); u *= math.Exp(step) {
		angle := 0.0
		damping = 0
		for j, weight := range weights {
			x := weight * u
			pull := shifts[j] * shifts[j] * x / (1 + x*x)
			angle += (math.Atan(x) + pull) / 2
			damping += math.Log1p(x*x)/4 + pull*x/2
		}
		sum += math.Sin(angle) * math.Exp(-damping)
	}
	return min(1, max(0, 0.5+sum*step/math.Pi))
}
