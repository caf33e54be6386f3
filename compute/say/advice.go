package say

import (
	"slices"
	"strings"
)

// Advice is the role of an empty part, written %> in a template. What follows it tells whoever runs the command what
// to do next, as in "The intervals are rough.%> Try smaller blocks%s."
const Advice Role = "advice"

// ForReaders is the phrase without its Advice, for those who only read the results. Where that was the end of a
// sentence, as in "Totals are too low%>: adjust the weights.", it gains a full stop.
func (p Phrase) ForReaders() Phrase {
	at := slices.IndexFunc(p, func(part Part) bool { return part.Role == Advice })
	switch {
	case at < 0:
		return p
	case at == 0 || strings.HasSuffix(p[:at].Plain(nil), "."):
		return p[:at:at]
	}
	return append(p[:at:at], Words(".")...)
}
