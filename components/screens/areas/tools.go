// Package areas has the screens for proportions and rates by area.
package areas

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
