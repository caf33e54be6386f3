package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/internal/testkit/reference"
)

// readBeside reads a file with its companions, as the command line and the page do.
func readBeside(t *testing.T, path string, o Options) *Reading {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Dir(path))
	var folder []string
	for _, entry := range entries {
		folder = append(folder, entry.Name())
	}
	names := append([]string{filepath.Base(path)}, Companions(filepath.Base(path), folder)...)
	var parts [][]byte
	for _, name := range names {
		parts = append(parts, reference.Bytes(t, filepath.Join(filepath.Dir(path), name)))
	}
	name, bundle, err := Bundle(names, parts)
	if err != nil {
		t.Fatal(err)
	}
	return mustRead(t, name, bundle, o)
}

func said(r *Reading, id string) bool {
	return slices.ContainsFunc(r.Messages, func(m say.Message) bool { return m.ID == id })
}

// cellsInGDAL is the first bands of a file as GDAL reads them, with NaN where it masks them.
func cellsInGDAL(t *testing.T, path string, bands int) (values []float64) {
	raw := filepath.Join(t.TempDir(), "cells")
	arguments := strings.Fields("-q -of ENVI -co INTERLEAVE=BSQ -ot Float64 -a_nodata none " +
		"--config GDAL_GEOREF_SOURCES PAM")
	for _, kind := range []string{"", "mask,"} {
		for k := range bands {
			arguments = append(arguments, "-b", fmt.Sprint(kind, k+1))
		}
	}
	gdal(t, "gdal_translate", append(arguments, path, raw)...)
	stored := reference.Bytes(t, raw)
	at := func(k int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(stored[8*k:])) }
	for k := range len(stored) / 16 {
		if values = append(values, at(k)); at(len(stored)/16+k) == 0 {
			values[k] = math.NaN()
		}
	}
	return values
}

func countEmpty(values []float64) int {
	return len(values) - len(slices.DeleteFunc(slices.Clone(values), math.IsNaN))
}

// rowOf is a raster of one row.
func rowOf(values ...float64) *frame.Frame {
	grid := patchy(1, 0, 0).Raster.Window(raster.Cell{}, len(values), 1)
	return frame.OfRaster("", &raster.Raster{Grid: grid, Bands: []*raster.Band{raster.FromValues("v",
		len(values), values)}})
}

