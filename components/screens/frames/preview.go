package frames

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/schema"
)

// guesses is what the reader made of a file, from inspect's table of it.
func guesses(file *workbench.Opened) (all []formats.Guess) {
	if file.About == nil {
		return nil
	}
	table := schema.FileReading.Read(file.About)
	for i := range table.Len() {
		all = append(all, formats.Guess{Flag: table.Setting.Text(i), Value: table.Value.Text(i),
			Note: table.Note.Text(i), Choices: job.SplitList(table.Choices.Text(i))})
	}
	return all
}

// readingPanel says what was understood, and has the controls that correct it.
func readingPanel(v *workbench.View, file *workbench.Opened) ui.Node {
	var notes, pickers g.Group
	format := ""
	for _, guess := range guesses(file) {
		switch {
		case guess.Value == "" && guess.Choices != nil: // It is shown with its warning.
		case guess.Choices != nil:
			pickers = append(pickers, ui.Labelled(ui.Capitalised(guess.Flag),
				ui.Select(guess.Value, ui.Options(guess.Choices...), func(value string) { v.SetReading(file, guess.Flag, value) })))
		default:
			notes = append(notes, h.Div(g.Text(guess.Note)))
		}
		if guess.Flag == "" {
			format = cmp.Or(format, guess.Value)
		}
	}
	var layout ui.Node
	if flags := layoutFlags(format); flags != nil {
		layout = ui.Fold("Correct the text and layout", v.ReadingControls(file, flags...))
	}
	return g.Group{
		pickers,
		h.Div(h.Class("field"), h.Data("key", "understood"), h.Span(h.Class("label"), g.Text("How it was read")), h.Div(h.Class("hint understood"), notes)),
		ui.Fold("Correct the coordinates", v.ReadingControls(file, coordinateFlags(format)...)),
		layout,
		ui.Fold("Correct the values", v.ReadingControls(file, valueFlags(format)...)),
	}
}

func valueFlags(format string) []string {
	if format == "geotiff" {
		return []string{"layer", "na"}
	}
	return []string{"decimal", "date-order", "na", "as-text", "as-number", "nondetects", "merge-spellings"}
}

// coordinateFlags leaves out the choice of columns for formats that carry their own shapes.
func coordinateFlags(format string) []string {
	if slices.Contains([]string{"shapefile", "geojson", "kml", "gpx", "asc", "geotiff", "filegdb"}, format) {
		return []string{"crs", "swap-xy"}
	}
	return []string{"x", "y", "wkt", "crs", "swap-xy"}
}

func layoutFlags(format string) []string {
	switch format {
	case "gpkg", "asc", "geotiff", "filegdb":
		return nil
	case "xlsx":
		return []string{"header-row"}
	case "csv", "":
		return []string{"encoding", "delimiter", "header-row"}
	}
	return []string{"encoding"}
}
