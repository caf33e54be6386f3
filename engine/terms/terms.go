// Package terms turns a frame's covariate columns into a model matrix with named terms.
package terms

import (
	"errors"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// Intercept names the constant term, as R does.
const Intercept = "(Intercept)"

// maxCategories is the most categories a covariate may have. More is nearly always an identifier.
const maxCategories = 100

// flag is the setting that lists covariates in every command.
const flag = "covariates"

// Design is a model matrix with one row for each row of a frame.
type Design struct {
	// X has the intercept, then a column for each numeric covariate and for each category but the
	// first in sorted order. A missing covariate leaves NaN in its columns.
	X linalg.Matrix
	// Names are R's: "(Intercept)", "elevation", and "soilsand" for category sand of soil.
	Names []string

	source     *frame.Frame
	covariates []*frame.Column
	// owners gives the covariate behind each column after the intercept.
	owners []*frame.Column
}

// Build makes the model matrix. Text columns are categorical, and so are the columns named in
// categorical, which need not be repeated among the covariates.
func Build(f *frame.Frame, covariates, categorical []string) (*Design, error) {
	d := &Design{Names: []string{Intercept}, source: f}
	for _, name := range slices.Concat(covariates, categorical) {
		c, err := f.Column(name, flag)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(d.covariates, func(seen *frame.Column) bool { return seen.Name == c.Name }) {
			continue
		}
		forced := slices.ContainsFunc(categorical, func(name string) bool { return f.Find(name) == c })
		if c, err = typed(f, c, forced); err != nil {
			return nil, err
		}
		d.covariates = append(d.covariates, c)
		if c.IsNumeric() {
			d.Names, d.owners = append(d.Names, c.Name), append(d.owners, c)
			continue
		}
		for _, level := range c.Levels[1:] {
			d.Names, d.owners = append(d.Names, c.Name+level), append(d.owners, c)
		}
	}
	d.fill()
	return d, nil
}

// typed returns a covariate as numbers or as sorted categories.
func typed(f *frame.Frame, c *frame.Column, categorical bool) (*frame.Column, error) {
	values, bad := c.AsNumbers()
	if bad < 0 && !categorical {
		return frame.NumberColumn(c.Name, values), nil
	}
	c = c.Categories()
	switch levels := len(c.Levels); {
	case !categorical && c.MostlyNumbers():
		return nil, f.Fault(bad, c.Name, "%q is not a number, though most of the column's values are", c.Text(bad)).
			Named("text-among-numbers").For(flag).
			Fix("Replace it with a number, leave the cell empty, or mark the covariate as categorical.")
	case levels < 2:
		return nil, problem.New("the covariate has %s", words.Count(levels, "category", "categories")).
			In(f.Name).At(0, c.Name).For(flag).Fix("Remove it from the covariates.")
	case levels > maxCategories:
		return nil, problem.New("the covariate has %s categories, and at most %d are supported", words.Int(levels), maxCategories).
			In(f.Name).At(0, c.Name).For(flag).Fix("Merge categories, or remove it from the covariates.")
	}
	return c, nil
}

func (d *Design) fill() {
	d.X = linalg.NewMatrix(d.source.Len(), len(d.Names))
	for i := range d.X.Rows {
		row := d.X.Row(i)
		row[0], row = 1, row[1:]
		for _, c := range d.covariates {
			if c.IsNumeric() {
				row[0], row = c.Values[i], row[1:]
				continue
			}
			for k := range len(c.Levels) - 1 {
				if c.IsMissing(i) {
					row[k] = math.NaN()
				} else if int(c.Codes[i]) == k+1 {
					row[k] = 1
				}
			}
			row = row[len(c.Levels)-1:]
		}
	}
}

// Complete reports whether row i has every covariate.
func (d *Design) Complete(i int) bool { return !slices.ContainsFunc(d.X.Row(i), math.IsNaN) }

// RequireComplete names the first missing covariate, for models that predict every row.
func (d *Design) RequireComplete() error {
	for i := range d.X.Rows {
		for _, c := range d.covariates {
			if c.IsMissing(i) {
				return d.source.Fault(i, c.Name, "the covariate is missing").For(flag).
					Fix("Give every row a value, sampled or not, or remove this covariate.")
			}
		}
	}
	return nil
}

// Estimable checks that the given complete rows determine every coefficient and leave a degree of
// freedom. Its error names an absent category, a constant covariate or a collinear one.
func (d *Design) Estimable(rows []int) error {
	if len(rows) <= len(d.Names) {
		return problem.New("%s with data cannot fit %s", words.Count(len(rows), "row"), words.Count(len(d.Names), "coefficient")).
			In(d.source.Name).For(flag).Fix("Use more rows with data, or fewer covariates.")
	}
	for _, c := range d.covariates {
		if err := d.varies(c, rows); err != nil {
			return err
		}
	}
	_, err := linalg.NewQR(d.X.Take(rows), nil)
	return d.Explain(err)
}

func (d *Design) varies(c *frame.Column, rows []int) error {
	if c.IsNumeric() {
		if slices.ContainsFunc(rows, func(i int) bool { return c.Values[i] != c.Values[rows[0]] }) {
			return nil
		}
		return problem.New("the covariate is %s in every row with data", c.Text(rows[0])).
			In(d.source.Name).At(0, c.Name).For(flag).Fix("Remove it from the covariates.")
	}
	seen := make([]bool, len(c.Levels))
	for _, i := range rows {
		seen[c.Codes[i]] = true
	}
	if absent := slices.Index(seen, false); absent >= 0 {
		return d.source.Fault(slices.Index(c.Codes, int32(absent)), c.Name,
			"no row with data is in category %q, so its effect cannot be estimated", c.Levels[absent]).
			For(flag).Fix("Merge it with a similar category, or remove this covariate.")
	}
	return nil
}

// Explain names the covariate behind a *linalg.CollinearError, and returns other errors as they are.
func (d *Design) Explain(err error) error {
	collinear, ok := errors.AsType[*linalg.CollinearError](err)
	if !ok || collinear.Column == 0 {
		return err
	}
	return problem.New("the term %q is collinear: it is a combination of %s", d.Names[collinear.Column], words.Quoted(d.Names[:collinear.Column])).
		In(d.source.Name).At(0, d.owners[collinear.Column-1].Name).For(flag).
		Fix("Remove this covariate or one that it repeats.")
}
