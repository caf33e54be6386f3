package rehearsal

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/compare"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/engine/terms"
	"quadrat/internal/base/slice"
)

// A continuum gets so many places that few sites of the largest sample share one.
const (
	placesPerSite = 50
	fewestPlaces  = 10_000
	mostPlaces    = 100_000
)

// rehearsal is a request made ready on one worker.
type rehearsal struct {
	*request
	ctx      *job.Context
	data     *job.Dataset
	frame    *draw.Population
	source   source
	surveyor compare.Surveyor
	arms     []compare.Arm
	batches  batches
	// target is the margin of error in the units of the values, or 0.
	target float64
	// automatic has, for each design and size, the variance estimator that estimate.Auto stands for.
	automatic map[armKey]string
	// reasons keeps, by trial and cell, why a failure that has been looked into happened.
	reasons map[int]string
	// mapped is the figure of the population, once it has been made.
	mapped *frame.Frame
}

type armKey struct {
	design string
	n      int
}

func (h *rehearsal) load() (err error) {
	h.N, h.Designs, h.Estimators = ascending(h.N), slice.Distinct(h.Designs), slice.Distinct(h.Estimators)
	switch {
	case len(h.N) == 0:
		return nothingChosen("n")
	case len(h.Designs) == 0:
		return nothingChosen("designs")
	case len(h.Estimators) == 0:
		return nothingChosen("estimators")
	case slices.Contains(h.Estimators, compare.Kriging) && (h.Composites > 0 || h.HasSubplots()):
		return problem.New("block kriging needs one measurement at each site").For("estimators").
			Fix("Leave it out, or rehearse without subplots and composites.")
	case h.Cycles != nil:
		return problem.New("a set number of cycles would replace every sample size").For("cycles").Fix("Leave it empty: the sample sizes decide the cycles.")
	}
	if h.data, err = h.ctx.LoadLayer(h.Input); err != nil {
		return err
	}
	h.SuitUnits(h.ctx, h.data, h.Designs...)
	largest := slices.Max(h.N)
	if h.Margin != "" {
		largest *= furthestSearched
	}
	if h.frame, err = h.Rehearsed(h.ctx, h.data, h.Designs, largest, fewestPlaces, mostPlaces, h.Seed); err != nil {
		return err
	}
	h.data = h.frame.Data()
	support := compare.NewSupport(h.frame.Geometry, min(max(fewestPlaces, placesPerSite*slices.Max(h.N)), mostPlaces))
	if support.Len() == 0 {
		return problem.New("the frame is too thin to lay a grid over").In(h.data.Name).For("units").Fix("Take it as a list of units.")
	}
	if stands := h.frame.Stands(); stands != nil {
		support.Weigh(stands)
	}
	h.surveyor = compare.Surveyor{Support: support, Level: h.Level(), Seed: h.Seed}
	return nil
}

func (h *rehearsal) prepareArms() error {
	h.automatic = map[armKey]string{}
	for _, name := range h.Designs {
		for _, n := range h.N {
			ready, err := h.frame.Prepare(h.ctx, name, draw.Size{N: []string{strconv.Itoa(n)}, Loss: h.Loss / 100})
			if err != nil {
				fault := problem.From(err)
				if fault.Flag == "design" {
					fault.Flag = "designs"
				}
				// A distance that only the larger samples cannot keep is a finding, not a fault.
				if fault.Flag != "mindis" || h.arms == nil {
					return fault
				}
				refuse := func(*rand.Rand) ([]design.Site, error) { return nil, fault }
				h.arms = append(h.arms, compare.Arm{Design: name, N: n, Draw: refuse, Estimators: h.Estimators})
				continue
			}
			arm, err := h.arm(h.ctx, ready, n)
			if err != nil {
				return err
			}
			if arm.Estimators = h.applicable(arm); len(arm.Estimators) > 0 {
				h.arms = append(h.arms, arm)
			}
		}
	}
	if h.arms == nil {
		return problem.New("none of the estimators suits these designs and sample sizes").For("estimators").Fix("Choose the automatic variance.")
	}
	return checkRoom(h.Trials, h.arms, 1)
}

