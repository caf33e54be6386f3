package accuracy

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/rscript"
	"quadrat/engine/job"
	"quadrat/internal/rounding"
	"quadrat/internal/schema"
)

const (
	olofsson = "Olofsson, P., Foody, G. M., Herold, M., Stehman, S. V., Woodcock, C. E. and Wulder, M. A. (2014). " +
		"Good practices for estimating area and assessing accuracy of land change. Remote Sensing of Environment 148, 42–57."
	stehman = "Stehman, S. V. (2014). Estimating area and map accuracy for stratified random sampling when the strata are " +
		"different from the map classes. International Journal of Remote Sensing 35, 4923–4939."
)

// tables grow by one subpopulation at a time.
type tables struct {
	area, accuracy, matrix, counts frame.Builder
	// unbounded are the classes with an accuracy that has no interval.
	unbounded []string
}

// classResult is what the sentences say of a class. An accuracy that too few sites show is nil.
type classResult struct {
	class          string
	area           estimate.Interval
	mapped         float64
	user, producer say.Phrase
}

func (a *assessment) result() *job.Result {
	var t tables
	result := &job.Result{Figures: []*frame.Frame{a.sitesFigure()}, Citations: []string{olofsson, stehman}}
	for _, p := range a.survey.Subpopulations {
		overall, classes := a.assess(&t, p)
		if p.Type == estimates.AllSites {
			a.explainUpperLimits(classes)
			found := a.headline(say.Words("the area"), overall)
			result.Findings = slices.Concat([]say.Finding{found}, a.areas(classes), result.Findings)
		} else {
			found := a.headline(say.Class(p.Name), overall)
			found.By = p.Type
			found.Group = p.Name
			result.Findings = append(result.Findings, found)
		}
	}
	result.Tables = []*frame.Frame{t.area.Frame(schema.ClassAreas.Name), t.accuracy.Frame(schema.Accuracies.Name),
		t.matrix.Frame(schema.ErrorMatrix.Name), t.counts.Frame("counts")}
	if t.unbounded != nil {
		a.ctx.Say(say.Note("accuracy-without-interval",
			"An accuracy that rests on one site has no interval, as for %s. This does not affect the areas.",
			say.QuotedList(say.Each(say.Class, t.unbounded))))
	}
	a.survey.Report(a.ctx, result)
	result.Methods = append(result.Methods, "Areas are estimated from the reference classes, and user's, producer's and overall accuracy as "+
		"ratios of weighted totals (Olofsson and others 2014; Stehman 2014). Bounds that leave no room for errors that a stratum's sites "+
		"happened to miss were widened by that stratum's score interval.")
	return result
}

func (a *assessment) assess(t *tables, p estimates.Subpopulation) (overall estimate.Interval, classes []classResult) {
	agreement := estimate.Agreement{Domain: a.survey.Domain(p), Mapped: a.mapped, Reference: a.reference}
	var place []frame.Cell
	if len(a.By) > 0 {
		place = []frame.Cell{frame.Text("Type", p.Type), frame.Text("Subpopulation", p.Name)}
	}
	row := a.scriptRow(p)
	addAccuracy := func(class, statistic string, v estimate.Interval) {
		row.Add(scriptNames[statistic], 1, v)
		if math.IsNaN(v.StdError) && statistic != "Overall" && !slices.Contains(t.unbounded, class) {
			t.unbounded = append(t.unbounded, class)
		}
		t.accuracy.Row(slices.Concat(place, []frame.Cell{frame.Text("Class", class), frame.Text("Statistic", statistic)}, a.cells(v))...)
	}
	shares, counts := a.crossed(p.Sites, agreement.Domain.Size())
	for k, class := range a.classes {
		share := agreement.Area(int32(k))
		f := classResult{class: class, area: share.Units.Scaled(a.unit.perWeight),
			mapped: floats.Sum(shares[k]) * agreement.Domain.Size() * a.unit.perWeight}
		t.area.Row(slices.Concat(place, []frame.Cell{frame.Text("Class", class)}, a.cells(f.area), []frame.Cell{frame.Number("Mapped", f.mapped),
			frame.Number("Share", share.Proportion.Estimate), frame.Number("Share_se", share.Proportion.StdError)})...)
		row.Class = class
		row.Add("total", a.unit.perWeight, f.area)
		row.Add("mean", 1, share.Proportion)
		if v, shown := agreement.User(int32(k)); shown {
			addAccuracy(class, "User", v)
			f.user = quoted(v, a.mapped, k)
		}
		if v, shown := agreement.Producer(int32(k)); shown {
			addAccuracy(class, "Producer", v)
			f.producer = quoted(v, a.reference, k)
		}
		t.matrix.Row(slices.Concat(place, a.matrixRow(class, shares[k]))...)
		t.counts.Row(slices.Concat(place, a.matrixRow(class, counts[k]))...)
		classes = append(classes, f)
	}
	overall = agreement.Overall()
	row.Class = ""
	addAccuracy("All", "Overall", overall)
	return overall, classes
}

