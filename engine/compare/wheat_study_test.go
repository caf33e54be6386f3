package compare

import (
	"math"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// The four approaches of Dumelle and others (2022), as spsurvey and sptotal carry them out on the wheat field.
func TestTheStudyOfWheatMatchesThePeers(t *testing.T) {
	reference.Slow(t)
	theirs := reference.CSV(t, reference.Open(t, "expected/wheat_study.csv"))
	ours := jobtest.Run(t, Commands(), "compare", jobtest.Input(t, reference.Open(t, "wheat.csv")), job.Options{
		"var": "yield", "n": "50", "designs": "srs,grts", "estimators": "srs,local,kriging", "interval": "normal",
		"trials": "400", "seed": "1",
	}).Table("summary")
	for row := range theirs.Len() {
		design := theirs.Find("design").Text(row)
		estimator := theirs.Find("estimator").Text(row)
		i := rowWith(t, ours, map[string]string{"design": design, "estimator": estimator})
		// Their standard errors are taken to be ours at their number of trials.
		widening := math.Sqrt(1 + ours.Find("trials").Values[i]/theirs.Find("trials").Values[row])
		for _, figure := range []string{"bias", "rmse", "coverage", "width"} {
			got := ours.Find(figure).Values[i]
			want := theirs.Find(figure).Values[row]
			errors := (got - want) / (widening * ours.Find(figure + "_se").Values[i])
			t.Logf("%s %s: %s is %.4g against %.4g, %+.1f standard errors", design, estimator, figure, got, want, errors)
			if !(math.Abs(errors) <= mostErrors) {
				t.Fail()
			}
		}
	}
}
