package compare

import (
	"fmt"
	"math"
	"math/rand/v2"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
)

// The fixed settings of the study of Dumelle, Higham, Ver Hoef, Olsen and Madsen (2022).
const (
	dumelleSide  = 30
	dumelleUnits = dumelleSide * dumelleSide
	dumelleRange = math.Sqrt2 / 3
	// Both responses have variance 2. For exp(g) that takes a variance of ln 2 in g, and the mean is √2.
	dumelleVariance = 2
)

// Scenario is a kind of population in the Dumelle study.
type Scenario struct {
	// Gridded puts the units on a 30 by 30 grid. Otherwise they are scattered afresh in each trial.
	Gridded bool
	// Family is normal or lognormal.
	Family simulate.Family
	// Dependence is the share of the Gaussian variance that is spatially correlated.
	Dependence float64
}

func (s Scenario) model() simulate.Model {
	mean, variance := 0.0, float64(dumelleVariance)
	if s.Family == simulate.Lognormal {
		mean, variance = math.Sqrt2, math.Ln2
	}
	return simulate.Model{Family: s.Family, Mean: mean, Nugget: variance * (1 - s.Dependence), PartialSill: variance * s.Dependence}
}

// Dumelle runs the study: in each scenario and at each sample size, a simple random and a GRTS
// sample from 900 units in the unit square. It serves one goroutine.
//
// The scenarios of a trial share its layout and the factor of its correlation matrix, and the sample
// sizes share a population. A cell's outcomes do not depend on which other cells are run.
type Dumelle struct {
	Scenarios []Scenario
	// Arms have a Design, srs or grts, an N and Estimators. The rest is filled in for each layout.
	Arms  []Arm
	Level float64
	Seed  uint64
	// Calibrated gives kriging its calibrated interval in place of the paper's normal one.
	Calibrated bool

	grid, scattered layout
}

// DumelleArms pairs each design with those of the estimators that the study uses on it: the simple
// random sampling variances on srs, all other variances on grts, and kriging on both.
func DumelleArms(sizes []int, estimators []string) []Arm {
	var simple, spread []string
	for _, name := range estimators {
		forSimple := name == estimate.SRS || name == estimate.SRSCalibrated
		if forSimple || name == Kriging || name == estimate.Auto {
			simple = append(simple, name)
		}
		if !forSimple {
			spread = append(spread, name)
		}
	}
	var arms []Arm
	for _, n := range sizes {
		if simple != nil {
			arms = append(arms, Arm{Design: "srs", N: n, Estimators: simple})
		}
		if spread != nil {
			arms = append(arms, Arm{Design: "grts", N: n, Estimators: spread})
		}
	}
	return arms
}

// layout is a placing of the units, with all that is prepared from it.
type layout struct {
	surveyor Surveyor
	field    *simulate.Field
	arms     []Arm
}

// Trial appends one trial to a record: its cells are in order of scenario, arm and estimator.
func (d *Dumelle) Trial(record Record, trial int) (Record, error) {
	d.scattered.field = nil
	for _, scenario := range d.Scenarios {
		at, err := d.layout(scenario.Gridded, trial)
		if err != nil {
			return nil, err
		}
		model, err := simulate.NewPopulation(scenario.model())
		if err != nil {
			return nil, err
		}
		purpose := fmt.Sprint("dumelle ", scenario.Gridded, " ", scenario.Family, " ", scenario.Dependence)
		r := rng.New(d.Seed, purpose, trial)
		population := at.surveyor.Support.Simulated(model, at.field.Draw(r), r)
		for _, arm := range at.arms {
			outcomes, _ := at.surveyor.Survey(population, arm, purpose, trial)
			record = record.Add(outcomes, population.SimpleVariance(arm.N))
		}
	}
	return record, nil
}

func (d *Dumelle) layout(gridded bool, trial int) (*layout, error) {
	at := &d.scattered
	if gridded {
		at = &d.grid
	}
	if at.field != nil {
		return at, nil
	}
	x, y := make([]float64, dumelleUnits), make([]float64, dumelleUnits)
	r := rng.New(d.Seed, "dumelle layout", trial)
	for i := range x {
		if x[i], y[i] = r.Float64(), r.Float64(); gridded {
			x[i], y[i] = float64(i%dumelleSide)/(dumelleSide-1), float64(i/dumelleSide)/(dumelleSide-1)
		}
	}
	return at, d.prepare(at, frame.NewPoints(x, y))
}

func (d *Dumelle) prepare(at *layout, units *frame.Geometry) (err error) {
	at.surveyor.Support, at.surveyor.Level, at.surveyor.Seed = NewSupport(units, 0), d.Level, d.Seed
	at.surveyor.Model, at.arms = Model{Family: variogram.Exponential, Normal: !d.Calibrated}, at.arms[:0]
	for _, arm := range d.Arms {
		method := design.SRS
		if arm.Design == "grts" {
			method = design.GRTS
		}
		sampler, err := method(design.Population{Geometry: units}, arm.N)
		if err != nil {
			return err
		}
		arm.StratumUnits = []float64{dumelleUnits}
		arm.Draw = func(r *rand.Rand) ([]design.Site, error) { return sampler.Draw(r), nil }
		at.arms = append(at.arms, arm)
	}
	at.field, err = simulate.NewField(units.X, units.Y, variogram.Exponential, dumelleRange)
	return err
}
