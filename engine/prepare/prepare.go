// Package prepare builds a sampling frame from layers, one step a call.
//
// Steps that need only columns (keep, join, classify, group, cross) work on a table and the size of
// each of its rows, so they serve any kind of frame.
package prepare

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("prepare", "Build a frame from layers, one step at a time", &request{})}
}

type request struct {
	Input job.Input `flag:"input" label:"Start from" help:"The points, lines, polygons or raster to work on." required:"true"`

	Inside   job.Input `flag:"inside" label:"Keep inside" help:"Keep what lies inside this layer."`
	Outside  job.Input `flag:"outside" label:"Leave out" help:"Keep what lies outside this layer."`
	Distance float64   `flag:"distance" label:"Distance round that layer (m)" help:"Land this near the layer counts as inside it, such as 100 m on each side of a road. A negative distance shrinks polygons, leaving a margin inside their edge."`
	Mask     string    `flag:"mask" label:"The inside of a raster is" help:"Automatic is the cells that are not 0 in a map of yes and no, and otherwise all cells with a value." default:"auto" enum:"auto=Automatic,non-zero=Its cells that are not 0,values=All its cells with a value" when:"inside|outside" group:"More settings"`

	Attach  job.Input `flag:"attach" label:"Attach columns from" help:"Give each place the columns of this layer, cutting lines and polygons at its boundaries."`
	Columns []string  `flag:"columns" label:"Columns" help:"The columns to attach. Leave it empty for all." column:"any" of:"attach" when:"attach"`
	As      string    `flag:"as" label:"A raster's numbers are" help:"Classes cut lines and polygons at their edges. Measurements are averaged over each." default:"auto" enum:"auto=Automatic,classes=Codes of classes,measurements=Measurements" when:"attach"`

	Sliver *float64 `flag:"sliver" label:"Slivers are under (m)" help:"Long pieces thinner than this, where two boundaries nearly coincide, get no row of their own. Without it the limit is 5 m, or less in a small frame; 0 keeps all." min:"0" group:"More settings"`

	Join job.Input `flag:"join" label:"Join the table" help:"Add the columns of this table to the rows with the same key."`
	Key  string    `flag:"key" label:"Match by" help:"The frame's key column and the table's, as FIPS=county_fips. Leave it empty to have them guessed." when:"join"`

	Keep string `flag:"keep" label:"Keep rows where" help:"A rule such as: slope < 30 and owner in (BLM, State)."`

	Classify []string  `flag:"classify" label:"Classify" help:"The columns of numbers to make strata from." column:"numeric"`
	Classes  int       `flag:"classes" label:"Number of classes" help:"How many strata to make." min:"2" max:"100" when:"classify"`
	Method   string    `flag:"method" label:"Method" help:"How to find the classes. Without one, one column is cut at quantiles and several are grouped by k-means." enum:"quantiles=Equal shares of the frame (quantiles),kmeans=Similar values (k-means),optimal=Best for estimating its mean" blank:"Automatic" when:"classify"`
	Breaks   []float64 `flag:"breaks" label:"Or cut at" help:"The values at which a new class begins, such as 1500,2000." when:"classify"`

	Group string   `flag:"group" label:"Group the values of" help:"The column whose values are to be merged into fewer strata." column:"category"`
	Into  []string `flag:"into" label:"Groups" help:"Each value and its group, as Pine=Forest,Oak=Forest. Other values stay as they are, or go where * does." when:"group" required:"true"`

	Cross []string `flag:"cross" label:"Cross" help:"Make a stratum of each combination of these columns." column:"category"`
	Name  string   `flag:"name" label:"Name of the new column" help:"What to call the column of strata. Without one it is called stratum."`

	Repair bool `flag:"repair" label:"Repair polygons" help:"Untangle polygons that cross themselves, and give ground that several cover to the first of them."`

	// cuts are the best into each number of strata, once the optimal method has run.
	cuts []allocation.Cut
}

// change is what one step did.
type change struct {
	// action says so in a sentence without its full stop, such as "Kept what lies inside park.gpkg".
	action say.Phrase
	// table has the rows that are left, with their shapes in the file's own coordinates.
	table *frame.Frame
	// sizes has the count, length or area of each row.
	sizes []float64
	// cells is set for a raster, whose sizes and strata are by kind of cell: it counts the cells of each.
	cells []int
	// strata are the new columns by which the size is broken down.
	strata []*frame.Column
	// reports are further tables, such as the keys that did not match.
	reports []*frame.Frame
}

