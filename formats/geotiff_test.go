package formats

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats/shapefile"
	"quadrat/internal/testkit/reference"
)

// cellsOf is all values, band after band.
func cellsOf(t reporter, r *raster.Raster) (values []float64) {
	for _, b := range r.Bands {
		reader := r.Reader(b)
		for row := range r.Rows {
			own, err := reader.Row(row)
			if err != nil {
				t.Fatalf("%v", err)
			}
			values = append(values, own...)
		}
	}
	return values
}

func wantCells(t *testing.T, got, want []float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d cells, want %d", len(got), len(want))
	}
	for k, v := range want {
		if got[k] != v && !(math.IsNaN(v) && math.IsNaN(got[k])) {
			t.Fatalf("cell %d is %v, want %v", k, got[k], v)
		}
	}
}

// patchy is a raster of 41 by 37 whole numbers from low to high, in runs.
func patchy(bands int, low, high float64) *frame.Frame {
	random := rand.New(rand.NewPCG(1, 2))
	r := &raster.Raster{Grid: raster.Grid{Columns: 41, Rows: 37, CRS: "EPSG:32612", Transform: [6]float64{300_000, 30, 0, 4_150_000, 0, -30}}}
	for k := range bands {
		values := make([]float64, r.Columns*r.Rows)
		for i := range values {
			if values[i] = math.Round(low + random.Float64()*(high-low)); i > 0 && random.IntN(3) > 0 {
				values[i] = values[i-1]
			}
		}
		r.Bands = append(r.Bands, raster.FromValues(fmt.Sprint("b", k), r.Columns, values))
	}
	return frame.OfRaster("", r)
}

// translated is the path of a frame as gdal_translate writes it with these arguments.
func translated(t *testing.T, f *frame.Frame, arguments string, more ...string) string {
	path := filepath.Join(t.TempDir(), "out.tif")
	arguments = strings.ReplaceAll(arguments, " +", " -co ")
	gdal(t, "gdal_translate", slices.Concat(strings.Fields("-q "+arguments), more, []string{saved(t, "in.tif", mustWrite(t, "in.tif", f)), path})...)
	return path
}

func readRaster(t *testing.T, path string, o Options) *raster.Raster {
	return mustRead(t, "f.tif", reference.Bytes(t, path), o).Frame.Raster
}

// matchGDAL holds a file's cells, transform and place on the globe to GDAL's reading of it.
func matchGDAL(t *testing.T, path string) {
	var info struct {
		GeoTransform [6]float64
		Wgs84Extent  struct{ Coordinates [][][2]float64 }
		Bands        []struct {
			NoDataValue   any // a number, or "NaN"
			Scale, Offset float64
		}
	}
	if err := json.Unmarshal([]byte(gdal(t, "gdalinfo", "-json", "-noct", path)), &info); err != nil {
		t.Fatal(err)
	}
	raw := filepath.Join(t.TempDir(), "cells")
	gdal(t, "gdal_translate", "-q", "-of", "ENVI", "-co", "INTERLEAVE=BSQ", "-ot", "Float64", path, raw)
	stored := reference.Bytes(t, raw)
	want := make([]float64, len(stored)/8)
	for k := range want {
		band := info.Bands[k/(len(want)/len(info.Bands))]
		if want[k] = math.Float64frombits(binary.LittleEndian.Uint64(stored[8*k:])); band.NoDataValue == want[k] {
			want[k] = math.NaN()
		} else if band.Scale != 0 {
			want[k] = float64(want[k]*band.Scale) + band.Offset
		}
	}
	r := readRaster(t, path, Options{})
	wantCells(t, cellsOf(t, r), want)
	for k, v := range info.GeoTransform {
		reference.Close(t, "transform", r.Transform[k], v, 1e-12)
	}
	system, err := crs.Parse(r.CRS)
	if err != nil {
		t.Fatal(err)
	}
	corner := info.Wgs84Extent.Coordinates[0][0]
	if lon, lat := system.ToWGS84(r.Place(0, 0)); !(frame.Distance(lon-corner[0], lat-corner[1]) < 2e-7) {
		t.Errorf("in %s the corner is at %v, %v, want %v", r.CRS, lon, lat, corner)
	}
}

