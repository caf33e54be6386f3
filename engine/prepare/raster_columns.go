package prepare

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// runs are the stretches of one row of the frame in which some bands do not change.
type runs struct {
	first   *raster.Reader
	readers []*raster.Reader
	rows    [][]float64
	// Run k is columns starts[k] to ends[k]-1, and has values[j][k] in band j.
	starts, ends []int
	values       [][]float64
}

func (c *cellFrame) runs(bands []*raster.Band) *runs {
	r := &runs{first: c.Raster.Reader(c.Raster.Bands[0]), rows: make([][]float64, len(bands)), values: make([][]float64, len(bands))}
	for _, b := range bands {
		if r.readers = append(r.readers, r.first); b != c.Raster.Bands[0] {
			r.readers[len(r.readers)-1] = c.Raster.Reader(b)
		}
	}
	return r
}

func (r *runs) read(row int) error {
	first, err := r.first.Row(row)
	for j, reader := range r.readers {
		if r.rows[j], r.values[j] = first, r.values[j][:0]; reader != r.first && err == nil {
			r.rows[j], err = reader.Row(row)
		}
	}
	if r.starts, r.ends = r.starts[:0], r.ends[:0]; err != nil {
		return err
	}
	for i, v := range first {
		if math.IsNaN(v) {
			continue
		}
		last := len(r.ends) - 1
		same := last >= 0 && r.ends[last] == i
		for j := 0; same && j < len(r.rows); j++ {
			same = math.Float64bits(r.rows[j][i]) == math.Float64bits(r.rows[j][i-1])
		}
		if same {
			r.ends[last]++
			continue
		}
		r.starts, r.ends = append(r.starts, i), append(r.ends, i+1)
		for j, values := range r.rows {
			r.values[j] = append(r.values[j], values[i])
		}
	}
	return nil
}

// kinds are the combinations of some bands' values that occur in the frame.
type kinds struct {
	bands []*raster.Band
	// values[j][k] is band j in kind k.
	values [][]float64
	sizes  []float64
	cells  []int
	index  map[string]int
	key    []byte
}

// mostKinds bounds the table that a step works on. Beyond it, rules and classes are applied cell by cell.
const mostKinds = 250_000

// add returns the kind of one of the rows of values, which it adds if it is new.
func (k *kinds) add(values [][]float64, row int) int {
	k.key = k.key[:0]
	for _, column := range values {
		k.key = binary.LittleEndian.AppendUint64(k.key, math.Float64bits(column[row]))
	}
	kind, found := k.index[string(k.key)]
	if !found {
		kind = len(k.sizes)
		k.index[string(k.key)], k.sizes, k.cells = kind, append(k.sizes, 0), append(k.cells, 0)
		for j, column := range values {
			k.values[j] = append(k.values[j], column[row])
		}
	}
	return kind
}

// sizeWithout is the area in which no band has a value.
func (k *kinds) sizeWithout() (size float64) {
	for i := range k.sizes {
		if len(k.bands) > 0 && !slices.ContainsFunc(k.values, func(column []float64) bool { return !math.IsNaN(column[i]) }) {
			size += k.sizes[i]
		}
	}
	return size
}

// kinds tallies every stride-th cell. It is nil if they show more than mostKinds.
func (c *cellFrame) kinds(bands []*raster.Band, stride int) (*kinds, error) {
	k, stretches, passed := &kinds{bands: bands, values: make([][]float64, len(bands)), index: map[string]int{}}, c.runs(bands), 0
	for row := range c.Raster.Rows {
		if err := stretches.read(row); err != nil {
			return nil, err
		}
		for run, start := range stretches.starts {
			before := passed
			passed += stretches.ends[run] - start
			cells := passed/stride - before/stride
			if cells == 0 {
				continue
			}
			kind := k.add(stretches.values, run)
			if kind == mostKinds {
				return nil, nil
			}
			k.sizes[kind], k.cells[kind] = k.sizes[kind]+float64(float64(cells)*c.areas[row]), k.cells[kind]+cells
		}
	}
	return k, nil
}

