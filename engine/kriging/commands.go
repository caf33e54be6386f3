// Package kriging fits variograms and predicts totals by block kriging.
package kriging

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
