package estimate

// Layout is what is known of the frame that a one-per-stratum or systematic sample was drawn from.
type Layout struct {
	// X and Y place the units of the frame, or a fine grid over it.
	X, Y []float64
	// Cell numbers from 0 the design's stratum that each unit lies in, or is nil.
	Cell []int32
}

// modelMethods lists the estimators that rest on a model of spatial dependence. Each sets Name,
// Label, When, interval, check and model.
func modelMethods() []Method { return nil }

// recommendedModel names the model-based estimator that Auto stands for, or is "" if there is none.
func recommendedModel(*Sample) string { return "" }
