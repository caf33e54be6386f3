// Package regression has the regression screens.
package regression

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
