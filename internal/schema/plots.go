package schema

// The tables of a draw with subplots or composites. Outside has the subplots that are not to be measured.
var (
	Subplots   = whole("draw", "subplots")
	Outside    = whole("draw", "outside")
	Spokes     = whole("draw", "spokes")
	Composites = whole("draw", "composites")
)
