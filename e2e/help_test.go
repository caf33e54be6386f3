//go:build !js

package e2e

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

// expectSection fails unless the manual shows a section at its top, with the focus on it.
func (p *tab) expectSection(place string) {
	p.t.Helper()
	if got := evaluate[string](p, `const {x, y} = $(".manual article").getBoundingClientRect();
		const section = root.elementFromPoint(x + 60, y + 8).closest("section");
		return section === root.activeElement ? section.dataset.section : "a section without the focus"`); got != place {
		p.t.Errorf("the manual shows %s, want %s", got, place)
	}
}

// readAbout opens the notices, which every form of the app must hold.
func (p *tab) readAbout() {
	p.t.Helper()
	p.press("Help")
	p.click(".manual nav [data-place=about]")
	p.expect(".manual article", "About Quadrat "+app.Version, "IOGP", "GeoNames", "The Go Authors", "The Gonum Authors")
}

func TestHelpFollowsTheScreenAndIsSearched(t *testing.T) {
	var asked atomic.Int32
	p := newTab(firstTab, t)
	p.tolerated = []string{"503"}
	p.beforeEachPage(`delete Navigator.prototype.serviceWorker`)
	p.visit(serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "manual.bin") && asked.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		appHandler.ServeHTTP(w, r)
	})).URL)
	if asked.Load() > 0 {
		t.Error("starting waited for the manual")
	}
	p.press("Help")
	p.expect("[role=alert]", "could not be loaded", "press Help again")
	p.press("Dismiss")
	p.press("Help")
	p.expectSection("contents")
	p.shot("help-contents")
	p.click(".manual article [data-place=tutorial]")

	// The page stays open, and the work usable, while it is followed.
	p.click("[data-example=lakes]")
	p.run()
	p.expect(".manual article", "A first survey")
	p.shot("help-tutorial")
	p.click(".manual summary")
	p.expect(".manual dl", "GRTS", "A spare site")
	p.shot("help-terms")
	p.click(".manual dl [data-place='methods/fieldwork:replacements']")
	p.expectSection("methods/fieldwork:replacements")
	p.press("Back")
	p.expectSection("tutorial")
	p.press("Close the manual")

	p.press("Help")
	p.expectSection("choosing:the-design")
	p.click("[data-flag=over] .help summary")
	p.click("[data-flag=over] .help a")
	p.expect(".manual section:focus", "--over")
	p.script(`const box = $(".manual input"); box.value = "legacy sites"; box.dispatchEvent(new Event("input", {bubbles: true}))`)
	p.settle()
	p.shot("help-search")
	p.click(".hits a")
	p.expectSection("methods/designs:legacy-sites")
	if address := evaluate[string](p, `return location.hash`); address != "" || asked.Load() != 2 {
		t.Errorf("the address ends in %q, and the manual was asked for %d times", address, asked.Load())
	}
}