// step is the flag of the one step that was asked for.
func (r *request) step() (string, error) {
	var asked []string
	for _, step := range []struct {
		flag  string
		given bool
	}{
		{"inside", r.Inside.Given()}, {"outside", r.Outside.Given()}, {"attach", r.Attach.Given()},
		{"join", r.Join.Given()}, {"keep", r.Keep != ""}, {"classify", len(r.Classify) > 0},
		{"group", r.Group != ""}, {"cross", len(r.Cross) > 0}, {"repair", r.Repair},
	} {
		if step.given {
			asked = append(asked, step.flag)
		}
	}
	switch {
	case len(asked) == 0:
		return "", problem.New("no step was chosen").
			Fix("Choose one of inside, outside, attach, join, keep, classify, group, cross and repair.")
	case len(asked) > 1:
		return "", problem.New("%s are separate steps", words.List(asked)).For(asked[1]).
			Fix("Take one at a time, each on the result of the last.")
	case r.Distance != 0 && asked[0] != "inside" && asked[0] != "outside":
		return "", problem.New("a distance widens only a layer to keep inside or outside").For("distance").Fix("Leave it out.")
	}
	return asked[0], nil
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	result, err := r.takeStep(ctx)
	if err == nil {
		r.tellGains(result)
	}
	return result, err
}

func (r *request) takeStep(ctx *job.Context) (*job.Result, error) {
	step, err := r.step()
	if err != nil {
		return nil, err
	}
	r.reviseFaults(step)
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	} else if data.Raster != nil {
		return r.rasterStep(ctx, step, data)
	}
	sizes := sizesOf(data.Plane, data.Len())
	var done *change
	switch step {
	case "inside", "outside", "attach", "repair":
		done, err = r.shapeStep(ctx, step, data)
	case "keep":
		done, err = r.keepRows(ctx, data, sizes)
	default:
		done, err = r.columnStep(ctx, step, data.Frame, sizes)
	}
	if err != nil {
		return nil, err
	}
	if done.table.Len() == 0 {
		return nil, leavesNothing(data.Name, step)
	}
	return done.result(ctx, unitOf(data), extent{data.Len(), slice.Sum(sizes)}), nil
}

func leavesNothing(file, step string) error {
	return problem.New("this step leaves nothing of the frame").In(file).For(step).
		Fix("Check the step's settings and, for a layer, its coordinate system.")
}

// columnStep adds columns to a table whose rows have these sizes: by join, classify, group or cross.
func (r *request) columnStep(ctx *job.Context, step string, table *frame.Frame, sizes []float64) (*change, error) {
	if step == "join" {
		other, err := ctx.Load(r.Join)
		if err != nil {
			return nil, err
		}
		return join(ctx, table, sizes, other.Frame, r.Key)
	}
	makeStrata := map[string]func(*job.Context, *frame.Frame, []float64) (*frame.Column, say.Phrase, error){
		"classify": r.classify, "group": r.group, "cross": r.cross,
	}[step]
	strata, action, err := makeStrata(ctx, table, sizes)
	if err != nil {
		return nil, err
	}
	if action, err = r.nameStrata(table, strata, action); err != nil {
		return nil, err
	}
	return &change{action: action, table: table.With(strata), sizes: sizes, strata: []*frame.Column{strata}}, nil
}

// nameStrata names a table's new column, and adds that to the action.
func (r *request) nameStrata(table *frame.Frame, strata *frame.Column, action say.Phrase) (say.Phrase, error) {
	if strata.Name = r.Name; r.Name == "" {
		strata.Name = frame.UnusedName("stratum", table)
	} else if taken := table.Find(r.Name); taken != nil {
		return nil, problem.New("there is already a column %q", taken.Name).In(table.Name).For("name").Fix("Choose another name.")
	}
	return say.F("%s, as the column %s", action, say.Column(strata.Name)), nil
}

func (r *request) keepRows(ctx *job.Context, data *job.Dataset, sizes []float64) (*change, error) {
	kept, err := applyRule(ctx, r.Keep, data.Frame)
	if err != nil {
		return nil, err
	}
	return takeRows(data, sizes, kept, say.F("Kept the rows where %s", say.Text(r.Keep))), nil
}

// takeRows is the change that keeps some rows whole and removes the others.
func takeRows(data *job.Dataset, sizes []float64, kept []bool, action say.Phrase) *change {
	rows := slices.DeleteFunc(slice.Sequence(len(kept)), func(i int) bool { return !kept[i] })
	return &change{action: action, table: data.Take(rows), sizes: slice.Take(sizes, rows)}
}
