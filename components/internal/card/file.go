package card

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// Memory keeps what a screen has learnt of its files, since that takes a pass over all their rows.
// Its zero value is ready.
type Memory struct {
	derived memo[*derived]
	file    memo[*file]
	rows    memo[meaning.RepeatGuess]
}

// memo has the last value that was made from a table and some settings.
type memo[T any] struct {
	table    *frame.Frame
	settings string
	value    T
}

func (m *memo[T]) of(table *frame.Frame, settings []string, work func() T) T {
	if key := strings.Join(settings, "\n"); m.table != table || m.settings != key {
		*m = memo[T]{table, key, work()}
	}
	return m.value
}

// derived is a survey's table with the columns of those formulas that suit it.
type derived struct {
	table    *frame.Frame
	formulas []string
}

func (c Card) derived() *derived {
	table := c.Input(job.MainInput)
	if table == nil {
		return &derived{}
	}
	formulas := job.SplitList(c.said()["formula"])
	return c.Memory.derived.of(table, formulas, func() *derived {
		d := &derived{table: table}
		for _, formula := range formulas {
			if wider, err := estimates.WithFormulas(d.table, []string{formula}); err == nil {
				d.table = wider
				d.formulas = append(d.formulas, formula)
			}
		}
		return d
	})
}

// Table is the step's main input, with the columns that formulas add. It is nil while there is none.
func (c Card) Table() *frame.Frame { return c.derived().table }

// file is what a survey's table shows of itself.
type file struct {
	*frame.Frame
	// weight and composites may be nil.
	weight, composites *frame.Column
	// weightUnit is zero unless the file states it.
	weightUnit unit.Size
	units      map[string]string
	// mixed names the columns whose rows state different units.
	mixed    []string
	surveys  meaning.SurveyGuess
	allUnits bool
	// fewClasses names the columns that could tell surveys apart.
	fewClasses []string
	// flags has the column that seems to mark a variable's non-detects, and marking all those that could.
	flags   map[string]string
	marking []string
}

func (c Card) file() *file {
	table := c.Table()
	if table == nil {
		return nil
	}
	variables := c.variables()
	return c.Memory.file.of(table, append([]string{c.Option("weight")}, variables...), func() *file {
		f := &file{Frame: table, weight: sitefile.WeightColumn(table), units: meaning.Units(table)}
		if name := c.Option("weight"); name != "" {
			f.weight = table.Find(name)
		}
		f.weightUnit, _ = meaning.UnitOfWeights(table, f.weight)
		f.mixed = meaning.MixedUnits(table)
		f.surveys = meaning.Surveys(table, f.weight)
		f.allUnits = meaning.ListsAllUnits(table, f.weight, variables)
		for _, column := range table.Columns {
			classes := len(column.Categories().Levels)
			if classes <= mostClasses && !sitefile.Reserved(column.Name) && slices.Contains(meaning.Flagged(column), true) {
				f.marking = append(f.marking, column.Name)
			}
			if classes > 1 && classes <= mostClasses &&
				2*classes <= table.Len() && !sitefile.Reserved(column.Name) {
				f.fewClasses = append(f.fewClasses, column.Name)
			}
		}
		f.flags = map[string]string{}
		for _, name := range variables {
			if flag := meaning.NondetectFlag(table, table.Find(name)); flag != nil {
				f.flags[name] = flag.Name
			}
		}
		if variables != nil && meaning.MemberColumns(table) == nil && sitefile.CompositeOf(table) == nil {
			f.composites = f.findComposites(variables)
		}
		return f
	})
}

// findComposites looks within one survey, since the next may use the same names for its own.
func (f *file) findComposites(variables []string) *frame.Column {
	rows := f.Frame
	if column := f.surveys.Column; column != nil {
		rows = f.Take(column.Groups()[0])
	}
	if found := meaning.Composites(rows, variables...); found != nil {
		return f.Find(found.Name)
	}
	return nil
}

// variables are the chosen columns that the table has.
func (c Card) variables() []string {
	table := c.Table()
	return slices.DeleteFunc(c.withVariables().Variables(), func(name string) bool {
		return table == nil || table.Find(name) == nil
	})
}

func (c Card) withVariables() project.Run {
	run := c.Run
	run.Options = job.Options{}
	for _, flag := range []string{"var", "stressor", "ratio-to"} {
		run.Options[flag] = c.Option(flag)
	}
	return run
}

