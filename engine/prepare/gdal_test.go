package prepare

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/formats/shapefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var districts = flag.Int("prepare-districts", 12, "random districts that are compared with GDAL")

const (
	parcelSide, parcelsAcross = 400.0, 4
	districtSide              = 4000.0
)

// layer gathers features, each with its district and an id.
type layer struct {
	*frame.Geometry
	districts []float64
}

func (l *layer) endFeature(district int) {
	if l.Kind != frame.Points {
		l.EndFeature()
	}
	l.districts = append(l.districts, float64(district))
}

func (l *layer) frame(id string) *frame.Frame {
	ids := make([]float64, l.Len())
	for i := range ids {
		ids[i] = float64(i)
	}
	l.CRS = "EPSG:26911"
	f := frame.New("", frame.NumberColumn("district", l.districts), frame.NumberColumn(id, ids))
	f.Geometry = l.Geometry
	return f
}

// corner is vertex (i, j) of a district's lattice, which has three steps to a parcel's side. Maps
// with different names miss it by amounts that run from nothing, through a hair, to many metres.
func corner(name string, district, i, j int) (x, y float64) {
	shared, own := rng.New(uint64(district), "lattice", 100*i+j), rng.New(uint64(district), name, 100*i+j)
	miss := []float64{0, 1e-9, 1e-7, 1e-4, 0.05, 25}[district%6]
	x = 500_000 + districtSide*float64(district%30) + parcelSide*float64(i)/3 + 40*shared.Float64() + miss*own.Float64()
	y = 4_700_000 + districtSide*float64(district/30) + parcelSide*float64(j)/3 + 40*shared.Float64() + miss*own.Float64()
	return x, y
}

// parcels share their edges, and some have holes. A share of them is left out.
func parcels(name string, shift int, missing float64) *frame.Frame {
	l, random := layer{Geometry: frame.NewShapes(frame.Polygons)}, rng.New(1, name, 0)
	for district := range *districts {
		for k := range parcelsAcross * parcelsAcross {
			if random.Float64() < missing {
				continue
			}
			rings := []string{"00 10 20 30 31 32 33 23 13 03 02 01 00", "11 12 22 21 11"}
			for _, ring := range rings[:1+random.IntN(2)] {
				for at := 0; at < len(ring); at += 3 {
					l.Add(corner(name, district, 3*(k%parcelsAcross)+int(ring[at]-'0')+shift, 3*(k/parcelsAcross)+int(ring[at+1]-'0')))
				}
				l.EndPart()
			}
			l.endFeature(district)
		}
	}
	return l.frame(name + "id")
}

// scatter is points, or lines that wander over the parcels.
func scatter(name string, kind frame.Kind, each int) *frame.Frame {
	l, random := layer{Geometry: frame.NewShapes(kind)}, rng.New(1, name, 0)
	for k := range each * *districts {
		x, y := corner(name, k/each, random.IntN(12), random.IntN(12))
		x, y = x+30+70*random.Float64(), y+30+70*random.Float64()
		l.Add(x, y)
		if kind == frame.Lines {
			for range 1 + random.IntN(6) {
				x, y = x+300*(random.Float64()-0.5), y+300*(random.Float64()-0.5)
				l.Add(x, y)
			}
			l.EndPart()
		}
		l.endFeature(k / each)
	}
	return l.frame(name + "id")
}

// stepOn runs one step with a layer, keeping slivers as GDAL does.
func stepOn(t *testing.T, f *frame.Frame, step string, other *frame.Frame, distance float64) *frame.Frame {
	t.Helper()
	files := jobtest.Files{"input": jobtest.Written(t, "frame.zip", f), step: jobtest.Written(t, "layer.zip", other)}
	return run(t, files, job.Options{"sliver": "0", "distance": fmt.Sprint(distance)}).Table("frame")
}

