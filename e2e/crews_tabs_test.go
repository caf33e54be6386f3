//go:build !js

package e2e

import (
	"testing"

	"github.com/chromedp/cdproto/page"

	"quadrat/compute/frame"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/chromium"
	"quadrat/internal/testkit/reference"
)

func handedOut(t *testing.T, form crew.Form) []byte {
	var sites frame.Builder
	for k, id := range []string{"Site-1", "Site-2", "Site-3"} {
		sites.Row(frame.Text("siteID", id), frame.Text("siteuse", "Base"), frame.Text("stratum", "None"),
			frame.Number("lon_WGS84", -93+float64(k)/100), frame.Number("lat_WGS84", 45))
	}
	plan := crew.ParsePlan("")
	form.Far = plan.Form.Far
	form.Reasons = plan.Form.Reasons
	plan.Form = form
	f, err := plan.File(sites.Frame("sites"), "", "Plots")
	if err != nil {
		t.Fatal(err)
	}
	return f.For("Crew A").Bytes()
}

func (p *phone) toFront() { command(p, page.BringToFront, struct{}{}) }

func (p *phone) sent() crew.File {
	p.tap("[data-send]")
	f, err := crew.Read("sent.csv", reference.Bytes(p.t, p.download("Download the file")))
	if err != nil {
		p.t.Fatal(err)
	}
	return f
}

func TestTwoTabsOfOnePhoneSendAllTheirEntries(t *testing.T) {
	in, stop, err := chromium.Start(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	t.Run("offline", func(t *testing.T) {
		address := "file://" + newTab(in, t).file("quadrat.html", string(packedApp().Single()))
		blank := handedOut(t, crew.Form{Fields: []crew.Field{{Name: "depth", Kind: crew.Number}}})
		first := newPhone(in, t, address, "", nil)
		first.upload("frame", first.file("a.csv", string(blank)))
		second := newPhone(in, t, address, "", nil)
		for k, id := range []string{"Site-1", "Site-2", "Site-3"} {
			p := []*phone{first, second}[k%2]
			p.toFront()
			p.tap("[data-site=" + id + "]")
			p.tap("[data-status=Sampled]")
			p.typeInto("depth", "12."+id[5:])
			p.tap(".bar button")
		}
		second.toFront()
		second.expect("[data-risk]", "not sent")
		second.shot("crew-two-tabs")
		f := second.sent()
		for _, s := range f.Sites {
			if got := f.Form.Agreed(s)[2]; got != "12."+s.ID[5:] {
				t.Errorf("%s has the depth %q", s.ID, got)
			}
		}
	})
}
