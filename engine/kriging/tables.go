package kriging

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/variogram"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

func (a *analysis) tables() *job.Result {
	var prediction, regions, strata frame.Builder
	for _, s := range a.sums {
		if s.region == "" {
			a.addStatistics(&prediction, s.tally, s.weighted)
		} else {
			a.addStatistics(&regions, s.tally, s.weighted, frame.Text("Region", s.region))
		}
	}
	fit, models, coefficients := a.modelTables()
	result := &job.Result{Tables: []*frame.Frame{prediction.Frame("prediction"), fit, coefficients}}
	if !a.TotalsOnly {
		result.Tables = append(result.Tables, a.unitTable())
	}
	if a.hasLimit() {
		result.Tables = slices.Insert(result.Tables, 0, a.thresholdTable())
	}
	validation, measured := a.siteTables()
	result.Tables = append(result.Tables, validation, models)
	if a.By != "" {
		result.Tables = append(result.Tables, regions.Frame(schema.KrigedRegions.Name))
	}
	chart := variogramChart{unit: a.source.LengthUnit()}
	for _, s := range a.strata {
		a.addStatistics(&strata, s.total, false, frame.Text("Stratum", s.name))
		if len(s.candidates) > 0 {
			chart.add(cmp.Or(s.name, "all"), s.bins, s.candidates[0].model)
		}
	}
	if a.Stratum != "" {
		result.Tables = append(result.Tables, strata.Frame(schema.KrigedStrata.Name))
	}
	result.Figures = []*frame.Frame{chart.Frame(schema.VariogramChart.Name), measured}
	spacing := a.cell
	if a.grid > 0 && a.source.Plane.Kind == frame.Polygons {
		spacing = math.Sqrt(a.source.Plane.TotalMeasure() / float64(a.grid))
	}
	if spacing > 0 {
		result.Figures = append(result.Figures, frame.New(schema.KrigedCell.Name,
			frame.NumberColumn("spacing", []float64{spacing})))
	}
	return result
}

// interval is an estimate with its standard error and bounds.
type interval struct{ estimate, stdError, lower, upper float64 }

func (a *analysis) interval(estimate, stdError float64) interval {
	margin := dist.Critical(a.Level(), math.Inf(1)) * stdError
	return interval{estimate, stdError, estimate - margin, estimate + margin}
}

// statistic is a sum, corrected for detection, over a divisor.
func (a *analysis) statistic(t tally, divisor float64, weighted bool) interval {
	if a.simulatesSums() {
		return t.total.interval(a.Level(), divisor)
	}
	t = a.detection.presentTally(t)
	v := a.interval(t.Estimate/divisor, math.Sqrt(t.Variance)/divisor)
	if a.Interval != calibrated {
		return v
	}
	below, above := t.calibration.Reach(a.Level())
	v.lower, v.upper = v.estimate-below/divisor, v.estimate+above/divisor
	// A total of amounts is at least what was counted.
	if a.nonNegative && !weighted {
		v.lower = max(v.lower, min(v.estimate, t.counted/divisor))
	}
	return v
}

// count is what a mean divides by: the number of units, or the size of a surface.
func (a *analysis) count(t tally) float64 {
	if a.grid > 0 {
		return t.size
	}
	return float64(t.units)
}

func (a *analysis) intervalCells(v interval) []frame.Cell {
	lower, upper := a.Bounds()
	return []frame.Cell{frame.Number("Estimate", v.estimate), frame.Number("StdError", v.stdError), frame.Number(lower, v.lower), frame.Number(upper, v.upper)}
}

func (a *analysis) addStatistics(table *frame.Builder, t tally, weighted bool, key ...frame.Cell) {
	row := func(name string, divisor float64) {
		table.Row(slices.Concat(key, []frame.Cell{frame.Text("Statistic", name)}, a.intervalCells(a.statistic(t, divisor, weighted)),
			[]frame.Cell{frame.Int("Sampled", t.sampled), frame.Int("Units", t.units)}, a.unitCells(name))...)
	}
	if weighted {
		row("Weighted sum", 1)
		return
	}
	row("Total", 1)
	row("Mean", a.count(t))
	if a.Area != "" && a.grid == 0 {
		row("Density", t.size)
	}
}

// key is the stratum's cell, when there are strata.
func (s *stratum) key(column string) []frame.Cell {
	if s.name == "" {
		return nil
	}
	return []frame.Cell{frame.Text(column, s.name)}
}

func (a *analysis) anisotropyCells(c candidate) []frame.Cell {
	if !a.Anisotropy {
		return nil
	}
	if c.model.PartialSill == 0 {
		c.anisotropy = variogram.Anisotropy{Ratio: 1}
	}
	return []frame.Cell{frame.Number("bearing", c.anisotropy.Bearing), frame.Number("range_ratio", c.anisotropy.Ratio)}
}