// said has the user's answers, but for those about single variables.
func (c Card) said() job.Options { return c.Project().Description(c.Run) }

// Value is what the description gives one of its flags: the user's answer where that suits the file, or else a
// guess. It is empty where there is neither.
func (c Card) Value(flag string) string {
	if c.Run.Command == "join" {
		return c.rowsValue(flag)
	}
	if flag == "formula" {
		return job.JoinList(c.derived().formulas)
	}
	f := c.file()
	if f == nil {
		return ""
	}
	answer, answered := c.said()[flag]
	switch flag {
	case "population":
		if !answered {
			return meaning.Population(cmp.Or(c.Frame, f.Frame), c.weightUnit(f))
		}
	case "wgt-units":
		if f.weightUnit.Factor != 0 { // The answer was for a survey whose file did not say.
			return ""
		}
	case "units":
		return c.eachVariable(func(name string) (string, bool) {
			text := c.unitOf(f, name)
			return text, (text != "" || f.units[name] != "") && meaning.IsNumbers(f.Find(name))
		})
	case "unit":
		return c.unitOf(f, c.Option("var"))
	case "concern":
		return c.eachVariable(func(name string) (string, bool) {
			concern := c.Project().Variable(name).Concern
			return concern, slices.Contains(c.concerns(f.Find(name)), concern)
		})
	case "threshold":
		if names := c.variables(); len(names) == 1 {
			return c.Project().Variable(names[0]).Threshold
		}
		return c.eachVariable(func(name string) (string, bool) {
			text := c.Project().Variable(name).Threshold
			return text, text != ""
		})
	case "nondetect-flag":
		return c.eachVariable(func(name string) (string, bool) {
			flag := c.nondetectFlag(f, name)
			return flag, flag != ""
		})
	case "survey", "cluster":
		isNone := answer == none && (flag == "cluster" || c.Run.Command != "change")
		if !isNone && f.Find(answer) == nil || flag == "survey" && c.Stacked {
			return ""
		}
	case "survey-name":
		if c.hasSurveys(f) {
			return ""
		}
	}
	return answer
}

// nondetectFlag is the user's answer where the file has that column, or else the guess. Without a limit nothing
// says that these are a laboratory's results, so the command asks.
func (c Card) nondetectFlag(f *file, name string) string {
	variable := c.Project().Variable(name)
	if said := variable.NondetectFlag; said == none || said != "" && f.Find(said) != nil {
		return said
	}
	if variable.Threshold == "" {
		return ""
	}
	return f.flags[name]
}

// none is the answer that no column tells surveys or composites apart, or marks non-detects.
const none = "none"

func (c Card) eachVariable(value func(name string) (text string, given bool)) string {
	var items []string
	for _, name := range c.variables() {
		if text, given := value(name); given {
			items = append(items, name+"="+text)
		}
	}
	return job.JoinList(items)
}

// Unit is that of a column: as the user gave it, else as the table states it, else as its heading suggests.
func Unit(variable project.Variable, table *frame.Frame) string {
	return unitOf(variable, meaning.Units(table))
}

// unitOf makes no guess where the crews' forms disagree, so that the command asks.
func (c Card) unitOf(f *file, name string) string {
	variable := c.Project().Variable(name)
	if slices.Contains(f.mixed, name) {
		return variable.Unit
	}
	return unitOf(variable, f.units)
}

// unitDoubt says how the crews' forms differ from the unit in use, or is empty.
func (c Card) unitDoubt(f *file, name string) string {
	switch stated := f.units[name]; {
	case slices.Contains(f.mixed, name):
		return "the crews’ forms differ on the unit of " + name
	case stated != "" && unit.Parse(stated) != unit.Parse(c.unitOf(f, name)):
		return "the crews’ form has " + name + " in " + stated
	}
	return ""
}

func unitOf(variable project.Variable, stated map[string]string) string {
	if variable.Unitless {
		return ""
	}
	_, guessed := unit.Guess(variable.Name)
	return cmp.Or(variable.Unit, stated[variable.Name], guessed)
}

func (c Card) weightUnit(f *file) unit.Size {
	given, _ := meaning.WeightUnit(c.Option("wgt-units"))
	return cmp.Or(given, f.weightUnit)
}

// hasSurveys reports whether the file's surveys are estimated one by one.
func (c Card) hasSurveys(f *file) bool {
	answer := c.Option("survey")
	return answer != none && (answer != "" || f.surveys.Separate)
}
