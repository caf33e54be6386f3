package fieldwork

import (
	"fmt"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/base/blind"
	"quadrat/internal/testkit/jobtest"
)

func TestACollectEarthExportJoinsByItsValues(t *testing.T) {
	// The first 10 bytes of `printf 'Site-1 1000 2000' | sha256sum`, each modulo 20.
	if code := blind.Code("Site-1", "1000", "2000"); code != "FLZWXVTMMC" {
		t.Errorf("the code has changed to %s, which files that are out with labellers lack", code)
	}
	for name, idOf := range map[string]func(id, x, y string) string{
		"IDs": func(id, _, _ string) string { return id }, "codes": blind.Code} {
		sites := "siteID,siteuse,wgt,x,y\n"
		export := "plotid,sampleid,email,flagged,pl_siteid,Land cover\n"
		for k := range 6 {
			id := fmt.Sprint("Site-", k+1)
			sites += fmt.Sprintf("%s,Base,10,%d,2000\n", id, 1000+k)
			export += fmt.Sprintf("%d,%[1]d,a@example.org,false,%s,class of %s\n",
				6-k, idOf(id, fmt.Sprint(1000+k), "2000"), id)
		}
		files := jobtest.Text("sites.csv", sites)
		files["results"] = job.File{Name: "ceo-plot-data.csv", Data: []byte(export)}
		joined := jobtest.Run(t, Commands(), "join", files, nil).Tables[0]
		for i := range 6 {
			if got, id := joined.Find("Land cover").Text(i), joined.Find("siteID").Text(i); got != "class of "+id {
				t.Errorf("by %s, %s has %q", name, id, got)
			}
		}
	}
}
