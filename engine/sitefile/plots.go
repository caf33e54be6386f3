package sitefile

import "quadrat/compute/frame"

// The columns of cluster plots. Such a file has a row for each subplot inside the frame, and Cluster has its site.
const (
	// Subplot numbers the pattern from 1, which is at the site. SubplotPlace says how to get there from it.
	Subplot      = "subplot"
	SubplotPlace = "sub_place"
)

// The columns of sites whose samples are mixed before they are measured.
const (
	// Composite names the mixture that a site's core goes into, and Composites counts those of each stratum.
	Composite  = "composite"
	Composites = "comp_count"
)

// HasSubplots reports whether the rows are subplots that Quadrat laid round its sites.
func HasSubplots(sites *frame.Frame) bool {
	return sites.Find(Cluster) != nil && sites.Find(Subplot) != nil && sites.Find(SubplotPlace) != nil
}

// RowNoun is what a count of the file's places calls one of them.
func RowNoun(sites *frame.Frame) string {
	if sites != nil && HasSubplots(sites) {
		return "subplot"
	}
	return "site"
}

// CompositeOf is the column of the composites that Quadrat assigned, or nil.
func CompositeOf(sites *frame.Frame) *frame.Column {
	if c := sites.Find(Composites); c == nil || len(present(c)) == 0 {
		return nil
	}
	return sites.Find(Composite)
}

// GuidesCrews tells the columns of the design that crews need at a subplot or a core.
func GuidesCrews(sites *frame.Frame, name string) bool {
	return among(name, Subplot, SubplotPlace) && HasSubplots(sites) || among(name, Composite) && CompositeOf(sites) != nil
}

func describesPlots(name string) bool { return among(name, SubplotPlace, Composites) }
