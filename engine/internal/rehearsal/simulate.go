package rehearsal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
)

// pattern is a simulation's model, and the variogram from which it was made.
type pattern struct {
	model     simulate.Model
	variogram variogram.Model
	// origin says where the variogram came from, and scale what it is a variogram of.
	origin, scale string
}

// simulate makes a source that draws a new population for each trial.
func (h *rehearsal) simulate() error {
	read := h.typedPattern
	if h.PilotVar != "" || h.PilotSites.Given() {
		read = h.fittedPattern
	}
	p, err := read()
	if err != nil {
		return err
	}
	if p.model.Trend, err = h.trend(h.TrendStrength * math.Sqrt(p.model.Nugget+p.model.PartialSill)); err != nil {
		return err
	}
	model, err := simulate.NewPopulation(p.model)
	if err != nil {
		return err
	}
	field, err := h.field(p.variogram)
	if err != nil {
		return err
	}
	h.source = source{Scale: target.Scale{Mean: p.model.Mean, Proportion: p.model.Family == simulate.Binary},
		described: say.Text(h.describe(p)), model: p.table()}
	h.source.draw = func(trial int) *compare.Population {
		r := rng.New(h.Seed, "population", trial)
		return h.surveyor.Support.Simulated(model, field(trial), r)
	}
	return nil
}

// field gives each trial's realisation of the spatial part.
func (h *rehearsal) field(v variogram.Model) (func(trial int) []float64, error) {
	support := h.surveyor.Support
	if v.PartialSill == 0 {
		flat := make([]float64, support.Len())
		return func(int) []float64 { return flat }, nil
	}
	field, err := simulate.NewField(support.X, support.Y, v.Family, v.Range)
	if err != nil {
		return nil, err
	}
	if !support.Finite() {
		h.ctx.Say(say.Note("pattern-simulated-at-places", "The pattern was simulated at %s evenly spread over the "+
			"%s. A site takes it from the nearest, and has a nugget of its own.", say.Count(support.Len(), "place"),
			say.Words(h.frame.Geometry.Kind.String())))
	}
	if !field.Exact() {
		h.ctx.Say(say.Note("simulation-approximate",
			"On so many places the simulation is approximate: each is drawn given 30 of its neighbours."))
	}
	return func(trial int) []float64 { return field.Draw(rng.New(h.Seed, "field", trial)) }, nil
}

// spatialShares turn how patchy the values are into the share of their variance that follows a pattern.
var spatialShares = map[string]float64{"none": 0, "weak": 0.25, "moderate": 0.5, "strong": 0.8}

// moments are the mean and the two parts of the variance, from what the user gave and stand-ins for the rest.
func (h *rehearsal) moments() (mean, nugget, partialSill float64, guessed []string) {
	family := simulate.Family(h.Family)
	mean = map[simulate.Family]float64{simulate.Normal: 100, simulate.Lognormal: 100, simulate.Binary: 0.3, simulate.Counts: 5}[family]
	switch {
	case h.Mean != nil:
		mean = *h.Mean
	case family == simulate.Normal && h.SD != nil && !strings.Contains(h.Margin, "%"):
		mean = 0 // Nothing depends on it.
	default:
		guessed = append(guessed, "mean ("+words.Number(mean)+")")
	}
	if h.Nugget != nil || h.PartialSill != nil {
		return mean, orZero(h.Nugget), orZero(h.PartialSill), guessed
	}
	// Counts vary by their mean even where nothing else does, and that part can have no pattern.
	variance, chance := mean*mean, 0.0
	if family == simulate.Counts {
		variance, chance = math.Abs(mean)+variance/2, math.Abs(mean)
	}
	switch {
	case family == simulate.Binary:
		variance = math.Abs(mean * (1 - mean))
	case h.SD != nil:
		variance = *h.SD * *h.SD
	case mean == 0:
		variance = 1
	case family == simulate.Normal:
		variance /= 16
	}
	if h.SD == nil && family != simulate.Binary {
		guessed = append(guessed, "standard deviation ("+words.Number(math.Sqrt(variance))+")")
	}
	if h.Patchiness == "" {
		guessed = append(guessed, "patchiness (moderate)")
	}
	partialSill = spatialShares[cmp.Or(h.Patchiness, "moderate")] * max(0, variance-chance)
	return mean, variance - partialSill, partialSill, guessed
}