func TestPeersRastersMatchGDAL(t *testing.T) {
	reference.Slow(t)
	paths, _ := filepath.Glob(filepath.Join(filepath.Dir(reference.Peer(t, "geotiff/expected.csv")), "*.tif"))
	if len(paths) == 0 {
		t.Fatal("no rasters")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { matchGDAL(t, path) })
	}
}

const smallTiles = " +TILED=YES +BLOCKXSIZE=16 +BLOCKYSIZE=16"

func TestEveryEncodingKeepsItsCells(t *testing.T) {
	reference.Slow(t)
	for _, c := range []struct {
		bands     int
		low, high float64
		arguments string
	}{
		{1, 0, 255, "-ot Byte +COMPRESS=LZW +BLOCKYSIZE=5"},
		{3, 0, 255, "-ot Byte +COMPRESS=LZW +PREDICTOR=2" + smallTiles},
		{1, 0, 1, "-ot Byte +NBITS=1 +COMPRESS=PACKBITS"},
		{2, 0, 4095, "-ot UInt16 +NBITS=12 +ENDIANNESS=BIG" + smallTiles},
		{2, -3e4, 3e4, "-ot Int16 +COMPRESS=ZSTD +PREDICTOR=2 +ENDIANNESS=BIG +BIGTIFF=YES"},
		{2, 0, 4e9, "-ot UInt32 +COMPRESS=DEFLATE +PREDICTOR=2 +INTERLEAVE=BAND +BLOCKYSIZE=8"},
		{1, -2e9, 2e9, "-ot Int32 +COMPRESS=PACKBITS +BIGTIFF=YES" + smallTiles},
		{1, -1e15, 1e15, "-ot Int64 +COMPRESS=DEFLATE"},
		{2, -1e6, 1e6, "-ot Float32 +COMPRESS=ZSTD +PREDICTOR=3 +INTERLEAVE=PIXEL" + smallTiles},
		{1, -1e12, 1e12, "-ot Float64 +COMPRESS=LZW +PREDICTOR=3"},
		{2, -1e12, 1e12, "-ot Float64 +ENDIANNESS=BIG +INTERLEAVE=PIXEL"},
		{1, 0, 0, "-ot Byte +SPARSE_OK=YES" + smallTiles},
	} {
		t.Run(c.arguments, func(t *testing.T) {
			f := patchy(c.bands, c.low, c.high)
			wantCells(t, cellsOf(t, readRaster(t, translated(t, f, "-a_nodata none "+c.arguments), Options{})), cellsOf(t, f.Raster))
		})
	}
}

func TestUserDefinedSystemsMatchGDAL(t *testing.T) {
	reference.Slow(t)
	for _, system := range []string{
		"+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=WGS84",
		"+proj=lcc +lat_0=36 +lon_0=-111 +lat_1=37 +lat_2=38.5 +x_0=500000 +y_0=1000 +datum=NAD83 +units=us-ft",
		"+proj=tmerc +lat_0=10 +lon_0=12 +k=0.9993 +x_0=7 +ellps=intl +towgs84=-87,-98,-121",
		"+proj=laea +lat_0=45 +lon_0=-100 +R=6370997", "+proj=sinu +R=6371007.181",
		"+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=20 +datum=WGS84", "+proj=merc +lat_ts=30 +lon_0=5 +datum=WGS84",
		"+proj=omerc +lat_0=57 +lonc=-133 +alpha=-36 +gamma=-30 +k=0.9999 +x_0=5 +no_uoff +datum=NAD83",
		"+proj=moll +lon_0=10 +datum=WGS84",
	} {
		t.Run(system, func(t *testing.T) {
			path := translated(t, patchy(1, 0, 9), "-a_scale 0.5 -a_offset 3 -a_nodata 4 -mo AREA_OR_POINT=Point -mo nodata=5", "-a_srs", system)
			matchGDAL(t, path)
			again := mustWrite(t, "f.tif", frame.OfRaster("", readRaster(t, path, Options{})))
			if strings.Contains(system, "lat_1") {
				matchGDAL(t, saved(t, "again.tif", again))
			}
		})
	}
}

