package regression

import (
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/regress"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// coefficient is a term's estimate with its intervals. The embedded one is whichever leads.
type coefficient struct {
	name            string
	estimate, naive float64
	bounds
	bootstrap, scpc bounds
}

func (a *analysis) result(c choice, grid *regress.Grid, bootstrap *regress.Bootstrap, replicates regress.Replicates) (*job.Result, error) {
	if err := a.reviewDropped(replicates); err != nil {
		return nil, err
	}
	coefficients := make([]coefficient, len(a.design.Names))
	for j, name := range a.design.Names {
		values := replicates.Term(j)
		lower, upper := values.Interval(a.Level())
		coefficients[j] = coefficient{name: name, estimate: a.model.Coefficients[j], naive: math.Sqrt(a.model.Naive.At(j, j)),
			bootstrap: bounds{math.Sqrt(values.Variance()), lower, upper}}
	}
	if err := a.addComponents(coefficients, grid); err != nil {
		return nil, err
	}
	a.reviewBlocks(grid, bootstrap)
	tables := []*frame.Frame{a.coefficientTable(coefficients), a.fitTable(grid, bootstrap, replicates)}
	if len(c.sizes) > 1 {
		tables = append(tables, a.blockTable(c))
	}
	curves, points := a.effects(replicates)
	squares, shares := grid.Squares()
	blocks, outline := frame.New(schema.BlockGrid.Name, frame.NumberColumn("Inside", shares)),
		frame.New(schema.Region.Name)
	blocks.Geometry, outline.Geometry = a.data.Own(squares), a.data.Own(a.outline)
	return &job.Result{
		Findings:  a.findings(coefficients, c),
		Tables:    append(tables, a.residualTable(), a.variogramTable(), a.replicateTable(replicates)),
		Figures:   []*frame.Frame{curves, points, blocks, outline},
		Methods:   a.methods(c, grid, replicates),
		Citations: a.citations(c),
	}, nil
}

// naiveCritical is the multiple of the standard error in the interval that other programs print.
func (a *analysis) naiveCritical() float64 {
	return dist.Critical(a.Level(), float64(len(a.rows)-len(a.design.Names)))
}

func (a *analysis) coefficientTable(coefficients []coefficient) *frame.Frame {
	var table frame.Builder
	lower, upper := a.Bounds()
	z, t := dist.Critical(a.Level(), math.Inf(1)), a.naiveCritical()
	for _, c := range coefficients {
		table.Row(frame.Text("Term", c.name), frame.Number("Estimate", c.estimate), frame.Number("StdError", c.stdError),
			frame.Number(lower, c.lower), frame.Number(upper, c.upper), frame.Number("NaiveStdError", c.naive),
			frame.Number("Naive"+lower, c.estimate-t*c.naive), frame.Number("Naive"+upper, c.estimate+t*c.naive),
			frame.Number("Normal"+lower, c.estimate-z*c.bootstrap.stdError), frame.Number("Normal"+upper, c.estimate+z*c.bootstrap.stdError),
			frame.Number("StdErrorRatio", c.stdError/c.naive),
			frame.Number("BootstrapStdError", c.bootstrap.stdError), frame.Number("Bootstrap"+lower, c.bootstrap.lower), frame.Number("Bootstrap"+upper, c.bootstrap.upper),
			frame.Number("SCPCStdError", c.scpc.stdError), frame.Number("SCPC"+lower, c.scpc.lower), frame.Number("SCPC"+upper, c.scpc.upper))
	}
	return table.Frame(schema.Coefficients.Name)
}

func (a *analysis) fitTable(grid *regress.Grid, bootstrap *regress.Bootstrap, replicates regress.Replicates) *frame.Frame {
	var table frame.Builder
	whole, partial, anchors := grid.Counts()
	table.Row(frame.Text("Response", a.response().Name), frame.Text("Psi", a.Psi), frame.Int("Sites", len(a.rows)),
		frame.Int("DroppedRows", a.data.Len()-len(a.rows)), frame.Number("Scale", a.model.Scale),
		frame.Number("ResidualVariance", a.dependence.Sill), frame.Number("Reach", a.dependence.Reach),
		frame.Number("Block", grid.Size()), frame.Number("Step", grid.Step()), frame.Text("Unit", a.data.LengthUnit()),
		frame.Int("WholeBlocks", whole), frame.Int("PartialBlocks", partial), frame.Int("Anchors", anchors),
		frame.Number("SitesPerResample", bootstrap.MeanSites),
		frame.Int("Replicates", replicates.Len()), frame.Int("DroppedReplicates", replicates.Dropped().Total), frame.Text("Interval", a.leading))
	return table.Frame(schema.Fit.Name)
}

// blockTable shows the criterion, and how much the standard errors depend on the choice.
func (a *analysis) blockTable(c choice) *frame.Frame {
	var table frame.Builder
	for i, size := range c.sizes {
		chosen := "no"
		if i == c.chosen {
			chosen = "yes"
		}
		cells := []frame.Cell{frame.Number("Block", size), frame.Number("Xi", c.xi[i]), frame.Text("Chosen", chosen),
			frame.Int("DroppedReplicates", c.replicates[i].Dropped().Total)}
		if c.replicates[i].Usable() {
			for j, name := range a.design.Names {
				cells = append(cells, frame.Number("StdError "+name, math.Sqrt(c.replicates[i].Term(j).Variance())))
			}
		}
		table.Row(cells...)
	}
	return table.Frame(schema.BlockSizes.Name)
}

func (a *analysis) residualTable() *frame.Frame {
	n := len(a.rows)
	rows, weights := make([]float64, n), make([]float64, n)
	for i := range n {
		rows[i], weights[i] = float64(a.table.SourceRow(i)), a.model.Weight(i)
	}
	own := a.data.Own(a.sites)
	if a.data.Geometry.Kind == frame.Points {
		own = a.data.Geometry.Take(a.rows)
	}
	table := frame.New(schema.Residuals.Name, frame.NumberColumn("Row", rows), frame.NumberColumn("x", own.X),
		frame.NumberColumn("y", own.Y),
		a.response().Renamed("Observed"), frame.NumberColumn("Fitted", a.design.X.MulVec(a.model.Coefficients)),
		frame.NumberColumn("Residual", slices.Clone(a.model.Residuals)), frame.NumberColumn("Weight", weights))
	table.Geometry = own
	return table
}

func (a *analysis) variogramTable() *frame.Frame {
	var pairs, distances, gammas = []float64{}, []float64{}, []float64{}
	for _, bin := range a.dependence.Bins {
		pairs, distances, gammas = append(pairs, float64(bin.Pairs)), append(distances, bin.Distance), append(gammas, bin.Gamma)
	}
	if a.dependence.Sites < len(a.rows) {
		a.ctx.Say(say.Note("variogram-sites-thinned",
			"The residual variogram uses %s of the sites, taken at even intervals through the file.",
			say.Int(a.dependence.Sites)))
	}
	return frame.New(schema.ResidualVariogram.Name, frame.NumberColumn("Distance", distances),
		frame.NumberColumn("Semivariance", gammas), frame.NumberColumn("Pairs", pairs))
}

func (a *analysis) replicateTable(replicates regress.Replicates) *frame.Frame {
	table := frame.New(schema.Replicates.Name)
	for j, name := range a.design.Names {
		table.Columns = append(table.Columns, frame.NumberColumn(name, replicates.Term(j)))
	}
	return table
}
