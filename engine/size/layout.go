package size

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// cell is where a stratum meets a group. Groups count from 1, and 0 is none.
type cell struct{ stratum, group int }

// layout is a population divided into strata and into the groups that are reported on.
type layout struct {
	names, groups []string
	strata        []allocation.Stratum
	// cells are those that have a size, in order.
	cells []cell
	sizes map[cell]float64
	// rows are those that it was read from, and cellOf has the cell of each. It is nil if the sizes were typed.
	rows   *source
	cellOf []cell
}

// layOut divides the population that the rows stand for.
func (r *request) layOut(ctx *job.Context, rows *source) (*layout, error) {
	l := &layout{rows: rows, sizes: map[cell]float64{}, cellOf: make([]cell, rows.Len())}
	strata, names, err := rows.classes(r.Stratum, "stratum")
	if err != nil {
		return nil, err
	}
	groups, groupNames, err := rows.classes(r.By, "by")
	if err != nil {
		return nil, err
	}
	l.names = names
	l.groups = groupNames
	if r.Stratum == "" {
		l.names = []string{wholePopulation}
	}
	l.strata = make([]allocation.Stratum, len(l.names))
	var unplaced []int
	for i, weight := range rows.weights {
		if weight > 0 && r.Stratum != "" && strata[i] == 0 {
			unplaced = append(unplaced, rows.SourceRow(i))
			rows.weights[i] = 0
		} else if weight > 0 {
			l.cellOf[i] = cell{max(0, strata[i]-1), groups[i]}
			l.add(l.cellOf[i], weight)
		}
	}
	if l.cells == nil {
		return nil, problem.New("no row is part of the population").In(rows.Name).At(0, r.Stratum).
			Fix("Check the file, or choose other strata.")
	}
	if unplaced != nil {
		ctx.Say(say.Warning("rows-without-stratum", "The plan leaves out %s with no stratum (%s).%> Give them one, "+
			"or leave them out of the draw too.", say.Count(len(unplaced), "row"), say.Rows(unplaced)))
	}
	for h, name := range l.names {
		l.strata[h].Units = math.Inf(1)
		if rows.units != nil {
			l.strata[h].Units = max(1, math.Round(rows.units[name]))
		}
	}
	return l, nil
}

func (l *layout) add(c cell, size float64) {
	if l.sizes[c] == 0 {
		l.cells = append(l.cells, c)
	}
	l.sizes[c] += size
	l.strata[c.stratum].Size += size
}

// mostClasses is more strata or groups than any survey has.
const mostClasses = 2000

// classes numbers from 1 the values that a column has in the rows that count. Other rows have 0.
func (s *source) classes(name, flag string) (codes []int, names []string, err error) {
	codes = make([]int, s.Len())
	if name == "" {
		return codes, nil, nil
	}
	column, err := s.Column(name, flag)
	if err != nil {
		return nil, nil, err
	}
	column = column.Categories()
	for level, rows := range column.Groups() {
		if slice.Sum(slice.Take(s.weights, rows)) > 0 {
			names = append(names, column.Levels[level])
			for _, i := range rows {
				codes[i] = len(names)
			}
		}
	}
	if len(names) > mostClasses {
		return nil, nil, problem.New("there are %s different values", words.Int(len(names))).In(s.Name).At(0, name).
			For(flag).Fix("Choose a column of classes, or cut this one into classes first.")
	}
	return codes, names, nil
}

// typedLayout has the strata that were typed with their numbers of units.
func (r *request) typedLayout(ctx *job.Context) (*layout, error) {
	typed := &plan{request: r, ctx: ctx}
	if err := typed.readStrata(); err != nil {
		return nil, err
	}
	if r.Strata == nil || !strings.Contains(r.Strata[0], "=") {
		return nil, problem.New("nothing says how large the classes of the map are").For("frame").
			Fix("Give the map as the frame, and its column of classes as the strata.")
	}
	l := &layout{sizes: map[cell]float64{}}
	for h, s := range typed.strata {
		l.names = append(l.names, s.name)
		l.strata = append(l.strata, allocation.Stratum{Units: s.units})
		l.add(cell{stratum: h}, s.units)
	}
	return l, nil
}

// indexOf finds a typed name, in other capitals if need be, or gives -1.
func indexOf(names []string, name string) int {
	if at := slices.Index(names, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(strings.TrimSpace(other), name) })
}

// byName reads a list such as "a=1,b=2,*=3" into a text for each name. An item without a name is for all others too.
func byName(items, names []string, flag string) ([]string, error) {
	texts := make([]string, len(names))
	others := ""
	for _, item := range items {
		cut := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(cut, 0)])
		slot := &others
		if at := indexOf(names, name); at >= 0 {
			slot = &texts[at]
		} else if name != "" && name != "*" {
			return nil, problem.New("%q is not one of %s", name, words.Quoted(names)).For(flag).
				Fix("Check its spelling.")
		}
		if *slot != "" {
			return nil, problem.New("%q gives a second value for the same thing", item).For(flag).
				Fix("Give each once, with a point for decimals.")
		}
		*slot = strings.TrimSpace(item[cut+1:])
	}
	for k, text := range texts {
		texts[k] = cmp.Or(text, others)
	}
	return texts, nil
}

// visitCosts has the cost of measuring a site in each stratum, or 0 in all if none was given.
func (r *request) visitCosts(l *layout) ([]float64, error) {
	costs := slices.Repeat([]float64{r.VisitCost}, len(l.names))
	flag := "stratum-cost"
	switch {
	case r.Cost != "" && l.rows != nil:
		flag = "cost"
		values, err := l.rows.Numbers(r.Cost, flag)
		if err != nil {
			return nil, err
		}
		means := make([]sampling.Part, len(costs))
		for i, weight := range l.rows.weights {
			if weight > 0 && values[i] < 0 {
				return nil, l.rows.Fault(i, r.Cost, "the cost is negative").For(flag).
					Fix("Correct it, or leave it empty.")
			}
			means[l.cellOf[i].stratum].AddMoments(sampling.Part{Known: weight, Mean: values[i]})
		}
		for h, mean := range means {
			costs[h] = mean.Mean
		}
	case r.StratumCost != nil:
		texts, err := byName(r.StratumCost, l.names, flag)
		if err != nil {
			return nil, err
		}
		for h, text := range texts {
			if text != "" {
				costs[h], _ = target.Number(text)
			}
		}
	default:
		return costs, nil
	}
	if h := slices.IndexFunc(costs, func(cost float64) bool { return !(cost > 0) }); h >= 0 {
		return nil, problem.New("stratum %q has no cost above 0", l.names[h]).For(flag).
			Fix("Give every stratum the cost of measuring one site there.")
	}
	return costs, nil
}