func TestMasksAndTypedNoDataEmptyCells(t *testing.T) {
	f := patchy(1, 0, 3)
	want := cellsOf(t, f.Raster)
	for k, v := range want {
		if v == 0 {
			want[k] = math.NaN()
		}
	}
	for arguments, o := range map[string]Options{
		"-mask 1 --config GDAL_TIFF_INTERNAL_MASK YES": {}, "-b 1 -b 1 -colorinterp gray,alpha": {}, "": {NA: []string{"0"}},
	} {
		wantCells(t, cellsOf(t, readRaster(t, translated(t, f, "-ot Byte -a_nodata none "+arguments), o)), want)
	}
}

func TestBandsClassesAndSidecars(t *testing.T) {
	two := mustWrite(t, "f.tif", patchy(2, 1, 2))
	if r := mustRead(t, "f.tif", two, Options{Layer: "b1"}).Frame.Raster; len(r.Bands) != 1 || r.Bands[0].Name != "value" {
		t.Errorf("one band of two is %+v", r.Bands)
	}
	path := translated(t, patchy(1, 1, 2), "-ot Byte -a_nodata none +PROFILE=BASELINE +TFW=YES")
	wantWarning(t, mustRead(t, "f.tif", reference.Bytes(t, path), Options{}), "world file")
	names := `<?xml version="1.0" encoding="windows-1252"?><PAMDataset><PAMRasterBand band="1"><CategoryNames><Category/><Category>Water</Category><Category>Pine &amp; oak</Category>
		</CategoryNames></PAMRasterBand></PAMDataset>`
	world := reference.Bytes(t, strings.Replace(path, ".tif", ".tfw", 1))
	name, bundle, _ := Bundle([]string{"f.tfw", "f.tif", "f.tif.aux.xml"}, [][]byte{world, reference.Bytes(t, path), []byte(strings.Replace(names, "Water", "\xc9tang", 1))})
	f := mustRead(t, name, bundle, Options{CRS: "32612"}).Frame
	again := mustRead(t, "g.tif", mustWrite(t, "g.tif", f), Options{}).Frame
	want := []raster.Class{{Value: 1, Name: "Étang"}, {Value: 2, Name: "Pine & oak"}}
	if r := again.Raster; r.Grid != patchy(1, 1, 2).Raster.Grid || !slices.Equal(r.Bands[0].Classes, want) {
		t.Errorf("%+v with classes %v", r.Grid, r.Bands[0].Classes)
	}
	if listed := string(mustWrite(t, "f.csv", again)); !strings.HasPrefix(listed, "row,col,x,y,value,class\n1,1,300015,4149985,") {
		t.Errorf("as a table it begins %.80q", listed)
	}
}

func TestEsriAttributeTablesNameClasses(t *testing.T) {
	table := mustRead(t, "t.csv", "Value,Count,Red,Green,Blue,NLCD_Land,x,y\n2,9,0,0.4,1,Marsh,1,1\n", Options{}).Frame
	parts, err := shapefile.Write(table)
	if err != nil {
		t.Fatal(err)
	}
	data := zipped(t, "n.tif", string(mustWrite(t, "n.tif", patchy(1, 1, 2))), "n.tif.vat.dbf", string(parts.DBF))
	if got := mustRead(t, "n.zip", data, Options{}).Frame.Raster.Bands[0].Classes; !slices.Equal(got, []raster.Class{{Value: 2, Name: "Marsh", Colour: "#0066ff"}}) {
		t.Errorf("the classes are %v", got)
	}
}

