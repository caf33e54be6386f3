package regression

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// transform is a function that a variable may be put through.
type transform struct {
	name         string
	apply        func(float64) float64
	title, needs string
}

var transforms = []transform{
	{"log", math.Log, "logarithm", "Use the logarithm of 1 + value (log1p) or the square root if there are zeros, or no transform."},
	{"log1p", math.Log1p, "logarithm of 1 + value", "It needs values above -1. Correct them, or use no transform."},
	{"sqrt", math.Sqrt, "square root", "It needs values that are not negative. Correct them, or use no transform."},
}

// variable is a column of the file as the model sees it.
type variable struct {
	source      *frame.Column
	transform   *transform // nil for none
	flag        string
	categorical bool
}

// name is R's: "slope" or "log(slope)".
func (v variable) name() string {
	if v.transform == nil {
		return v.source.Name
	}
	return v.transform.name + "(" + v.source.Name + ")"
}

// variables resolves the response, which comes first, and the covariates. A column named only in
// a list of transforms or as categorical is a covariate too.
func (r *Request) variables(f *frame.Frame) ([]variable, error) {
	var all []variable
	for i, text := range append([]string{r.Var}, r.Covariates...) {
		flag := "covariates"
		if i == 0 {
			flag = "var"
		}
		v, err := parseVariable(f, text, flag)
		if err != nil {
			return nil, err
		}
		if i > 0 && v.source == all[0].source {
			return nil, problem.New("the response is also a covariate").In(f.Name).At(0, v.source.Name).For(flag).Fix("Remove it from the covariates.")
		}
		all = append(all, v)
	}
	for i, listed := range [][]string{r.Log, r.Log1p, r.Sqrt} {
		t := &transforms[i]
		if r.Transform == t.name {
			listed = append([]string{all[0].source.Name}, listed...)
		}
		for _, name := range listed {
			v, err := entry(f, &all, name, t.name)
			if err != nil {
				return nil, err
			}
			if v.transform != nil && v.transform != t {
				return nil, problem.New("the column is given two transforms, %s and %s", v.transform.name, t.name).
					In(f.Name).At(0, v.source.Name).For(t.name).Fix("Keep one of them.")
			}
			v.transform = t
		}
	}
	return all, r.markCategories(f, &all)
}

func (r *Request) markCategories(f *frame.Frame, all *[]variable) error {
	for _, name := range r.Categorical {
		v, err := entry(f, all, name, "categorical")
		if err != nil {
			return err
		}
		if v.transform != nil || v == &(*all)[0] {
			return problem.New("the response and transformed columns cannot be categories").
				In(f.Name).At(0, v.source.Name).For("categorical").Fix("Remove it from the categories.")
		}
		v.categorical = true
	}
	return nil
}

// entry finds a column among the variables, adding it if it is not there.
func entry(f *frame.Frame, all *[]variable, name, flag string) (*variable, error) {
	column, err := f.Column(name, flag)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(*all, func(v variable) bool { return v.source == column })
	if at < 0 {
		at, *all = len(*all), append(*all, variable{source: column, flag: flag})
	}
	return &(*all)[at], nil
}

// parseVariable reads "slope" or "log(slope)". A column that has the whole text as its name wins.
func parseVariable(f *frame.Frame, text, flag string) (v variable, err error) {
	for i, t := range transforms {
		if inner, ok := strings.CutPrefix(text, t.name+"("); ok && strings.HasSuffix(inner, ")") && f.Find(text) == nil {
			text, v.transform = strings.TrimSuffix(inner, ")"), &transforms[i]
			break
		}
	}
	v.flag = flag
	v.source, err = f.Column(text, flag)
	return v, err
}

// column is the variable's values over the rows of f, which has its source among its columns.
func (v variable) column(f *frame.Frame, numeric bool) (*frame.Column, error) {
	if v.transform == nil && !numeric {
		return f.Find(v.source.Name), nil
	}
	values, err := f.Numbers(v.source.Name, v.flag)
	if err != nil || v.transform == nil {
		return frame.NumberColumn(v.name(), values), err
	}
	moved, first := make([]float64, len(values)), -1
	var rows []int
	for i, value := range values {
		if moved[i] = v.transform.apply(value); math.IsNaN(moved[i]) || math.IsInf(moved[i], 0) {
			if rows = append(rows, f.SourceRow(i)); first < 0 {
				first = i
			}
		}
	}
	if first < 0 {
		return frame.NumberColumn(v.name(), moved), nil
	}
	others := ""
	if len(rows) > 1 {
		others = ", nor have the values in " + words.Rows(rows[1:])
	}
	value := cmp.Or(map[float64]string{0: "zero"}[values[first]], frame.FormatNumber(values[first]))
	return nil, f.Fault(first, v.source.Name, "%s has no %s%s", value, v.transform.title, others).For(v.flag).Fix(v.transform.needs)
}
