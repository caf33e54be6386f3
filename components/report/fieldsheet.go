package report

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
)

// FieldSheetButton downloads the drawn sites as a page to print and fill in. It is nil before a draw.
func FieldSheetButton(v *workbench.View) ui.Node {
	design := v.Sites()
	if design == nil {
		return nil
	}
	return ui.Button("Download field sheet", func() {
		title := "Field sheet: " + v.Project().Name
		if len(v.Project().Surveys) > 1 {
			title += ", " + v.Survey().Name
		}
		v.Papers(true)
		design.Download(workbench.FileName(title, ".html"), document(title, "landscape", fieldSheet(title, design)))
	})
}

func fieldSheet(title string, design *workbench.View) ui.Node {
	sites, seed := design.ResultTable("sites"), ""
	if design.Result().Seed != "" {
		seed = " Seed " + design.Result().Seed + "."
	}
	var whole *frame.Frame
	if file := design.File(workbench.TheFrame); file != nil {
		whole = file.Data
	}
	return h.Article(h.Class("sheet field"), h.H2(h.Class("title"), g.Text(title)),
		h.P(g.Text("Crew: ______________________   Dates: ______________________")),
		ui.Hint("Visit every base site. Where one cannot be sampled, record why, and take the next unused replacement of the same stratum, in the order listed."+seed),
		workbench.PaperMap("Sites", workbench.Backdrop(whole),
			maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Colour: sites.Find(sitefile.Use)}),
		ui.Table{Data: crewColumns(sites)})
}

// crewColumns are those that find a site, and empty ones to write in.
func crewColumns(sites *frame.Frame) *frame.Frame {
	sheet := frame.New("Sites")
	for _, name := range []string{sitefile.ID, sitefile.Use, sitefile.Replaces, sitefile.Stratum, sitefile.Panel, sitefile.Set, sitefile.LastStatus} {
		if c := sites.Find(name); c != nil && !slices.Equal(c.Levels, []string{"None"}) {
			sheet.Columns = append(sheet.Columns, c)
		}
	}
	if lat, lon := sites.Find("lat_WGS84"), sites.Find("lon_WGS84"); !lat.IsMissing(0) {
		sheet = sheet.With(degrees("Latitude", lat), degrees("Longitude", lon))
	} else {
		sheet = sheet.With(sites.Find("x"), sites.Find("y"))
	}
	for _, name := range []string{"Date", "Sampled, non-target or no access", "Measurements and notes"} {
		sheet = sheet.With(frame.TextColumn(name, make([]string, sites.Len())))
	}
	return sheet
}

// degrees has six decimals, as a GPS receiver does.
func degrees(name string, c *frame.Column) *frame.Column {
	texts := make([]string, c.Len())
	for i, v := range c.Values {
		texts[i] = words.Fixed(v, 6)
	}
	return frame.TextColumn(name, texts)
}
