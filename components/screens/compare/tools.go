// Package compare has the Compare step.
package compare

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
