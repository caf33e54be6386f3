package fieldwork

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
)

// sizedParts is the frame that the user gave, in parts.
type sizedParts struct {
	*sampling.Parts
	// sizes are in the unit of the sites' weights.
	sizes []float64
	// classes is the frame's column for the sites' categories, or nil if it has none.
	classes *frame.Column
}

// frameParts divides the frame by the sites' categories, which may be nil.
func (r *adjustRequest) frameParts(ctx *job.Context, sites *roster, category *frame.Column) (*sizedParts, error) {
	data, err := ctx.LoadLayer(r.Frame)
	if err != nil {
		return nil, err
	}
	if err := data.Located(); err != nil {
		return nil, err
	}
	whole, err := sampling.Of(data)
	if err != nil {
		return nil, err
	}
	query := sampling.Query{Flag: "frame"}
	if c := frameCounterpart(whole.Header(), sites.Frame, category); c != nil {
		query.By = []string{c.Name}
	}
	parts, err := whole.Parts(ctx, query)
	if err != nil {
		return nil, err
	}
	planned := 0.0
	for i, weight := range sites.weight.Values {
		if !sites.file.StandsIn(i) && weight > 0 {
			planned += weight
		}
	}
	// The sizes become the weights, so a unit that the sites do not state must fit closely.
	const within = 1.01
	weights := sampling.WeightsOf(sites.file, sites.weight, sites.file.Extent(sites.weight).Frame, planned)
	measure := weights.Measure(whole, parts.Extent(), within)
	sized := &sizedParts{Parts: parts, sizes: make([]float64, parts.Len()), classes: parts.Find(query.By...)}
	for i := range sized.sizes {
		sized.sizes[i] = measure(parts.At(i))
	}
	return sized, nil
}

// frameCounterpart finds the frame's column for the sites' categories. Drawn sites call it "stratum",
// but also carry it under its own name. An unstratified sample has none.
func frameCounterpart(whole, sites *frame.Frame, category *frame.Column) *frame.Column {
	if category == nil || category.Levels[0] == allSites {
		return nil
	}
	for _, c := range whole.Columns {
		if carried := sites.Find(c.Name); carried != nil {
			if carried = carried.Categories(); slices.Equal(carried.Levels, category.Levels) &&
				slices.Equal(carried.Codes, category.Codes) {
				return c
			}
		}
	}
	return whole.Find(category.Name)
}