func overwrite(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestNoDataInAnySpellingEmptiesGDALsCells(t *testing.T) {
	reference.Slow(t)
	const extreme = math.MaxFloat32
	for _, c := range []struct {
		kind   string
		filler float64
		// empty says of each tag whether it matches the filler.
		empty map[string]bool
	}{
		{"Float32", -extreme, map[string]bool{
			"-3.4e+38": true, "-3.402823e+38": true, "-3.40282346639e+038": true, "-3.40282347E+38": true,
			"-1e+20": false,
		}},
		{"Float32", extreme, map[string]bool{"3.40282e+38": true, "-3.40282e+38": false}},
		{"Float32", -99.9, map[string]bool{"-99.9": true, "-99,9": true, "-99.90002": true, "-99.901": false}},
		{"Float32", 9.96921e36, map[string]bool{"9.96921e+36": true, "nan": false, "-1.#QNAN": false,
			"-1.#INF": false}},
		{"Float64", -extreme, map[string]bool{"-3.402823e+38": true, "-3.4e+38": false}},
		{"Float64", -math.MaxFloat64, map[string]bool{"-1.7e+308": true, "-1.79769313486231e+308": true}},
		{"Int16", -9999, map[string]bool{" -9999.000": true, "-9.999e3": true, "-9999 -9999": true, "55537": false}},
		{"Int32", math.MinInt32, map[string]bool{"-2147483648": true, "-2147483647": false}},
		{"UInt32", math.MaxUint32, map[string]bool{"4294967295": true}},
		{"Int64", 99999999, map[string]bool{"99999999": true, "99999998": false}},
		{"UInt16", 65535, map[string]bool{"65535": true, "-1": false}},
		{"Byte", 0, map[string]bool{"0": true, "None": true, "256": false}},
	} {
		path := translated(t, rowOf(c.filler, 1, 2, c.filler), "-a_nodata none -ot "+c.kind)
		plain := reference.Bytes(t, path)
		for tag, empty := range c.empty {
			t.Run(c.kind+" "+tag, func(t *testing.T) {
				overwrite(t, path, withNoDataTag(plain, tag))
				want := cellsInGDAL(t, path, 1)
				if (countEmpty(want) == 2) != empty {
					t.Fatalf("GDAL reads %v", want)
				}
				wantCells(t, cellsOf(t, readRaster(t, path, Options{})), want)
			})
		}
	}
}

// withNoDataTag gives a little-endian TIFF a new directory that ends in that tag, to the letter.
func withNoDataTag(file []byte, text string) []byte {
	le := binary.LittleEndian
	directory := file[le.Uint32(file[4:]):]
	count := le.Uint16(directory)
	value := append([]byte(text), make([]byte, 6-len(text)%2)...)
	out := slices.Concat(file, make([]byte, len(file)%2), value)
	start := len(out) - len(value)
	le.PutUint32(out[4:], uint32(len(out)))
	out = append(le.AppendUint16(out, count+1), directory[2:][:12*count]...)
	out = le.AppendUint32(le.AppendUint32(out, 42113|2<<16), uint32(len(text)+1))
	if len(text) < 4 {
		return slices.Concat(out, value[:4], make([]byte, 4))
	}
	return le.AppendUint32(le.AppendUint32(out, uint32(start)), 0)
}

func TestMasksRankAsInGDAL(t *testing.T) {
	reference.Slow(t)
	const inside, beside = " --config GDAL_TIFF_INTERNAL_MASK YES", " --config GDAL_TIFF_INTERNAL_MASK NO"
	const rgba = " -colorinterp red,green,blue,alpha"
	for arguments, bands := range map[string]int{
		"-ot Byte -a_nodata none -b 1 -mask 2" + inside:                            1,
		"-ot Float32 -a_nodata none -b 1 -b 2 -mask 3" + beside + smallTiles:       2,
		"-ot Byte -a_nodata none -mask 1" + rgba + beside:                          4,
		"-ot Byte -a_nodata none" + rgba:                                           3,
		"-ot UInt16 -a_nodata none -b 1 -b 2 -colorinterp gray,alpha":              1,
		"-ot Byte -a_nodata 2" + rgba:                                              4,
		"-ot Byte -a_nodata 2 +PROFILE=BASELINE":                                   4,
		"-ot Int16 -a_nodata none -b 1 -b 2 -b 3 -mo NODATA_VALUES=0_1_0":          3,
		"-ot Byte -a_nodata none -b 1 -b 2 -mo NODATA_VALUES=3_3 +PROFILE=GeoTIFF": 2,
	} {
		t.Run(arguments, func(t *testing.T) {
			var more []string
			if before, values, found := strings.Cut(arguments, " -mo NODATA_VALUES="); found {
				values, after, _ := strings.Cut(values, " ")
				arguments = before + " " + after
				more = []string{"-mo", "NODATA_VALUES=" + strings.ReplaceAll(values, "_", " ")}
			}
			path := translated(t, patchy(4, 0, 3), arguments, more...)
			want := cellsInGDAL(t, path, bands)
			if countEmpty(want) == 0 {
				t.Fatal("GDAL masks nothing")
			}
			wantCells(t, cellsOf(t, readBeside(t, path, Options{}).Frame.Raster), want)
		})
	}
}

func TestABandTakenAsAMaskIsNamedAndCanBeRead(t *testing.T) {
	f := patchy(2, 0, 3)
	path := translated(t, f, "-ot Byte -a_nodata none -colorinterp gray,alpha")
	if !slices.ContainsFunc(readBeside(t, path, Options{}).Understood, func(g Guess) bool {
		return strings.Contains(g.Note, "Band 2 is marked as transparency")
	}) {
		t.Error("nothing says that band 2 is a mask")
	}
	wantCells(t, cellsOf(t, readRaster(t, path, Options{Layer: "2"})), cellsOf(t, f.Raster)[41*37:])
}

func TestAMaskOfAnotherRasterIsRefused(t *testing.T) {
	data := zipped(t, "a.tif", string(mustWrite(t, "a.tif", rowOf(1, 2))), "a.tif.msk", string(mustWrite(t,
		"a.tif", rowOf(1))))
	mustRefuse(t, "a.zip", data, Options{}, ".msk", "another size")
}

func TestOtherProgramsEmptyCells(t *testing.T) {
	for name, want := range map[string][2]int{
		"tag_3.4e38.tif": {1, 5}, "tag_7_digits.tif": {1, 5}, "t4.tif": {4, 0},
	} {
		r := readBeside(t, "testdata/rasters/"+name, Options{}).Frame.Raster
		if got := [2]int{len(r.Bands), countEmpty(cellsOf(t, r))}; got != want {
			t.Errorf("%s has bands and empty cells %v, want %v", name, got, want)
		}
	}
}

func TestUndeclaredFillersAreWarnedOf(t *testing.T) {
	const id = "missing-code-as-number"
	for _, filler := range []float64{-9999, -32767, -32768, -math.MaxFloat32} {
		data := mustWrite(t, "f.tif", rowOf(12, filler, 14))
		r := mustRead(t, "f.tif", data, Options{})
		if !said(r, id) {
			t.Fatalf("no warning of %v", filler)
		}
		mended := mustRead(t, "f.tif", data, Options{NA: []string{*r.Messages[0].Text.Fixes()[0].Value}})
		wantWarning(t, mended)
		wantCells(t, cellsOf(t, mended.Frame.Raster), []float64{12, math.NaN(), 14})
	}
	wantWarning(t, mustRead(t, "depths.tif", mustWrite(t, "f.tif", rowOf(-10_400, -9999, -999, -20)), Options{}))
	const grid = "ncols 2 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 NODATA_value -1 5 -32767"
	if !said(mustRead(t, "f.asc", grid, Options{}), id) || said(mustRead(t, "f.asc", grid,
		Options{NA: []string{"-32767"}}), id) {
		t.Error("an ASCII grid must be warned of until its filler is given")
	}
}

func TestSparseAndHighlyCompressedFilesAreRead(t *testing.T) {
	reference.Slow(t)
	path := translated(t, rowOf(7, 8),
		"-ot Int16 -a_nodata -1 -srcwin -9000 -9000 20000 20000 +TILED=YES +SPARSE_OK=YES")
	got, err := readRaster(t, path, Options{}).Values(readRaster(t, path, Options{}).Bands[0],
		[]raster.Cell{{Column: 9001, Row: 9000}, {Column: 19999, Row: 19999}})
	if err != nil {
		t.Fatal(err)
	}
	wantCells(t, got, []float64{8, math.NaN()})
	packed := readBeside(t, "testdata/rasters/zs.tif", Options{}).Frame.Raster
	if s, err := packed.Summarise(packed.Bands[0], make([]float64, packed.Rows), nil); err != nil ||
		s.Cells != 250_000 {
		t.Errorf("13,000 cells to a byte gave %+v, %v", s, err)
	}
}

// Decoders round differently. The cells are noise, so a wrong channel or place would be out by about 80.
func TestJPEGCellsAreCloseToGDALs(t *testing.T) {
	reference.Slow(t)
	for arguments, bands := range map[string]int{
		"-b 1 +BLOCKYSIZE=16": 1, "-b 1 -b 2 -b 3 +PHOTOMETRIC=YCBCR +INTERLEAVE=PIXEL" + smallTiles: 3,
		"-b 1 -b 2 -b 3 +PHOTOMETRIC=YCBCR +INTERLEAVE=PIXEL +BLOCKYSIZE=16 +JPEGTABLESMODE=0": 3,
		"-b 1 -b 2 -b 3 +PHOTOMETRIC=RGB +INTERLEAVE=PIXEL":                                    3,
		"-b 1 -b 2 +INTERLEAVE=BAND":                                                           2,
		"+PHOTOMETRIC=MINISBLACK +INTERLEAVE=PIXEL":                                            4,
	} {
		path := translated(t, patchy(4, 0, 255), "-ot Byte -a_nodata none +COMPRESS=JPEG "+arguments)
		r := readBeside(t, path, Options{})
		got := cellsOf(t, r.Frame.Raster)
		for k, want := range cellsInGDAL(t, path, bands) {
			if math.Abs(got[k]-want) > 5 || !said(r, "raster-lossy") {
				t.Fatalf("%s: cell %d is %v, want %v, with a warning", arguments, k, got[k], want)
			}
		}
	}
}

// FuzzSidecars changes the files beside a sound TIFF.
func FuzzSidecars(f *testing.F) {
	file := func(name string) []byte { return reference.Bytes(f, "testdata/rasters/"+name) }
	tiff := string(file("t2.tif"))
	f.Add(file("t2.tif.aux.xml"), file("cpg.tif.vat.dbf"), file("t3.tif"))
	f.Add(file("esri.tif.aux.xml"), []byte{}, file("t4.tif"))
	binned := `<Metadata><MDI key="NODATA_VALUES">1,5e</MDI></Metadata><PAMRasterBand band="1"><NoDataValue>2</NoDataValue>` +
		`<GDALRasterAttributeTable Row0Min="0" BinSize="2">`
	_, rest, _ := bytes.Cut(file("t3.tif.aux.xml"), []byte(`"thematic">`))
	f.Add(append([]byte("<PAMDataset>"+binned), rest...), []byte{}, []byte{})
	f.Fuzz(func(t *testing.T, aux, table, mask []byte) {
		parts := []string{"f.tif", tiff, "f.tif.aux.xml", string(aux), "f.tif.vat.dbf", string(table)}
		if len(mask) > 0 {
			parts = append(parts, "f.tif.msk", string(mask))
		}
		if r := survive(t, "f.zip", zipped(t, parts...), Options{}); r != nil {
			_, _ = Write("f.tif", r.Frame) // Its mask may prove damaged, but must not panic.
		}
	})
}
