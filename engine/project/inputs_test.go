package project

import (
	"strings"
	"testing"

	"quadrat/engine/job"
)

func TestCorrectionsAreMatchedToWhatAFileHolds(t *testing.T) {
	for text, want := range map[string]string{
		"wkt\n\"POLYGON((-112 42,-100 42,-100 46,-112 46,-112 42))\"\n":   "long edges",
		"wkt\n\"POLYGON((10.001 45,10.01 45,10.01 45.01,10.001 45))\"\n":  "just outside",
		"lat,lon,northing,easting\n52.1,-0.02,5776257,704104\n":           "choice between",
		"northing,easting,zone\n5776257,704104,30U\n5777369,295942,31U\n": "UTM zones",
		"lon,lat\n-72.5,43.5\n": "",
	} {
		if strings.HasPrefix(text, "wkt") {
			text = strings.Replace(text, "POLYGON", "SRID=4326;POLYGON", 1)
		}
		run := Run{Command: "draw", Version: "1.0.0", Inputs: map[string]File{job.MainInput: {Name: "f.csv", Checksum: "1"}}}
		found := inputCorrections(run, Blobs{"1": []byte(text)})
		if len(found) != min(1, len(want)) || want != "" && !strings.Contains(found[0].what, want) {
			t.Errorf("%q: %+v, want %q", text, found, want)
		}
	}
}
