package accuracy

import (
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// Zion's cells are 31.5 m wide, and those of its picture in the page 84 m.
func TestTheOutlineIsTheCellThatWasDrawn(t *testing.T) {
	zion, _ := examples.Find("zion")
	files := jobtest.Files{job.MainInput: {Name: zion.File, Data: zion.Data()}}
	grid := gridOf(jobtest.Run(t, engine.Commands(), "inspect", files, nil))
	sites := jobtest.Run(t, engine.Commands(), "draw", files, job.Options{"n": "5", "seed": "1"}).Table("sites")
	for i := range sites.Len() {
		box := outline(grid, grid.CellAt(inGrid(sites.Geometry, i, grid)), 1).Bounds()
		reference.Close(t, "width", box.Width(), 31.53, 1e-3)
		reference.Close(t, "centre's x", (box.MinX+box.MaxX)/2, sites.Find("x").Values[i], 1e-8)
		reference.Close(t, "centre's y", (box.MinY+box.MaxY)/2, sites.Find("y").Values[i], 1e-8)
	}
}
