// Package compare rehearses surveys to compare designs and estimators.
package compare

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewSplitCommand("compare", "Rehearse a survey to choose its design, estimator and sample size", &request{}),
		job.NewStudy("dumelle", "Design-based against model-based estimates, in the 36 scenarios of Dumelle et al. (2022)", &dumelleRequest{}),
	}
}
