//go:build !js

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"quadrat/internal/testkit/reference"
)

const mostPages = 5

// The lakes are surveyed in two years, and all five measurements are estimated by region.
func TestATwoYearReportIsShortAndOpensInAWordProcessor(t *testing.T) {
	const variables = "condition,phosphorus,clarity,nutrients,shoreline"
	axe, err := os.ReadFile(filepath.Join(reference.Root(t), ".tools", "axe.min.js"))
	if err != nil {
		missing(t, "axe-core (tools/setup.sh fetches it)")
	}
	p := openExample(t, "lakes")
	p.beforeEachPage(string(axe))
	p.reload()
	p.goTo("design", "draw")
	p.set("seed", "1")
	p.run()
	p.goTo("report", "report")
	p.shot("report-plan")
	p.download("Download for Word")
	p.goTo("overview", "")
	p.press("Rename Survey 1")
	p.enter("dialog [name=name]", "2024")
	p.press("Save name")
	for year := range 2 {
		if year > 0 {
			p.goTo("overview", "")
			p.press("Plan the next survey")
			p.press("Revisit the same sites")
		}
		p.goTo("fieldwork", "join")
		p.press("Fill in the example’s results")
		p.press("Give statuses and adjust weights")
		p.run()
		p.press("Estimate from these weights")
		p.set("var", variables)
		p.set("by", "region")
		p.run()
	}
	p.goTo("estimates", "change")
	p.run()
	p.press("Labels and colours")
	p.enter("[data-variable=phosphorus] [name=label]", "total phosphorus")
	p.enter("[data-variable=phosphorus] [name=unit]", "µg/L")
	p.enter(`[data-variable=condition] [aria-label="Colour of Good"]`, "#2e7d32")
	p.inspectScreen("report-variables")

	const typed = `Phosphorus fell <b>again</b> & stayed "low" <script>alert(1)</script>`
	p.goTo("report", "report")
	p.enter("[name=title]", "The state of our lakes")
	p.enter("[name=author]", "Water Quality Division")
	p.enter("[name=paper]", "US Letter")
	p.press("Edit Key findings")
	p.do(chromedp.KeyEvent(typed))
	p.inspectScreen("report-dialog")
	p.press("Done")
	p.expect(".report", typed)
	p.shot("report-page")
	word, html := p.download("Download for Word"), p.download("Download as HTML")
	p.download("All tables (Excel)")

	p.do(chromedp.Navigate("file://" + html))
	p.script(`document.head.classList.add("app")`) // The helpers wait for one.
	p.inspectScreen("report-html")
	printed, err := chromedp.Call(p.ctx, page.PrintToPDF, page.PrintToPDFParams{PreferCSSPageSize: new(true)})
	if err != nil {
		t.Fatal(err)
	}
	if n := len(regexp.MustCompile(`/Type /Page\b`).FindAll(printed.Data, -1)); n < 2 || n > mostPages {
		t.Errorf("the browser prints %d pages", n)
	}

	t.Run("LibreOffice", func(t *testing.T) {
		pages := pagesOf(t, word)
		for _, phrase := range []string{"Water Quality Division", typed, "total phosphorus", "Figure 1."} {
			if !strings.Contains(pages[0], phrase) {
				t.Errorf("page one lacks %q: %s", phrase, pages[0])
			}
		}
		expectShort(t, pages)
	})
}

func expectShort(t *testing.T, pages []string) {
	if t.Logf("the report has %d pages", len(pages)); len(pages) > mostPages {
		t.Fail()
	}
}

// pagesOf has LibreOffice lay a Word file out, and returns the text of each page.
func pagesOf(t *testing.T, word string) (pages []string) {
	for _, program := range []string{"soffice", "pdftotext"} {
		if _, err := exec.LookPath(program); err != nil {
			missing(t, program+" (of LibreOffice Writer or Poppler)")
		}
	}
	folder := t.TempDir()
	if out, err := exec.Command("soffice", "-env:UserInstallation=file://"+folder, "--headless", "--convert-to", "pdf", "--outdir", folder, word).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	text, err := exec.Command("pdftotext", filepath.Join(folder, strings.TrimSuffix(filepath.Base(word), ".docx")+".pdf"), "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	for page := range bytes.SplitSeq(bytes.TrimSuffix(text, []byte("\f")), []byte("\f")) {
		pages = append(pages, strings.Join(strings.Fields(string(page)), " "))
	}
	return pages
}
