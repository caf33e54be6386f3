// Package regression fits regressions with block-bootstrap intervals.
package regression

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
