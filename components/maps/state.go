package maps

import (
	"cmp"
	"math"

	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
)

// State is what a map remembers between renderings: its size, where the user has moved it, and its
// layers made ready to draw.
type State struct {
	id            string
	width, height float64
	measured      bool
	// moved is nil while the map fits its data.
	moved   *viewport
	picked  pick
	scene   *scene
	scenes  int
	symbols *Symbols
	// failed is the name of the background whose last tile did not come.
	failed string

	// sought is in the search box, searches counts those that led somewhere, and pin is the last.
	sought   string
	answers  *[]found
	searches int
	pin      found
	// following is a map whose view this one is to take when it is next drawn.
	following *State
}

// NewState starts a map that fits its data. The id must differ from those of the page's other maps.
func NewState(id string, width, height float64) *State {
	return &State{id: id, width: width, height: height, symbols: &Symbols{}}
}

// Share makes the map take its symbols from a set that other maps use too.
func (s *State) Share(symbols *Symbols) *State {
	s.symbols = symbols
	return s
}

// resize takes the size that the page gives the map. A hidden map has none.
func (s *State) resize(e ui.Event) {
	s.width, s.height, s.measured = cmp.Or(e.X, s.width), cmp.Or(e.Y, s.height), true
}

// CRS is the coordinate system in which the map was last drawn.
func (s *State) CRS() string { return s.scene.crs }

// Follow makes the map show what another shows now, if both know where on Earth that is.
func (s *State) Follow(other *State) { s.following = other }

func (s *State) follow(to *scene) {
	other := s.following
	if s.following = nil; other == nil || other.scene == nil || other.scene.system == nil || to.system == nil {
		return
	}
	from, view := other.scene, other.viewOf(other.scene)
	metres := view.scale / from.groundScale(view)
	view.x, view.y = crs.Transform(from.system, to.system)(view.x, view.y)
	if view.scale /= metres * to.groundScale(viewport{y: view.y, scale: 1}); !math.IsNaN(view.x + view.scale) {
		s.moved = &view
	}
}

// viewport is the place in the middle of the map, and the pixels to one unit of length.
type viewport struct {
	x, y, scale   float64
	width, height float64
}

func (v viewport) pixel(x, y float64) (px, py float64) {
	return v.width/2 + (x-v.x)*v.scale, v.height/2 - (y-v.y)*v.scale
}

func (v viewport) place(px, py float64) (x, y float64) {
	return v.x + (px-v.width/2)/v.scale, v.y - (py-v.height/2)/v.scale
}

// box is what the viewport shows, with a margin in pixels.
func (v viewport) box(margin float64) frame.Box {
	minX, maxY := v.place(-margin, -margin)
	maxX, minY := v.place(v.width+margin, v.height+margin)
	return frame.Box{MinX: minX, MinY: minY, MaxX: maxX, MaxY: maxY}
}

// overscan is the margin drawn beyond the map's edges, which comes into view during a drag.
const overscan = 100

func (s *State) viewOf(scene *scene) viewport {
	s.follow(scene)
	view := s.fitted(scene)
	if s.moved != nil {
		view.x, view.y, view.scale = s.moved.x, s.moved.y, s.moved.scale
	}
	return view
}

// fitted shows all the data, beside the legend where there is room.
func (s *State) fitted(scene *scene) viewport {
	const margin = 22
	box := scene.bounds
	view := viewport{x: (box.MinX + box.MaxX) / 2, y: (box.MinY + box.MaxY) / 2, width: max(s.width, 120), height: max(s.height, 120)}
	perPixel := func(width, height float64) float64 {
		return max(box.Width()/max(view.width-2*margin-width, 40), box.Height()/max(view.height-toolsHeight-footHeight-margin-height, 40))
	}
	// The data goes beside the legend or under it, whichever shows it larger. Lines count in threes, so
	// that two maps whose legends differ by "no value" tend to fit alike.
	width, height := min(scene.legendWidth(), view.width/3), float64((len(scene.legendLines())+2)/3*3)*legendRow
	if perPixel(0, height) < perPixel(width, 0) {
		width = 0
	} else {
		height = 0
	}
	view.scale = 1 / cmp.Or(perPixel(width, height), 1)
	view.x, view.y = view.x+width/2/view.scale, view.y+height/2/view.scale
	return view
}

// move takes what was at pixel p to zoom·p + (dx, dy).
func (s *State) move(scene *scene, zoom, dx, dy float64) {
	view, fitted := s.viewOf(scene), s.fitted(scene)
	least, most := fitted.scale/200, fitted.scale*1e6
	if scene.system != nil { // From a continent, or the data if that is larger, to a centimetre in a pixel.
		least, most = min(fitted.scale/2, 1.0/10_000), 100
		if scene.crs == webMercator {
			least = 1.0 / 100_000
		}
	}
	if scale := view.scale * zoom; zoom < 1 && scale < least || zoom > 1 && scale > most || math.IsNaN(scale+dx+dy) {
		return
	}
	view.x, view.y = view.place((view.width/2-dx)/zoom, (view.height/2-dy)/zoom)
	view.scale *= zoom
	s.moved = &view
}

func (s *State) zoom(scene *scene, factor float64) {
	view := s.viewOf(scene)
	s.move(scene, factor, (1-factor)*view.width/2, (1-factor)*view.height/2)
}
