package areas

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
)

// CountOptions name the counts and say how rates are shown.
type CountOptions struct {
	Cases      string  `flag:"cases" label:"Cases" help:"How many cases each area had. An empty cell marks an area that was not sampled." column:"numeric"`
	Size       string  `flag:"size" label:"Out of" help:"How many people were examined or at risk in each area." column:"numeric"`
	Family     string  `flag:"family" label:"Kind of count" help:"Whether cases are some of the people counted, or events among them." default:"auto"`
	Population string  `flag:"population" label:"Population" help:"Each area's whole population, when only some of its people were examined. It weights the overall rate." column:"numeric"`
	Per        float64 `flag:"per" label:"Show rates" help:"The multiplier of the rates in the tables." default:"1" enum:"1=As fractions,100=In percent,1000=Per thousand,10000=Per ten thousand,100000=Per hundred thousand"`
}

// Choices explains the families.
func (CountOptions) Choices(flag string) []job.Choice {
	if flag != "family" {
		return nil
	}
	return []job.Choice{
		{Value: "auto", Label: "Automatic", Hint: "Poisson when cases are under 2% or sizes are not whole numbers, otherwise binomial."},
		{Value: "binomial", Label: "Proportion (binomial)", Hint: "Each person examined has the condition or not, as with asthma."},
		{Value: "poisson", Label: "Rate (Poisson)", Hint: "Rare events among people at risk or person-years, as with cancer."},
	}
}

var (
	usualCases = []string{"cases", "deaths", "events", "positive", "positives", "observed", "count"}
	usualSizes = []string{"size", "n", "examined", "tested", "trials", "at_risk", "population", "pop", "births", "exposure", "expected"}
)

const (
	// rare is the pooled proportion under which counts are taken to be Poisson.
	rare = 0.02
	// largestCount is well past any population, and short of where a log likelihood loses its digits.
	largestCount = 1e12
)

// counts are checked: where cases is not NaN, it is a whole number and size is positive.
type counts struct {
	cases, size         []float64
	casesName, sizeName string
	poisson             bool
}

// read checks the counts. With individuals, a file without sizes has one person in each row.
func (o CountOptions) read(ctx *job.Context, f *frame.Frame, individuals bool) (c counts, err error) {
	if c.casesName, c.cases, err = guessNumbers(ctx, f, o.Cases, "cases", usualCases); err != nil {
		return c, err
	}
	c.cases = slices.Clone(c.cases)
	if individuals && o.Size == "" && f.Find(usualSizes...) == nil && !slices.ContainsFunc(c.cases, func(v float64) bool { return v > 1 }) {
		ctx.Say(say.Note("rows-are-individuals",
			"No sizes were given, so each row is one individual or unit, with or without the condition."))
		c.size = slices.Repeat([]float64{1}, f.Len())
	} else if c.sizeName, c.size, err = guessNumbers(ctx, f, o.Size, "size", usualSizes); err != nil {
		return c, err
	}
	if c.sizeName == c.casesName {
		return c, problem.New("%q was given for both the cases and the size", c.sizeName).For("size").Fix("Choose the column of people examined or at risk.")
	}
	for i := range c.cases {
		if err := c.check(f, i); err != nil {
			return c, err
		}
	}
	c.setAsideEmpty(ctx, f)
	if len(c.sampled()) == 0 {
		return c, problem.New("no row has a count").In(f.Name).At(0, c.casesName).For("cases").Fix("Fill in the cases of the sampled areas.")
	}
	c.chooseFamily(ctx, o.Family)
	return c, c.checkFamily(ctx, f)
}

func guessNumbers(ctx *job.Context, f *frame.Frame, name, flag string, usual []string) (string, []float64, error) {
	if name == "" {
		guess := f.Find(usual...)
		if guess == nil {
			return "", nil, problem.New("no column was chosen for the %s", flag).In(f.Name).For(flag).Fix("Choose one of " + words.Quoted(f.Names()) + ".")
		}
		name = guess.Name
		ctx.Say(say.Note("column-guessed", "Column %q was taken for the %s.", say.Column(name), say.Words(flag)))
	}
	values, err := f.Numbers(name, flag)
	if err != nil {
		return "", nil, err
	}
	return f.Find(name).Name, values, nil
}

func (c counts) check(f *frame.Frame, i int) error {
	cases, size := c.cases[i], c.size[i]
	switch text := frame.FormatNumber; {
	case size < 0 || size > largestCount:
		return f.Fault(i, c.sizeName, "%s is not a possible size", text(size)).For("size").Fix("Correct it, or leave the cell empty if it is unknown.")
	case math.IsNaN(cases):
	case cases < 0 || cases > largestCount:
		return f.Fault(i, c.casesName, "%s is not a possible count", text(cases)).For("cases").Fix("Correct it, or leave the cell empty if the area was not sampled.")
	case cases != math.Floor(cases):
		return f.Fault(i, c.casesName, "the count %s is not a whole number", text(cases)).For("cases").Fix("Give the number of cases, not a rate or a percentage.")
	case math.IsNaN(size):
		return f.Fault(i, c.sizeName, "there is a count of cases but no size").For("size").Fix("Fill in the size, or empty the count to treat the area as not sampled.")
	case size == 0 && cases > 0:
		return f.Fault(i, c.sizeName, "the size is 0 but the count of cases is %s", text(cases)).For("size").Fix("Correct the size or the count.")
	}
	return nil
}

