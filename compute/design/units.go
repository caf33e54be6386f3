package design

import (
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// units is a population as a list that any finite method can draw from. Points are their own units.
// Lines and polygons are cut into tiles, each a small share of a site; a method draws tiles, and a
// site is placed evenly within each, so its density is exact whatever the tiles' shapes.
type units struct {
	x, y []float64
	// chance is each unit's inclusion probability.
	chance []float64
	// ip is each feature's probability or density.
	ip []float64
	// tiles is nil for points.
	tiles []spatial.Shape
	// square is the root of the quadtree.
	square frame.Box
}

func newUnits(p Population, n int) (*units, error) { return newFineUnits(p, n, 1) }

// newFineUnits makes tiles that hold at most the given share of a site, if that is less than usual.
func newFineUnits(p Population, n int, share float64) (*units, error) {
	if err := p.Check(n); err != nil {
		return nil, err
	}
	g := p.Geometry
	u := &units{ip: p.Probabilities(n), square: squareAround(g.Bounds())}
	if p.finite() {
		u.x, u.y, u.chance = g.X, g.Y, u.ip
		return u, nil
	}
	share = min(share, tileShare(n))
	for _, s := range spatial.Shapes(g) {
		if density := u.ip[s.Feature]; density > 0 {
			u.cut(s, u.square, share/density, 0)
		}
	}
	// The slivers dropped in cutting are rounding error; scaling puts it back.
	scaleCapped(u.chance, n)
	return u, nil
}

// tileShare is the most of a site that a tile may hold. Smaller tiles spread a sample a little
// better and take more memory.
func tileShare(n int) float64 {
	if n > 10_000 {
		return 0.5
	}
	return 0.125
}

func squareAround(b frame.Box) frame.Box {
	side := max(b.Width(), b.Height())
	return frame.Box{MinX: b.MinX, MinY: b.MinY, MaxX: b.MinX + side, MaxY: b.MinY + side}
}

// deepest stops the halving of a box where its coordinates run out of digits.
const deepest = 80

// cut halves the box, across x and y in turn, until each piece of s measures at most limit.
func (u *units) cut(s spatial.Shape, box frame.Box, limit float64, depth int) {
	measure := s.Measure()
	if !(measure > 0) || !s.Substantial(s.Bounds()) {
		return
	}
	if measure <= limit && depth%2 == 0 || depth == deepest {
		centre := spatial.MomentsOf(s).Centre
		u.x, u.y = append(u.x, centre.X), append(u.y, centre.Y)
		u.chance, u.tiles = append(u.chance, measure*u.ip[s.Feature]), append(u.tiles, s)
		return
	}
	h, low, high := halve(box, depth%2 == 1)
	u.cut(s.Clip(h), low, limit, depth+1)
	u.cut(s.Clip(h.Opposite()), high, limit, depth+1)
}

// halve returns the half-plane that holds the lower half of a box, and both halves.
func halve(box frame.Box, alongY bool) (h spatial.HalfPlane, low, high frame.Box) {
	h.At = spatial.Point{X: (box.MinX + box.MaxX) / 2, Y: (box.MinY + box.MaxY) / 2}
	low, high = box, box
	if alongY {
		h.Normal.Y, low.MaxY, high.MinY = 1, h.At.Y, h.At.Y
	} else {
		h.Normal.X, low.MaxX, high.MinX = 1, h.At.X, h.At.X
	}
	return h, low, high
}

func (u *units) feature(i int) int {
	if u.tiles == nil {
		return i
	}
	return u.tiles[i].Feature
}

// sites places a site in each of the units chosen.
func (u *units) sites(chosen []int, r *rand.Rand) []Site {
	sites := make([]Site, len(chosen))
	for k, i := range chosen {
		at := spatial.Point{X: u.x[i], Y: u.y[i]}
		if u.tiles != nil {
			at = placeOn(u.tiles[i], r)
		}
		sites[k] = Site{Unit: u.feature(i), X: at.X, Y: at.Y, IP: u.ip[u.feature(i)]}
	}
	return sites
}

// placeOn draws a place evenly on a line or polygon.
func placeOn(s spatial.Shape, r *rand.Rand) spatial.Point {
	if !s.Area {
		return placeAlong(s, r.Float64()*s.Measure())
	}
	// Rejection is slow on a polygon that fills little of its box, so first narrow to a half of it,
	// chosen by area, for as long as that is so.
	box, area := s.Bounds(), s.Measure()
	for depth := 0; area < box.Width()*box.Height()/8 && depth < deepest; depth++ {
		h, _, _ := halve(box, box.Height() > box.Width())
		half := s.Clip(h)
		if r.Float64()*area >= half.Measure() {
			half = s.Clip(h.Opposite())
		}
		if !(half.Measure() > 0) {
			break
		}
		s, box, area = half, half.Bounds(), half.Measure()
	}
	for range 1000 {
		p := spatial.Point{X: box.MinX + float64(r.Float64()*box.Width()), Y: box.MinY + float64(r.Float64()*box.Height())}
		if s.Contains(p) {
			return p
		}
	}
	// Only a sliver as thin as rounding error gets here, and any place on it is as good as another.
	return spatial.Middle(s)
}

// placeAlong walks a distance along a line.
func placeAlong(line spatial.Shape, distance float64) (p spatial.Point) {
	for a, b := range line.Edges {
		length := line.Ruler.Length(a.X, a.Y, b.X, b.Y)
		if t := distance / length; t < 1 {
			return spatial.Point{X: a.X + float64(t*(b.X-a.X)), Y: a.Y + float64(t*(b.Y-a.Y))}
		}
		distance, p = distance-length, b
	}
	return p
}

// rest is the probabilities for drawing n more from the units not yet chosen.
func (u *units) rest(chosen []int, n int) []float64 {
	sizes := append([]float64(nil), u.chance...)
	for _, i := range chosen {
		sizes[i] = 0
	}
	return scaleCapped(sizes, n)
}
