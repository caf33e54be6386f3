package intake

import (
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// Limit is the most of something that a file may hold.
type Limit int

// The limits. They lie above real use, and turn away files that could never fit in the 4 GB that
// WebAssembly can address.
const (
	FileBytes     Limit = 512 << 20
	UnzippedBytes Limit = 1 << 30
	Rows          Limit = 5_000_000
	Columns       Limit = 4_000
	Cells         Limit = 100_000_000
	Vertices      Limit = 20_000_000
	Nesting       Limit = 64
)

// Check refuses a count above the limit.
func (l Limit) Check(count int) error {
	if count <= int(l) {
		return nil
	}
	return l.refusal()
}

func (l Limit) refusal() error {
	most, remedy := words.Int(int(l)), "Split it, or clip it to the study area."
	switch l {
	case FileBytes:
		most = words.Int(int(l>>20)) + " MB"
	case UnzippedBytes:
		most = words.Int(int(l>>20)) + " MB once unzipped"
	case Rows:
		most += " rows"
	case Columns:
		most, remedy = most+" columns", "Remove the columns that you do not need."
	case Cells:
		most, remedy = most+" cells", "Remove the columns that you do not need."
	case Vertices:
		most, remedy = most+" vertices", "Simplify its shapes, or clip it to the study area."
	case Nesting:
		most, remedy = most+" levels of nesting", "Export it again from the program that made it."
	}
	return problem.New("the file is over the limit of %s", most).Fix(remedy)
}
