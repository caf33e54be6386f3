package mbtiles

import (
	"bytes"
	"image/png"
	"strings"
	"testing"

	"quadrat/compute/problem"
	"quadrat/internal/testkit/reference"
)

// quarters.mbtiles is GDAL's tiling of quarters.tif, a square in Utah that is red in the north-west
// and yellow in the south-east. shared.mbtiles has the same tiles behind a view.
var samples = []string{"testdata/quarters.mbtiles", "testdata/shared.mbtiles"}

func TestTilesAreFoundWhereTheWebNumbersThem(t *testing.T) {
	for _, path := range samples {
		set, err := Read(reference.Bytes(t, path))
		if err != nil {
			t.Fatal(err)
		}
		if got := [6]int{set.MinZoom, set.MaxZoom, set.Left, set.Top, set.Right, set.Bottom}; got != [6]int{13, 14, 3208, 6285, 3209, 6286} {
			t.Errorf("%s: the zooms and bounds are %v", path, got)
		}
		// 109.5016° W, 38.5823° N, in the red quarter, is 3208.46 tiles across at zoom 14, and 6286.04 down.
		file, mediaType := set.Tile(14, 3208, 6286)
		picture, err := png.Decode(bytes.NewReader(file))
		if err != nil || mediaType != "image/png" {
			t.Fatal(mediaType, err)
		}
		if r, g, _, _ := picture.At(118, 12).RGBA(); r>>8 != 200 || g>>8 != 30 {
			t.Errorf("%s: the red quarter is %v", path, picture.At(118, 12))
		}
		if file, _ := set.Tile(14, 0, 0); file != nil {
			t.Error("an absent tile was found")
		}
	}
	if set, _ := Read(reference.Bytes(t, samples[0])); set.Credit != "© Ranch survey" {
		t.Errorf("the credit is %q", set.Credit)
	}
}

func TestOtherFilesAreRefusedByName(t *testing.T) {
	whole := reference.Bytes(t, samples[0])
	for phrase, data := range map[string][]byte{
		"vector tiles": bytes.ReplaceAll(whole, []byte("\x89PNG"), []byte("\x1f\x8b\x08\x00")),
		"no tiles":     reference.Bytes(t, reference.Root(t)+"/testdata/open-data/formats/nc.gpkg"),
		"cut short":    whole[:len(whole)/2],
	} {
		if _, err := Read(data); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, path := range samples {
		f.Add(reference.Bytes(f, path))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if set, err := Read(data); err != nil && problem.From(err).Remedy == "" {
			t.Errorf("no remedy: %v", err)
		} else if err == nil && (set.MinZoom > set.MaxZoom || set.Left > set.Right) {
			t.Errorf("%+v", set)
		}
	})
}
