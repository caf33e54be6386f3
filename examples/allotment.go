package examples

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

const allotmentID = "allotment"

// Step is one step of prepare on the way from an example's file to its frame.
type Step struct {
	// Flag takes the layer, which is the file of that Name.
	Flag, Name string
	Data       []byte
	Settings   Settings
}

// Recipe lists the steps that build the example's frame. Most examples have none.
func (e Example) Recipe() []Step {
	if e.ID != allotmentID {
		return nil
	}
	return []Step{
		{"outside", "private.gpkg", read("allotment/private.gpkg"), nil},
		{"outside", "roads.geojson", read("allotment/roads.geojson"), Settings{"distance": "100"}},
		{"attach", "veg.gpkg", read("allotment/veg.gpkg"), nil},
	}
}

func allotment() Example {
	return Example{
		ID: allotmentID, Title: "Grazing allotment (simulated)", Kind: Frame, Simulated: true, Start: "prepare",
		Description: "A frame built from four layers: a boundary, less private land and roadsides, with strata of vegetation.",
		Credit:      "Made up for Quadrat. This allotment does not exist", File: "simulated_allotment.gpkg",
		Settings: map[string]Settings{
			"prepare":  {},
			"draw":     {"design": "grts", "stratum": "VEG", "n": "Juniper=10,Low sage=10,Riparian=10,Wyoming big sage=30"},
			"estimate": {"var": "simulated_bare_ground"},
		},
		data: embedded("allotment/allotment.gpkg"), measure: measureRange,
	}
}

// measureRange makes up bare ground (%) that drifts across the allotment. It depends on the place alone.
func measureRange(sites *frame.Frame) (fieldSheet, error) {
	x, y, err := numberPair(sites, "x", "y")
	if err != nil {
		return fieldSheet{}, err
	}
	bare := make([]float64, len(x))
	for i := range x {
		plot := rng.New(uint64(int64(y[i]/50)), "range", int(x[i]/50))
		odds := math.Exp(-1 + 0.6*math.Sin(x[i]/2300)*math.Cos(y[i]/1900) + 0.3*plot.NormFloat64())
		bare[i] = round(100*odds/(1+odds), 0)
	}
	return fieldSheet{simulated: true, columns: []*frame.Column{frame.NumberColumn("simulated_bare_ground", bare)}}, nil
}
