package rehearsal

import (
	"quadrat/compute/compare"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Brief is what the size command knows of a survey that it rehearses. Its fields are the flags of compare.
type Brief struct {
	Frame              job.Input
	Var, Class         string
	Stratum, Units     string
	Family, Patchiness string
	Mean, SD           *float64
	Loss, Conf         float64
	MostSites          int
}

// Stage is a frame and its values, on which one design and size after another can be rehearsed.
type Stage struct {
	h *rehearsal
	// Support is the places that are surveyed, in the rows of Frame. They may be Narrowed from a large raster's cells.
	Support  *compare.Support
	Frame    *frame.Frame
	Narrowed bool
}

// NewStage reads the frame. Its seed is fixed, so that a question always gets the same answer.
func NewStage(ctx *job.Context, b Brief) (*Stage, error) {
	r := &request{Input: b.Frame, Var: b.Var, Class: b.Class, Loss: b.Loss, Covariance: "exponential",
		Designs: []string{"grts"}, Estimators: []string{estimate.Auto}, N: []int{b.MostSites}}
	r.simulation = simulation{Family: b.Family, Mean: b.Mean, SD: b.SD, Patchiness: b.Patchiness, Trend: "none"}
	r.Stratum = b.Stratum
	r.Allocation = "proportional"
	r.Units = b.Units
	r.Revisit = "none"
	r.Conf = b.Conf
	r.Seed = 1
	h := &rehearsal{request: r, ctx: ctx}
	if err := h.load(); err != nil {
		return nil, err
	}
	return &Stage{h, h.surveyor.Support, h.frame.Frame, h.frame.Narrowing() != ""}, h.populate()
}

// Patchy makes the simulated values as patchy as the flag of that name says.
func (s *Stage) Patchy(patchiness string) error {
	s.h.Patchiness = patchiness
	return s.h.populate()
}

// Population is the values of the first trial.
func (s *Stage) Population() *compare.Population { return s.h.source.draw(0) }

// Described says what the population is.
func (s *Stage) Described() say.Phrase { return s.h.source.described }

// Rehearse surveys the population so many times, and estimates as the estimate command would.
func (s *Stage) Rehearse(design string, n, trials int) (compare.Row, error) {
	h := s.h
	arm, err := h.quietArm(design, n)
	if err != nil {
		return compare.Row{}, err
	}
	arm.Estimators = h.Estimators
	row := h.rowOf(arm, trials)
	if row.Failures == trials {
		_, reasons := h.surveyor.Survey(h.source.draw(0), arm, "compare", 0)
		return row, problem.From(reasons[0])
	}
	return row, nil
}
