package project

import (
	"slices"
	"testing"

	"quadrat/internal/testkit/reference"
)

func TestOnlyAMisreadRasterExcusesADifference(t *testing.T) {
	for name, want := range map[string]bool{"tag_3.4e38.tif": true, "t4.tif": true, "cpg.tif": false} {
		run := Run{Version: "1.1.0", Command: "draw", Inputs: map[string]File{"input": {Name: name, Checksum: "a"}}}
		left := possible(corrections, run, Blobs{"a": reference.Bytes(t, "../../formats/testdata/rasters/"+name)})
		if got := slices.ContainsFunc(left, func(c correction) bool { return c.onlyRasters }); got != want {
			t.Errorf("%s excuses a difference: %v", name, got)
		}
	}
}