func (h *rehearsal) arm(ctx *job.Context, ready *draw.Prepared, n int) (compare.Arm, error) {
	arm := compare.Arm{Design: ready.Design.Name, N: n, Loss: h.Loss / 100, PassesOver: ready.PassesOver(), Balance: ready.Balance()}
	arm.BalanceTotals = ready.BalanceTotals()
	drawing, err := ready.Rehearsal(ctx, h.Plots, h.Revisits)
	arm.Fieldwork = drawing.Fieldwork
	arm.Composites = drawing.Composites
	arm.Each = drawing.Each
	if h.frame.Finite() {
		arm.StratumUnits = ready.Sizes()
	}
	if ready.BySize() {
		arm.BySize = floats.Sum(ready.Sizes())
	}
	return arm, err
}

// applicable leaves out the estimators that cannot be used with a design, judging by one sample.
// Should that draw fail, all stay in, and the trials count the failures.
func (h *rehearsal) applicable(arm compare.Arm) []string {
	sites, sample, err := arm.Sample(rng.New(h.Seed, "compare probe", 0))
	if err != nil || len(sites) == 0 {
		return h.Estimators
	}
	h.automatic[armKey{arm.Design, arm.N}], _ = sample.Recommended()
	return slices.DeleteFunc(slices.Clone(h.Estimators), func(name string) bool {
		method, unknown := estimate.Lookup(name)
		if unknown != nil {
			return false
		}
		err := method.Applies(&sample)
		if err != nil {
			h.ctx.Say(say.Warning("estimator-not-tried", "%s was not tried with %s at n = %s: %s.",
				say.Words(words.Capital(estimatorName(name))), say.Words(draw.InSentence(arm.Design)), say.Int(arm.N),
				say.Text(problem.From(err).Cause)))
		}
		return err != nil
	})
}

func (h *rehearsal) prepareModel() error {
	h.surveyor.Model.Family, h.surveyor.Model.Normal = variogram.Family(h.Covariance), h.Interval == "normal"
	byRatio := slices.Contains(h.Estimators, compare.Ratio)
	if len(h.Covariates) == 0 && (byRatio || slices.Contains(h.Estimators, compare.Regression)) {
		return problem.New("the regression and ratio estimators need covariates").For("covariates").Fix("Choose columns that go with the values.")
	} else if len(h.Covariates) == 0 {
		return nil
	}
	if byRatio {
		if _, err := h.frame.Numbers(h.Covariates[0], "covariates"); err != nil {
			return err
		}
	}
	model, err := terms.Build(h.frame.Frame, h.Covariates, nil)
	if err != nil {
		return err
	}
	if err := model.RequireComplete(); err != nil {
		return err
	}
	rows := slice.Sequence(h.frame.Len())
	h.surveyor.Model.Terms, h.surveyor.Model.Check = model.X, model.Estimable
	return model.Estimable(rows)
}

func (h *rehearsal) trial(record compare.Record, trial int) (compare.Record, error) {
	return h.survey(record, trial, h.arms...), nil
}

// survey adds one trial of the arms to the record.
func (h *rehearsal) survey(record compare.Record, trial int, arms ...compare.Arm) compare.Record {
	population := h.source.draw(trial)
	for _, arm := range arms {
		outcomes, _ := h.surveyor.Survey(population, arm, "compare", trial)
		record = record.Add(outcomes, population.SimpleVariance(arm.N*max(1, arm.Each)))
	}
	return record
}

// reason says why a cell's first failed trial failed. Only numbers come back from the workers, so it
// runs that trial again.
func (h *rehearsal) reason(parts [][]float64, rows []compare.Row, cell int) string {
	for i := range parts {
		outcomes, _ := compare.Cell(parts[i:i+1], len(rows), cell)
		if k := slices.IndexFunc(outcomes, compare.Outcome.Failed); k >= 0 {
			trial := i*h.batches.size + k
			key := trial*len(rows) + cell
			if h.reasons[key] == "" {
				arm := h.armOf(rows[cell])
				arm.Estimators = []string{rows[cell].Estimator}
				_, reasons := h.surveyor.Survey(h.source.draw(trial), arm, "compare", trial)
				h.reasons[key] = problem.From(reasons[0]).Cause
			}
			return h.reasons[key]
		}
	}
	return ""
}

func (h *rehearsal) armOf(row compare.Row) compare.Arm {
	return h.arms[slices.IndexFunc(h.arms, func(a compare.Arm) bool { return a.Design == row.Design && a.N == row.N })]
}
