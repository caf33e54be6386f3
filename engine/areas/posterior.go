package areas

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/smallarea"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// tracePoints is how many draws of each chain a trace plot shows.
const tracePoints = 250

func (f *areaFit) result(p *smallarea.Posterior) *job.Result {
	cases, size := f.totals()
	shown := readableScale(f.Per, cmp.Or(cases, 1)/size, f.poisson)
	names, ids := adjacency.Names(f.areas.Frame, f.key)
	table := f.areasTable(p, names)
	if ids != nil {
		table = table.With(ids.Renamed("ID"))
	}
	verdicts := make([]string, len(p.Areas))
	for i, area := range p.Areas {
		verdicts[i] = verdict(area)
	}
	onPlane := *table.With(frame.TextColumn("Verdict", verdicts))
	onPlane.Name, onPlane.Geometry = schema.SmallAreas.Name, f.areas.Plane
	f.warnOfFit(p)
	result := &job.Result{
		Findings: f.findings(p, names, shown),
		Tables:   []*frame.Frame{table, f.parametersTable(p), f.overallTable(p)},
		Figures: []*frame.Frame{&onPlane, f.tracesFigure(p), f.scaleFigure(shown, f.Per),
			f.thresholdFigure(p)},
	}
	result.Methods, result.Citations = f.methods(p)
	return result
}

func (f *areaFit) cells(s smallarea.Summary, per float64) []frame.Cell {
	return append(intervalCells(f.Confidence, per, s.Estimate, s.StdError, s.Lower, s.Upper), frame.Number("Median", s.Median*per))
}

// diagnosisCells leave out the infinite R-hat of chains that never moved; the warning covers it.
func diagnosisCells(s smallarea.Summary) []frame.Cell {
	if math.IsInf(s.Rhat, 0) {
		s.Rhat = math.NaN()
	}
	return []frame.Cell{frame.Number("Rhat", s.Rhat), frame.Number("ESS", math.Round(s.BulkESS)), frame.Number("TailESS", math.Round(s.TailESS))}
}

// byEstimate lists the areas from the highest to the lowest.
func byEstimate(areas []smallarea.Area) []int {
	order := rowsWhere(len(areas), func(int) bool { return true })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(areas[j].Estimate, areas[i].Estimate) })
	return order
}

func (f *areaFit) areasTable(p *smallarea.Posterior, names *frame.Column) *frame.Frame {
	ranks := make([]int, len(p.Areas))
	for place, i := range byEstimate(p.Areas) {
		ranks[i] = place + 1
	}
	var table frame.Builder
	for i, a := range p.Areas {
		table.Row(slices.Concat([]frame.Cell{frame.Text("Area", names.Text(i))}, f.cells(a.Summary, f.Per), []frame.Cell{
			frame.Number("Exceedance", a.Exceedance), frame.Int("Rank", ranks[i]), frame.Number("Direct", f.cases[i]/f.size[i]*f.Per),
			frame.Number("Cases", f.cases[i]), frame.Number("Size", f.size[i]),
		}, diagnosisCells(a.Summary))...)
	}
	areas := table.Frame("areas")
	areas.Geometry = f.areas.Geometry
	return areas
}

// parameterNames follow the order of Posterior.Parameters.
func (f *areaFit) parameterNames(p *smallarea.Posterior) []string {
	names := append(slices.Clone(f.terms.Names), "sigma2")
	if p.SpatialShare != nil {
		names = append(names, "spatial_share")
	}
	if p.Overall != nil {
		names = append(names, "overall")
	}
	return names
}

func (f *areaFit) parametersTable(p *smallarea.Posterior) *frame.Frame {
	var table frame.Builder
	names, parameters := f.parameterNames(p), p.Parameters()
	if p.Overall != nil {
		parameters = parameters[:len(parameters)-1]
	}
	for k, parameter := range parameters {
		table.Row(slices.Concat([]frame.Cell{frame.Text("Parameter", names[k])}, f.cells(parameter.Summary, 1), diagnosisCells(parameter.Summary))...)
	}
	return table.Frame("parameters")
}

func (f *areaFit) overallTable(p *smallarea.Posterior) *frame.Frame {
	method := "SAE"
	if drawn, _ := sitefile.DesignOf(f.source); drawn.Areas && !drawn.Ranked {
		method = "DUST-SAE"
	}
	nan := math.NaN()
	overall := smallarea.Summary{Estimate: nan, StdError: nan, Median: nan, Lower: nan, Upper: nan}
	overall.Rhat, overall.BulkESS, overall.TailESS = nan, nan, nan
	if p.Overall != nil {
		overall = p.Overall.Summary
	}
	var table frame.Builder
	table.Row(slices.Concat([]frame.Cell{frame.Text("Method", method)}, f.cells(overall, f.Per),
		[]frame.Cell{frame.Number("Per", f.Per), frame.Int("Areas", len(p.Areas)), frame.Int("Sampled", len(f.sampled()))}, diagnosisCells(overall))...)
	return table.Frame("overall")
}

// tracesFigure has the draw's number and its chain, then a column for each parameter.
func (f *areaFit) tracesFigure(p *smallarea.Posterior) *frame.Frame {
	draws := len(p.Variance.Traces[0])
	column := func(name string, value func(chain, t int) float64) *frame.Column {
		var values []float64
		for chain := range smallarea.Chains {
			for t := 0; t < draws; t += max(1, draws/tracePoints) {
				values = append(values, value(chain, t))
			}
		}
		return frame.NumberColumn(name, values)
	}
	figure := frame.New(schema.Traces.Name, column("Draw", func(_, t int) float64 { return float64(t + 1) }),
		column("Chain", func(chain, _ int) float64 { return float64(chain + 1) }))
	names := f.parameterNames(p)
	for k, parameter := range p.Parameters() {
		figure.Columns = append(figure.Columns, column(names[k], func(chain, t int) float64 { return parameter.Traces[chain][t] }))
	}
	return figure
}

// thresholdFigure has the rate that areas were compared with, as the tables show rates.
func (f *areaFit) thresholdFigure(p *smallarea.Posterior) *frame.Frame {
	name, value := "threshold", f.threshold
	if math.IsNaN(value) {
		name, value = "overall", p.Overall.Estimate
	}
	return frame.New(schema.Threshold.Name, frame.NumberColumn(name, []float64{value * f.Per}))
}
