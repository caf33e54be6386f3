// Package shape gathers a file's points, lines and polygons, mends what can be mended, warns of the
// rest and settles their coordinate system. Every format passes through it.
package shape

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
)

// layer holds the features of one kind.
type layer struct {
	frame.Geometry
	// rows has the row of each feature.
	rows []int
	// polygons are offsets into the parts: the rings that the file gives as one polygon.
	polygons []int32
}

// Builder collects shapes row by row. Past a limit it stops growing, and EndRow says so.
type Builder struct {
	layers   [frame.Polygons + 1]layer
	x, y     []float64
	row      int
	vertices int
	// unclosed and flat are the rows with a ring that had to be closed, or a part too short to keep.
	unclosed, flat []int
	invalid        bool
	// HolesByDirection says that the file marks a hole by running it anticlockwise.
	HolesByDirection bool
}

func (b *Builder) admit(x, y float64) bool {
	// No survey has larger coordinates, and below this bound areas cannot overflow.
	const largest = 1e15
	b.vertices++
	b.invalid = b.invalid || !(math.Abs(x) < largest && math.Abs(y) < largest)
	return !b.invalid && b.vertices <= int(intake.Vertices)
}

// Point adds a point to the current row. NaN, or a shapefile's huge negative, stands for none.
func (b *Builder) Point(x, y float64) {
	if l := &b.layers[frame.Points]; !math.IsNaN(x+y) && x > -1e38 && b.admit(x, y) {
		l.Add(x, y)
		l.rows = append(l.rows, b.row)
	}
}

// Add appends a vertex to the current line or ring.
func (b *Builder) Add(x, y float64) {
	if b.admit(x, y) {
		b.x, b.y = append(b.x, x), append(b.y, y)
	}
}

// EndLine makes a line of the vertices added.
func (b *Builder) EndLine() { b.endPart(frame.Lines, 2) }

// EndRing makes a ring of the vertices added, and closes it if need be.
func (b *Builder) EndRing() {
	if last := len(b.x) - 1; last >= 2 && (b.x[0] != b.x[last] || b.y[0] != b.y[last]) {
		b.x, b.y = append(b.x, b.x[0]), append(b.y, b.y[0])
		b.unclosed = append(b.unclosed, b.row)
	}
	b.endPart(frame.Polygons, 4)
}

func (b *Builder) endPart(kind frame.Kind, least int) {
	l := &b.layers[kind]
	if len(b.x) >= least {
		if l.Parts == nil {
			l.Geometry, l.polygons = *frame.NewShapes(kind), []int32{0}
		}
		l.X, l.Y = appendDoubling(l.X, b.x), appendDoubling(l.Y, b.y)
		l.EndPart()
	} else if len(b.x) > 0 {
		b.flat = append(b.flat, b.row)
	}
	b.x, b.y = b.x[:0], b.y[:0]
}

// appendDoubling copies less than append's own growth does on long slices.
func appendDoubling(values, more []float64) []float64 {
	if len(values)+len(more) > cap(values) {
		values = slices.Grow(values, len(values)+len(more))
	}
	return append(values, more...)
}

// EndPolygon groups the rings ended since the last polygon. Which are holes is found by nesting.
func (b *Builder) EndPolygon() {
	if l := &b.layers[frame.Polygons]; l.Parts != nil && l.polygons[len(l.polygons)-1] < int32(len(l.Parts)-1) {
		l.polygons = append(l.polygons, int32(len(l.Parts)-1))
	}
}

// EndRow closes the current row, which may have no shape, or several. number is the row as the
// user's own program shows it.
func (b *Builder) EndRow(number int) error {
	b.EndPolygon()
	for _, kind := range []frame.Kind{frame.Lines, frame.Polygons} {
		if l := &b.layers[kind]; l.Parts != nil && l.Features[len(l.Features)-1] < int32(len(l.Parts)-1) {
			l.EndFeature()
			l.rows = append(l.rows, b.row)
		}
	}
	b.row++
	if b.invalid {
		return problem.New("a coordinate is not a usable number").At(number, "").Fix("Repair or remove that shape.")
	}
	return intake.Vertices.Check(b.vertices)
}

