// Package varstudy repeats the variance experiments of Benedetti, Espa and Taufer.
package varstudy

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command { return nil }
