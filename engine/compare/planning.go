package compare

import (
	"strconv"

	"quadrat/compute/compare"
	"quadrat/compute/estimate"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/draw"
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
type Stage struct{ h *rehearsal }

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
	return &Stage{h}, h.populate()
}

// Patchy makes the simulated values as patchy as the flag of that name says.
func (s *Stage) Patchy(patchiness string) error {
	s.h.Patchiness = patchiness
	return s.h.populate()
}

// Support is the places that are surveyed. They are only some of a large raster's cells if narrowed is true.
func (s *Stage) Support() (support *compare.Support, narrowed bool) {
	return s.h.surveyor.Support, s.h.frame.Narrowing() != ""
}

// Population is the values of the first trial, with the stratum of each place.
func (s *Stage) Population() (values *compare.Population, strata []string) {
	column := s.h.frame.Find(s.h.Stratum)
	for _, feature := range s.h.surveyor.Support.Feature {
		name := ""
		if s.h.Stratum != "" {
			name = column.Text(feature)
		}
		strata = append(strata, name)
	}
	return s.h.source.draw(0), strata
}

// Described says what the population is.
func (s *Stage) Described() say.Phrase { return s.h.source.described }

// Rehearse surveys the population so many times, and estimates as the estimate command would.
func (s *Stage) Rehearse(design string, n, trials int) (compare.Row, error) {
	h := s.h
	ready, err := h.frame.Prepare(&job.Context{}, design, draw.Size{N: []string{strconv.Itoa(n)}, Loss: h.Loss / 100})
	if err != nil {
		return compare.Row{}, err
	}
	arm, err := h.arm(&job.Context{}, ready, n)
	if err != nil {
		return compare.Row{}, err
	}
	arm.Estimators = h.Estimators
	var record compare.Record
	for trial := range trials {
		record = h.survey(record, trial, arm)
	}
	row := summarise([][]float64{record}, []compare.Arm{arm}, 1)[0]
	if row.Failures == trials {
		_, reasons := h.surveyor.Survey(h.source.draw(0), arm, "compare", 0)
		return row, problem.From(reasons[0])
	}
	return row, nil
}