func (h *rehearsal) typedPattern() (p pattern, err error) {
	family, shape := simulate.Family(h.Family), variogram.Family(h.Covariance)
	mean, nugget, partialSill, guessed := h.moments()
	typed := h.Nugget != nil || h.PartialSill != nil
	if typed && nugget+partialSill == 0 {
		return p, problem.New("the nugget and the partial sill are both 0, so nothing would vary").For("psill").Fix("Make one of them positive.")
	} else if h.SD != nil && nugget+partialSill == 0 {
		return p, problem.New("the standard deviation is 0, so nothing would vary").For("sd").Fix("Give how much sites differ from each other.")
	}
	p = pattern{variogram: variogram.Model{Family: shape, Nugget: nugget, PartialSill: partialSill, Range: orZero(h.Range)}, origin: "which was assumed", scale: "values"}
	if h.Range == nil && partialSill > 0 {
		box := h.frame.Geometry.Bounds()
		if p.variogram.Range = frame.Distance(box.Width(), box.Height()) / 3 / shape.Reach(); p.variogram.Range == 0 {
			return p, problem.New("all units are at one place, so there can be no spatial pattern").In(h.frame.Name).For("x").Fix("Check the coordinate columns.")
		}
		if typed { // Patchiness stands for the range too.
			guessed = append(guessed, "range ("+words.Number(p.variogram.Range)+" "+h.data.LengthUnit()+")")
		}
	}
	if guessed != nil {
		fix := map[bool]string{true: "range", false: "patchiness"}[typed]
		h.ctx.Say(say.Warning("pattern-guessed", "The simulated pattern uses a stand-in for its %s. The advice is "+
			"only as good as these%>: set your own, or fit them to pilot data%s%s.",
			say.List(say.Each(say.Words, guessed)), say.Setting(fix), say.Setting("pilot-sites")))
	}
	p.model, err = simulate.FromMoments(family, mean, nugget, partialSill)
	h.reconcile(&p)
	return p, err
}

// reconcile makes the variogram that is reported the one that the family can have.
func (h *rehearsal) reconcile(p *pattern) {
	v, mean := &p.variogram, p.model.Mean
	switch {
	case p.model.Family == simulate.Counts && v.Nugget < mean:
		h.ctx.Say(say.Warning("nugget-raised",
			"Poisson counts have a nugget of at least their mean, so it was raised from %s to %s.",
			say.Number(v.Nugget), say.Number(mean)))
		v.Nugget = mean
	case p.model.Family == simulate.Binary:
		scale := mean * (1 - mean) / v.Sill()
		v.Nugget, v.PartialSill = v.Nugget*scale, v.PartialSill*scale
	}
}

func orZero(v *float64) float64 {
	if v == nil {
		return 0
	}
	return *v
}

// fewestPilotSites can show a variogram at all, and fewPilotSites show one only roughly.
const (
	fewestPilotSites = 10
	fewPilotSites    = 50
)

func (h *rehearsal) fittedPattern() (p pattern, err error) {
	if h.PilotVar == "" {
		return p, problem.New("the pilot survey's measurements are not named").In(h.PilotSites.File.Name).For("pilot-var").Fix("Choose the column that holds them.")
	}
	pilot, places := h.data, h.data.Plane
	if h.PilotSites.Given() {
		if pilot, err = h.ctx.Load(h.PilotSites); err != nil {
			return p, err
		}
		if places, err = h.data.Align(h.ctx, pilot); err != nil {
			return p, err
		}
	}
	x, y, z, err := h.pilotSites(pilot, places.Centroids())
	if err != nil {
		return p, err
	}
	fit, err := compare.FitPilot(x, y, z, simulate.Family(h.Family), variogram.Family(h.Covariance))
	if err != nil {
		return p, problem.From(err).In(pilot.Name).For("pilot-var")
	}
	method := "weighted least squares"
	if fit.REML {
		method = "REML"
	}
	p = pattern{model: fit.Model, variogram: fit.Variogram, scale: "values"}
	p.origin = fmt.Sprintf("fitted by %s to %s of column %q in %s", method, words.Count(len(z), "site"), h.PilotVar, pilot.Name)
	if p.model.Family == simulate.Lognormal {
		p.scale = "logarithms"
	}
	if fit.Capped {
		h.ctx.Say(say.Warning("pilot-variogram-not-level", "The pilot's variogram does not level off, as happens "+
			"with a trend, so its range was held at the distance across the pilot sites%s.", say.Setting("range")))
	}
	if len(z) < fewPilotSites {
		h.ctx.Say(say.Warning("few-pilot-sites",
			"A variogram from %s is rough.%> Try a larger nugget too, and see whether the advice holds%s.",
			say.Count(len(z), "site"), say.Setting("nugget")))
	}
	h.reconcile(&p)
	return p, nil
}