var scriptNames = map[string]string{
	"User": "user's accuracy", "Producer": "producer's accuracy", "Overall": "overall accuracy",
}

// scriptRow gives the R script both columns, with each class spelled one way.
func (a *assessment) scriptRow(p estimates.Subpopulation) rscript.Row {
	row := a.survey.ScriptRow(p, nil)
	if row.Survey != nil {
		column := func(name string, codes []int32) string {
			classes := &frame.Column{Name: name + " (class)", Codes: codes, Levels: a.classes}
			return rscript.Column(&row.Survey.Sites, classes)
		}
		row.Variable = column(a.Reference, a.reference)
		row.Other = column(a.Map, a.mapped)
	}
	return row
}

func (a *assessment) cells(v estimate.Interval) []frame.Cell {
	lower, upper := a.Bounds()
	return []frame.Cell{frame.Number("Estimate", v.Estimate), frame.Number("StdError", v.StdError), frame.Number(lower, v.Lower), frame.Number(upper, v.Upper)}
}

// crossed has the share of the area and the number of sites, by the map's class and then the reference's.
func (a *assessment) crossed(sites []int, size float64) (shares, counts [][]float64) {
	for range a.classes {
		shares, counts = append(shares, make([]float64, len(a.classes))), append(counts, make([]float64, len(a.classes)))
	}
	weights := a.survey.Design.Sample().Weight
	for _, i := range sites {
		shares[a.mapped[i]][a.reference[i]] += weights[i] / size
		counts[a.mapped[i]][a.reference[i]]++
	}
	return shares, counts
}

func (a *assessment) matrixRow(class string, values []float64) []frame.Cell {
	cells := []frame.Cell{frame.Text("Class", class)}
	for k, name := range a.classes {
		if slices.Contains([]string{"Class", "Type", "Subpopulation"}, name) {
			name += " (reference)"
		}
		cells = append(cells, frame.Number(name, values[k]))
	}
	return cells
}

func (a *assessment) headline(where say.Phrase, overall estimate.Interval) say.Finding {
	v := overall.Scaled(100)
	share, bounds := percent(overall, a.Conf)
	return say.Finding{Kind: "accuracy", Variable: a.survey.Find(a.Map).Name, Unit: "%"}.
		Valued(v.Estimate, v.Lower, v.Upper).
		Said("The map is right for %s of %s %s.", share, where, bounds)
}

// areas go from the largest class to the smallest.
func (a *assessment) areas(classes []classResult) (findings []say.Finding) {
	area := say.Finding{Kind: "area", Variable: a.survey.Find(a.Reference).Name}
	area.Unit = a.unit.name
	style := rounding.Style{Unit: a.unit.name, Conf: a.Conf}
	slices.SortStableFunc(classes, func(x, y classResult) int { return cmp.Compare(y.area.Estimate, x.area.Estimate) })
	for _, c := range classes {
		area.Class = c.class
		covered, mapped := style.Against(c.area, c.mapped)
		findings = append(findings, area.Valued(c.area.Estimate, c.area.Lower, c.area.Upper).
			Said("Class %q covers %s, against %s on the map. %s",
				say.Class(c.class), covered, mapped, c.accuracies()))
	}
	return findings
}

