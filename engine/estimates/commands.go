// Package estimates estimates means, totals, proportions and distributions from a survey.
package estimates

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
