package maps

import (
	"slices"

	"quadrat/components/svg"
)

// Symbols remembers the symbol that each category was given, so that it has the same on every map
// that shares the set, whichever other categories are beside it. Its zero value is ready.
type Symbols struct {
	slots map[string]int
	// next is the slot for a category that has not been seen.
	next int
	// surroundings are the names of the layers that have been context.
	surroundings []string
}

// of gives the categories of one layer their symbols, no two of one colour where that can be had.
func (s *Symbols) of(categories []string) []svg.Symbol {
	if s.slots == nil {
		s.slots = map[string]int{}
	}
	symbols := make([]svg.Symbol, len(categories))
	taken := func(symbol svg.Symbol) bool {
		return slices.ContainsFunc(symbols, func(other svg.Symbol) bool { return other.Colour == symbol.Colour })
	}
	var unseen []string
	for k, category := range categories {
		if symbol, fixed := svg.FixedSymbol(category); fixed {
			symbols[k] = symbol
		} else if slot, seen := s.slots[category]; seen && !taken(svg.FreeSymbol(slot)) {
			symbols[k] = svg.FreeSymbol(slot)
		} else {
			unseen = append(unseen, category)
		}
	}
	slices.Sort(unseen) // The order of a file's rows then does not matter.
	for _, category := range unseen {
		for tries := 0; tries < svg.Categories && taken(svg.FreeSymbol(s.next)); tries++ {
			s.next++
		}
		s.slots[category], symbols[slices.Index(categories, category)] = s.next, svg.FreeSymbol(s.next)
		s.next++
	}
	return symbols
}

// surrounding is the colour of a layer that is context: dull, and unlike those of categories.
func (s *Symbols) surrounding(name string) string {
	if !slices.Contains(s.surroundings, name) {
		s.surroundings = append(s.surroundings, name)
	}
	colours := []string{"#8c6d46", "#4f8f8b", "#94709c", "#7f8f3a", "#b0625f", "#62789c"}
	return colours[slices.Index(s.surroundings, name)%len(colours)]
}
