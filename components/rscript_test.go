package components

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

func TestAnEstimateCanBeDownloadedWithItsRScript(t *testing.T) {
	p := openFinished(t, newFakeStore(), "open-data/ny_sample.csv")
	p.set("var", "PCTAGE65P")
	p.run()
	if p.lastCall("estimate")["r-script"] != "" {
		t.Error("the script was made before it was asked for")
	}
	mean := p.lastTable("mean").Find("Estimate").Text(0)
	zipped := p.downloaded("Check in R")
	for name := range p.host.downloads {
		if !strings.Contains(strings.ToLower(name), "estimates") {
			t.Errorf("%s could as well be the check of another step", name)
		}
	}
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"check.R": "svydesign(", "sites.csv": "Site-01", "quadrat.csv": mean} {
		if text, _ := fs.ReadFile(archive, name); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
}
