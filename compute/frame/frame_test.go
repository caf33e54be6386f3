package frame

import (
	"math"
	"slices"
	"testing"
)

func texts(c *Column) (all []string) {
	for i := range c.Len() {
		all = append(all, c.Text(i))
	}
	return all
}

func TestFindPrefersTheClosestSpelling(t *testing.T) {
	f := New("f", TextColumn("Site ID", nil), TextColumn("siteid", nil), TextColumn("siteID", nil))
	for asked, want := range map[string]string{"siteID": "siteID", "SITEID": "siteid", "site_id": "Site ID"} {
		if got := f.Find(asked).Name; got != want {
			t.Errorf("%q found %q, want %q", asked, got, want)
		}
	}
}

func TestAnUnusedNameIsFoundInNoFrame(t *testing.T) {
	if got := UnusedName("ph", New("a", TextColumn("pH", nil)), New("b", TextColumn("ph 2", nil))); got != "ph_3" {
		t.Errorf("got %q", got)
	}
}

func TestTextInANumericColumnNamesItsRow(t *testing.T) {
	f := &Frame{Name: "lakes.csv", Columns: []*Column{TextColumn("depth", []string{"1", "", "deep"})}, SourceRows: []int32{3, 4, 9}}
	_, err := f.Take([]int{2, 0}).Numbers("depth", "var")
	const want = `lakes.csv, row 9, column "depth": "deep" is not a number. Replace it with a number, leave the cell empty, or choose another column.`
	if err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestCategoriesAreSortedAndKeepTheirCells(t *testing.T) {
	for _, c := range []struct {
		column *Column
		levels []string
	}{
		{NumberColumn("n", []float64{10, math.NaN(), 9, 10}), []string{"9", "10"}},
		{&Column{Codes: []int32{2, Missing, 0}, Levels: []string{"z", "unused", "a"}}, []string{"a", "z"}},
	} {
		if got := c.column.Categories(); !slices.Equal(got.Levels, c.levels) || !slices.Equal(texts(got), texts(c.column)) {
			t.Errorf("got levels %q and cells %q", got.Levels, texts(got))
		}
	}
}

func TestBuilderLeavesOmittedCellsMissing(t *testing.T) {
	var b Builder
	b.Row(Text("a", "x"))
	b.Row(Number("b", 2))
	b.Row(Text("a", "y"))
	f := b.Frame("t")
	if a, b := texts(f.Columns[0]), texts(f.Columns[1]); !slices.Equal(a, []string{"x", "", "y"}) || !slices.Equal(b, []string{"", "2", ""}) {
		t.Errorf("got %q and %q", a, b)
	}
}

func TestAreaAndCentroidAllowForHolesFarFromTheOrigin(t *testing.T) {
	const far = 5e6
	g := NewShapes(Polygons)
	g.EndFeature()
	for _, ring := range [][]float64{{0, 0, 4, 0, 4, 4, 0, 4, 0, 0}, {0, 0, 0, 2, 2, 2, 2, 0, 0, 0}} {
		for xy := range slices.Chunk(ring, 2) {
			g.Add(far+xy[0], far+xy[1])
		}
		g.EndPart()
	}
	g.EndFeature()
	// (16·2 − 4·1) / 12
	centres := g.Centroids()
	if g.TotalMeasure() != 12 || math.Abs(centres.X[1]-far-7.0/3) > 1e-8 || !centres.IsEmpty(0) || g.FeatureAt(0) != 1 {
		t.Errorf("area %v, centres %v", g.TotalMeasure(), centres.X)
	}
}
