package maps

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
)

// State is what a map remembers between renderings: its size, where the user has moved it, and its
// layers made ready to draw.
type State struct {
	id            string
	width, height float64
	// moved is nil while the map fits its data.
	moved   *viewport
	picked  pick
	scene   *scene
	scenes  int
	symbols *Symbols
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

// CRS is the coordinate system in which the map was last drawn.
func (s *State) CRS() string { return s.scene.crs }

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
	legend := min(scene.legendWidth(), view.width/3)
	perPixel := max(box.Width()/max(view.width-2*margin-legend, 40), box.Height()/(view.height-2*margin))
	view.scale = 1 / cmp.Or(perPixel, 1)
	view.x += legend / 2 / view.scale
	return view
}

// move takes what was at pixel p to zoom·p + (dx, dy).
func (s *State) move(scene *scene, zoom, dx, dy float64) {
	view, fitted := s.viewOf(scene), s.fitted(scene)
	if scale := view.scale * zoom; scale < fitted.scale/200 || scale > fitted.scale*1e6 || math.IsNaN(scale+dx+dy) {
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
