package project

import (
	"path/filepath"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/reference"
)

func TestCorrectionsAreMatchedToARunsRasters(t *testing.T) {
	for _, c := range []struct{ input, flag, layer, want string }{
		{"bands-outside-frame/cover.tif", "attach", "bands-outside-frame/height.tif", "outside a raster's frame"},
		{"empty-mask/area.geojson", "inside", "empty-mask/no_water.tif", "zeros of a mask"},
		{"empty-mask/area.geojson", "inside", "bands-outside-frame/cover.tif", ""},
		{"empty-mask/area.geojson", "attach", "bands-outside-frame/height.tif", ""},
	} {
		run := Run{Command: "prepare", Version: "1.1.0", Inputs: map[string]File{}}
		blobs := Blobs{}
		for flag, name := range map[string]string{job.MainInput: c.input, c.flag: c.layer} {
			run.Inputs[flag] = File{Name: filepath.Base(name), Checksum: name}
			blobs[name] = reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", "cases", name))
		}
		found := frameCorrections(run, blobs)
		if (found == nil) != (c.want == "") || found != nil && !strings.Contains(found[0].what, c.want) {
			t.Errorf("%+v: %+v", c, found)
		}
	}
}