func TestPointsOnAGridAreWrittenAsBands(t *testing.T) {
	f := mustRead(t, "p.csv", "x,y,guess,zone\n500010,4000010,1.5,a\n500030,4000010,2.5,b\n500070,4000040,,a\n", Options{CRS: "32612"}).Frame
	path := saved(t, "p.tif", mustWrite(t, "p.tif", f))
	none := math.NaN()
	wantCells(t, cellsOf(t, readRaster(t, path, Options{})), []float64{none, none, none, none, 1.5, 2.5, none, none, none, none, none, 1, 1, 2, none, none})
	scattered := mustRead(t, "p.csv", "x,y,v\n0,0,1\n10,3,2\n23,9.7,3\n", Options{}).Frame
	if _, err := Write("p.tif", scattered); err == nil || !strings.Contains(err.Error(), "regular grid") {
		t.Errorf("scattered points gave %v", err)
	}
	matchGDAL(t, path)
}

func TestOtherTIFFsAreRefusedByName(t *testing.T) {
	for arguments, name := range map[string]string{
		"-ot Byte +COMPRESS=LZMA": "LZMA compression", "-ot Float32 +COMPRESS=LERC": "LERC", "-ot CInt16": "complex numbers",
		"-ot Float32 +NBITS=16": "16-bit floats", "-gcp 0 0 1 1 -gcp 9 0 2 1 -gcp 0 9 1 2": "ground control points",
	} {
		mustRefuse(t, "f.tif", reference.Bytes(t, translated(t, patchy(1, 0, 9), "-a_nodata none "+arguments)), Options{}, name)
	}
}

// tiny is a TIFF of these tags and values, whose one strip is its own first bytes.
func tiny(tags ...uint32) []byte {
	le := binary.LittleEndian
	tags = append(tags, 258, 8, 273, 0, 279, 8)
	file := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), uint16(len(tags)/2))
	for pair := range slices.Chunk(tags, 2) {
		file = le.AppendUint32(le.AppendUint32(le.AppendUint32(file, pair[0]|4<<16), 1), pair[1])
	}
	return append(file, 0, 0, 0, 0)
}

func TestASmallTIFFCannotClaimAHugeSize(t *testing.T) {
	for phrase, data := range map[string][]byte{
		"far more than its": tiny(256, 20_000, 257, 20_000, 259, 8), "over the limit": tiny(256, 4e9, 257, 4e9),
		"256 bands": tiny(256, 1, 257, 1, 277, 60_000), "too few strips": tiny(256, 9, 257, 9, 278, 1),
	} {
		survive(t, "f.tif", data, Options{})
		mustRefuse(t, "f.tif", data, Options{}, phrase)
	}
	whole := mustWrite(t, "f.tif", patchy(1, 0, 9))
	mustRefuse(t, "f.tif", whole[:len(whole)/2], Options{}, "cut short")
}

func FuzzGeoTIFF(f *testing.F) {
	f.Add(tiny(256, 2, 257, 4))
	for _, compression := range []uint32{5, 8, 32773, 50000} {
		f.Add(tiny(256, 2, 257, 2, 259, compression, 317, 2, 277, 2))
	}
	coded := patchy(1, 0, 1)
	coded.Raster.CRS, coded.Raster.Bands[0].Classes = "+proj=laea +lat_0=5", []raster.Class{{Value: 1, Name: "a", Colour: "#102030"}}
	f.Add(mustWrite(f, "f.tif", coded))
	// GDAL's own: big-endian planes of 12 bits in a user-defined system, BigTIFF with predicted floats, JPEG and RGBA.
	for _, name := range []string{"planes.tif", "floats.tif", "photo.tif", "rasters/t4.tif"} {
		f.Add(reference.Bytes(f, "testdata/"+name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if r := survive(t, "f.tif", data, Options{}); r != nil && r.Frame.Raster != nil && r.Frame.Raster.Columns*r.Frame.Raster.Rows < 1e5 {
			_, _ = Write("f.tif", r.Frame) // Its cells may prove damaged, but must not panic.
			_, _ = r.Frame.Listed()
		}
	})
}
