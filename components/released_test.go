//nolint:staticcheck // This file is written against release 1.1.0, deprecated names and all.
package components

import (
	"context"
	"errors"
	"slices"
	"testing"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// fussyHost refuses to draw unless it is asked for a table by name.
type fussyHost struct{ *fakeHost }

func (f fussyHost) Compute(ctx context.Context, call job.Call, watch workbench.Watch) ([]byte, error) {
	if call.Command == "draw" && call.Options["table"] == "" {
		return nil, errors.New("refused")
	}
	return f.fakeHost.Compute(ctx, call, watch)
}

func openWithTools(t *testing.T, tools ...workbench.Tool) *page {
	p := &page{t: t, host: &fakeHost{downloads: map[string][]byte{}}}
	p.app = workbench.New(fussyHost{p.host}, newFakeStore(), tools, workbench.Config{Example: "lakes"})
	p.app.Start()
	p.settle()
	return p
}

func TestTheHooksOfAReleasedToolAreCalled(t *testing.T) {
	var view *workbench.View
	dropped := ""
	p := openWithTools(t, workbench.Tool{
		ID: "mine", Step: workbench.DesignStep, Command: "draw", Output: workbench.SitesFile, Fallback: "sites",
		Enter:     func(v *workbench.View) { view = v },
		Before:    func(v *workbench.View) { v.SetOptions(job.Options{"n": "7", "stratum": "", "over": "0"}) },
		Drop:      func(_ *workbench.View, files []ui.File) { dropped = files[0].Name },
		Around:    func(_ *workbench.View, form ui.Node) ui.Node { return h.Div(h.Class("mine"), form) },
		Shown:     func(_ *workbench.View, table *frame.Frame) *frame.Frame { return table.Take([]int{0, 1}) },
		WhenFixed: func(*workbench.View) ui.Node { return g.Text("Ask the office.") },
		OutputAs:  func(*job.Result) string { return ".geojson" },
	})
	if view == nil {
		t.Fatal("Enter was not called")
	}
	p.one(".mine", "[data-flag=n]")
	p.run()
	if sites := view.File("sites.geojson"); sites == nil || view.ResultTable("sites").Len() != 7 {
		t.Errorf("the file is %v, with %d sites", sites, view.ResultTable("sites").Len())
	}
	if rows := len(p.all(".tables", "tbody", "tr")); rows != 2 {
		t.Errorf("the tab shows %d rows", rows)
	}
	if p.send(p.one(".app"), "drop", ui.Event{Files: []ui.File{ui.FileOf("notes.csv", nil)}}); dropped != "notes.csv" {
		t.Errorf("Drop was given %q", dropped)
	}
	view.Change(view.WithContents(workbench.SitesFile, []byte("x,y\n1,2\n")))
	view.Fix()
	p.run()
	p.expect("dialog", "Ask the office.")
}

func TestAReleasedToolKeepsAProjectOfItsOwn(t *testing.T) {
	var view *workbench.View
	p := openWithTools(t, workbench.Tool{
		ID: "diary", Step: workbench.FrameStep, Page: (*workbench.View).BackgroundControls,
		Opens: func(v *workbench.View, name string, data []byte) bool {
			view = v
			session := v.Session()
			if !v.OpenProject("diary") || v.Session() == session {
				t.Error("no other project was opened")
			}
			v.ChangeForGood(v.WithContents(name, data))
			return true
		},
		Alone: func(v *workbench.View, banners ui.Node) ui.Node {
			file, own := v.Project().File("diary.txt")
			return g.If(own, h.Main(banners, g.Text(string(v.Contents(file))+": "+v.SaveStatus())))
		},
	})
	p.expect(".screen", "Map background")
	p.app.Load(ui.FileOf("diary.txt", []byte("Rain")))
	p.settle()
	p.expect(".alone", "Rain: Saved")

	view.Together(func() {
		view.Change(view.WithContents("diary.txt", []byte("Sun")))
		view.Change(view.Project().WithoutFile("diary.txt"))
	})
	p.settle()
	p.press("Undo")
	p.expect(".alone", "Rain: Saved")
}

func TestTheBundledToolsStillShowTheirHooks(t *testing.T) {
	tools := Tools()
	draw := &tools[slices.IndexFunc(tools, func(tool workbench.Tool) bool { return tool.ID == "draw" })]
	bundled := draw.Around
	draw.Around = func(v *workbench.View, form ui.Node) ui.Node { return h.Div(h.Class("mine"), bundled(v, form)) }
	openWithTools(t, tools...).one(".mine", "[data-flag=n]")
}
