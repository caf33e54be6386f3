package kriging

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

const infillID = "infill"

// infillTool appears once the button on the kriging screen has been pressed.
func infillTool() workbench.Tool {
	return workbench.Tool{
		ID: infillID, Step: workbench.ModelsStep, Command: "infill", Title: "Next samples", Action: "Place sites",
		Purpose: "Place more sites where it is least sure whether the limit is passed.",
		Sources: map[string][]string{job.MainInput: nil},
		Offered: func(v *workbench.View) bool { return v.Option(job.MainInput) != "" },
		Layers:  infillLayers,
		Results: func(v *workbench.View) ui.Node { return g.If(v.OnPaper(), v.Table(siteList(v.Result()))) },
	}
}

// siteList is what a reader needs to find the new sites.
func siteList(result *job.Result) *frame.Frame {
	sites := schema.Sites.Of(result)
	place := []string{sitefile.Longitude, sitefile.Latitude}
	if sites.Find(sitefile.Longitude).IsMissing(0) {
		place = []string{sitefile.X, sitefile.Y}
	}
	return frame.New("new_sites", sites.Find(sitefile.ID), sites.Find(place[0]), sites.Find(place[1]))
}

func newSitesLayer(result *job.Result) maps.Layer {
	sites := schema.Sites.Of(result)
	if sites == nil {
		return maps.Layer{}
	}
	const name = "New site"
	return maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Details: sites,
		Colour:     frame.TextColumn(name, slices.Repeat([]string{name}, sites.Len())),
		Categories: []maps.Category{{Name: name, Colour: "#111111"}}}
}

// infillLayers are those of the map that the sites were placed on.
func infillLayers(v *workbench.View) []maps.Layer {
	file, _ := v.Project().File(v.RanOption(job.MainInput))
	if from := v.At(file.MadeBy); from != nil && from.Tool().Command == "krige" && from.Result() != nil {
		return append(predictionLayers(from), newSitesLayer(v.Result()))
	}
	return []maps.Layer{workbench.Backdrop(v.RanWith(job.MainInput)), newSitesLayer(v.Result())}
}

// placedOn is the result whose sites were placed on the map as it is now, or nil.
func placedOn(v *workbench.View) *job.Result {
	infill := v.Of(infillID)
	if infill == nil || infill.Behind() != "" {
		return nil
	}
	if file, _ := v.Project().File(infill.RanOption(job.MainInput)); file.MadeBy != v.Step() {
		return nil
	}
	return infill.Result()
}

func layersWithNewSites(v *workbench.View) []maps.Layer {
	if placed := placedOn(v); placed != nil && !v.OnPaper() {
		return append(predictionLayers(v), newSitesLayer(placed))
	}
	return predictionLayers(v)
}

// resultsWithInfill puts the button under the sentences of an exceedance map.
func resultsWithInfill(v *workbench.View) ui.Node {
	infill := v.Of(infillID)
	if v.OnPaper() || infill == nil || schema.KrigedChances.Read(v.Result()).PAbove == nil {
		return krigingResults(v)
	}
	box := g.Group{ui.Row(
		h.Label(h.Class("inline"), h.Span(g.Text("Where should the next samples go? Number of sites")),
			ui.TextBox(infill.Option("n"), func(n string) { infill.SetOptions(job.Options{"n": n}) },
				h.Name("more-sites"), g.Attr("size", "4"), g.Attr("inputmode", "numeric"))),
		ui.Button("Place more sites", func() { placeMore(v, infill) }, ui.Primary()))}
	if placed := placedOn(v); placed != nil {
		box = append(box, workbench.Remarks(placed, false),
			ui.Row(infill.Downloads(schema.Sites.Of(placed)), v.Next(infillID, "Say where sampling is possible")))
	}
	return g.Group{h.Div(h.Class("stack"), h.Data("infill", ""), box), krigingResults(v)}
}

// placeMore runs on the step's own screen, which shows the progress and any fault, and comes back if all went well.
func placeMore(v, infill *workbench.View) {
	workspace.Of(v).Together(func() {
		chances, chancesErr := v.TableFile(schema.Predictions.Name, "predictions.csv")
		measured, measuredErr := v.TableFile(schema.Validation.Name, "measured-sites.csv")
		if err := cmp.Or(chancesErr, measuredErr); err != nil {
			v.Fail(err)
			return
		}
		before := infill.Result()
		infill.SetOptions(job.Options{job.MainInput: chances.Name, "legacy": measured.Name})
		infill.Show()
		if infill.Run(); infill.Result() != before {
			v.Show()
		}
	})
}
