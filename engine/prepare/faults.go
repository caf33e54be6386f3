package prepare

import (
	"slices"

	"quadrat/compute/say"
)

// The IDs of the readers' warnings about polygons. The first value in each is its list of rows.
const (
	tangleID  = "polygons-cross-themselves"
	overlapID = "polygons-overlap"
)

// reviseFaults keeps the readers from warning of harm that the step itself prevents.
func (r *request) reviseFaults(step string) {
	switch step {
	case "repair":
		r.Input.Revise = dropping(tangleID, overlapID)
	case "inside", "outside", "attach":
		r.Input.Revise = dropping(tangleID)
	}
	r.Inside.Revise = dropping(tangleID, overlapID)
	r.Outside.Revise = r.Inside.Revise
	r.Attach.Revise = r.asRepaired
}

func dropping(ids ...string) func(say.Message) say.Message {
	return func(warning say.Message) say.Message {
		if slices.Contains(ids, warning.ID) {
			return say.Message{}
		}
		return warning
	}
}

// asRepaired tells what became of the faulty polygons of a layer that was attached.
func (r *request) asRepaired(warning say.Message) say.Message {
	fault, known := map[string]string{tangleID: "cross themselves", overlapID: "overlap"}[warning.ID]
	if !known {
		return warning
	}
	return say.Warning("layer-"+warning.ID,
		"Polygons %s (%s) in %s. They were read as repaired: untangled, and with shared ground given to the smaller.",
		say.Words(fault), say.Text(warning.Text.Names(say.Value)[0]), say.File(r.Attach.File.Name))
}
