package draw

import (
	"errors"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/logistic"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/engine/terms"
	"quadrat/internal/base/slice"
)

// rankByPilot scores each unit by its probability under a logistic regression fitted to the pilot
// data (Chen, Stasny and Wolfe 2005).
func (p *Prepared) rankByPilot(ctx *job.Context) (*ranking, error) {
	o := p.options.PilotOptions
	pilot, err := o.read(ctx)
	if err != nil {
		return nil, err
	}
	model, err := sharedTerms(pilot.Frame, p.Frame, o.PilotCovariates)
	fitted := slice.Sequence(pilot.Len())
	if err == nil {
		err = model.Estimable(fitted)
	}
	if err != nil {
		return nil, problem.From(err).For("pilot-covariates")
	}
	beta, err := logistic.Fit(model.X.Take(fitted), pilot.cases, pilot.sizes)
	if separated, ok := errors.AsType[*logistic.SeparatedError](err); ok {
		return nil, pilot.Fault(separated.Rows[0], o.PilotCases, "the covariates predict %s perfectly, so a coefficient would be infinite (separation)",
			adjacency.Rows(pilot.Frame, separated.Rows)).For("pilot-covariates").
			Fix("Use pilot data with both cases and non-cases throughout, drop that covariate, or rank by it directly.")
	} else if err != nil {
		return nil, model.Explain(err)
	}
	scores := model.X.MulVec(beta)[pilot.Len():]
	for i, eta := range scores {
		// Single precision hides the last bit of the exponential, which differs between processors.
		scores[i] = float64(float32(logistic.Probability(eta)))
	}
	return &ranking{
		source: say.F("the probability from a logistic regression on %s",
			say.List(say.Each(say.Column, o.PilotCovariates))),
		scores: scores,
		model:  frame.New("pilot", frame.TextColumn("Term", model.Names), frame.NumberColumn("Estimate", beta)),
	}, nil
}

// pilotData is the rows of the pilot file that have a result.
type pilotData struct {
	*frame.Frame
	cases, sizes []float64
}

func (o PilotOptions) read(ctx *job.Context) (*pilotData, error) {
	data, err := ctx.Load(o.Pilot)
	if err != nil {
		return nil, err
	}
	cases, err := data.Numbers(o.PilotCases, "pilot-cases")
	sizes := slices.Repeat([]float64{1}, data.Len())
	if err == nil && o.PilotSize != "" {
		sizes, err = data.Numbers(o.PilotSize, "pilot-size")
	}
	if err != nil {
		return nil, err
	}
	var rows []int
	for i, count := range cases {
		switch {
		case math.IsNaN(count) || count == 0 && sizes[i] == 0:
		case count >= 0 && count <= sizes[i] && count == math.Floor(count):
			rows = append(rows, i)
		default:
			return nil, data.Fault(i, o.PilotCases, "%s cases out of %s is not possible", words.Number(count), words.Number(sizes[i])).For("pilot-cases").
				Fix("Give 0 or 1 for each individual, or whole counts with a column of how many were examined.")
		}
	}
	if len(rows) == 0 {
		return nil, problem.New("no row has a result").In(data.Name).At(0, o.PilotCases).For("pilot-cases").Fix("Choose the column of pilot results.")
	}
	return &pilotData{data.Take(rows), slice.Take(cases, rows), slice.Take(sizes, rows)}, nil
}

// sharedTerms builds one model matrix over the pilot's rows and then the frame's, so that both code
// their categories alike.
func sharedTerms(pilot, units *frame.Frame, covariates []string) (*terms.Design, error) {
	for _, f := range []*frame.Frame{pilot, units} {
		own, err := terms.Build(f, covariates, nil)
		if err != nil {
			return nil, err
		}
		if err := own.RequireComplete(); err != nil {
			return nil, err
		}
	}
	both := frame.New(pilot.Name)
	for _, name := range covariates {
		a, b := pilot.Find(name), units.Find(name)
		if a.IsNumeric() && b.IsNumeric() {
			both.Columns = append(both.Columns, frame.NumberColumn(a.Name, slices.Concat(a.Values, b.Values)))
			continue
		}
		var texts []string
		for _, c := range []*frame.Column{a, b} {
			for i := range c.Len() {
				texts = append(texts, c.Text(i))
			}
		}
		both.Columns = append(both.Columns, frame.TextColumn(a.Name, texts))
	}
	return terms.Build(both, covariates, nil)
}
