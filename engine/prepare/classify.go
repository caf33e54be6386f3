package prepare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/kmeans"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// classify makes strata from columns of numbers. Each row counts by its size.
func (r *request) classify(ctx *job.Context, table *frame.Frame, sizes []float64) (*frame.Column, say.Phrase, error) {
	columns := make([][]float64, len(r.Classify))
	for k, name := range r.Classify {
		var err error
		if columns[k], err = table.Numbers(name, "classify"); err != nil {
			return nil, nil, err
		}
	}
	found, err := r.findClasses(ctx, table.Name, columns, sizes)
	if err != nil {
		return nil, nil, err
	}
	texts := make([]string, table.Len())
	for i := range texts {
		if class := found.of(columns, i); class >= 0 {
			texts[i] = found.labels[class]
		}
	}
	warnOfNoStratum(ctx, table, texts)
	strata := frame.TextColumn("", texts)
	return strata, r.classifiedInto(ctx, len(strata.Levels), found.how), nil
}

// classes are breaks in one column, or clusters among several.
type classes struct {
	breaks  []float64
	nearest func(columns [][]float64, row int) int
	labels  []string
	how     string
}

func incomplete(columns [][]float64, row int) bool {
	return slices.ContainsFunc(columns, func(c []float64) bool { return math.IsNaN(c[row]) })
}

// of is the class of a row of these columns, which need not be those it was found from, or -1.
func (c *classes) of(columns [][]float64, row int) int {
	switch {
	case incomplete(columns, row):
		return -1
	case len(columns) > 1:
		return c.nearest(columns, row)
	}
	return classAt(c.breaks, columns[0][row])
}

func (r *request) findClasses(ctx *job.Context, file string, columns [][]float64, sizes []float64) (*classes, error) {
	if err := r.checkClasses(); err != nil {
		return nil, err
	}
	var rows []int
	for i, size := range sizes {
		if !incomplete(columns, i) && size > 0 {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return nil, problem.New("no row has a value of %s", words.List(r.Classify)).In(file).For("classify").
			Fix("Choose other columns.")
	}
	if len(columns) > 1 {
		found, nearest := kmeans.Cluster(columns, sizes, rows, r.Classes, ctx.Progress)
		return &classes{nearest: nearest, labels: numbered(make([]string, found)), how: "by k-means"}, nil
	}
	breaks, how := r.findBreaks(columns[0], sizes, rows)
	return &classes{breaks: breaks, labels: breakLabels(breaks), how: how}, nil
}

func (r *request) classifiedInto(ctx *job.Context, filled int, how string) say.Phrase {
	made := say.Count(filled, "class", "classes")
	if asked := max(r.Classes, len(r.Breaks)+1); filled < asked {
		ctx.Say(say.Warning("classes-unfilled", "The values fill only %s of the %s asked for%s.", made, say.Int(asked),
			say.Setting("classes")))
	}
	return say.F("Classified %s into %s %s", columnList(r.Classify), made, say.Words(how))
}

func (r *request) checkClasses() error {
	switch cut := len(r.Breaks) > 0; {
	case len(r.Classify) > 1 && (cut || r.Method != "" && r.Method != "kmeans"):
		return problem.New("breaks, quantiles and the best strata cut one column").For("classify").
			Fix("Use k-means, or classify each column in a step of its own and cross the results.")
	case cut && (r.Method != "" || r.Classes != 0 && r.Classes != len(r.Breaks)+1):
		return problem.New("the breaks already settle the classes").For("breaks").
			Fix("Give either the breaks, or the number of classes and a method.")
	case !cut && r.Classes == 0:
		return problem.New("the number of classes is needed").For("classes").Fix("Give it, or the values to cut at.")
	}
	return nil
}

// findBreaks returns the least value of each class but the first, in order, and how they were found.
func (r *request) findBreaks(values, sizes []float64, rows []int) (breaks []float64, how string) {
	if len(r.Breaks) > 0 {
		return slices.Compact(slices.Sorted(slices.Values(r.Breaks))), "at given breaks"
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	var distinct, weights []float64
	for _, i := range rows {
		if len(distinct) == 0 || values[i] != distinct[len(distinct)-1] {
			distinct, weights = append(distinct, values[i]), append(weights, 0)
		}
		weights[len(weights)-1] += sizes[i]
	}
	var starts []int
	switch r.Method {
	case "kmeans":
		starts = kmeans.Starts(distinct, weights, r.Classes)
		how = "by k-means"
	case "optimal":
		starts = r.optimalStarts(distinct, weights)
		how = "that estimate its mean best"
	default:
		starts = quantileStarts(weights, r.Classes)
		how = "by quantiles"
	}
	for _, at := range starts {
		breaks = append(breaks, roundBetween(distinct[at-1], distinct[at]))
	}
	return breaks, how
}

func classAt(breaks []float64, value float64) int {
	return sort.Search(len(breaks), func(k int) bool { return breaks[k] > value })
}

// quantileStarts cuts between values, as near to each equal share of the weight as ties allow.
func quantileStarts(weights []float64, classes int) (starts []int) {
	total, below, at := slice.Sum(weights), 0.0, 0
	for k := 1; k < classes && len(weights) > 1; k++ {
		for at == 0 || at < len(weights)-1 && below+weights[at]/2 < total*float64(k)/float64(classes) {
			below, at = below+weights[at], at+1
		}
		starts = append(starts, at)
	}
	return slices.Compact(starts)
}

// roundBetween is a number of few digits above low and not above high, so that a label is exact and short.
func roundBetween(low, high float64) float64 {
	for digits := range 16 {
		for _, v := range []float64{low/2 + high/2, high} {
			if round, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits, 64), 64); round > low && round <= high {
				return round
			}
		}
	}
	return high
}

func breakLabels(breaks []float64) []string {
	if len(breaks) == 0 {
		return numbered([]string{"all"})
	}
	labels := []string{"under " + frame.FormatNumber(breaks[0])}
	for k, low := range breaks {
		upTo := " or more"
		if k+1 < len(breaks) {
			upTo = " to under " + frame.FormatNumber(breaks[k+1])
		}
		labels = append(labels, frame.FormatNumber(low)+upTo)
	}
	return numbered(labels)
}

// numbered makes labels sort in their order: "2: 10 to under 20", or "class 2" for an empty one.
func numbered(labels []string) []string {
	width := len(strconv.Itoa(len(labels)))
	for k, label := range labels {
		if labels[k] = fmt.Sprintf("%0*d: %s", width, k+1, label); label == "" {
			labels[k] = fmt.Sprintf("class %0*d", width, k+1)
		}
	}
	return labels
}
