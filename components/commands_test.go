package components

import (
	"strings"
	"testing"

	"quadrat/components/ui"
)

func TestTheReportsCommandsNameTheFilesThatWereLoaded(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	files := []ui.File{ui.FileOf("-plots.prj", []byte("EPSG:32618")), ui.FileOf("-plots.csv", []byte("x,y\n4e5,47e5\n41e4,47e5\n4e5,471e4\n"))}
	p.send(p.one("[data-upload=frame]"), "change", ui.Event{Files: files})
	p.goTo(toolByID(t, "draw"))
	p.set("n", "2")
	p.run()
	p.withAppendix()
	p.press("Download as HTML")
	for _, report := range p.host.downloads {
		if text := string(report); !strings.Contains(text, "quadrat draw ./-plots.csv") || !strings.Contains(text, "  -plots.prj") {
			t.Errorf("the report has %s", text[strings.Index(text, "How to reproduce"):])
		}
		return
	}
	t.Error("nothing was downloaded")
}
