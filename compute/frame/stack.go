package frame

import (
	"math"
	"slices"
)

// Stack puts tables one below another. Columns are matched by name, and are missing in the rows of a
// table that lacks them. A column holds numbers only if it does in every table. The geometry is kept
// if all have one of the same kind and system.
func Stack(name string, tables ...*Frame) *Frame {
	stacked := New(name)
	for _, table := range tables {
		for _, c := range table.Columns {
			if exactly(stacked, c.Name) == nil {
				stacked.Columns = append(stacked.Columns, stackColumn(c.Name, tables))
			}
		}
	}
	unlike := func(t *Frame) bool {
		first := tables[0].Geometry
		return t.Geometry == nil || first == nil || t.Geometry.Kind != first.Kind || t.Geometry.CRS != first.CRS
	}
	if len(tables) > 0 && !slices.ContainsFunc(tables, unlike) {
		stacked.Geometry = stackGeometry(tables)
	}
	return stacked
}

func exactly(table *Frame, name string) *Column {
	if c := table.Find(name); c != nil && c.Name == name {
		return c
	}
	return nil
}

func stackColumn(name string, tables []*Frame) *Column {
	var values []float64
	var texts []string
	numeric := !slices.ContainsFunc(tables, func(t *Frame) bool {
		c := exactly(t, name)
		return c != nil && !c.IsNumeric() && len(c.Levels) > 0
	})
	for _, table := range tables {
		c := exactly(table, name)
		for i := range table.Len() {
			switch {
			case numeric && (c == nil || !c.IsNumeric()):
				values = append(values, math.NaN())
			case numeric:
				values = append(values, c.Values[i])
			case c == nil:
				texts = append(texts, "")
			default:
				texts = append(texts, c.Text(i))
			}
		}
	}
	if numeric {
		return NumberColumn(name, values)
	}
	return TextColumn(name, texts)
}

func stackGeometry(tables []*Frame) *Geometry {
	first := tables[0].Geometry
	all := first.Take(nil)
	for _, table := range tables {
		g := table.Geometry
		for i := range g.Len() {
			if g.Kind == Points {
				all.Add(g.X[i], g.Y[i])
				continue
			}
			for p, end := g.PartsOf(i); p < end; p++ {
				x, y := g.Part(p)
				all.X, all.Y = append(all.X, x...), append(all.Y, y...)
				all.EndPart()
			}
			all.EndFeature()
		}
	}
	return all
}