// Attach returns the table, which has a row for each one ended, with its shapes. system is the
// coordinate system that the file names, or "".
func (b *Builder) Attach(table *frame.Frame, system string, job *intake.Job) (*frame.Frame, error) {
	kind, err := b.chooseKind(job)
	if kind == 0 || err != nil {
		return table, err
	}
	warnOf(job, table, b.unclosed, "ring-closed", "A ring did not end where it began (%s), and was closed.")
	warnOf(job, table, b.flat, "too-few-vertices", "A line or ring with too few vertices (%s) was left out.")
	l := &b.layers[kind]
	l.Kind = kind
	rows := b.spread(l, table, job)
	f := table
	if !isIdentity(rows, b.row) {
		if err := intake.Rows.Check(len(rows)); err != nil {
			return nil, err
		}
		if err := intake.Cells.Check(len(rows) * len(table.Columns)); err != nil {
			return nil, err
		}
		f = table.Take(rows)
	}
	geometry := l.Geometry
	f.Geometry = &geometry
	degrees, err := Locate(f, system, job)
	if err != nil || kind == frame.Points {
		return f, err
	}
	if degrees {
		unwrap(f, job)
	}
	if kind == frame.Polygons {
		nest(f, l.polygons, b.HolesByDirection, job)
		checkOverlaps(f, job)
	}
	return f, nil
}

func isIdentity(rows []int, count int) bool {
	for k, row := range rows {
		if row != k {
			return false
		}
	}
	return len(rows) == count
}

func (b *Builder) chooseKind(job *intake.Job) (frame.Kind, error) {
	var present, counts []string
	chosen := frame.Kind(0)
	for kind := frame.Points; kind <= frame.Polygons; kind++ {
		if n := len(b.layers[kind].rows); n > 0 {
			present, counts = append(present, kind.String()), append(counts, words.Count(n, strings.TrimSuffix(kind.String(), "s")))
			if job.Shapes == "" || strings.EqualFold(job.Shapes, kind.String()) {
				chosen = kind
			}
		}
	}
	switch {
	case len(present) == 0:
		return 0, nil
	case chosen == 0 || (len(present) > 1 && job.Shapes == ""):
		return 0, problem.New("the file has %s, and a frame is of one kind", words.List(counts)).For("shapes", present...).
			Fix("Choose the kind to keep.")
	case len(present) > 1:
		job.Note("shapes", chosen.String(), fmt.Sprintf("Kept the %s of a file with %s.", chosen, words.List(counts)), present...)
	}
	return chosen, nil
}

// spread gives the layer an empty feature for each row with no shape, and returns the row of each
// feature. Rows that have only shapes of another kind are left out.
func (b *Builder) spread(l *layer, table *frame.Frame, job *intake.Job) []int {
	if isIdentity(l.rows, b.row) {
		return l.rows
	}
	other := make([]bool, b.row)
	for kind := range b.layers {
		for _, row := range b.layers[kind].rows {
			other[row] = other[row] || &b.layers[kind] != l
		}
	}
	var rows, features, empty, several, dropped []int
	next := 0
	for row := range b.row {
		first := next
		for ; next < len(l.rows) && l.rows[next] == row; next++ {
			rows, features = append(rows, row), append(features, next)
		}
		switch {
		case next-first > 1:
			several = append(several, row)
		case next == first && other[row]:
			dropped = append(dropped, row)
		case next == first:
			rows, features, empty = append(rows, row), append(features, -1), append(empty, row)
		}
	}
	l.insertEmpties(features)
	warnOf(job, table, empty, "shape-missing", "There is no shape in %s.")
	warnOf(job, table, several, "points-share-row",
		"Several points share a row (%s): each became a row of its own, with the same values.")
	if len(dropped) > 0 {
		job.Say(say.Warning("other-shapes-left-out", "Shapes that are not %s were left out (%s).",
			say.Words(l.Kind.String()), sourceRows(table, dropped)))
	}
	return rows
}

// insertEmpties lays the features out as listed, where -1 is an empty one.
func (l *layer) insertEmpties(features []int) {
	old := l.Geometry
	if l.Kind == frame.Points {
		l.X, l.Y = frame.NumberColumn("", old.X).Take(features).Values, frame.NumberColumn("", old.Y).Take(features).Values
		return
	}
	l.Features = []int32{0}
	for k, i := range features {
		end := l.Features[k]
		if i >= 0 {
			end = old.Features[i+1]
		}
		l.Features = append(l.Features, end)
	}
}

// warnOf warns about some rows of a frame, if there are any. The template's first %s lists them.
func warnOf(job *intake.Job, f *frame.Frame, rows []int, id, template string, args ...say.Phrase) {
	if len(rows) > 0 {
		job.Say(say.Warning(id, template, slices.Insert(args, 0, sourceRows(f, rows))...))
	}
}

func sourceRows(f *frame.Frame, rows []int) say.Phrase {
	numbers := make([]int, len(rows))
	for k, i := range rows {
		numbers[k] = f.SourceRow(i)
	}
	return say.Rows(slices.Compact(numbers))
}