func (a *analysis) modelTables() (fit, models, coefficients *frame.Frame) {
	var fits, all, terms frame.Builder
	for _, s := range a.strata {
		for k, c := range s.candidates {
			cells := slices.Concat(s.key("stratum"), modelCells(c.model), a.anisotropyCells(c), []frame.Cell{frame.Number("minus2loglik", c.minus2LogLik), frame.Number("AIC", c.aic)})
			all.Row(append(slices.Clone(cells), frame.Number("deltaAIC", c.aic-s.candidates[0].aic))...)
			if k == 0 {
				fits.Row(append(cells, frame.Text("method", strings.ToUpper(a.Method)), frame.Int("n", len(s.sampled)),
					frame.Number("cv_bias", s.check.bias), frame.Number("cv_rmse", s.check.rmse),
					frame.Number("cv_standardised_rmse", s.check.standardised), frame.Number("cv_coverage", s.check.coverage))...)
			}
		}
		for _, c := range s.coefficients {
			terms.Row(slices.Concat(s.key("Stratum"), []frame.Cell{frame.Text("Term", c.term)}, a.intervalCells(a.interval(c.estimate, c.stdError)))...)
		}
	}
	return fits.Frame("fit"), all.Frame("models"), terms.Frame("coefficients")
}

// unitTable has each unit or grid point, followed by the file's own columns.
func (a *analysis) unitTable() *frame.Frame {
	n, own := a.listed, a.source.Geometry
	if a.grid > 0 && a.source.Plane.Kind != frame.Points {
		own = a.source.Own(frame.NewPoints(a.x[:n], a.y[:n]))
	}
	sampled, estimates, stdErrors := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		estimates[i], stdErrors[i] = a.predicted[i], math.Sqrt(a.errors[i])
		if !math.IsNaN(a.values[i]) {
			sampled[i] = 1
		}
	}
	places := centres(own)
	table := frame.New(schema.Predictions.Name, frame.NumberColumn("x", places.X), frame.NumberColumn("y", places.Y),
		frame.NumberColumn("Sampled", sampled),
		frame.NumberColumn("Estimate", estimates), frame.NumberColumn("StdError", stdErrors))
	table.Columns = append(table.Columns, a.placeColumns()...)
	table.Geometry = own
	for _, c := range a.units.Columns {
		if n < len(a.size) {
			if c.Name == "x" || c.Name == "y" {
				continue
			}
			c = c.Take(slice.Sequence(n))
		}
		if ours := table.Find(c.Name); ours != nil && slices.Equal(ours.Values, c.Values) {
			continue
		}
		for table.Find(c.Name) != nil {
			c = c.Renamed("input_" + c.Name)
		}
		table.Columns = append(table.Columns, c)
	}
	return table
}

// siteTables predict each site's modelled value from the other sites, and give its value on the map's scale.
func (a *analysis) siteTables() (validation, measured *frame.Frame) {
	var rows []int
	var names []string
	var observed, imputed, estimates, stdErrors, misses, standardised []float64
	for _, s := range a.strata {
		for k, p := range s.leftOut {
			i := s.rows[s.sampled[k]]
			miss := s.z[k] - p.Estimate
			stdError := math.Sqrt(p.Variance)
			ratio := math.NaN()
			if stdError > 0 {
				ratio = miss / stdError
			}
			rows = append(rows, i)
			estimates = append(estimates, p.Estimate)
			stdErrors = append(stdErrors, stdError)
			misses = append(misses, miss)
			standardised = append(standardised, ratio)
			observed = append(observed, s.z[k])
			imputed = append(imputed, indicator(a.isNondetect(i) || a.Log && a.values[i] == 0))
			if a.Stratum != "" {
				names = append(names, s.name)
			}
		}
	}
	own := a.source.Own(frame.NewPoints(slice.Take(a.x, rows), slice.Take(a.y, rows)))
	if a.listed == len(a.size) && a.source.Geometry.Kind == frame.Points {
		own = a.source.Geometry.Take(rows)
	}
	validation = frame.New(schema.Validation.Name, frame.NumberColumn("x", own.X), frame.NumberColumn("y", own.Y))
	if names != nil {
		validation = validation.With(frame.TextColumn("Stratum", names))
	}
	validation = validation.With(frame.NumberColumn("Observed", observed), frame.NumberColumn("Estimate", estimates),
		frame.NumberColumn("StdError", stdErrors), frame.NumberColumn("Residual", misses), frame.NumberColumn("Standardised", standardised))
	if slices.Contains(imputed, 1) {
		validation = validation.With(frame.NumberColumn("Imputed", imputed))
	}
	measured = frame.New(schema.Measured.Name, frame.NumberColumn("Estimate", slice.Take(a.predicted, rows)))
	validation.Geometry, measured.Geometry = own, own
	return validation, measured
}
