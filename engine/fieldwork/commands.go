// Package fieldwork joins field results to sites and adjusts their weights.
package fieldwork

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
