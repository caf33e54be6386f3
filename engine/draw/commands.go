// Package draw chooses sites and measures their spatial balance.
package draw

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
