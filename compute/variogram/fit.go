package variogram

import (
	"math"

	"quadrat/compute/problem"
	"quadrat/compute/search"
)

// Weighting is the weight of a bin of N pairs at distance h in a least-squares fit.
type Weighting string

// The weightings.
const (
	// Cressie is N/γ(h)², with γ the model (Cressie 1985), reached by reweighting.
	Cressie Weighting = "cressie"
	// Pairs is N.
	Pairs Weighting = "pairs"
	// Near is N/h², gstat's default.
	Near Weighting = "near"
	// Equal is ordinary least squares.
	Equal Weighting = "equal"
)

// reweightings is how often Cressie's weights are renewed after a first fit weighted by pairs.
const reweightings = 3

// Fit returns the family's model nearest the bins in weighted least squares, and its weighted sum
// of squares. The nugget and partial sill, neither negative, are solved exactly for each range. The
// model's reach is searched from half the first bin's distance to ten times the last's. Fewer than
// three bins cannot show a shape, and give a pure nugget.
func Fit(bins []Bin, family Family, weighting Weighting) (Model, float64, error) {
	if len(bins) == 0 || bins[len(bins)-1].Distance == 0 {
		return Model{}, 0, problem.New("no two sites at different places are within the greatest distance").
			For("cutoff").Fix("Raise the greatest distance, or add sites.")
	}
	f := fitter{bins: bins, family: family, weights: make([]float64, len(bins)), shape: make([]float64, len(bins))}
	nearest, farthest := bins[0].Distance, bins[len(bins)-1].Distance
	if nearest == 0 {
		nearest = bins[1].Distance
	}
	for i, bin := range bins {
		f.weights[i] = float64(bin.Pairs)
		switch weighting {
		case Near:
			h := max(bin.Distance, nearest)
			f.weights[i] /= h * h
		case Equal:
			f.weights[i] = 1
		}
	}
	model, loss := f.best(nearest/2, 10*farthest)
	for round := 0; weighting == Cressie && round < reweightings && model.Sill() > 0; round++ {
		for i, bin := range bins {
			gamma := model.Gamma(max(bin.Distance, nearest))
			f.weights[i] = float64(bin.Pairs) / (gamma * gamma)
		}
		model, loss = f.best(nearest/2, 10*farthest)
	}
	return model, loss, nil
}

type fitter struct {
	bins           []Bin
	family         Family
	weights, shape []float64
}

// best searches the reach between two distances.
func (f *fitter) best(shortest, longest float64) (Model, float64) {
	logReach, _ := search.Scan(func(logReach float64) float64 {
		_, loss := f.at(math.Exp(logReach) / f.family.Reach())
		return loss
	}, math.Log(shortest), math.Log(longest), 24, 1e-5)
	return f.at(math.Exp(logReach) / f.family.Reach())
}

// at is the best model with a given range: a regression on 1 − correlation, held to non-negative
// coefficients.
func (f *fitter) at(scale float64) (Model, float64) {
	var w, s, ss, g, sg float64
	for i, bin := range f.bins {
		f.shape[i] = 1 - f.family.Correlation(bin.Distance/scale)
		weighted := f.weights[i] * f.shape[i]
		w, g = w+f.weights[i], g+f.weights[i]*bin.Gamma
		s, ss, sg = s+weighted, ss+weighted*f.shape[i], sg+weighted*bin.Gamma
	}
	model := Model{Family: f.family, Range: scale, Nugget: g / w}
	if spread := w*ss - s*s; len(f.bins) >= 3 && spread > 1e-12*w*ss && w*sg > s*g {
		model.PartialSill = (w*sg - s*g) / spread
		model.Nugget = (g - model.PartialSill*s) / w
		if model.Nugget < 0 {
			model.Nugget, model.PartialSill = 0, sg/ss
		}
	}
	loss := 0.0
	for i, bin := range f.bins {
		miss := bin.Gamma - model.Nugget - model.PartialSill*f.shape[i]
		loss += f.weights[i] * miss * miss
	}
	return model, loss
}
