package fieldwork

import (
	"slices"

	"quadrat/engine/sitefile"
)

// CompareIDs orders site IDs as replacements are used: "Site-9" before "Site-10".
func CompareIDs(a, b string) int { return slices.CompareFunc(idParts(a), idParts(b), compareParts) }

// shares numbers the crew that each site was given to. It is nil unless the sites were shared out.
func (s *roster) shares() []int32 {
	if c := s.Find(sitefile.CrewShare); c != nil {
		return c.Categories().Codes
	}
	return nil
}
