// Package regression fits regressions with block-bootstrap intervals.
package regression

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewSplitCommand("regress", "Relate a response to covariates, with intervals that allow for spatial dependence", &Request{}),
		job.NewStudy("wang-zhu", "Wang and Zhu's simulation: one-per-stratum samples and the block bootstrap", &Study{}),
	}
}