// someKinds is kinds for all cells or, where those are too varied, for an even sample of them.
func (c *cellFrame) someKinds(bands []*raster.Band) (k *kinds, sampled bool, err error) {
	if k, err = c.kinds(bands, 1); k != nil || err != nil {
		return k, false, err
	}
	stride := c.Raster.Columns*c.Raster.Rows/mostKinds + 1
	// A stride that shared a factor with the width would keep to a few columns.
	for gcd(stride, c.Raster.Columns) > 1 {
		stride++
	}
	k, err = c.kinds(bands, stride)
	return k, true, err
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// decided is a band that is empty outside the frame, and within it has what decide makes of
// the runs of each row.
func (c *cellFrame) decided(like raster.Band, empty float64, from []*raster.Band, decide func(*runs) (func(run int) float64, error)) *raster.Band {
	stretches := c.runs(from)
	return once(like, c.Raster.Columns, func(row int, into []float64) error {
		if err := stretches.read(row); err != nil {
			return err
		}
		c.progress(0.1, 0.5)(float64(row) / float64(c.Raster.Rows))
		if fill(into, empty); len(stretches.starts) == 0 {
			return nil
		}
		value, err := decide(stretches)
		for run := 0; run < len(stretches.starts) && err == nil; run++ {
			fill(into[stretches.starts[run]:stretches.ends[run]], value(run))
		}
		return err
	})
}

func fill(values []float64, v float64) {
	for i := range values {
		values[i] = v
	}
}

func (r *request) keepCells(c *cellFrame) (*cellChange, error) {
	bands := c.Raster.Bands
	seen, _, err := c.someKinds(bands)
	if err != nil {
		return nil, err
	}
	if _, err := parseRule(c.ctx, r.Keep, tableOf(c.Name, bands, seen.values)); err != nil {
		return nil, err
	}
	keep := c.decided(raster.Band{Type: raster.Uint8}, 0, bands, func(stretches *runs) (func(int) float64, error) {
		// One row lacks values that the raster has, so what it would warn of is not passed on.
		passes, err := parseRule(&job.Context{}, r.Keep, tableOf(c.Name, bands, stretches.values))
		return func(run int) float64 {
			verdict := passes(run)
			if verdict == unknown {
				c.ctx.Say(say.Warning("rule-met-missing-values", "The rule left out cells with no value to test.%> To "+
					"keep them, add “or”, the column's name and “is missing”."))
			}
			return float64(max(verdict, unknown))
		}, err
	})
	return &cellChange{action: say.F("Kept the cells where %s", say.Text(r.Keep)), keep: keep}, nil
}

func (r *request) classifyCells(c *cellFrame) (*cellChange, error) {
	var bands []*raster.Band
	for _, name := range r.Classify {
		found, err := bandsOf(c.Dataset, []string{name}, "classify")
		if err != nil {
			return nil, err
		} else if !header("", found).Find(name).IsNumeric() {
			return nil, problem.New("it holds names, not numbers").At(0, name).For("classify").Fix("Group its values, or choose another column.")
		}
		bands = append(bands, found...)
	}
	seen, sampled, err := c.someKinds(bands)
	if err != nil {
		return nil, err
	} else if sampled && len(r.Breaks) == 0 {
		c.ctx.Say(say.Note("classes-from-sample",
			"The classes were found from an even sample of the cells, and then applied to all."))
	}
	classes, err := r.findClasses(c.ctx, c.Name, seen.values, seen.sizes)
	if err != nil {
		return nil, err
	}
	strata := frame.TextColumn("", classes.labels)
	action, err := r.nameStrata(c.taken(), strata, r.classifiedInto(c.ctx, len(classes.labels), classes.how))
	like, codes := c.bandFor(strata)
	added := c.decided(like, math.NaN(), bands, func(stretches *runs) (func(int) float64, error) {
		return func(run int) float64 {
			if class := classes.of(stretches.values, run); class >= 0 {
				return codes[class]
			}
			return math.NaN()
		}, nil
	})
	return &cellChange{action: action, added: []*raster.Band{added}}, err
}

// recodeCells joins, groups or crosses the table of the kinds of cell, and gives each cell its kind's new columns.
func (r *request) recodeCells(c *cellFrame, step string) (*cellChange, error) {
	key, _, _ := strings.Cut(r.Key, "=")
	names := map[string][]string{"group": {r.Group}, "cross": r.Cross, "join": {strings.TrimSpace(key)}}[step]
	bands, err := c.Raster.Bands[:1], error(nil)
	if names[0] != "" {
		bands, err = bandsOf(c.Dataset, names, step)
	}
	if err != nil {
		return nil, err
	}
	seen, err := c.kinds(bands, 1)
	if err != nil {
		return nil, err
	} else if seen == nil {
		return nil, problem.New("the cells have over %s different values", words.Int(mostKinds)).For(step).Fix("Classify them first.")
	}
	// Kinds with a missing value get no new one, unless a group takes all others.
	rest := slices.ContainsFunc(r.Into, func(item string) bool { return strings.HasPrefix(strings.TrimSpace(item), "*") })
	var rows []int
	for kind := range seen.sizes {
		if rest || !slices.ContainsFunc(seen.values, func(column []float64) bool { return math.IsNaN(column[kind]) }) {
			rows = append(rows, kind)
		}
	}
	table := tableOf(c.Name, bands, seen.values).Take(rows)
	// The other names are there, empty, only so that no new column takes one.
	for _, name := range c.taken().Names() {
		if !slices.Contains(table.Names(), name) {
			table = table.With(frame.TextColumn(name, make([]string, len(rows))))
		}
	}
	recoded, err := r.columnStep(c.ctx, step, table, frame.NumberColumn("", seen.sizes).Take(rows).Values)
	if err != nil {
		return nil, err
	}
	done := &cellChange{action: recoded.action, reports: recoded.reports}
	for _, column := range recoded.table.Columns[len(table.Columns):] {
		like, values := c.bandFor(column)
		byKind := slices.Repeat([]float64{math.NaN()}, len(seen.sizes))
		for k, kind := range rows {
			byKind[kind] = values[k]
		}
		done.added = append(done.added, c.decided(like, math.NaN(), bands, func(stretches *runs) (func(int) float64, error) {
			return func(run int) float64 { return byKind[seen.add(stretches.values, run)] }, nil
		}))
	}
	return done, nil
}
