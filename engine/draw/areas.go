package draw

// AreaOptions are the settings of the designs for areas with counts.
type AreaOptions struct{}

func areaDesigns() []Design { return nil }

type areaDraw struct{}
