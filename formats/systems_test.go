package formats

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestWorldFilesUnderAllTheirNames(t *testing.T) {
	const world = "30\n0\n0\n-30\n300015\n4149985\n"
	bare := string(tiny(256, 2, 257, 4))
	for _, names := range [][2]string{
		{"a.tif", "a.tifw"}, {"A.TIF", "A.TFW"}, {"a.tiff", "a.tiffw"}, {"a.tif", "a.tif.wld"}, {"a.b.gtif", "a.b.wld"},
	} {
		r := mustRead(t, "a.zip", zipped(t, "d/"+names[0], bare, "d/"+names[1], world), Options{})
		if r.Frame.Raster.Transform[0] != 300_000 || len(Companions(names[0], names[:])) != 1 {
			t.Errorf("%s does not place %s", names[1], names[0])
		}
	}
}

func TestEsrisAuxiliaryFileGivesTheSystem(t *testing.T) {
	if got := readBeside(t, "testdata/rasters/esri.tif", Options{}).Frame.Raster.CRS; got != "EPSG:26912" {
		t.Errorf("the system is %q", got)
	}
}

func TestPlacesFarFromTheirSystemsAreaNameTheCause(t *testing.T) {
	for _, c := range []struct{ system, point, cause string }{
		{"3812", "580000 5640000", "UTM zone 31N"}, {"32617", "3950000 700000", "swapped"},
		{"32119", "2000000 700000", "in feet"}, {"2229", "2000000 560000", "in metres"},
		{"4269", "79.5 35.5", "minus sign"}, {"27700", "-200000 6900000", "Pseudo-Mercator"},
		{"5070", "3000000 -3000000", "wrong system"},
		// Norway uses zone 33 to its eastern border, Landsat northern zones in the south, and Fiji both sides of 180°.
		{"25833", "1100000 7900000", ""}, {"32655", "500000 -4000000", ""}, {"3460", "2200000 3900000", ""},
		{"3031", "0 1000", ""}, {"3812", "650000 670000", ""},
	} {
		r := shapesIn(t, c.system, "POINT("+c.point+")")
		if said(r, "outside-area-of-use") != (c.cause != "") || !strings.Contains(strings.Join(r.Warnings,
			" "), c.cause) {
			t.Errorf("%s in %s gives %q, want %q", c.point, c.system, r.Warnings, c.cause)
		}
	}
}

func TestASystemThatCannotBeUsedIsWrittenAgain(t *testing.T) {
	reference.Slow(t)
	// The TIFF holds these as keys, as Esri's definition and, which GDAL would not write, as a code alone.
	for _, system := range []string{"+proj=aeqd +lat_0=40 +lon_0=10 +ellps=intl", "ESRI:54012", "EPSG:3993"} {
		source := rowOf(1, 2)
		source.Raster.CRS = ""
		source.Geometry.ForeignCRS = system
		path := saved(t, "coded.tif", mustWrite(t, "coded.tif", source))
		if !strings.HasPrefix(system, "EPSG") {
			path = translated(t, rowOf(1, 2), "-ot Byte -a_nodata none", "-a_srs", system)
		}
		r := readBeside(t, path, Options{})
		if !said(r, "system-unusable") {
			t.Fatalf("%s is usable", system)
		}
		place := func(path string) string {
			definition := gdal(t, "gdalsrsinfo", "-o", "proj4", path)
			command := exec.CommandContext(t.Context(), "gdaltransform", "-s_srs", strings.TrimSpace(definition))
			command.Args = append(command.Args, "-t_srs", "+proj=longlat")
			command.Stdin = strings.NewReader("60000 70000\n")
			out, _ := command.Output()
			var lon, lat float64
			if _, err := fmt.Sscan(string(out), &lon, &lat); err != nil {
				t.Fatalf("%s: %v", definition, err)
			}
			return fmt.Sprintf("%.7f %.7f", lon, lat)
		}
		want := place(path)
		for _, name := range []string{"f.tif", "f.gpkg", "f.zip", "f.geojson"} {
			data := mustWrite(t, name, r.Frame)
			written := saved(t, name, data)
			if name == "f.zip" {
				written = "/vsizip/" + written + "/f.shp"
			}
			if got := place(written); got != want || mustRead(t, name, data,
				Options{}).Frame.Geometry.ForeignCRS == "" {
				t.Errorf("%s in %s is %q, want %q", system, name, got, want)
			}
		}
	}
}
