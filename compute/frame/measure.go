package frame

import "math"

// Box is a rectangle with sides along the axes. The box of nothing has MinX above MaxX.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// BoxOf bounds the coordinates, ignoring NaN.
func BoxOf(x, y []float64) Box {
	b := Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for i, px := range x {
		if px < b.MinX {
			b.MinX = px
		}
		if px > b.MaxX {
			b.MaxX = px
		}
		if y[i] < b.MinY {
			b.MinY = y[i]
		}
		if y[i] > b.MaxY {
			b.MaxY = y[i]
		}
	}
	return b
}

// Width is the extent along x.
func (b Box) Width() float64 { return b.MaxX - b.MinX }

// Height is the extent along y.
func (b Box) Height() float64 { return b.MaxY - b.MinY }

// Union bounds both boxes.
func (b Box) Union(o Box) Box {
	return Box{min(b.MinX, o.MinX), min(b.MinY, o.MinY), max(b.MaxX, o.MaxX), max(b.MaxY, o.MaxY)}
}

// Bounds is the box around all features.
func (g *Geometry) Bounds() Box { return BoxOf(g.X, g.Y) }

// RingArea is the shoelace area of a closed ring, positive when it runs anticlockwise.
func RingArea(x, y []float64) float64 {
	sum := 0.0
	// Measuring from the first vertex keeps large coordinates from cancelling.
	for i := 2; i < len(x); i++ {
		sum += float64((x[i-1]-x[0])*(y[i]-y[0])) - float64((x[i]-x[0])*(y[i-1]-y[0]))
	}
	return sum / 2
}

// Distance is the length of the vector (dx, dy). The conversions forbid fused multiply-add, so
// every processor rounds alike; math.Hypot does not promise that.
func Distance(dx, dy float64) float64 { return math.Sqrt(float64(dx*dx) + float64(dy*dy)) }

// Ruler gives the length on the ground of the edge from (ax, ay) to (bx, by).
type Ruler func(ax, ay, bx, by float64) float64

// Length measures an edge: as it lies on the plane, if the ruler is nil.
func (r Ruler) Length(ax, ay, bx, by float64) float64 {
	if r == nil {
		return Distance(bx-ax, by-ay)
	}
	return r(ax, ay, bx, by)
}

// Measure is the size of feature i: 1 for a point, a line's length, a polygon's area less its holes.
func (g *Geometry) Measure(i int) float64 {
	if g.IsEmpty(i) {
		return 0
	}
	if g.Kind == Points {
		return 1
	}
	size := 0.0
	for p, end := g.PartsOf(i); p < end; p++ {
		x, y := g.Part(p)
		if g.Kind == Polygons {
			size += RingArea(x, y)
			continue
		}
		for k := 1; k < len(x); k++ {
			size += g.Ruler.Length(x[k-1], y[k-1], x[k], y[k])
		}
	}
	return size
}

// TotalMeasure is the count, length or area of all features.
func (g *Geometry) TotalMeasure() float64 {
	if g.Kind == Points {
		count, y := 0, g.Y[:len(g.X)]
		for i, x := range g.X {
			if !math.IsNaN(x) && !math.IsNaN(y[i]) {
				count++
			}
		}
		return float64(count)
	}
	total := 0.0
	for i := range g.Len() {
		total += g.Measure(i)
	}
	return total
}

// Centroids returns each feature's centre of mass, NaN for an empty one.
func (g *Geometry) Centroids() *Geometry {
	if g.Kind == Points {
		return g
	}
	centres := &Geometry{Kind: Points, CRS: g.CRS}
	for i := range g.Len() {
		centres.Add(g.centroid(i))
	}
	return centres
}

func (g *Geometry) centroid(i int) (cx, cy float64) {
	if g.IsEmpty(i) {
		return math.NaN(), math.NaN()
	}
	first, end := g.PartsOf(i)
	x0, y0 := g.X[g.Parts[first]], g.Y[g.Parts[first]]
	mass := 0.0
	for p := first; p < end; p++ {
		x, y := g.Part(p)
		for k := 1; k < len(x); k++ {
			ax, ay, bx, by := x[k-1]-x0, y[k-1]-y0, x[k]-x0, y[k]-y0
			// A segment's centre is half-way along it; a triangle's from (x0, y0) is a third of a + b.
			w, share := Distance(bx-ax, by-ay), 2.0
			if g.Kind == Polygons {
				w, share = float64(ax*by)-float64(bx*ay), 3
			}
			mass, cx, cy = mass+w, cx+w*(ax+bx)/share, cy+w*(ay+by)/share
		}
	}
	if mass == 0 {
		return x0, y0
	}
	return x0 + cx/mass, y0 + cy/mass
}
