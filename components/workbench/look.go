package workbench

import (
	"encoding/json"

	"quadrat/components/maps"
	"quadrat/compute/problem"
)

// look is how the user has arranged the screens and maps. It is kept in the browser and not in the
// project, so opening someone's project never calls another site.
type look struct {
	preferences map[string]string
	// tiles is the address of a tile server that the user typed, and own their file of a background.
	tiles     string
	own       *maps.Background
	ownSought bool
	projects  map[string]*projectLook

	// pointed is the step and flag of the control that was last brought into view, pointings counts
	// the occasions, and fault is the last error that was one.
	pointed   string
	pointings int
	fault     *problem.Error
}

// projectLook is what the maps of one open project share.
type projectLook struct {
	symbols maps.Symbols
	lastMap *maps.State
}

const tilesKey, preferencesKey = "tiles", "look"

func (l *look) recall(store Store) {
	l.tiles, l.preferences, l.projects = store.Recall(tilesKey), map[string]string{}, map[string]*projectLook{}
	// Where there are no preferences yet, an address is one that release 1.0.0 was showing.
	if json.Unmarshal([]byte(store.Recall(preferencesKey)), &l.preferences) != nil && l.tiles != "" {
		l.preferences[backgroundKey] = typedServer
	}
}

// ofProject forgets the projects that are no longer open, and with them their last map's layers.
func (l *look) ofProject(key string) *projectLook {
	if l.projects[key] == nil {
		l.projects = map[string]*projectLook{key: {}}
	}
	return l.projects[key]
}

// prefer keeps a choice for later visits. An empty one is forgotten.
func (a *App) prefer(key, value string) {
	if a.look.preferences[key] = value; value == "" {
		delete(a.look.preferences, key)
	}
	stored, _ := json.Marshal(a.look.preferences) // Text always encodes.
	a.store.Remember(preferencesKey, string(stored))
}
