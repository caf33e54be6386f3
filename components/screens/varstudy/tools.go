// Package varstudy has the screen of the variance study.
package varstudy

import "quadrat/components/workbench"

// Tools lists the package's screens.
func Tools() []workbench.Tool { return nil }
