package kriging

import (
	"fmt"
	"math"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestABoundaryRoundTheSitesIsTheirWidenedHull(t *testing.T) {
	table := "x,y,v\n"
	for i := range 36 {
		table += fmt.Sprintln(500000+100*(i%6), ",", 4000000+100*(i/6), ",", 3+i*i%7)
	}
	// The hull is 500 on a side, and a disc's margin adds the perimeter times the margin, and the disc.
	margin := 500.0 / 6 / 2
	area := 500*500 + 2000*margin + math.Pi*margin*margin
	options := job.Options{"var": "v", "around-sites": "true"}
	for _, system := range []string{"", "32618"} {
		result := run(t, jobtest.Text("sites.csv", table), with(options, job.Options{"crs": system}))
		total := cell(t, result, "prediction", "Estimate", 0)
		reference.Close(t, "area", total/cell(t, result, "prediction", "Estimate", 1)/area, 1, 2e-3)
		jobtest.Message(t, result, "boundary-round-sites")
	}
	jobtest.Refused(t, Commands(), "krige", jobtest.Text("sites.csv", table), with(options, job.Options{"by": "v"}),
		"known only at the sites")
	line := jobtest.Text("line.csv", "x,y,v\n1000,1000,1\n2000,2000,2\n3000,3000,4\n")
	jobtest.Refused(t, Commands(), "krige", line, options, "lie in a line")
}
