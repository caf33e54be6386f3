package unit

import (
	"slices"
	"strings"
)

// Metres is what a user gives as the coordinate system of a local grid in metres, which has no place on the Earth.
const Metres = "metres"

// LocalGrid is that system as well-known text. A geometry has it as its ForeignCRS, so GIS files keep it.
const LocalGrid = `LOCAL_CS["Local grid in metres",LOCAL_DATUM["Unknown",0],UNIT["metre",1],` +
	`AXIS["Easting",EAST],AXIS["Northing",NORTH]]`

// IsLocalGrid reports whether a coordinate system, as a user or a file gives it, is a local grid in metres.
func IsLocalGrid(system string) bool {
	spellings := []string{Metres, "meters", "metre", "meter", "m"}
	return system == LocalGrid || slices.Contains(spellings, strings.ToLower(strings.TrimSpace(system)))
}
