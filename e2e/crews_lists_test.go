//go:build !js

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"quadrat/internal/crew"
	"quadrat/internal/testkit/chromium"
	"quadrat/internal/testkit/reference"
)

// listJob is a survey with a list at each site, whose one crew works offline on a phone.
type listJob struct {
	t            *testing.T
	desk         *tab
	axe, address string
}

// plan draws three of sixty places, and makes a list whose measurements have these boxes filled in.
func (j listJob) plan(inStages bool, list string, measurements ...[]string) (blank string) {
	places := "lon,lat,households\n"
	for i := range 60 {
		places += fmt.Sprintf("%.2f,%.2f,%d\n", 35+float64(i%10)/50, -13+float64(i/10)/50, 40+7*(i%11))
	}
	desk := j.desk
	desk.upload("frame", desk.file("places.csv", places))
	desk.goTo("design", "draw")
	if inStages {
		desk.click("[name=two-stages]")
		desk.set("per-cluster", "3")
	}
	desk.set("n", "3")
	desk.run()
	desk.press("Prepare crews")
	add := "Add a list, as of trees or households"
	for k, boxes := range measurements {
		desk.press(add)
		add = "Add to the list’s measurements"
		for ; len(boxes) > 0; boxes = boxes[2:] {
			desk.enter(fmt.Sprintf(`[data-detail="%d"] [name^=%s]`, k+1, boxes[0]), boxes[1])
		}
		desk.click(fmt.Sprintf(`[data-detail="%d"] [name=Required]`, k+1))
	}
	desk.enter("[name=list]", list)
	desk.click("details:has([data-background]) summary")
	desk.click("[data-background] input")
	desk.reveal(`$(".directions")`)
	desk.shot("crews-" + list)
	return desk.download("Crew file for Crew A")
}

// work begins at the first site in a browser that is then killed, and goes on in two tabs. It takes the crew's file to
// the desk, and returns it.
func (j listJob) work(blank string, begin func(p *phone), goOn func(p, stale *phone)) (sent crew.File) {
	t := j.t
	given, err := crew.Read("a.csv", reference.Bytes(t, blank))
	if err != nil {
		t.Fatal(err)
	}
	here := crew.Position{Lon: given.Sites[0].X - 0.0004, Lat: given.Sites[0].Y - 0.0004, Accuracy: 5}
	profile := t.TempDir()
	onPhone := func(name string, work func(open func() *phone)) {
		in, stop, err := chromium.Start(profile)
		if err != nil {
			t.Fatal(err)
		}
		defer stop()
		if !t.Run(name, func(t *testing.T) {
			work(func() *phone { return newPhone(in, t, j.address, j.axe, &here) })
		}) {
			t.FailNow()
		}
	}
	onPhone("killed", func(open func() *phone) {
		p := open()
		p.upload("frame", blank)
		p.until(`root.querySelector(".arrow")`)
		p.shot("crew-background")
		p.tap("[data-site=Site-1]")
		p.expect(".closeup", "Site-1", "You")
		p.until(`root.querySelector(".arrow path").getAttribute("transform").startsWith("rotate(44 ")`)
		p.shot("crew-closeup")
		p.tap("[data-status=Sampled]")
		begin(p)
		if err := chromedp.FromContext(p.ctx).Browser.Process().Kill(); err != nil {
			p.t.Fatal(err)
		}
	})
	onPhone("in two tabs", func(open func() *phone) {
		stale := open()
		p := open()
		goOn(p, stale)
		p.toFront()
		sent = p.sent()
	})
	j.desk.goTo("fieldwork", "merge")
	j.desk.upload("crew-files", j.desk.file("sent.csv", string(sent.Bytes())))
	j.desk.expect(".summary", "3 of 3 planned sites")
	return sent
}

func (p *phone) sampleNext(id string) {
	p.tap(".bar button")
	p.tap("[data-site=" + id + "]")
	p.tap("[data-status=Sampled]")
}

func newListJob(t *testing.T) listJob {
	axe, err := os.ReadFile(filepath.Join(reference.Root(t), ".tools", "axe.min.js"))
	if err != nil {
		missing(t, "axe-core (tools/setup.sh fetches it)")
	}
	desk := openApp(t)
	return listJob{t, desk, string(axe), "file://" + desk.file("quadrat.html", string(packedApp().Single()))}
}

