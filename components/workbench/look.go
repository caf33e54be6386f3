package workbench

import (
	"encoding/json"

	"quadrat/components/maps"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
)

// look is how the user has arranged the screens and maps. It is kept in the browser and not in the
// project, so opening someone's project never calls another site.
type look struct {
	*notices
	host  Host
	store Store

	preferences map[string]string
	// tiles is the address of a tile server that the user typed, and own their file of a background.
	tiles     string
	own       *maps.Background
	ownSought bool
	// ownGrid places own, if that is a raster.
	ownGrid raster.Grid

	// pointed is the step and flag of the control that was last brought into view, pointings counts
	// the occasions, and fault is the last error that was one.
	pointed   string
	pointings int
	fault     *problem.Error
	// runs counts the computations that have ended, by which the page knows that an action has brought a result.
	runs int
}

const tilesKey, preferencesKey = "tiles", "look"

func (l *look) recall() {
	l.tiles = l.store.Recall(tilesKey)
	l.preferences = map[string]string{}
	// Where there are no preferences yet, an address is one that release 1.0.0 was showing.
	if json.Unmarshal([]byte(l.store.Recall(preferencesKey)), &l.preferences) != nil && l.tiles != "" {
		l.preferences[backgroundKey] = typedServer
	}
}

// prefer keeps a choice for later visits. An empty one is forgotten.
func (l *look) prefer(key, value string) {
	if l.preferences[key] = value; value == "" {
		delete(l.preferences, key)
	}
	stored, _ := json.Marshal(l.preferences) // Text always encodes.
	l.store.Remember(preferencesKey, string(stored))
}
