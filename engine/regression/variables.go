package regression

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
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

// findVariables resolves the response, which comes first, and the covariates.
func (a *analysis) findVariables() error {
	for i, text := range append([]string{a.Var}, a.Covariates...) {
		v, err := parseVariable(a.data.Frame, text, pick(i == 0, "var", "covariates"))
		if err != nil {
			return err
		}
		if i > 0 && v.source == a.sources[0].source {
			return a.refuse(&v, v.flag, "the response is also a covariate").Fix("Remove it from the covariates.")
		}
		a.sources = append(a.sources, v)
	}
	for i, names := range [][]string{a.Log, a.Log1p, a.Sqrt} {
		t := &transforms[i]
		if a.Transform == t.name {
			names = append([]string{a.sources[0].source.Name}, names...)
		}
		for _, v := range a.listed(names) {
			if v.transform != nil && v.transform != t {
				return a.refuse(v, t.name, "the column is given two transforms, "+v.transform.name+" and "+t.name).Fix("Keep one of them.")
			}
			v.transform = t
		}
	}
	for _, v := range a.listed(a.Categorical) {
		if v.transform != nil || v == &a.sources[0] {
			return a.refuse(v, "categorical", "the response and transformed columns cannot be categories").Fix("Remove it from the categories.")
		}
		v.categorical = true
	}
	return nil
}

func (a *analysis) refuse(v *variable, flag, cause string) *problem.Error {
	return problem.New("%s", cause).In(a.data.Name).At(0, v.source.Name).For(flag)
}

// listed finds the variables of the named columns. A form keeps a covariate's scale after the
// covariate is removed, so a name that is not in the model is noted and not refused.
func (a *analysis) listed(names []string) (found []*variable) {
	for _, name := range names {
		column := a.data.Find(name)
		if at := slices.IndexFunc(a.sources, func(v variable) bool { return v.source == column }); at >= 0 {
			found = append(found, &a.sources[at])
		} else {
			a.ctx.Say(say.Note("scale-not-used", "%q is not in the model, so the scale given for it is not used.",
				say.Column(name)))
		}
	}
	return found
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
	value := pick(values[first] == 0, "zero", frame.FormatNumber(values[first]))
	return nil, f.Fault(first, v.source.Name, "%s has no %s%s", value, v.transform.title, others).For(v.flag).Fix(v.transform.needs)
}
