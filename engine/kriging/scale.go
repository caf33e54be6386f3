package kriging

import (
	"math"
	"slices"

	"quadrat/compute/krige"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/internal/base/slice"
)

// fewestDetected is the least number of different detected values from which non-detects are imputed.
const fewestDetected = 5

// hasLimit reports whether the values are compared with a threshold.
func (a *analysis) hasLimit() bool { return !math.IsNaN(a.measured.threshold) }

// simulatesSums reports whether totals and means are beyond the formulas of block kriging.
func (a *analysis) simulatesSums() bool { return a.Log || a.measured.below != nil }

// simulates reports whether the run draws maps, and gives each place its bounds.
func (a *analysis) simulates() bool { return a.simulatesSums() || a.hasLimit() }

// toModel puts a density on the scale of the model, and fromModel takes it back.
func (a *analysis) toModel(v float64) float64 {
	if a.Log {
		return math.Log(max(v, 0))
	}
	return v
}

func (a *analysis) fromModel(z float64) float64 {
	if a.Log {
		return math.Exp(z)
	}
	return z
}

// checkScale refuses what has no meaning on the log scale, with a limit or with non-detects.
func (a *analysis) checkScale() error {
	m := a.measured
	negative := slices.IndexFunc(m.values, isNegative)
	switch {
	case a.Log && negative >= 0:
		return m.Fault(negative, m.name, "%v has no logarithm", m.values[negative]).For("log", "false").
			Fix("Correct the value, or do not use the log scale.")
	case a.Log && m.threshold <= 0:
		return problem.New("on the log scale every place is above a limit of %v", m.threshold).For("threshold").
			Fix("Give a limit above zero.")
	case a.simulates() && a.Detection != "":
		return problem.New("a detection rate is for counts, and does not go with a limit, the log scale or non-detects").
			For("detection").Fix("Leave the detection rate empty.")
	case a.hasLimit() && a.Area != "":
		return problem.New("with unit areas, it is not clear whether the limit is for a unit or for its density").
			For("area").Fix("Divide the values by their areas first, and leave this empty.")
	}
	if zeros := len(slices.DeleteFunc(slices.Clone(m.values), func(v float64) bool { return v != 0 })); a.Log && zeros > 0 {
		a.ctx.Say(say.Warning("zeros-on-log-scale", "%q is zero at %s. Zero has no logarithm, so the model only takes "+
			"it to be below the smallest other value.%> If the zeros are true absences, such as counts, do not use the "+
			"log scale%s.", say.Column(m.name), say.Count(zeros, "site"), say.Set("log", "false")))
	}
	return nil
}

// response is a stratum's sampled densities on the model's scale, and those that are only known to be low: the
// non-detects, and zeros on the log scale. The first fit takes these at half their limit.
func (a *analysis) response(s *stratum) (z []float64, unknown krige.Nondetects, err error) {
	rows := slice.Take(s.rows, s.sampled)
	z = slice.Take(a.density, rows)
	if !a.simulatesSums() {
		return z, unknown, nil
	}
	unknown.Floor = math.Inf(-1)
	if !a.Log && a.nonNegative {
		unknown.Floor = 0
	}
	smallest := math.Inf(1)
	for _, v := range z {
		if v > 0 {
			smallest = min(smallest, v)
		}
	}
	detected := map[float64]bool{}
	for k, v := range z {
		if isZero := a.Log && v == 0; isZero || a.isNondetect(rows[k]) {
			if isZero {
				v = smallest
			}
			unknown.Sites = append(unknown.Sites, k)
			unknown.Limits = append(unknown.Limits, a.toModel(v))
			v /= 2
		} else {
			detected[v] = true
		}
		z[k] = a.toModel(v)
	}
	if unknown.Sites != nil && len(detected) < fewestDetected {
		err = problem.New("too few values were detected to make a map: it needs %d that differ, and there %s",
			fewestDetected, isOrAre(len(detected))).At(0, a.measured.name).For("var").
			Fix("Take more samples where values are high, or ask the laboratory for a lower detection limit.")
	}
	return z, unknown, err
}

func isOrAre(n int) string {
	if n == 1 {
		return "is 1"
	}
	return "are " + words.Int(n)
}
