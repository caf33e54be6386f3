// Package monitoring estimates change, trend and risk.
package monitoring

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
