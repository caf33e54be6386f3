package smallarea

import (
	"math"

	"quadrat/compute/linalg"
)

// These traces follow those of the coefficients.
const (
	varianceTrace = iota
	rhoTrace
	overallTrace
	otherTraces
)

// record lays what one chain found over a single slice, which is what a worker can send.
type record struct {
	cells []float64
	// traces has a row of draws for each parameter, and thetas a row of stored draws for each area.
	traces, thetas linalg.Matrix
	// Each area's mean rate, sum of squared deviations and count of draws above the threshold.
	means, squares, exceeded []float64
}

func (s *Sampler) recordOver(cells []float64) record {
	rest, areas := cells, len(s.model.Cases)
	cut := func(rows, cols int) linalg.Matrix {
		m := linalg.Matrix{Rows: rows, Cols: cols, Data: rest[:rows*cols]}
		rest = rest[rows*cols:]
		return m
	}
	traces, thetas, moments := cut(s.x.Cols+otherTraces, s.settings.Draws), cut(areas, s.stored), cut(3, areas)
	return record{cells, traces, thetas, moments.Row(0), moments.Row(1), moments.Row(2)}
}

type recorder struct {
	record
	theta, rate []float64
}

func (s *Sampler) newRecorder() recorder {
	areas := len(s.model.Cases)
	cells := make([]float64, (s.x.Cols+otherTraces)*s.settings.Draws+areas*(s.stored+3))
	return recorder{s.recordOver(cells), make([]float64, areas), make([]float64, areas)}
}

// add stores the chain's present state as draw t.
func (r recorder) add(c *chain, t int) {
	c.predict(r.theta, r.rate)
	overall := linalg.Dot(c.shares, r.rate)
	for j, b := range c.beta {
		r.traces.Set(j, t, b)
	}
	r.traces.Set(len(c.beta)+varianceTrace, t, c.scales.variance())
	r.traces.Set(len(c.beta)+rhoTrace, t, c.scales.rho())
	r.traces.Set(len(c.beta)+overallTrace, t, overall)

	threshold, share := c.settings.Threshold, 1/float64(t+1)
	if math.IsNaN(threshold) {
		threshold = overall
	}
	for i, rate := range r.rate {
		off := rate - r.means[i]
		r.means[i] += off * share
		r.squares[i] += off * (rate - r.means[i])
		if rate > threshold {
			r.exceeded[i]++
		}
	}
	if slot := t / c.stride; t%c.stride == 0 && slot < c.stored {
		for i, theta := range r.theta {
			r.thetas.Set(i, slot, theta)
		}
	}
}