// pilotSites returns the rows that have a place and a measurement.
func (h *rehearsal) pilotSites(pilot *job.Dataset, places *frame.Geometry) (x, y, z []float64, err error) {
	values, err := pilot.Numbers(h.PilotVar, "pilot-var")
	if err != nil {
		return nil, nil, nil, err
	}
	for i, v := range values {
		switch need := unsuited(simulate.Family(h.Family), v); {
		case math.IsNaN(v):
		case places.IsEmpty(i):
			return nil, nil, nil, pilot.Fault(i, h.PilotVar, "the measurement has no place").For("pilot-var").Fix("Give the row coordinates, or empty the cell.")
		case need != "":
			return nil, nil, nil, pilot.Fault(i, h.PilotVar, "%s is not %s", frame.FormatNumber(v), need).For("family").
				Fix("Choose another kind of simulated values, or correct the cell.")
		default:
			x, y, z = append(x, places.X[i]), append(y, places.Y[i]), append(z, v)
		}
	}
	if len(z) < fewestPilotSites || slices.Min(z) == slices.Max(z) {
		return nil, nil, nil, problem.New("no variogram can be fitted to %s", words.Count(len(z), "measurement")).In(pilot.Name).At(0, h.PilotVar).
			For("pilot-var").Fix("Give at least " + words.Int(fewestPilotSites) + " that are not all the same, or set the pattern yourself.")
	}
	return x, y, z, nil
}

// unsuited says what a value of the family must be, if v is not that.
func unsuited(family simulate.Family, v float64) string {
	switch {
	case family == simulate.Lognormal && v <= 0:
		return "positive, as lognormal values are"
	case family == simulate.Binary && v != 0 && v != 1:
		return "0 or 1"
	case family == simulate.Counts && (v < 0 || v != math.Trunc(v)):
		return "a count"
	}
	return ""
}

func (h *rehearsal) describe(p pattern) string {
	v := p.variogram
	text := fmt.Sprintf("Each trial simulated a new %s population on %s with a mean of %s. The %s variogram of its %s, %s, had nugget %s",
		p.model.Family, h.frame.Name, words.Number(p.model.Mean), v.Family, p.scale, p.origin, words.Number(v.Nugget))
	if v.PartialSill == 0 {
		text += " and no spatial part."
	} else {
		text += fmt.Sprintf(", partial sill %s and range %s %s.", words.Number(v.PartialSill), words.Number(v.Range), h.data.LengthUnit())
	}
	if p.model.Trend != nil {
		direction := "towards the " + h.Trend
		if h.Trend == "column" {
			direction = fmt.Sprintf("with column %q", h.TrendColumn)
		}
		text += fmt.Sprintf(" A trend %s was added, with %s times the standard deviation of the random part.", direction, words.Number(h.TrendStrength))
	}
	return text
}

func (p pattern) table() *frame.Frame {
	var table frame.Builder
	v := p.variogram
	if v.PartialSill == 0 {
		v.Range = math.NaN()
	}
	table.Row(frame.Text("family", string(p.model.Family)), frame.Number("mean", p.model.Mean), frame.Text("covariance", string(v.Family)),
		frame.Text("variogram_of", p.scale), frame.Number("nugget", v.Nugget), frame.Number("psill", v.PartialSill), frame.Number("range", v.Range))
	return table.Frame("model")
}
