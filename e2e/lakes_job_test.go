//go:build !js

package e2e

import (
	"archive/zip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// Two years of lakes, keeping half the sites, from the frame's file to a report for Word.
func TestTheTwoYearLakeJobTakesFewActions(t *testing.T) {
	const mostActions = 35
	d := desk{t: t, folder: t.TempDir()}
	p := openApp(t)
	lakes, _ := examples.Find("lakes")
	season := func(name string, surveysBefore int) {
		t.Helper()
		p.run()
		path := p.download("Excel")
		sheet, err := formats.Read(filepath.Base(path), reference.Bytes(t, path), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p.drop(d.table(name, lakeCrew(t, sheet.Frame, surveysBefore)))
		p.shot("job-joined-" + name)
		p.press("Give statuses and adjust weights")
		p.shot("job-adjusted-" + name)
	}

	p.shot("job-welcome")
	p.drop(d.write("lakes.csv", lakes.Data()))
	p.shot("job-frame")
	p.press("Choose sites")
	p.set("stratum", "region")
	p.set("n", "60")
	p.set("over", "15")
	p.expect("[data-flag=over]", "Replacement sites in each stratum")
	p.shot("job-design")
	season("first.xlsx", 0)
	p.press("Estimate from these weights")
	p.shot("job-estimates")
	p.expectAnswerInView()
	p.describe("year", "2025")

	p.goTo("overview", "")
	p.press("Plan the next survey")
	p.press("Keep some, and draw new ones")
	season("second.xlsx", 1)
	p.press("Estimate the change")
	p.shot("job-change")
	p.expect(".summary", "2025", "2026")
	p.expectAnswerInView()

	p.goTo("report", "")
	p.shot("job-report")
	word := p.download("Download for Word")
	t.Run("LibreOffice", func(t *testing.T) { expectShort(t, pagesOf(t, word)) })
	text := wordText(t, word)
	for _, phrase := range []string{"2025", "2026", "of lakes", "phosphorus"} {
		if !strings.Contains(text, phrase) {
			t.Errorf("the report does not say %q", phrase)
		}
	}
	if t.Logf("%d actions", p.actions); p.actions > mostActions {
		t.Errorf("the job takes %d actions, want at most %d", p.actions, mostActions)
	}
}

// expectAnswerInView fails the test unless the headline and the first chart show whole, without scrolling.
func (p *tab) expectAnswerInView() {
	p.t.Helper()
	hidden := evaluate[float64](p, `$(".results").scrollTop = 0; $(".summary p");
		return $(".results .chart").getBoundingClientRect().bottom - innerHeight`)
	if hidden > 0 {
		p.t.Errorf("the chart ends %.0f pixels below the window, under %q", hidden, p.text(".answer"))
	}
}

func wordText(t *testing.T, path string) string {
	t.Helper()
	archive, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	body, err := archive.Open("word/document.xml")
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(body)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
