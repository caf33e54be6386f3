package compare

// Record is trials laid end to end as numbers, the form in which they travel between workers. Each
// trial has, for each cell in turn, its outcome and its reference. A cell is one estimator of one
// arm in one scenario.
type Record []float64

// cellSize is how many numbers a cell takes in each trial.
const cellSize = 5

// Add appends one arm's outcomes. Reference is the squared error to compare them with.
func (r Record) Add(outcomes []Outcome, reference float64) Record {
	for _, o := range outcomes {
		r = append(r, o.Error, o.Covered, o.Width, o.Sites, reference)
	}
	return r
}

// Cell reads one cell of all the trials in the parts, each a Record with so many cells a trial.
func Cell(parts [][]float64, cells, cell int) (outcomes []Outcome, reference []float64) {
	for _, part := range parts {
		for at := cell * cellSize; at < len(part); at += cells * cellSize {
			outcomes = append(outcomes, Outcome{part[at], part[at+1], part[at+2], part[at+3]})
			reference = append(reference, part[at+4])
		}
	}
	return outcomes, reference
}
