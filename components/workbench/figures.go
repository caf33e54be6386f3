package workbench

import (
	"fmt"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/svg"
	"quadrat/components/ui"
)

const chartWidth = 480

// Chart shows a chart under its title, with its table and its downloads.
func (v *View) Chart(chart charts.Chart) ui.Node {
	chart = v.styledChart(chart)
	picture := func() svg.Picture { return chart.Picture(chartWidth) }
	title := chart.Heading()
	if v.OnPaper() {
		return paper.Marked(func() paper.Block {
			return paper.Block{Kind: paper.Chart, Text: title, Draw: func() svg.Picture { return chart.Picture(paper.FigureWidth) }}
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
			v.pictureButtons(title, picture))),
		content)
}

func (v *View) pictureButtons(title string, picture func() svg.Picture) ui.Node {
	return g.Group{
		ui.Button("SVG", func() { v.Download(v.downloadName(title, ".svg"), picture().File()) }, ui.Quiet(), h.Aria("label", "SVG of "+title)),
		ui.Button("PNG", func() {
			data, err := v.app.host.Raster(picture())
			v.deliver(v.downloadName(title, ".png"), data, err)
		}, ui.Quiet(), h.Aria("label", "PNG of "+title)),
	}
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
