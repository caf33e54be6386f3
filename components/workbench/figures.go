package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/say"
)

// The pixels at which a screen draws a chart, and a grid of them.
const chartWidth, gridWidth = 480, 580

// Chart shows a chart under its title, with its table and its downloads.
func (v *View) Chart(chart charts.Chart) ui.Node {
	chart, stableKey := v.styledChart(chart)
	width := float64(chartWidth)
	_, isGrid := chart.(charts.Shares)
	if isGrid {
		width = gridWidth
	}
	picture := func() svg.Picture { return chart.Picture(width) }
	forPage := func() svg.Picture {
		picture := chart.Picture(paper.FigureWidth)
		picture.Note = cmp.Or(picture.Note, strings.TrimSpace(v.usualNote(chart)))
		return picture
	}
	title := chart.Heading()
	if v.OnPaper() {
		return paper.Marked(func() paper.Block {
			return paper.Block{Kind: paper.Chart, Text: title, Key: stableKey, Main: isGrid, Draw: forPage}
		}, func() ui.Node { return h.Figure(h.Class("chart"), h.FigCaption(g.Text(title)), picture()) })
	}
	key := fmt.Sprint("numbers ", v.figures, " ", title)
	content, toggle := v.Kept(func() ui.Node { return picture() }), "Table"
	if v.Local(key) != "" {
		content, toggle = v.Table(chart.Table()), "Chart"
	}
	return h.Figure(h.Class("chart"),
		h.FigCaption(h.Span(g.Text(title)), h.Span(h.Class("row tools"),
			ui.Button(toggle, func() { v.SetLocal(key, map[string]string{"Table": "shown"}[toggle]) }, ui.Quiet(), h.Aria("label", toggle+" of "+title)),
			v.pictureButtons(title, forPage))),
		content)
}

// pictureButtons download a picture that says where it is from.
func (v *View) pictureButtons(title string, draw func() svg.Picture) ui.Node {
	picture := func() svg.Picture {
		picture := draw()
		picture.Note = strings.TrimSpace(picture.Note + " " + v.source())
		return picture
	}
	return g.Group{
		ui.Button("SVG", func() { v.Download(v.downloadName(title, ".svg"), picture().File()) }, ui.Quiet(), h.Aria("label", "SVG of "+title)),
		ui.Button("PNG", func() {
			data, err := v.app.host.Raster(picture())
			v.deliver(v.downloadName(title, ".png"), data, err)
		}, ui.Quiet(), h.Aria("label", "PNG of "+title)),
	}
}

func (v *View) source() string {
	source := v.Project().Name
	if v.InSurvey() && len(v.Project().Surveys) > 1 {
		source += ", " + v.Survey().Name
	} else if name := v.RanOption("survey-name"); name != "" {
		source += ", " + name
	}
	if source = strings.TrimPrefix(source, ", "); source != "" {
		source = "Source: " + source + "."
	}
	isProvisional := func(f say.Finding) bool { return f.Provisional }
	if result := v.Result(); result != nil && slices.ContainsFunc(result.Findings, isProvisional) {
		source += " These results are provisional."
	}
	return source
}

// Deliver writes a file that takes a while, and downloads it. Raster draws a picture as a PNG file.
func (v *View) Deliver(name string, write func(raster func(svg.Picture) ([]byte, error)) ([]byte, error)) {
	defer v.app.while("Writing " + name)()
	v.app.host.Pause()
	data, err := write(v.app.host.Raster)
	v.deliver(name, data, err)
}

func (v *View) deliver(name string, data []byte, err error) {
	if err != nil {
		v.app.fail(err)
		return
	}
	v.Download(name, data)
}
