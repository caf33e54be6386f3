package frames

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/formats"
)

// guesses is what the reader made of a file, from inspect's table of it.
func guesses(file *workbench.Opened) (all []formats.Guess) {
	if file.About == nil {
		return nil
	}
	table := file.About.Table("reading")
	flags, values, notes, choices := table.Find("setting"), table.Find("value"), table.Find("note"), table.Find("choices")
	for i := range table.Len() {
		all = append(all, formats.Guess{Flag: flags.Text(i), Value: values.Text(i), Note: notes.Text(i), Choices: job.SplitList(choices.Text(i))})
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
		ui.Fold("Correct the values", v.ReadingControls(file, "decimal", "date-order", "na", "as-text", "as-number", "nondetects", "merge-spellings")),
	}
}

// coordinateFlags leaves out the choice of columns for formats that carry their own shapes.
func coordinateFlags(format string) []string {
	if slices.Contains([]string{"shapefile", "geojson", "kml", "gpx", "asc"}, format) {
		return []string{"crs", "swap-xy"}
	}
	return []string{"x", "y", "wkt", "crs", "swap-xy"}
}

func layoutFlags(format string) []string {
	switch format {
	case "gpkg", "asc":
		return nil
	case "xlsx":
		return []string{"header-row"}
	case "csv", "":
		return []string{"encoding", "delimiter", "header-row"}
	}
	return []string{"encoding"}
}

// warnings shows each of the reader's warnings, with a button for each setting that would settle it.
func warnings(v *workbench.View, file *workbench.Opened) ui.Node {
	const shown = 6
	var boxes g.Group
	offers := guesses(file)
	for _, warning := range file.About.Warnings {
		var buttons []ui.Node
		if at := slices.IndexFunc(offers, func(guess formats.Guess) bool { return guess.Note == warning }); at >= 0 {
			for _, choice := range offers[at].Choices {
				buttons = append(buttons, fixButton(v, file, offers[at].Flag, choice))
			}
		}
		boxes = append(boxes, ui.Warning(workbench.WithoutFlags(warning), buttons...))
	}
	if len(boxes) > shown+1 {
		boxes = g.Group{boxes[:shown], ui.Fold("More warnings", boxes[shown:])}
	}
	return h.Div(h.Class("remarks"), boxes)
}

func fixButton(v *workbench.View, file *workbench.Opened, flag, choice string) ui.Node {
	value := choice
	if flag == "na" || flag == "as-text" || flag == "as-number" {
		value = job.JoinList(append(job.SplitList(file.Reading[flag]), choice))
	}
	return ui.Button(fixLabel(flag, choice), func() { v.SetReading(file, flag, value) })
}

func fixLabel(flag, choice string) string {
	switch flag {
	case "na":
		return "“" + choice + "” means missing"
	case "as-text":
		return "Keep as text"
	case "as-number":
		return "Read as numbers"
	case "merge-spellings":
		return "Merge spellings"
	case "swap-xy":
		return "Swap x and y"
	case "decimal":
		return "Decimal " + choice
	case "nondetects":
		return strings.NewReplacer("half", "Use half the limit", "limit", "Use the limit", "zero", "Use zero", "missing", "Leave them out").Replace(choice)
	case "crs":
		return strings.NewReplacer("none", "They are plane coordinates", "EPSG:4326", "They are longitude and latitude").Replace(choice)
	}
	return ui.Capitalised(strings.ReplaceAll(choice, "-", " "))
}
