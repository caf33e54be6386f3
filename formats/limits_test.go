package formats

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"quadrat/formats/intake"
)

func TestLimitsAreRefusedClearly(t *testing.T) {
	if err := CheckSize("big.csv", int(intake.FileBytes)+1); err == nil || !strings.Contains(err.Error(), "512 MB") {
		t.Errorf("a file over the limit: %v", err)
	}
	bomb := zipped(t, "a.csv", "a\n1\n")
	const statedSize = 24
	binary.LittleEndian.PutUint32(bomb[bytes.Index(bomb, []byte("PK\x01\x02"))+statedSize:], 3<<30)
	mustRefuse(t, "a.zip", bomb, Options{}, "1,024 MB once unzipped")
	mustRefuse(t, "a.csv", "a\n"+strings.Repeat("1\n", int(intake.Rows)+1), Options{}, "5,000,000 rows")
	if r, err := Read("a.csv", []byte("a\n"+strings.Repeat("1\n", int(intake.Rows))), Options{}); err != nil || r.Frame.Len() != int(intake.Rows) {
		t.Errorf("a file at the limit: %v", err)
	}
	mustRefuse(t, "a.csv", strings.Repeat("a,", 4001)+"\n", Options{}, "4,000 columns")
	mustRefuse(t, "a.csv", strings.Repeat("a,", 3000)+"\n"+strings.Repeat("1,2\n", 40000), Options{}, "100,000,000 cells")
	mustRefuse(t, "a.asc", "ncols 99999 nrows 99999 xllcorner 0 yllcorner 0 cellsize 1 1", Options{}, "100,000,000 cells")
	mustRefuse(t, "a.geojson", `{"a":`+strings.Repeat("[", 1e6), Options{}, "64 levels")
	mustRefuse(t, "a.kml", "<kml>"+strings.Repeat("<Folder>", 1e5), Options{}, "64 levels")
	mustRefuse(t, "a.csv", "wkt\n"+strings.Repeat("GEOMETRYCOLLECTION(", 1e4), Options{}, "64 levels")
}