// askGDAL runs a query on some layers, and returns its column v by its column k.
func askGDAL(t *testing.T, query string, layers map[string]*frame.Frame) map[string]float64 {
	t.Helper()
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		t.Skip("GDAL is not installed (Debian and Ubuntu: gdal-bin)")
	}
	folder, answer := t.TempDir(), filepath.Join(t.TempDir(), "answer.csv")
	for name, f := range layers {
		parts, err := shapefile.Write(f)
		if err != nil {
			t.Fatal(err)
		}
		for extension, data := range map[string][]byte{".shp": parts.SHP, ".shx": parts.SHX, ".dbf": parts.DBF} {
			if err := os.WriteFile(filepath.Join(folder, name+extension), data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	said, err := exec.CommandContext(t.Context(), "ogr2ogr", answer, folder, "-dialect", "sqlite", "-sql", query).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	table, values := reference.CSV(t, answer), map[string]float64{}
	for i := range table.Len() {
		values[table.Find("k").Text(i)], _ = strconv.ParseFloat(table.Find("v").Text(i), 64)
	}
	return values
}

func sizeBy(f *frame.Frame, column string) map[string]float64 {
	sizes := map[string]float64{}
	for i := range f.Len() {
		sizes[f.Find(column).Text(i)] += f.Geometry.Measure(i)
	}
	return sizes
}

// agree allows a relative error, and a square centimetre for pieces that are thinner than the grid.
func agree(t *testing.T, what string, got, want map[string]float64, tolerance float64) {
	t.Helper()
	worst := 0.0
	keys := maps.Clone(got)
	maps.Copy(keys, want)
	for key := range keys {
		if off := math.Abs(got[key] - want[key]); !(off <= tolerance*want[key]+1e-4) {
			t.Errorf("%s %s: got %v, want %v", what, key, got[key], want[key])
		} else if want[key] > 1e3 {
			worst = max(worst, off/want[key])
		}
	}
	if t.Logf("%s: %d sizes, worst relative error %.1e", what, len(want), worst); len(want) < *districts {
		t.Errorf("%s: only %d sizes", what, len(want))
	}
}

func allValid(t *testing.T, f *frame.Frame) {
	t.Helper()
	if v := askGDAL(t, "select 'valid' k, sum(ST_IsValid(geometry) = 1) v from f", map[string]*frame.Frame{"f": f})["valid"]; int(v) != f.Len() {
		t.Errorf("%v of %d polygons are valid", v, f.Len())
	}
}

var sqlSize = map[frame.Kind]string{frame.Points: "ST_NumGeometries", frame.Lines: "ST_Length", frame.Polygons: "ST_Area"}

func frames() []*frame.Frame {
	return []*frame.Frame{parcels("a", 0, 0.1), scatter("a", frame.Lines, 15), scatter("a", frame.Points, 40)}
}

func TestOverlaysAgreeWithGDAL(t *testing.T) {
	reference.Slow(t)
	reference.Slow(t)
	for shift, a := range append(frames(), parcels("a", 0, 0)) {
		b, size := parcels("b", shift%2, 0.3), sqlSize[a.Geometry.Kind]
		layers := map[string]*frame.Frame{"a": a, "b": b}
		pairs := " v from a join b on a.district = b.district and MbrIntersects(a.geometry, b.geometry) group by k"
		common := "total(" + size + "(ST_Intersection(a.geometry, b.geometry)))"
		inside, outside, attached := stepOn(t, a, "inside", b, 0), stepOn(t, a, "outside", b, 0), stepOn(t, a, "attach", b, 0)
		both, byCover := sizeBy(inside, "aid"), sizeBy(attached, "bid")
		for id, size := range sizeBy(outside, "aid") {
			both[id] += size
		}
		agree(t, "inside plus outside", both, sizeBy(a, "aid"), 1e-8)
		agree(t, "attached pieces", sizeBy(attached, "aid"), sizeBy(a, "aid"), 1e-8)
		agree(t, "inside", sizeBy(inside, "aid"), askGDAL(t, "select aid k, "+common+pairs, layers), 1e-6)
		delete(byCover, "")
		agree(t, "attached", byCover, askGDAL(t, "select bid k, "+common+pairs, layers), 1e-6)
		if a.Geometry.Kind == frame.Polygons {
			allValid(t, attached)
			allValid(t, outside)
		}
	}
}

func TestBuffersAgreeWithGDAL(t *testing.T) {
	reference.Slow(t)
	reference.Slow(t)
	a := parcels("a", 0, 0.1)
	for _, c := range []struct {
		layer    *frame.Frame
		distance float64
	}{
		{scatter("b", frame.Lines, 8), 100}, {scatter("b", frame.Lines, 8), 7.5}, {scatter("b", frame.Points, 12), 150},
		{parcels("b", 1, 0.6), 45}, {parcels("b", 1, 0.3), -30},
	} {
		zone := fmt.Sprintf("(select ST_Buffer(ST_Union(b.geometry), %v) from b where b.district = a.district)", c.distance)
		query := "select district k, ST_Area(ST_Intersection(ST_Union(a.geometry), " + zone + ")) v from a group by k"
		inside, want := stepOn(t, a, "inside", c.layer, c.distance), askGDAL(t, query, map[string]*frame.Frame{"a": a, "b": c.layer})
		agree(t, fmt.Sprint(c.layer.Geometry.Kind, " widened by ", c.distance), sizeBy(inside, "district"), want, 1e-4)
		allValid(t, inside)
	}
}

func TestRepairAgreesWithGDAL(t *testing.T) {
	l, random := layer{Geometry: frame.NewShapes(frame.Polygons)}, rng.New(1, "bow-ties", 0)
	for k := range 8 * *districts {
		start := len(l.X)
		// Four corners at random cross themselves a third of the time, and never wind twice.
		for range 4 {
			l.Add(corner(fmt.Sprint("map ", k), k/8, random.IntN(5), random.IntN(5)))
		}
		l.Add(l.X[start], l.Y[start])
		l.EndPart()
		l.endFeature(k / 8)
	}
	faulty := l.frame("id")
	repaired := run(t, jobtest.Files{"input": jobtest.Written(t, "faulty.zip", faulty)}, job.Options{"repair": "true"}).Table("frame")
	query := "select district k, ST_Area(ST_Union(CollectionExtract(ST_MakeValid(geometry), 3))) v from f group by k"
	agree(t, "repaired", sizeBy(repaired, "district"), askGDAL(t, query, map[string]*frame.Frame{"f": faulty}), 1e-6)
	allValid(t, repaired)
}

func TestNoSiteFallsInAnExcludedPlace(t *testing.T) {
	reference.Slow(t)
	private, roads := parcels("b", 1, 0.7), scatter("c", frame.Lines, 5)
	for _, a := range frames() {
		left := stepOn(t, stepOn(t, a, "outside", private, 0), "outside", roads, 60)
		drawn := jobtest.Run(t, draw.Commands(), "draw", jobtest.Files{"input": jobtest.Written(t, "left.zip", left)}, job.Options{"n": "200", "seed": "1"})
		query := "select 'private' k, min(ST_Distance(geometry, (select ST_Collect(geometry) from private))) v from sites union all " +
			"select 'roads' k, min(ST_Distance(geometry, (select ST_Collect(geometry) from roads))) v from sites"
		gaps := askGDAL(t, query, map[string]*frame.Frame{"sites": drawn.Tables[0], "private": private, "roads": roads})
		// A chord of the widened roads lies up to 0.035% inside its arc.
		if !(gaps["private"] > 0 && gaps["roads"] >= 60*(1-3.5e-4)) {
			t.Errorf("the nearest sites on %s are %v m away", a.Geometry.Kind, gaps)
		}
	}
}
