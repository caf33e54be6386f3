// Package areas estimates proportions and rates by area.
package areas

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
