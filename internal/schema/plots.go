package schema

// The tables of a draw with subplots or composites. Outside has the subplots that are not to be measured.
var (
	Subplots   = whole("draw", "subplots")
	Outside    = whole("draw", "outside")
	Composites = whole("draw", "composites")
)
