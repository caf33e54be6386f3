package compare

import (
	"math"
	"testing"

	"quadrat/engine/job"
)

// The towns' mean tax is 264.3. The estimate command errs by 2% of it, and by 15% on the weights as drawn.
func TestACubeIsRehearsedAsItIsEstimated(t *testing.T) {
	const trials = 300
	summary := run(t, open(t, "../cases/cube-skewed/towns.csv"), job.Options{"var": "tax", "designs": "cube",
		"balance-on": "people", "n": "40", "trials": "300", "estimators": "auto,srs", "seed": "1"}).Table("summary")
	if rmse := summary.Find("rmse").Values; rmse[0] > 0.03*264.3 || rmse[1] < 0.1*264.3 {
		t.Errorf("the RMSE is %v calibrated, and %v as in spsurvey", rmse[0], rmse[1])
	}
	if coverage := summary.Find("coverage").Values[0]; coverage < 0.92-3*math.Sqrt(0.92*0.08/trials) {
		t.Errorf("the intervals cover %v", coverage)
	}
}
