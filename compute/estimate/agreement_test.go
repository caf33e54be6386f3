package estimate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// The population is the error matrix of Olofsson and others (2014), in which a third of a rare class
// hides in strata that most samples find pure of it. Normal intervals are logged for comparison.
func TestAgreementIntervalsCoverWhenStrataArePure(t *testing.T) {
	reference.Slow(t)
	const trials = 2000
	sizes, counts := []float64{0.02, 0.015, 0.32, 0.645}, []int{50, 50, 100, 100}
	labelled := [][]float64{{66, 0, 5, 4}, {0, 55, 8, 12}, {1, 0, 153, 11}, {2, 1, 9, 313}}
	truth := make([]float64, 13) // Four areas, user's and producer's accuracies, and the overall one.
	for h, row := range labelled {
		floats.Scale(1/floats.Sum(row), row)
		floats.AddScaled(truth[:4], sizes[h], row)
		truth[4+h], truth[12] = row[h], truth[12]+sizes[h]*row[h]
	}
	for k, row := range labelled {
		truth[8+k] = sizes[k] * row[k] / truth[k]
	}
	for _, method := range []string{SRSCalibrated, SRS} {
		covered := make([]float64, len(truth))
		for trial := range trials {
			r, sample, a := rng.New(1, "labels", trial), Sample{}, Agreement{}
			for h, n := range counts {
				for range n {
					class := 0
					for u := r.Float64() - labelled[h][0]; u > 0 && class < 3; u -= labelled[h][class] {
						class++
					}
					sample.Weight, a.Mapped, a.Reference = append(sample.Weight, sizes[h]/float64(n)), append(a.Mapped, int32(h)), append(a.Reference, int32(class))
				}
			}
			sample.Stratum = a.Mapped
			survey, err := New(sample)
			if err != nil {
				t.Fatal(err)
			}
			estimator, err := survey.Estimator(method, 0.95)
			if err != nil {
				t.Fatal(err)
			}
			a.Domain = estimator.All()
			intervals := make([]Interval, len(truth))
			for k := range int32(4) {
				intervals[k] = a.Area(k).Units
				intervals[4+k], _ = a.User(k)
				intervals[8+k], _ = a.Producer(k)
			}
			intervals[12] = a.Overall()
			for j, v := range intervals {
				if v.Lower <= truth[j] && truth[j] <= v.Upper {
					covered[j] += 1.0 / trials
				}
			}
		}
		if t.Logf("%s: %.3f", method, covered); method == SRSCalibrated && floats.Min(covered) < 0.95-4*math.Sqrt(0.95*0.05/trials) {
			t.Errorf("an interval covers only %.3f", floats.Min(covered))
		}
	}
}
