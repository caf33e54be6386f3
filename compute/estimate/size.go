package estimate

// sizeTerms is the error from not knowing the strata's sizes. An error in a stratum's size scales
// all its weights alike, so it adds cv²(Σr)² over the stratum's sites.
func (s *Survey) sizeTerms() terms {
	type group struct {
		stratum int32
		cv      float64
	}
	var ts terms
	byGroup := map[group]*term{}
	for i, cv := range s.sample.SizeCV {
		if !(cv > 0) {
			continue
		}
		key := group{cv: cv}
		if s.sample.Stratum != nil {
			key.stratum = s.sample.Stratum[i]
		}
		t := byGroup[key]
		if t == nil {
			t = &term{spread: square{}, scale: cv * cv, source: estimatedSize}
			byGroup[key], ts = t, append(ts, t)
		}
		t.sites, t.unit = append(t.sites, i), append(t.unit, 0)
	}
	return ts
}

// square is the spread r² of a single unit about zero.
type square struct{}

func (square) Len() int                                      { return 1 }
func (square) Covariance(a, b []float64) float64             { return a[0] * b[0] }
func (square) Apply(r, out []float64)                        { out[0] = r[0] }
func (square) Traces(s []float64) (first, second float64)    { return s[0], s[0] * s[0] }
func (square) Cumulants(r []float64) (second, third float64) { return r[0] * r[0], 0 }

func (square) Grow() func(unit int, delta float64) float64 {
	r := 0.0
	return func(_ int, delta float64) float64 {
		r += delta
		return delta * (2*r - delta)
	}
}
