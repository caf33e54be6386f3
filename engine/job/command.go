// Package job is what every command is made of: a typed request whose fields are its flags, the
// inputs it loads, and the result it returns.
//
// A request is a struct. Each tagged field is at once a command-line flag, a JavaScript option and
// a control in the page; embedded structs add their fields. Fields may be string, bool, int, uint64,
// float64, *int or *float64 (nil when not given), []string, []int, []float64 or Input. The tags are:
//
//	flag      the name; an Input named "input" is the command line's FILE
//	label     the control's label
//	help      one sentence that names no flag
//	default   the value when none is given
//	blank     what the form calls the empty choice, when that is not "None"
//	required  "true" when it must be given
//	enum      the values allowed: "ls,huber", or "ls=Least squares,huber=Huber"; see also Chooser
//	min, max  inclusive bounds of a number
//	column    the value names columns: "numeric", "category" or "any"
//	of        the Input whose columns those are, when it is not "input"
//	when      when it applies: "design=grts,srs", "design!=srs", "stratum" (is given) or "!stratum";
//	          join conditions with ";" for all, or "|" for any. On an embedded struct it holds for all its fields. It holds
//	          for a list if it does for any item, and "design" also reads the list "designs".
//	trait     when it applies, by the fields of design.Traits that the design must have: "Unequal", "Cells;!Lattice"
//	group     the folded section of the form that holds it; also inherited from an embedded struct
//	hidden    "true" to leave it out of the form
package job

import (
	"maps"
	"reflect"

	"quadrat/compute/frame"
)

// Runner is a request that is computed in one go.
type Runner interface {
	Run(ctx *Context) (*Result, error)
}

// Planner is a request whose work is spread over workers.
type Planner interface {
	// Plan is called once on each worker, and must give the same plan on all of them.
	Plan(ctx *Context) (*Plan, error)
}

// Sharer is a Runner that hands out parts as it goes, through Context.Spread. That suits work in many
// rounds, or on data too large for every worker to hold.
type Sharer interface {
	Runner
	// RunPart is called on an empty request, so the input must hold all that it needs.
	RunPart(input []float64) []float64
}

// Plan is work in independent parts. One goroutine uses it, so it may keep scratch space.
type Plan struct {
	// Parts is how many there are. Aim at 0.05 to 0.5 s each.
	Parts int
	// RunPart computes part i. What it returns must not depend on which parts ran before.
	RunPart func(i int) ([]float64, error)
	// Merge turns the parts into the result. It may run on a worker that ran none of them.
	Merge func(parts [][]float64) (*Result, error)
	// Live lets Merge be called early, with nil for unfinished parts, so that charts fill in.
	Live bool
}

// Command is a named kind of request.
type Command struct {
	Name string
	// Study is the value of --study that selects this command, or "".
	Study string
	// Summary is one line of help.
	Summary string

	request reflect.Type
}

// NewCommand makes a command of the struct that request points to.
func NewCommand(name, summary string, request Runner) Command {
	return Command{Name: name, Summary: summary, request: reflect.TypeOf(request).Elem()}
}

// NewSplitCommand is NewCommand for work that is spread over workers.
func NewSplitCommand(name, summary string, request Planner) Command {
	return Command{Name: name, Summary: summary, request: reflect.TypeOf(request).Elem()}
}

// NewStudy makes `compare --study name`, with flags of its own.
func NewStudy(name, summary string, request Planner) Command {
	study := NewSplitCommand("compare", summary, request)
	study.Study = name
	return study
}

// Options are flags and their values, as typed on the command line.
type Options map[string]string

// With returns a copy of the options with the changes laid over them.
func (o Options) With(changes Options) Options {
	merged := Options{}
	maps.Copy(merged, o)
	maps.Copy(merged, changes)
	return merged
}

// Call is a request as it travels: from the command line, the page, a script or a project file.
type Call struct {
	Command string
	Options Options
	// Files are keyed by flag.
	Files map[string]File
}

// Random is embedded by requests that draw random numbers. Without a seed one is picked and reported.
type Random struct {
	Seed uint64 `flag:"seed" label:"Seed" help:"The same seed repeats the same result. Leave it empty for a fresh one." group:"More settings"`
}

// Confidence is embedded by requests that give intervals.
type Confidence struct {
	Conf float64 `flag:"conf" label:"Confidence level (%)" help:"Out of 100 surveys, how many should give an interval that contains the true value." default:"95" min:"50" max:"99.999" group:"More settings"`
}

// Level is the confidence level as a fraction.
func (c Confidence) Level() float64 { return c.Conf / 100 }

// Bounds are the names of the interval's columns: LCB95Pct and UCB95Pct.
func (c Confidence) Bounds() (lower, upper string) {
	percent := frame.FormatNumber(c.Conf)
	return "LCB" + percent + "Pct", "UCB" + percent + "Pct"
}
