package size

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// source is the rows of a frame or of an earlier survey.
type source struct {
	*frame.Frame
	// weights has how much of the population each row stands for, which may be nothing.
	weights []float64
	// units has the number of units in each stratum, by name. It is nil for a continuous population.
	units map[string]float64
}

// mostCandidates cells of a raster give its variances to well within 1%.
const mostCandidates = 200_000

// readFrame gives every row or, for a large raster, a random part of each stratum's cells.
func (r *request) readFrame(ctx *job.Context) (*source, error) {
	data, err := ctx.LoadLayer(r.Frame)
	if err != nil {
		return nil, err
	}
	population, err := sampling.Of(data)
	if err != nil {
		return nil, err
	}
	wanted := mostCandidates
	if r.Var == nil && r.By == "" && r.Cost == "" {
		wanted = 0
	}
	plan := sampling.Plan{SkipMissing: true, Count: func(_ sampling.Frame, groups *sampling.Parts) ([]int, error) {
		return slices.Repeat([]int{max(100, wanted/groups.Len())}, groups.Len()), nil
	}}
	plan.Kept = func() (*frame.Geometry, error) { return nil, nil }
	if r.Stratum != "" {
		plan.Needs = []sampling.Need{{Name: r.Stratum, Flag: "stratum", Role: "stratum", Use: sampling.Grouping}}
	}
	candidates, err := population.Candidates(ctx, plan)
	if err != nil {
		return nil, err
	}
	table := *candidates.Data.Frame
	table.Geometry = candidates.Data.Plane
	if r.Units == "list" && !candidates.AreCells() {
		table.Geometry = nil
	}
	whole, size := candidates.Frame(&table)
	s := &source{Frame: &table}
	for i := range table.Len() {
		s.weights = append(s.weights, size(i))
	}
	if table.Geometry != nil && table.Geometry.Kind != frame.Points {
		return s, nil
	}
	parts, err := whole.Parts(ctx, sampling.Query{By: []string{r.Stratum}, Flag: "stratum"})
	if err != nil {
		return nil, err
	}
	s.units = map[string]float64{}
	nameOf := stratumNames(parts.Frame, r.Stratum)
	for i := range parts.Len() {
		if part := parts.At(i); part.Size > 0 {
			s.units[nameOf(i)] += float64(part.Units)
		}
	}
	return s, nil
}

// stratumNames gives the name of each row's stratum.
func stratumNames(table *frame.Frame, column string) func(row int) string {
	if column == "" {
		return func(int) string { return wholePopulation }
	}
	return table.Find(column).Text
}

const wholePopulation = "All"

// readPilot gives the sites that count in an analysis, as estimate has them.
func (r *request) readPilot(ctx *job.Context) (*source, error) {
	data, err := ctx.Load(r.PilotSites)
	if err != nil {
		return nil, err
	}
	file, err := sitefile.Read(data.Frame)
	if err != nil {
		return nil, err
	}
	if file.Find(sitefile.MemberNumber) != nil {
		return nil, problem.New("its rows are members of sites, such as trees").In(file.Name).For("pilot-sites").
			Fix("Use a file with one row, and one value of each variable, for each site.")
	}
	weight, err := r.pilotWeights(ctx, file.Frame)
	if err != nil {
		return nil, err
	}
	measured := make([]bool, file.Len())
	for _, item := range r.Var {
		column, _, err := variableIn(file.Frame, item)
		if err != nil {
			return nil, err
		}
		for i := range measured {
			measured[i] = measured[i] || !column.IsMissing(i)
		}
	}
	s := &source{Frame: file.Frame, weights: make([]float64, file.Len())}
	for _, i := range file.Counted(ctx, weight, measured) {
		s.weights[i] = 1
		if weight != nil {
			s.weights[i] = weight.Values[i]
		}
		if !(s.weights[i] >= 0) {
			return nil, file.Fault(i, weight.Name, "the weight is missing or negative").For("weight").
				Fix("Give every measured site its weight.")
		}
	}
	unit, stated := file.Unit(weight)
	if stated && (unit.Counts() || unit.IsCells()) && (r.Stratum == "" || file.Find(r.Stratum) != nil) {
		s.units = map[string]float64{}
		nameOf := stratumNames(file.Frame, r.Stratum)
		for i, weight := range s.weights {
			s.units[nameOf(i)] += weight
		}
	}
	return s, nil
}

// pilotWeights is nil for sites that weigh the same.
func (r *request) pilotWeights(ctx *job.Context, sites *frame.Frame) (*frame.Column, error) {
	if r.Weight != "" {
		values, err := sites.Numbers(r.Weight, "weight")
		return frame.NumberColumn(r.Weight, values), err
	}
	if weight := sitefile.WeightColumn(sites); weight != nil && weight.IsNumeric() {
		return weight, nil
	}
	if err := sitefile.WhichWeights(sites); err != nil {
		return nil, err
	}
	if r.Stratum != "" && !r.Frame.Given() {
		return nil, problem.New("nothing says how large the strata are").In(sites.Name).For("weight").
			Fix("Choose the column of weights, or give the frame too.")
	}
	ctx.Say(say.Note("pilot-unweighted", "%s has no weights, so its sites were taken to have had equal chances "+
		"within each stratum%s.", say.File(sites.Name), say.Setting("weight")))
	return nil, nil
}
