package regression

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/say"
	"quadrat/engine/internal/member"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
	"quadrat/engine/terms"
	"quadrat/internal/base/slice"
)

// analysis is a request with its model fitted and its region found, ready to be resampled.
type analysis struct {
	*Request
	ctx  *job.Context
	data *job.Dataset
	// rows are the file's complete rows, and sites their places in the plane.
	rows  []int
	sites *frame.Geometry
	// table has the response and then the covariates over those rows, after any transforms.
	table   *frame.Frame
	sources []variable
	design  *terms.Design
	model   *regress.Model

	outline    *frame.Geometry
	regionName say.Phrase
	region     *regress.Region
	dependence regress.Dependence
	// leading is the kind of interval that the sentences give, and components how many the second kind has.
	leading    string
	components int
}

func (r *Request) analyse(ctx *job.Context) (*analysis, error) {
	data, err := member.LoadSites(ctx, r.Input)
	if err != nil {
		return nil, err
	}
	standing.Say(ctx, data)
	a := &analysis{Request: r, ctx: ctx, data: data}
	for _, step := range []func() error{data.Located, a.findVariables, a.keepComplete, a.tabulate, a.fit, a.findRegion} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	a.dependence = a.model.Dependence(a.sites.X, a.sites.Y, a.region)
	return a, nil
}

// keepComplete leaves out the rows that lack a value or a place, and says which.
func (a *analysis) keepComplete() error {
	dropped := make([]bool, a.data.Len())
	var reasons []say.Phrase
	var reported []string
	drop := func(what say.Phrase, missing func(i int) bool) {
		var rows []int
		for i := range dropped {
			if missing(i) {
				dropped[i], rows = true, append(rows, a.data.SourceRow(i))
			}
		}
		if len(rows) > 0 && !slices.Contains(reported, what.String()) {
			reported = append(reported, what.String())
			reasons = append(reasons, say.F("%s is missing in %s", what, say.Rows(rows)))
		}
	}
	for _, v := range a.sources {
		drop(say.Column(v.source.Name).Quoted(), v.source.IsMissing)
	}
	drop(say.Words("the place"), a.data.Plane.IsEmpty)
	for i, out := range dropped {
		if !out {
			a.rows = append(a.rows, i)
		}
	}
	if len(a.rows) == 0 {
		return problem.New("no row is complete: %s",
			say.Join("; ", reasons...)).In(a.data.Name).For("var").Fix("Choose columns that have values.")
	}
	if left := len(dropped) - len(a.rows); left > 0 {
		a.ctx.Say(say.Warning("incomplete-rows", "%s of %s left out: %s.", say.Count(left, "row"),
			say.Int(len(dropped)), say.Join("; ", reasons...)))
	}
	if a.sites = a.data.Plane.Take(a.rows); a.sites.Kind != frame.Points {
		a.ctx.Say(say.Note("placed-at-centres", "Each of the %s is placed at its centre.",
			say.Words(a.sites.Kind.String())))
		a.sites = a.sites.Centroids()
	}
	return nil
}

// tabulate applies the transforms and builds the model matrix.
func (a *analysis) tabulate() (err error) {
	used := &frame.Frame{Name: a.data.Name, SourceRows: a.data.SourceRows}
	for _, v := range a.sources {
		used.Columns = append(used.Columns, v.source)
	}
	used = used.Take(a.rows)
	a.table = &frame.Frame{Name: used.Name, SourceRows: used.SourceRows}
	var categorical []string
	for i, v := range a.sources {
		column, err := v.column(used, i == 0)
		if err != nil {
			return err
		}
		if v.categorical {
			categorical = append(categorical, column.Name)
		}
		if !slices.Contains(a.table.Names(), column.Name) {
			a.table.Columns = append(a.table.Columns, column)
		}
	}
	if a.design, err = terms.Build(a.table, a.table.Names()[1:], categorical); err != nil {
		return err
	}
	// From here on a covariate is numeric or holds its categories in the model's order.
	for i, column := range a.table.Columns {
		if values, bad := column.AsNumbers(); bad < 0 && !slices.Contains(categorical, column.Name) {
			a.table.Columns[i] = frame.NumberColumn(column.Name, values)
		} else {
			a.table.Columns[i] = column.Categories()
		}
	}
	return nil
}

func (a *analysis) response() *frame.Column { return a.table.Columns[0] }

func (a *analysis) fit() (err error) {
	if err := a.design.Estimable(slice.Sequence(len(a.rows))); err != nil {
		return err
	}
	if a.model, err = regress.Fit(a.design.X, a.response().Values, regress.Loss{Psi: regress.Psi(a.Psi), Tuning: a.Tuning}); err != nil {
		return problem.From(err).In(a.data.Name).At(0, a.sources[0].source.Name)
	}
	return nil
}
