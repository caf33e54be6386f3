// Package draw chooses sites and measures their spatial balance.
//
// Other commands offer every design by embedding Options: Options.Rehearsed reads the frame once,
// and Population.Prepare readies any of Designs for a sample size.
package draw

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("draw", "Choose sites from a frame of points, lines, polygons or cells", &request{}),
		job.NewCommand("balance", "Measure how evenly sites cover a frame", &balanceRequest{}),
		job.NewCommand("infill", "Place more sites where a map of exceedance is least sure", &infillRequest{}),
		job.NewStudy("balance", "Wang and Zhu's comparison of the spatial balance of designs", &study{}),
	}
}
