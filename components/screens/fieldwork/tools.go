// Package fieldwork has the Fieldwork step.
package fieldwork

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
