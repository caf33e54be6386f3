// Package monitoring estimates change between two surveys, trend over many, and risk.
package monitoring

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("change", "Estimate the change between two surveys, allowing for revisited sites", &changeRequest{}),
		job.NewCommand("trend", "Estimate the trend over three or more years", &trendRequest{}),
		job.NewCommand("risk", "Estimate the relative, attributable and difference risk of a stressor", &riskRequest{}),
	}
}