func rowsWhere(n int, holds func(i int) bool) []int {
	var rows []int
	for i := range n {
		if holds(i) {
			rows = append(rows, i)
		}
	}
	return rows
}

func (c counts) sampled() []int {
	return rowsWhere(len(c.cases), func(i int) bool { return !math.IsNaN(c.cases[i]) })
}

// setAsideEmpty treats no cases among nobody as no count.
func (c counts) setAsideEmpty(ctx *job.Context, f *frame.Frame) {
	empty := rowsWhere(len(c.cases), func(i int) bool { return c.size[i] == 0 && c.cases[i] == 0 })
	for _, i := range empty {
		c.cases[i] = math.NaN()
	}
	if len(empty) > 0 {
		ctx.Say(say.Warning("size-is-zero",
			"In %s, %q is 0 in %s. That says nothing about a rate, so it was treated as not sampled.",
			say.File(f.Name), say.Column(c.sizeName), say.Text(adjacency.Rows(f, empty))))
	}
}

func (c counts) totals() (cases, size float64) {
	for _, i := range c.sampled() {
		cases, size = cases+c.cases[i], size+c.size[i]
	}
	return cases, size
}

func (c counts) fractionalSize(i int) bool { return c.size[i] != math.Floor(c.size[i]) }

func (c *counts) chooseFamily(ctx *job.Context, family string) {
	cases, size := c.totals()
	switch {
	case family != "auto":
		c.poisson = family == "poisson"
	case c.sizeName == "":
	case slices.ContainsFunc(c.sampled(), c.fractionalSize):
		c.poisson = true
		ctx.Say(say.Note("poisson-for-fractional-sizes",
			"The sizes are not all whole numbers, so the counts were taken to be Poisson."))
	case cases < rare*size:
		c.poisson = true
		ctx.Say(say.Note("poisson-for-rare-cases",
			"Cases are under 2%% of the sizes, so the counts were taken to be Poisson."))
	default:
		ctx.Say(say.Note("binomial-for-common-cases", "Cases are not rare, so the counts were taken to be binomial."))
	}
}

func (c counts) checkFamily(ctx *job.Context, f *frame.Frame) error {
	above := rowsWhere(len(c.cases), func(i int) bool { return c.cases[i] > c.size[i] })
	if c.poisson {
		if len(above) > 0 {
			ctx.Say(say.Warning("cases-exceed-size", "In %s, %q exceeds %q in %s. That is right only if a person can "+
				"have several events, or the size is an exposure or an expected count%s.", say.File(f.Name),
				say.Column(c.casesName), say.Column(c.sizeName), say.Text(adjacency.Rows(f, above)),
				say.Setting("size")))
		}
		return nil
	}
	if len(above) > 0 {
		i := above[0]
		return f.Fault(i, c.casesName, "there are %s cases among only %s", words.Number(c.cases[i]), words.Number(c.size[i])).For("cases").
			Fix("Correct the count or the size. If a person can have several events, choose the Poisson family.")
	}
	for _, i := range c.sampled() {
		if c.fractionalSize(i) {
			return f.Fault(i, c.sizeName, "the size %s is not a whole number", frame.FormatNumber(c.size[i])).For("size").
				Fix("Give the number of people examined. For person-years or expected counts, choose the Poisson family.")
		}
	}
	return nil
}

func (c counts) noun() string {
	if c.poisson {
		return "rate"
	}
	return "proportion"
}

// readPopulation checks the populations of the given rows. A binomial size cannot exceed one.
func (c counts) readPopulation(f *frame.Frame, name string, rows []int) ([]float64, error) {
	population, err := f.Numbers(name, "population")
	if err != nil {
		return nil, err
	}
	for _, i := range rows {
		switch sampled := !math.IsNaN(c.cases[i]); {
		case !(population[i] >= 0):
			return nil, f.Fault(i, name, "the population is missing or negative").For("population").Fix("Give every area its population.")
		case sampled && (population[i] == 0 || !c.poisson && population[i] < c.size[i]):
			return nil, f.Fault(i, name, "the population is %s but the size is %s", words.Number(population[i]), words.Number(c.size[i])).
				For("population").Fix("Give the whole population from which those people were drawn.")
		}
	}
	return population, nil
}

// Suggest guesses the settings of a form: the columns of counts, unless they are given, and a
// multiplier that makes the rates readable.
func Suggest(f *frame.Frame, cases, size string) job.Options {
	over, under := f.Find(append([]string{cases}, usualCases...)...), f.Find(append([]string{size}, usualSizes...)...)
	guesses := job.Options{}
	for flag, column := range map[string]*frame.Column{"cases": over, "size": under} {
		if column != nil {
			guesses[flag] = column.Name
		}
	}
	if over == nil || under == nil || !over.IsNumeric() || !under.IsNumeric() {
		return guesses
	}
	if total, among := (counts{cases: over.Values, size: under.Values}).totals(); total > 0 && total < among/2 {
		guesses["per"] = frame.FormatNumber(float64(readableScale(1, total/among, false)))
	}
	return guesses
}
