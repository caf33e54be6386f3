//go:build !js

package e2e

import (
	"testing"

	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestDesignInTwoStages(t *testing.T) {
	p := openApp(t)
	tracts := reference.Open(t, "ny_tracts.csv")
	p.upload("frame", tracts)
	p.goTo("design", "draw")
	p.click("[name=two-stages]")
	p.expect("[data-flag=n]", "Number of clusters")
	p.set("cluster-grid", "8000")
	p.set("n", "20")
	p.set("per-cluster", "3")
	p.set("over", "2")
	p.set("seed", "11")
	p.run()
	p.expect(".summary", "clusters were drawn", "in proportion to their size", "2 replacement clusters")
	p.expect(".map .fixed", "Clusters drawn")
	p.tallShot("designs-clusters")
	native := jobtest.Run(t, draw.Commands(), "draw", jobtest.Input(t, tracts),
		job.Options{"cluster-grid": "8000", "n": "20", "per-cluster": "3", "over": "2", "seed": "11"})
	p.table("sites")
	reference.Match(t, reference.CSV(t, p.download("CSV")), native.Table("sites"), 0)
}
