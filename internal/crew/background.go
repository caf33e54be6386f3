package crew

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/simplify"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// Outline is a layer as a crew's map shows it: only dots or lines, round the crew's sites.
type Outline struct {
	Name string `json:"name"`
	Dots bool   `json:"dots,omitempty"`
	// Each of Parts has x and y by turns, as the number of Steps from the vertex before, in the system of the sites.
	Step  float64   `json:"step"`
	Parts [][]int64 `json:"parts"`
}

const (
	backgroundColumn = "quadrat_background"
	// The background is cut into cells that a spreadsheet can hold, in the first rows of the file.
	cellLength = 30_000
	mostCells  = 8
)

// WithBackground adds layers, each simplified until it fits its share of the file.
func (f File) WithBackground(layers ...*frame.Frame) (File, error) {
	box := f.surroundings()
	f.Background = nil
	for _, layer := range layers {
		shapes := layer.Geometry
		if shapes == nil || (shapes.CRS != "") != f.OnEarth {
			return f, problem.New("it has no shapes that can be lined up with the sites").In(layer.Name).
				Fix("Give it a coordinate system under Layers, or leave it out of the background.")
		}
		if f.OnEarth {
			from, err := crs.Parse(shapes.CRS)
			if err != nil {
				return f, problem.From(err).In(layer.Name)
			}
			to, _ := crs.Parse(crs.WGS84)
			shapes = crs.Move(shapes, from, to)
		}
		room := min(len(f.Sites), mostCells)*cellLength/len(layers) - 1
		parts := partsWithin(shapes, box)
		// The finest step is about a metre on the Earth.
		outline := Outline{Name: layer.Name, Dots: shapes.Kind == frame.Points, Step: 1e-5}
		if !f.OnEarth {
			outline.Step = (box.Right() - box.Left()) * 1e-5
		}
		for outline.trace(parts); len(outline.Parts) > 0 && len(asciiJSON([]Outline{outline})) > room; {
			outline.Step *= 2
			outline.trace(parts)
		}
		if len(outline.Parts) > 0 {
			f.Background = append(f.Background, outline)
		}
	}
	return f, nil
}

// surroundings reach a fifth of the sites' extent beyond them, and on the Earth at least 5 km.
func (f File) surroundings() orb.Bound {
	places := f.Places()
	box := frame.BoxOf(places.X, places.Y)
	least := 1.0
	if f.OnEarth {
		least = 0.045 / max(0.1, math.Cos(box.MaxY*math.Pi/180))
	}
	bound := orb.Bound{Min: orb.Point{box.MinX, box.MinY}, Max: orb.Point{box.MaxX, box.MaxY}}
	return bound.Pad(max(least, box.Width()/5, box.Height()/5))
}

// partsWithin has the pieces of lines and rings that lie in a box, or all such points as one part.
func partsWithin(shapes *frame.Geometry, box orb.Bound) (parts []orb.LineString) {
	line := func(x, y []float64) (points orb.LineString) {
		for i := range x {
			if p := (orb.Point{x[i], y[i]}); !math.IsNaN(x[i]+y[i]) && (shapes.Kind != frame.Points ||
				box.Contains(p)) {
				points = append(points, p)
			}
		}
		return points
	}
	if shapes.Kind == frame.Points {
		return []orb.LineString{line(shapes.X, shapes.Y)}
	}
	for p := range len(shapes.Parts) - 1 {
		parts = append(parts, clip.LineString(box, line(shapes.Part(p)))...)
	}
	return parts
}

// trace rounds parts to the Step. Lines are simplified in place by Douglas and Peucker's method, those shorter than a
// few steps are dropped, and dots that fall together become one.
func (o *Outline) trace(parts []orb.LineString) {
	o.Parts = nil
	for k, part := range parts {
		if !o.Dots {
			part = simplify.DouglasPeucker(o.Step).LineString(part)
			parts[k] = part
		}
		var steps []int64
		var last [2]int64
		seen := map[[2]int64]bool{}
		for _, p := range part {
			at := [2]int64{int64(math.Round(p[0] / o.Step)), int64(math.Round(p[1] / o.Step))}
			if steps == nil || at != last && !seen[at] {
				steps = append(steps, at[0]-last[0], at[1]-last[1])
				last = at
			}
			if o.Dots {
				seen[at] = true
			}
		}
		if box := part.Bound(); steps != nil && (o.Dots || max(box.Right()-box.Left(),
			box.Top()-box.Bottom()) > 3*o.Step) {
			o.Parts = append(o.Parts, steps)
		}
	}
}

// Shapes is an outline as a geometry.
func (h Header) Shapes(o Outline) *frame.Geometry {
	shapes := frame.NewShapes(frame.Lines)
	for _, steps := range o.Parts {
		var x, y int64
		for k := 0; k+1 < len(steps); k += 2 {
			x += steps[k]
			y += steps[k+1]
			shapes.Add(float64(x)*o.Step, float64(y)*o.Step)
		}
		shapes.EndPart()
		shapes.EndFeature()
	}
	if o.Dots {
		shapes = frame.NewPoints(shapes.X, shapes.Y)
	}
	if h.OnEarth {
		shapes.CRS = crs.WGS84
	}
	return shapes
}

// backgroundColumn numbers its cells, so that the rows may be sorted, and closes each, so that no space is trimmed.
func (f File) backgroundColumn() []*frame.Column {
	if f.Background == nil {
		return nil
	}
	cells := make([]string, len(f.Sites))
	text := asciiJSON(f.Background)
	for k := 0; k < len(cells) && text != ""; k++ {
		cut := min(len(text), cellLength)
		cells[k] = fmt.Sprintf("%d|%s|", k, text[:cut])
		text = text[cut:]
	}
	return []*frame.Column{frame.TextColumn(backgroundColumn, cells)}
}

// readBackground gives none for one that is damaged, since the entries must be read in any case.
func readBackground(table *frame.Frame) (outlines []Outline) {
	c := table.Find(backgroundColumn)
	if c == nil {
		return nil
	}
	var text strings.Builder
	for _, cell := range slices.Sorted(slices.Values(c.Levels)) {
		_, piece, _ := strings.Cut(cell, "|")
		text.WriteString(strings.TrimSuffix(piece, "|"))
	}
	if json.Unmarshal([]byte(text.String()), &outlines) != nil {
		return nil
	}
	return outlines
}
