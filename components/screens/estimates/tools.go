// Package estimates has the screen of the estimates.
package estimates

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
