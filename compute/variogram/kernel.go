package variogram

// cells is how finely a smoother pools pairs by distance.
const cells = 512

// smoother is a local-linear regression of semivariance on distance. Pairs are pooled in narrow
// cells that keep their exact moments, so only the kernel's weight is shared within a cell.
type smoother struct {
	width float64
	cells [cells + 1]struct{ n, h, hh, g, hg float64 }
}

func newSmoother(cutoff float64) *smoother { return &smoother{width: cutoff / cells} }

func (s *smoother) add(h, gamma float64) {
	c := &s.cells[int(h/s.width)]
	c.n, c.h, c.hh, c.g, c.hg = c.n+1, c.h+h, c.hh+h*h, c.g+gamma, c.hg+h*gamma
}

// at is the estimate at distance h under Epanechnikov's kernel, and never negative. The window
// widens until it holds a pair; where it holds only one distance, the estimate is their mean.
func (s *smoother) at(h, bandwidth float64) float64 {
	var n, d, dd, g, dg float64
	for ; n == 0; bandwidth *= 2 {
		for i := range s.cells {
			c := &s.cells[i]
			if c.n == 0 {
				continue
			}
			u := (c.h/c.n - h) / bandwidth
			w := max(0, 1-u*u)
			n, g = n+w*c.n, g+w*c.g
			d, dd, dg = d+w*(c.h-h*c.n), dd+w*(c.hh-2*h*c.h+h*h*c.n), dg+w*(c.hg-h*c.g)
		}
	}
	spread := n*dd - d*d
	if spread <= 1e-6*n*n*s.width*s.width {
		return g / n
	}
	return max(0, (dd*g-d*dg)/spread)
}
