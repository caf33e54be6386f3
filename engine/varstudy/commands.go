// Package varstudy holds what follows from Benedetti, Espa and Taufer (2017) besides the variance
// estimators themselves: their experiments, and the variance that a variogram anticipates for a design.
package varstudy

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("anticipate", "Anticipate a design's standard error from a variogram, before any fieldwork", &anticipateRequest{}),
		job.NewStudy("benedetti", "Set variance estimators for one-per-stratum and systematic samples against the exact variance", &studyRequest{}),
	}
}
