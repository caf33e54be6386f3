// Package compare rehearses surveys to compare designs and estimators.
package compare

import (
	"quadrat/engine/internal/rehearsal"
	"quadrat/engine/job"
)

// Commands lists the package's commands.
func Commands() []job.Command { return rehearsal.Commands() }
