package workbench

import (
	"encoding/json"

	"quadrat/components/maps"
	"quadrat/compute/problem"
)

// look is how the user has arranged the screens and maps. It is kept in the browser and not in the
// project, so opening someone's project never calls another site.
type look struct {
	// tiles is the address of the maps' background, or "".
	tiles       string
	preferences map[string]string
	// symbols are those of each project that has been open.
	symbols map[string]*maps.Symbols

	// pointed is the tool and flag of the control that was last brought into view, pointings counts
	// the occasions, and fault is the last error that was one.
	pointed   string
	pointings int
	fault     *problem.Error
}

const tilesKey, preferencesKey = "tiles", "look"

func (l *look) recall(store Store) {
	l.tiles, l.preferences, l.symbols = store.Recall(tilesKey), map[string]string{}, map[string]*maps.Symbols{}
	_ = json.Unmarshal([]byte(store.Recall(preferencesKey)), &l.preferences) // There are none at first.
}

func (l *look) symbolsOf(project string) *maps.Symbols {
	if l.symbols[project] == nil {
		l.symbols[project] = &maps.Symbols{}
	}
	return l.symbols[project]
}

// prefer keeps a choice for later visits.
func (a *App) prefer(key, value string) {
	a.look.preferences[key] = value
	stored, _ := json.Marshal(a.look.preferences) // Text always encodes.
	a.store.Remember(preferencesKey, string(stored))
}
