package crew

import (
	"bytes"
	stdcsv "encoding/csv"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// track wanders east past the sites for 200 km, in UTM zone 15.
func track(vertices int) *frame.Frame {
	random := rand.New(rand.NewPCG(1, 2))
	line := frame.NewShapes(frame.Lines)
	line.CRS = "EPSG:32615"
	for i := range vertices {
		east := 200_000 * (float64(i)/float64(vertices) - 0.5)
		line.Add(500_000+east, 4_983_000+900*math.Sin(east/700)+12*random.Float64())
	}
	line.EndPart()
	line.EndFeature()
	return &frame.Frame{Name: "track", Geometry: line}
}

func wells() *frame.Frame {
	places := frame.NewPoints([]float64{-92.99, -92.99, math.NaN(), -80}, []float64{45.01, 45.01, math.NaN(), 45})
	places.CRS = crs.WGS84
	return &frame.Frame{Name: `"Old" wells | puits`, Geometry: places}
}

func TestABackgroundIsSmallAndTrueAndSurvivesASpreadsheet(t *testing.T) {
	road := track(400_000)
	f, err := shared(t, drawn(4, 0), "A").For("A").WithBackground(road, wells())
	if err != nil || len(f.Background) != 2 {
		t.Fatalf("there are %d layers: %v", len(f.Background), err)
	}
	if dots := f.Shapes(f.Background[1]); dots.Len() != 1 ||
		math.Abs(dots.X[0]+92.99)+math.Abs(dots.Y[0]-45.01) > 1e-9 {
		t.Errorf("the wells are %+v", dots)
	}
	utm, _ := crs.Parse(road.Geometry.CRS)
	finder := spatial.NewFinder(f.Shapes(f.Background[0]))
	for i := 195_000; i < 210_000; i += 7 {
		if _, off := finder.Nearest(utm.ToWGS84(road.Geometry.X[i], road.Geometry.Y[i])); off > 2e-4 {
			t.Fatalf("vertex %d is %v degrees from the track as it is shown", i, off)
		}
	}

	rows, _ := stdcsv.NewReader(bytes.NewReader(bytes.TrimPrefix(f.Bytes(), []byte("\ufeff")))).ReadAll()
	slices.Reverse(rows[1:])
	saved := func() File {
		var out bytes.Buffer
		_ = stdcsv.NewWriter(&out).WriteAll(rows)
		back, err := Read("a.csv", out.Bytes())
		if err != nil || back.Visited() > 0 {
			t.Fatalf("the file has %d visits: %v", back.Visited(), err)
		}
		return back
	}
	last := &rows[4][len(rows[0])-1]
	if !reflect.DeepEqual(saved().Background, f.Background) || len(*last) < cellLength || len(*last) > 32_767 {
		t.Errorf("sorting changed the background, whose first cell has %d characters", len(*last))
	}
	*last = (*last)[:255]
	if saved().Background != nil {
		t.Error("a background that was cut short was used")
	}
	if _, err := f.WithBackground(&frame.Frame{Name: "table"}); err == nil {
		t.Error("a table with no shapes was taken")
	}
}
