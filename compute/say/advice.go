package say

import "slices"

// Advice is the role of an empty part, written %> in a template. What follows it tells whoever runs the command what
// to do next, as in "The intervals are rough.%> Try smaller blocks%s."
const Advice Role = "advice"

// ForReaders is the phrase without its Advice, for those who only read the results.
func (p Phrase) ForReaders() Phrase {
	if at := slices.IndexFunc(p, func(part Part) bool { return part.Role == Advice }); at >= 0 {
		return p[:at:at]
	}
	return p
}
