package project

import (
	"slices"
	"strings"
	"testing"

	"quadrat/engine/job"
)

func TestCorrectionsOfMeaningExcuseOnlyTheirOwnFiles(t *testing.T) {
	const stated = "siteID,year,wgt,design,z\na,1,5,grts,1\nb,1,5,grts,2\n"
	for _, c := range []struct {
		text    string
		options job.Options
		want    []string
	}{
		{stated, nil, nil},
		{stated + "a,2,5,grts,3\nb,2,5,grts,4\n", nil, []string{"several surveys"}},
		{"wgt,z\n5,1\n5,2\n", nil, []string{"unknown design"}},
		{"wgt,z\n5,1\n5,2\n", job.Options{"variance": "local"}, nil},
		{"siteuse,ip,wgt,z\nBase,0.2,5,1\nBase,0.2,5,2\n", nil, nil},
		{"name,z\na,1\nb,\nc,\n", job.Options{"design": "srs"}, []string{"unmeasured units"}},
	} {
		run := Run{Version: "1.1.0", Command: "estimate", Options: c.options,
			Inputs: map[string]File{"input": {Name: "survey.csv", Checksum: "a"}}}
		left := slices.DeleteFunc(possible(corrections, run, Blobs{"a": []byte(c.text)}), func(c correction) bool {
			return c.onlyIf == nil || !c.covers(run)
		})
		if !slices.EqualFunc(left, c.want, func(c correction, want string) bool { return strings.Contains(c.what, want) }) {
			t.Errorf("%q is excused by %+v, want %q", c.text, left, c.want)
		}
	}
}
