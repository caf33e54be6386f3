package formats

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestVariantsOfARealRasterMatchGDAL(t *testing.T) {
	reference.Slow(t)
	cover := reference.Open(t, "zion/nlcd2011.tif")
	variant := func(t *testing.T, source, arguments string) string {
		path := filepath.Join(t.TempDir(), "variant.tif")
		gdal(t, "gdal_translate", append(strings.Fields("-q "+strings.ReplaceAll(arguments, " +", " -co ")), source, path)...)
		return path
	}
	t.Run("as published", func(t *testing.T) { matchGDAL(t, cover) })
	corner := variant(t, cover, "-srcwin 300 300 300 280")
	for _, arguments := range []string{
		"-of COG +COMPRESS=DEFLATE +BLOCKSIZE=128 -ot UInt16 -a_scale 0.0001 -a_offset 1000 -a_nodata 42",
		"-scale 0 100 0 15 +NBITS=4",
		"-expand rgb -ot Float32 -scale 0 255 0 1 +COMPRESS=LZW +PREDICTOR=2",
	} {
		t.Run(arguments, func(t *testing.T) { matchGDAL(t, variant(t, corner, arguments)) })
	}
	t.Run("rotated", func(t *testing.T) {
		rotated := saved(t, "rotated.vrt", fmt.Appendf(nil, `<VRTDataset rasterXSize="300" rasterYSize="280">
			<SRS>EPSG:32612</SRS><GeoTransform>300000, 1.5, -5, 4150000, -5, -1.5</GeoTransform>
			<VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>%s</SourceFilename></SimpleSource>
			</VRTRasterBand></VRTDataset>`, corner))
		matchGDAL(t, variant(t, rotated, "-mo AREA_OR_POINT=Point"))
	})
}

// Only a geodatabase that Esri's own programs wrote can show more than this does.
func TestAGeodatabaseOfEveryKindOfLayerMatchesGDAL(t *testing.T) {
	reference.Slow(t)
	const ring = "(500000 0,500000 90,500090 90,500090 0,500000 0)"
	const hole = "(500010 10,500020 10,500020 20,500010 10)"
	folder := geodatabase(t, "id,WKT\n1,\"POLYGON("+ring+","+hole+")\"\n2,\"POLYGON("+ring+")\"\n", "-nlt", "MULTIPOLYGON")
	layers := []string{"plots"}
	add := func(name, source, arguments string) {
		gdal(t, "ogr2ogr", append([]string{"-update", "-nln", name, folder, source}, strings.Fields(arguments)...)...)
		layers = append(layers, name)
	}
	tracts := reference.Open(t, "ny_tracts.csv")
	add("no_shapes", tracts, "-oo AUTODETECT_TYPE=YES")
	for _, dimensions := range []string{"XY", "XYM", "XYZM"} {
		add("points"+dimensions, tracts, "-dim "+dimensions+" -nlt POINT -a_srs EPSG:32618 -oo AUTODETECT_TYPE=YES "+
			"-oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y")
		add("lines"+dimensions, "/vsizip/"+reference.Open(t, "seine_rivers.zip"), "-dim "+dimensions+" -nlt MULTILINESTRING")
		add("polygons"+dimensions, reference.Open(t, "formats/nc.gpkg"), "-dim "+dimensions+" -nlt MULTIPOLYGON")
	}
	names, _ := filepath.Glob(filepath.Join(folder, "*"))
	var parts [][]byte
	for _, name := range names {
		parts = append(parts, reference.Bytes(t, name))
	}
	name, data, err := Bundle(names, parts)
	if err != nil {
		t.Fatal(err)
	}
	twin := layersByGDAL(t, folder)
	for _, layer := range layers {
		t.Run(layer, func(t *testing.T) {
			o := Options{Layer: layer}
			wantSameLayer(t, mustRead(t, name, data, o).Frame, mustRead(t, "f.gpkg", twin, o).Frame, 0)
		})
	}
}
