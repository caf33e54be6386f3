package job

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// Work is a call made ready on one worker. A request that is not split has no parts.
type Work struct {
	plan *Plan
	ctx  *Context
	seed string
}

// IsRandom reports whether the command takes a seed.
func (c Command) IsRandom() bool {
	return slices.ContainsFunc(tagged(c.request), func(f Field) bool { return f.Flag == "seed" })
}

// Seeded returns the call with a fresh seed if it needs one. All workers must get the same call.
func (c Command) Seeded(call Call) Call {
	if strings.TrimSpace(call.Options["seed"]) == "" && c.IsRandom() {
		call.Options = call.Options.With(Options{"seed": strconv.Itoa(1 + rand.IntN(999_999_999))})
	}
	return call
}

// Prepare checks a seeded call and plans it. The cache and progress may be nil.
func (c Command) Prepare(call Call, cache *Cache, progress func(fraction float64)) (work *Work, err error) {
	return c.PrepareOn(call, cache, Host{Progress: progress})
}

// PrepareOn is Prepare with a host.
func (c Command) PrepareOn(call Call, cache *Cache, host Host) (work *Work, err error) {
	defer catch(&err)
	work = &Work{ctx: &Context{command: c, cache: cache, host: host, table: strings.ToLower(call.Options["table"])}}
	if c.IsRandom() {
		work.seed = strings.TrimSpace(call.Options["seed"])
	}
	request, err := c.bind(call, work.ctx)
	if err != nil {
		return nil, err
	}
	if planner, split := reflect.TypeAssert[Planner](request); split {
		work.plan, err = planner.Plan(work.ctx)
		return work, err
	}
	runner, _ := reflect.TypeAssert[Runner](request)
	work.plan = &Plan{Merge: func([][]float64) (*Result, error) { return runner.Run(work.ctx) }}
	return work, nil
}

// Parts is the number of independent parts.
func (w *Work) Parts() int { return w.plan.Parts }

// Live reports whether Merge may be called before all parts are done.
func (w *Work) Live() bool { return w.plan.Live }

// RunPart computes part i. A finished part is never nil.
func (w *Work) RunPart(i int) (values []float64, err error) {
	defer catch(&err)
	values, err = w.plan.RunPart(i)
	return append([]float64{}, values...), err
}

// RunShared computes a part of a Round, on a worker that needs neither the call nor its files.
func (c Command) RunShared(input []float64) (values []float64, err error) {
	defer catch(&err)
	sharer, _ := reflect.TypeAssert[Sharer](reflect.New(c.request))
	return sharer.RunPart(input), nil
}

// Merge makes the result from the parts, of which the unfinished ones are nil.
func (w *Work) Merge(parts [][]float64) (result *Result, err error) {
	defer catch(&err)
	// What an early merge warns of must not outlive it.
	defer func(planned Context) { *w.ctx = planned }(*w.ctx)
	if result, err = w.plan.Merge(parts); err != nil {
		return nil, err
	}
	if w.ctx.provisional != nil {
		result.markProvisional()
	}
	result.finish(slices.Concat(w.ctx.provisional, w.ctx.messages))
	carry(result.Tables, w.ctx.foreignCRS)
	carry(result.Figures, w.ctx.foreignCRS)
	result.Seed = w.seed
	return result, nil
}

// carry gives a system that could not be used to the tables that were computed in it, as a plane.
func carry(tables []*frame.Frame, foreignCRS string) {
	for k, table := range tables {
		if foreignCRS != "" && table.Geometry != nil && table.Geometry.CRS == "" {
			own := *table
			own.Geometry = new(*table.Geometry)
			own.Geometry.ForeignCRS = foreignCRS
			tables[k] = &own
		}
	}
}

// catch turns a bug into a message, so that it costs the user one run and not their work.
func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *problem.Error:
		*err = fault
	default:
		*err = problem.New("Quadrat met a fault of its own (%v)", fault).
			Fix("Your data is unchanged. Please report it with the file and the settings.")
	}
}