// quoted is a class's accuracy over all sites with its interval, or nil if that is wide or rests on few of them.
// Among few sites, a narrow interval is often luck. One without width is from a census.
func quoted(v estimate.Interval, codes []int32, class int) say.Phrase {
	const widest, fewest = 0.5, 10
	sites := len(slices.DeleteFunc(slices.Clone(codes), func(code int32) bool { return int(code) != class }))
	if width := v.Upper - v.Lower; width == 0 || width <= widest && sites >= fewest {
		share, bounds := percent(v, 0)
		return say.F("%s %s", share, bounds)
	}
	return nil
}

func (c classResult) accuracies() say.Phrase {
	switch {
	case c.producer == nil && c.user == nil:
		return say.Words("There are too few sites to say how accurate the map is for this class.")
	case c.producer == nil:
		return say.F("The map is right in %s of what it shows as such. There are too few sites to say how much of "+
			"the class it finds.", c.user)
	case c.user == nil:
		return say.F("The map finds %s of it. There are too few sites to say how often the map is right where it "+
			"shows this class.", c.producer)
	}
	return say.F("The map finds %s of it, and is right in %s of what it shows as such.", c.producer, c.user)
}

// percent writes an accuracy. Unequal weights give such as 99.993%, whose digits the sites do not bear out.
func percent(share estimate.Interval, conf float64) (value, bounds say.Phrase) {
	v := share.Scaled(100)
	switch {
	case v.Estimate > 99.5 && v.Estimate < 100-1e-9 && v.Upper > 99.9:
		v = estimate.Interval{Estimate: 99, Lower: min(v.Lower, 99), Upper: 100}
		value = say.Words("more than 99%")
	case v.Estimate > 0 && v.Estimate < 0.5 && v.Lower < 0.1:
		v = estimate.Interval{Estimate: 1, Upper: max(v.Upper, 1)}
		value = say.Words("less than 1%")
	default:
		value, _ = rounding.Percent(conf).Apart(v)
	}
	_, bounds = rounding.Percent(conf).Apart(v)
	return value, bounds
}

// farAbove is how many times its estimated and its mapped area a class's upper limit must be to need explaining.
const farAbove = 3

// explainUpperLimits says why a rare class may be far larger than the sites or the map show.
func (a *assessment) explainUpperLimits(classes []classResult) {
	var rare []string
	for _, c := range classes {
		if c.area.Upper > farAbove*max(c.area.Estimate, c.mapped) {
			rare = append(rare, c.class)
		}
	}
	if rare == nil {
		return
	}
	weights := a.survey.Design.Sample().Weight
	heaviest := floats.MaxIdx(weights)
	a.ctx.Say(say.Warning("rare-class-may-be-hidden",
		"The upper limit of area is far above the estimate for %s. A rare class can lie unseen in a large one: "+
			"one site mapped as %q stands for %s, and no site may have fallen on the part that the map has wrong.%> "+
			"To narrow a rare class's area, label more sites in the large classes, where it could be hidden. "+
			"Sites in the rare class itself show only how often the map is right there.",
		say.QuotedList(say.Each(say.Class, rare)), say.Class(a.classes[a.mapped[heaviest]]),
		say.Text(strings.TrimSpace(words.Number(weights[heaviest]*a.unit.perWeight)+" "+a.unit.name))))
}

// sitesFigure shows where the map is wrong.
func (a *assessment) sitesFigure() *frame.Frame {
	verdict := &frame.Column{Name: "The map is", Levels: []string{"Right", "Wrong"}, Codes: make([]int32, len(a.mapped))}
	for i, class := range a.mapped {
		if class != a.reference[i] {
			verdict.Codes[i] = 1
		}
	}
	columns := []*frame.Column{verdict, a.survey.Find(a.Map).Renamed("On the map"), a.survey.Find(a.Reference).Renamed("Reference")}
	return &frame.Frame{Name: schema.AssessedSites.Name, Columns: columns, Geometry: a.survey.Geometry}
}
