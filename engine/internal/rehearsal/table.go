package rehearsal

import (
	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// rowCells are the columns of a summary table. Each figure's Monte Carlo standard error follows, in
// a column whose name ends in _se.
func rowCells(r compare.Row) []frame.Cell {
	return []frame.Cell{
		frame.Text("design", r.Design), frame.Text("estimator", r.Estimator), frame.Int("n", r.N), frame.Int("trials", r.Trials),
		frame.Number("bias", r.Bias.Value), frame.Number("rmse", r.RMSE.Value), frame.Number("coverage", r.Coverage.Value),
		frame.Number("width", r.Width.Value), frame.Int("failures", r.Failures),
		frame.Number("relative_rmse", r.Relative.Value), frame.Number("mean_sites", r.Sites),
		frame.Number("bias_se", r.Bias.Error), frame.Number("rmse_se", r.RMSE.Error), frame.Number("coverage_se", r.Coverage.Error),
		frame.Number("width_se", r.Width.Error), frame.Number("relative_rmse_se", r.Relative.Error),
	}
}

// summarise makes a row of each cell in the finished parts, whose trials each run through the arms
// once in each of so many scenarios.
func summarise(parts [][]float64, arms []compare.Arm, scenarios int) []compare.Row {
	var rows []compare.Row
	for range scenarios {
		for _, arm := range arms {
			for _, estimator := range arm.Estimators {
				rows = append(rows, compare.Row{Design: arm.Design, Estimator: estimator, N: arm.N})
			}
		}
	}
	for cell := range rows {
		rows[cell].Summary = compare.Summarise(compare.Cell(parts, len(rows), cell))
	}
	return rows
}

// mostOutcomes keeps the record of all trials, which the page holds while it runs, to 100 MB.
const mostOutcomes = 2_500_000

func checkRoom(trials int, arms []compare.Arm, scenarios int) error {
	if rows := len(summarise(nil, arms, scenarios)); rows*trials > mostOutcomes {
		return problem.New("%s of each of %s are more than can be kept", words.Count(trials, "trial"), words.Count(rows, "combination")).
			For("trials").Fix("Ask for at most " + words.Int(mostOutcomes/rows) + ", or compare fewer things at a time.")
	}
	return nil
}

// batches splits trials into parts of equal size, but for the last.
type batches struct{ trials, size int }

func (b batches) count() int { return (b.trials + b.size - 1) / b.size }

// run records the trials of one part.
func (b batches) run(part int, trial func(compare.Record, int) (compare.Record, error)) (record compare.Record, err error) {
	for t := part * b.size; t < min(b.trials, (part+1)*b.size) && err == nil; t++ {
		record, err = trial(record, t)
	}
	return record, err
}
