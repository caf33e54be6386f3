//go:build !js

package e2e

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"quadrat/internal/testkit/reference"
)

func (p *tab) search(text string) {
	p.t.Helper()
	p.click(".search input")
	p.do(chromedp.KeyEvent(text))
	p.settle()
}

func TestAMapShowsWhereYouAre(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.set("seed", "1")
	p.run()
	p.expect(".moving", "Charlotte")
	p.shot("map-state")
	p.search("Site-07")
	p.do(chromedp.KeyEvent(kb.Enter))
	p.settle()
	p.expect(".moving", "Site-07")
	p.search("ashev")
	p.shot("map-search")
	p.click(".answers button")
	p.expect(".moving", "Asheville")
	p.shot("map-town")
	p.press("Zoom in")
	p.expect(".fixed", "Near Asheville, North Carolina")
	p.shot("map-close")

	broken := serve(t, http.NotFoundHandler())
	p.tolerated = append(p.tolerated, "404")
	p.choose("Background", "address")
	p.choose("Tile address", broken.URL+"/{z}/{x}/{y}.png")
	p.until(`$(".fixed").textContent.includes("did not answer")`)
	p.shot("map-menu")
}

func TestOwnBackgroundsAreKeptAndExported(t *testing.T) {
	folder := filepath.Join(reference.Root(t), "formats", "mbtiles", "testdata")
	const painted = `$$(".tiles image[href^=blob]").length > 0`
	p := openApp(t)
	p.upload("frame", p.file("plots.csv", "site,lon,lat\nA,-109.505,38.572\nB,-109.488,38.584\n"))
	p.choose("Background", "file")
	p.upload("background", p.file("notes.csv", "a,b\n1,2\n"))
	p.expect("[role=alert]", "notes.csv", "not a picture")
	for _, name := range []string{"quarters.tif", "quarters.mbtiles"} {
		p.upload("background", filepath.Join(folder, name))
		p.until(painted)
		p.shot("map-" + name)
	}
	p.reload()
	p.until(painted)
	p.expect(".fixed", "© Ranch survey")
	p.choose("Title", "Ranch plots")
	if file := p.download("PNG of Ranch plots"); !strings.HasSuffix(filepath.Base(file), "-ranch-plots.png") {
		t.Errorf("the picture is called %s", file)
	}
}
