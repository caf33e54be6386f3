package draw

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// levels are the names that a typed list such as low=10,high=20 may use.
type levels struct {
	// kind is "stratum" or "category".
	kind, column string
	names        []string
}

func isNamed(items []string) bool {
	return slices.ContainsFunc(items, func(item string) bool { return strings.Contains(item, "=") })
}

// index finds a name, preferring an exact match to one in another case or number format.
func (l levels) index(name string) int {
	if at := slices.Index(l.names, name); at >= 0 {
		return at
	}
	number, err := strconv.ParseFloat(name, 64)
	return slices.IndexFunc(l.names, func(level string) bool {
		v, notNumber := strconv.ParseFloat(level, 64)
		return strings.EqualFold(strings.TrimSpace(level), name) || err == nil && notNumber == nil && v == number
	})
}

// numbers reads one number for all levels, or a number by name. Levels not named are NaN.
func (l levels) numbers(items []string, flag string) ([]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(l.names))
	if len(items) == 1 && !isNamed(items) {
		v, err := parseAmount(items[0], flag)
		return slices.Repeat([]float64{v}, len(l.names)), err
	}
	for _, item := range items {
		cut := strings.LastIndex(item, "=")
		switch {
		case cut < 0:
			return nil, problem.New("%q is neither one number nor a list of names and numbers", strings.Join(items, ",")).For(flag).
				Fix("Type one number without separators, or a list such as low=10,high=20.")
		case l.column == "":
			return nil, problem.New("%q names a %s, but no column gives them", item, l.kind).For(flag).
				Fix("Choose the column of strata, or type one number.")
		}
		name := strings.TrimSpace(item[:cut])
		at := l.index(name)
		if at < 0 {
			return nil, problem.New("the frame has no %s %q", l.kind, name).At(0, l.column).For(flag).
				Fix("Its values are " + words.Quoted(l.names) + ".")
		}
		if !math.IsNaN(values[at]) {
			return nil, problem.New("%s %q is given twice", l.kind, name).For(flag).Fix("Give it once.")
		}
		var err error
		if values[at], err = parseAmount(item[cut+1:], flag); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// complete refuses a list that leaves out a level, which would silently drop it from the survey.
func (l levels) complete(values []float64, flag string) error {
	var absent []string
	for k, v := range values {
		if math.IsNaN(v) {
			absent = append(absent, l.names[k])
		}
	}
	if absent == nil {
		return nil
	}
	return problem.New("no sample size is given for %s %s", l.kind, words.Quoted(absent)).At(0, l.column).For(flag).
		Fix("Give every " + l.kind + " a size; " + absent[0] + "=0 leaves one out of the survey.")
}

// amounts is numbers with 0 for the levels not named.
func (l levels) amounts(items []string, flag string) ([]float64, error) {
	values, err := l.numbers(items, flag)
	for k, v := range values {
		if math.IsNaN(v) {
			values[k] = 0
		}
	}
	return values, err
}

// mostSites keeps a slip of the finger from exhausting the browser's memory.
const mostSites = 2_000_000

// counts is amounts that must be whole.
func (l levels) counts(items []string, flag string) ([]int, error) {
	values, err := l.amounts(items, flag)
	counts := make([]int, len(values))
	for k, v := range values {
		if v != math.Trunc(v) || v > mostSites {
			return nil, problem.New("%v is not a number of sites that can be drawn", v).For(flag).
				Fix("Give a whole number up to " + words.Int(mostSites) + ".")
		}
		counts[k] = int(v)
	}
	return counts, err
}

func parseAmount(text, flag string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(v >= 0) || math.IsInf(v, 0) {
		return 0, problem.New("%q is not a number of zero or more", text).For(flag).Fix("Type digits, without units or separators.")
	}
	return v, nil
}
