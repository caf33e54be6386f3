package workbench

import "quadrat/compute/problem"

// look is how the user has arranged the screens and maps. It is kept in the browser and not in the
// project, so opening someone's project never calls another site.
type look struct {
	// tiles is the address of the maps' background, or "".
	tiles string

	// pointed is the tool and flag of the control that was last brought into view, pointings counts
	// the occasions, and fault is the last error that was one.
	pointed   string
	pointings int
	fault     *problem.Error
}

const tilesKey = "tiles"

func (l *look) recall(store Store) { l.tiles = store.Recall(tilesKey) }
