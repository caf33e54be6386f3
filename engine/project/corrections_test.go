package project

import (
	"testing"

	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
)

func TestACorrectedRefusalIsKnownWhateverItsWords(t *testing.T) {
	const depths = "wgt,depth\n1,1\n1,2\n1,3\n1,4\n1,5\n1,6\n1,7\n1,8\n1,9\n"
	for _, c := range []struct {
		command, contents string
		options           job.Options
		corrected         bool
	}{
		{"estimate", depths + "1,deep\n", job.Options{"var": "depth"}, true},
		{"estimate", "siteuse,wgt,depth\nBase,1,1\nPerhaps,1,2\n", job.Options{"var": "depth"}, true},
		{"adjust", "siteID,wgt,status\na,1,refused\nb,1,refused\n", nil, true},
		{"estimate", depths, job.Options{"var": "height"}, false},
	} {
		files := map[string]job.File{job.MainInput: {Name: "sites.csv", Data: []byte(c.contents)}}
		_, err := engine.Run(job.Call{Command: c.command, Options: c.options, Files: files})
		if err == nil {
			t.Fatalf("%+v was accepted", c)
		}
		reworded := problem.From(err)
		reworded.Cause = "other words"
		run := Run{Command: c.command, Options: c.options, Version: "1.0.0"}
		if causes := explainRefusal(corrections, run, reworded); (causes != nil) != c.corrected {
			t.Errorf("%v is explained by %q", err, causes)
		}
	}
}
