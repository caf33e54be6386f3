// Package monitoring has the screens for change, trend and risk.
package monitoring

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
