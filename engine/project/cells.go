package project

import (
	"quadrat/engine/job"
	cell "quadrat/internal/base/correction"
)

// CellCorrection is a cell that the user corrected or confirmed. The file's bytes stay as they came.
type CellCorrection struct {
	File string
	cell.Correction
}

// CellCorrections is the log of all the project's files, each in the order in which it was made.
func (p Project) CellCorrections() (log []CellCorrection) {
	for _, file := range p.Files {
		for _, item := range job.SplitList(file.Reading[cell.Option]) {
			if c, ok := cell.Parse(item); ok {
				log = append(log, CellCorrection{file.Name, c})
			}
		}
	}
	return log
}