func TestABrowserKilledInAListOfTreesLosesNothing(t *testing.T) {
	j := newListJob(t)
	blank := j.plan(false, "trees", []string{"Name", "species", "Kind", "text"}, []string{"Name", "dbh", "Unit", "cm"})
	add := func(p *phone, species, dbh string) {
		p.tap("[data-add]")
		p.typeInto("species", species)
		p.typeInto("dbh", dbh)
	}
	sent := j.work(blank, func(p *phone) {
		add(p, "oak", "31.5")
		p.tap("[data-add]")
		p.typeInto("species", "pine")
	}, func(p, stale *phone) {
		p.expect("[data-lacking]", "dbh of no. 2")
		p.inspect("trees")
		p.typeInto("dbh", "28")
		add(p, "oak", "40")
		stale.toFront()
		add(stale, "pine", "22")
		stale.sampleNext("Site-2")
		add(stale, "oak", "35")
		p.toFront()
		p.sampleNext("Site-3")
		p.tap("[data-add] + button")
	})
	want := "no. 1: oak,31.5; no. 2: pine,28; no. 3: oak,40; no. 4: pine,22"
	if got := sent.Form.Agreed(sent.Sites[0])[2]; got != want || len(sent.Sites[0].Visits) != 1 {
		t.Errorf("there are %d entries, which agree on %q", len(sent.Sites[0].Visits), got)
	}

	desk := j.desk
	desk.goTo("fieldwork", "join")
	desk.describe("size", "plot-radius")
	desk.describe("plot-radius", "10")
	desk.goTo("estimates", "estimate")
	desk.describe("formula-name", "ba")
	desk.describe("formula", "pi * (dbh / 200)^2")
	desk.press("Add column")
	desk.describe("unit ba", "m2")
	desk.set("var", "ba")
	desk.set("by", "species")
	desk.run()
	desk.shot("crews-forest")
	// In a circle of 10 m, a tree adds (dbh / 20)² square metres to each hectare.
	for species, squares := range map[string]float64{"oak": 31.5*31.5 + 40*40 + 35*35, "pine": 28*28 + 22*22} {
		reference.Close(t, species, cellOf(t, desk.table("mean"), "Estimate", species, "ba per ha"), squares/400/3,
			estimatesOnScreen)
	}
}

func TestABrowserKilledAmongHouseholdsLosesNothing(t *testing.T) {
	j := newListJob(t)
	blank := j.plan(true, "households", []string{"Name", "net", "Kind", "choice", "Choices", "yes, no"})
	count := func(p *phone, text string) {
		p.typeInto("list_total", text)
		p.tap("[data-select]")
	}
	// The answers are given to the households that are still to visit, in order.
	answer := func(p *phone, answers ...string) {
		for _, text := range answers {
			p.mouse(`$$("button.member").find((b) => b.textContent.endsWith("to visit"))`)
			p.settle()
			p.mouse(`$$(".stack.member button").find((b) => b.textContent === ` + quoted(text) + `)`)
			p.settle()
		}
	}
	var selection string
	sent := j.work(blank, func(p *phone) {
		p.inspect("count")
		count(p, "87")
		selection = p.text("[data-selection]")
		answer(p, "yes")
	}, func(p, stale *phone) {
		p.expect("[data-selection]", selection)
		answer(p, "Refused")
		p.inspect("households")
		stale.toFront()
		stale.tap("details:has([data-select]) summary")
		stale.tap("[data-select]")
		stale.expect("[data-selection]", selection)
		answer(stale, "no")
		stale.sampleNext("Site-2")
		count(stale, "60")
		answer(stale, "yes", "Ineligible", "yes")
		p.toFront()
		p.sampleNext("Site-3")
		count(p, "45")
		answer(p, "no", "yes", "no")
	})
	if visits := sent.Sites[0].Visits; len(visits) != 1 || fmt.Sprint(visits[0].Counts) != "[87]" {
		t.Errorf("the first village has %+v", visits)
	}

	desk := j.desk
	desk.goTo("estimates", "estimate")
	desk.set("var", "net")
	desk.run()
	desk.shot("crews-nets")
	// A village's weight is in inverse proportion to the households that the frame gave it.
	var withNet, all float64
	for k, village := range [][2]float64{{87, 0.5}, {40, 1}, {45, 1.0 / 3}} {
		expected, _ := crew.ParseNumber(sent.Sites[k].Attribute(len(sent.Attributes) - 1))
		all += village[0] / expected
		withNet += village[0] * village[1] / expected
	}
	reference.Close(t, "percent with no net", cellOf(t, desk.table("cat"), "Estimate.P", "no"), 100-100*withNet/all,
		estimatesOnScreen)
	desk.expect(".summary", "households")
}
