package draw

import (
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// The kinds of finding that draw and balance give. A design's own are named where it makes them.
const (
	// sampleKind has the number of sites as its estimate.
	sampleKind        say.Kind = "sample"
	weightsKind       say.Kind = "weights"
	extrasKind        say.Kind = "extra-sites"
	probabilityKind   say.Kind = "probabilities"
	extensionKind     say.Kind = "extension"
	panelsKind        say.Kind = "panels"
	subplotsKind      say.Kind = "subplots"
	compositesKind    say.Kind = "composites"
	spatialSpreadKind say.Kind = "spatial-balance"
)

// describeMethod adds a sentence that belongs both to the findings and to the methods.
func describeMethod(result *job.Result, kind say.Kind, sentence say.Phrase) {
	result.Findings = append(result.Findings, say.Finding{Kind: kind, Text: sentence})
	result.Methods = append(result.Methods, sentence.String())
}
