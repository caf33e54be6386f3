package fieldwork

import (
	"cmp"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

func (a *adjustment) statusColumn(name string) *frame.Column {
	texts := make([]string, a.Len())
	for i, status := range a.statuses {
		texts[i] = status.String()
	}
	return frame.TextColumn(name, texts)
}

// sampledTable is the file to estimate from: the sampled sites with all their columns. The adjusted
// weights stand in the column of the design weights.
func (a *adjustment) sampledTable() *frame.Frame {
	table := a.With(frame.NumberColumn(a.weight.Name, a.Final), a.weight.Renamed(sitefile.DesignWeight))
	if a.status != nil || a.Find("status") == nil {
		table = table.With(a.statusColumn(cmp.Or(a.status, &frame.Column{Name: "status"}).Name))
	}
	table = a.withClusterWeights(a.withGivenSizes(table)).Take(a.sampledRows())
	table.Name = schema.AdjustedSites.Name
	return table
}

// withGivenSizes puts the sizes that the user gave in place of those that the file carried.
func (a *adjustment) withGivenSizes(table *frame.Frame) *frame.Frame {
	if a.survey.Groups == nil || a.Find(sitefile.StratumSize) == nil {
		return table
	}
	table = a.withUnitOfSizes(table)
	sums, sizes := make([]float64, len(a.stratum.Levels)), make([]float64, a.Len())
	for i, w := range a.Framed {
		sums[a.stratum.Codes[i]] += w
	}
	for i := range sizes {
		sizes[i] = sums[a.stratum.Codes[i]]
	}
	return table.With(frame.NumberColumn(sitefile.StratumSize, sizes), frame.NumberColumn(sitefile.FrameSize, slices.Repeat([]float64{a.frameSize}, a.Len())))
}

// withOmitted records the non-target sites among the sampled ones. Once they are gone, nothing else shows
// that the population's size is an estimate, and totals' intervals would run narrow.
func (a *adjustment) withOmitted(sampled *frame.Frame) *frame.Frame {
	if a.count(adjust.NonTarget) == 0 {
		return sampled
	}
	if a.survey.Clusters != nil {
		return a.withClusterErrors(sampled)
	}
	var errors []float64
	for _, i := range a.sampledRows() {
		errors = append(errors, a.sizeErrors[a.stratum.Codes[i]])
	}
	return sampled.With(frame.NumberColumn(sitefile.TargetError, errors)).
		With(sitefile.TargetColumns(a.omitted, sampled.Len())...)
}

// weightsTable has every site, with its weight before and after each step.
func (a *adjustment) weightsTable() *frame.Frame {
	table := &frame.Frame{Name: schema.Weights.Name, Geometry: a.Geometry,
		Columns: []*frame.Column{a.ids.Renamed(sitefile.ID)}}
	if use := a.Find(sitefile.Use); use != nil {
		table = table.With(use.Renamed(sitefile.Use))
	}
	return table.With(a.stratum.Renamed(sitefile.Stratum), a.statusColumn("status"), a.weight.Renamed(sitefile.DesignWeight),
		frame.NumberColumn("wgt_frame", a.Framed), frame.NumberColumn(sitefile.Weight, a.Final))
}

func (a *adjustment) factorsTable() *frame.Frame {
	var table frame.Builder
	add := func(step string, groups []adjust.Group) {
		for _, g := range groups {
			table.Row(frame.Text("step", step), frame.Text("group", g.Name), frame.Int("sites", g.Carriers),
				frame.Number("sum_before", g.Carried), frame.Number("sum_after", g.Carried*g.Factor()), frame.Number("factor", g.Factor()))
		}
	}
	add("frame", a.Groups)
	add("non-response", a.Classes)
	return table.Frame("factors")
}
