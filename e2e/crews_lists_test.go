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

func TestABrowserKilledInAListOfTreesLosesNothing(t *testing.T) {
	axe, err := os.ReadFile(filepath.Join(reference.Root(t), ".tools", "axe.min.js"))
	if err != nil {
		missing(t, "axe-core (tools/setup.sh fetches it)")
	}
	list := crew.List{Name: "trees", Fields: []crew.Field{
		{Name: "species", Kind: crew.Text, Required: true},
		{Name: "dbh", Kind: crew.Number, Unit: "cm", Required: true}}}
	desk := newTab(firstTab, t)
	address := "file://" + desk.file("quadrat.html", string(packedApp().Single()))
	blank := desk.file("a.csv", string(handedOut(t, crew.Form{List: list})))
	profile := t.TempDir()
	onPhone := func(name string, work func(open func() *phone)) {
		in, stop, err := chromium.Start(profile)
		if err != nil {
			t.Fatal(err)
		}
		defer stop()
		if !t.Run(name, func(t *testing.T) {
			work(func() *phone { return newPhone(in, t, address, string(axe), nil) })
		}) {
			t.FailNow()
		}
	}
	add := func(p *phone, species, dbh string) {
		p.tap("[data-add]")
		p.typeInto("species", species)
		p.typeInto("dbh", dbh)
	}
	onPhone("killed", func(open func() *phone) {
		p := open()
		p.upload("frame", blank)
		p.tap("[data-site=Site-2]")
		p.tap("[data-status=Sampled]")
		add(p, "oak", "31.5")
		add(p, "pine", "12")
		p.tap("[data-add]")
		p.typeInto("species", "birch")
		if err := chromedp.FromContext(p.ctx).Browser.Process().Kill(); err != nil {
			p.t.Fatal(err)
		}
	})
	onPhone("in two tabs", func(open func() *phone) {
		stale := open()
		p := open()
		p.expect("[data-lacking]", "dbh of no. 3")
		p.inspect("trees")
		p.typeInto("dbh", "8")
		add(p, "elm", "40")
		stale.toFront()
		add(stale, "ash", "22")
		p.toFront()
		visits := p.sent().Sites[1].Visits
		var got [][]string
		for _, m := range visits[0].Members {
			got = append(got, list.Texts(m))
		}
		if len(visits) != 1 || fmt.Sprint(got) != "[[oak 31.5] [pine 12] [birch 8] [elm 40] [ash 22]]" {
			p.t.Errorf("there are %d entries, and the first has %v", len(visits), got)
		}
	})
}
