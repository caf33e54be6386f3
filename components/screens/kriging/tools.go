// Package kriging has the variogram and kriging screens.
package kriging

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
