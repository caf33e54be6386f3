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
		for range svg.Categories {
			if next := svg.FreeSymbol(s.next); !taken(next) && !meansCondition(next.Colour, len(categories)) {
				break
			}
			s.next++
		}
		s.slots[category], symbols[slices.Index(categories, category)] = s.next, svg.FreeSymbol(s.next)
		s.next++
	}
	return symbols
}

// meansCondition keeps the colours of Good, Fair and Poor from other categories, while the rest are enough for them.
func meansCondition(colour string, categories int) bool {
	conditions := []string{"good", "fair", "poor"}
	return categories <= svg.Categories-len(conditions) && slices.ContainsFunc(conditions, func(class string) bool {
		return svg.ColourOf(class, 0) == colour
	})
}

// Colours are those that the categories of one column have on the maps, for a chart to match.
func (s *Symbols) Colours(categories []string) []string {
	var colours []string
	for _, symbol := range s.of(categories) {
		colours = append(colours, symbol.Colour)
	}
	return colours
}

// surrounding is the look of a layer that is context: a colour unlike those of categories, and a pattern of dashes.
func (s *Symbols) surrounding(name string) class {
	if !slices.Contains(s.surroundings, name) {
		s.surroundings = append(s.surroundings, name)
	}
	colours := []string{"#a3662a", "#1f9088", "#a04fb0", "#7f8f1a", "#c8485a", "#62789c"}
	dashes := []string{"", "6 3", "2 2", "8 2 2 2", "4 4"}
	at := slices.Index(s.surroundings, name)
	return class{label: name, colour: colours[at%len(colours)], dashes: dashes[at%len(dashes)]}
}

// contextStroke draws a layer that is context, alike on the map and in the legend.
func (c class) contextStroke() string {
	stroke := svg.NoFill + svg.Stroke(c.colour, 1.5, 0.9)
	if c.dashes == "" {
		return stroke
	}
	return stroke + ` stroke-dasharray="` + c.dashes + `"`
}
