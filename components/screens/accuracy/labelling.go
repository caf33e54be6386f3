package accuracy

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

const (
	// unsure is stored for a site that was looked at and left without a class.
	unsure = "(unsure)"
	// classKeys go to the classes in order. U is for unsure.
	classKeys = "1234567890abcdefghijklmnopqrstvwxyz"
	// atKey is the Local choice of a site, and nameKey starts the settings that name the classes.
	atKey, nameKey = "at", "name "
)

// labelling shows the sheet one site at a time. Its actions read the view afresh, since a second key may come before
// the first is drawn.
type labelling struct {
	*workbench.View
	sheet
	classes []string
}

// at is the row that is shown: the one chosen, or else the first to do. It is Len once all are done.
func (l labelling) at() int {
	if row, err := strconv.Atoi(l.Local(atKey)); err == nil {
		return max(0, min(row, l.Len()))
	}
	return l.next(-1, "")
}

// next is the first row after one that has that label, going round to the start. It is Len if there is none.
func (l labelling) next(after int, label string) int {
	for k := range l.Len() {
		if row := (after + 1 + k) % l.Len(); l.Option(l.keys[row]) == label {
			return row
		}
	}
	return l.Len()
}

func (l labelling) goTo(row int) { l.SetLocal(atKey, strconv.Itoa(max(0, min(row, l.Len())))) }

// give labels the site that is shown, and goes on to the next without a label, or after those to the next unsure one.
func (l labelling) give(label string) {
	row := l.at()
	if row == l.Len() {
		return
	}
	wasUnsure := l.Option(l.keys[row]) == unsure
	l.SetOptions(job.Options{l.keys[row]: label})
	next := l.next(row, "")
	if later := l.next(row, unsure); next == l.Len() && wasUnsure && later > row {
		next = later
	}
	l.SetLocal("before", strconv.Itoa(row))
	l.goTo(next)
}

// back returns to the site that was just labelled, wherever that is, and from there goes by row.
func (l labelling) back() {
	row, err := strconv.Atoi(l.Local("before"))
	if err != nil {
		row = l.at() - 1
	}
	l.jump(row)
}

func (l labelling) jump(row int) {
	l.SetLocal("before", "")
	l.goTo(row)
}

func (l labelling) press(e ui.Event) {
	switch k := strings.Index(classKeys, e.Value); {
	case e.Value == "backspace":
		l.back()
	case e.Value == "u":
		l.give(unsure)
	case k >= 0 && k < len(l.classes):
		l.give(l.classes[k])
	}
}

func (l labelling) nameOf(class string) string {
	if name := l.Option(nameKey + class); name != "" {
		return name + " (" + class + ")"
	}
	return class
}

func (l labelling) controls() ui.Node {
	row := l.at()
	progress := words.Int(l.labelled) + " of " + words.Count(l.Len(), "site") + " labelled"
	if l.unsure > 0 {
		progress += ", " + words.Int(l.unsure) + " unsure"
	}
	return h.Div(h.Class("stack labelling"), ui.On("key", l.press),
		h.Progress(h.Max(strconv.Itoa(l.Len())), h.Value(strconv.Itoa(l.labelled+l.unsure)),
			h.Aria("label", "Progress")),
		h.P(h.Role("status"), g.Text(progress+".")), g.Iff(row < l.Len(), func() ui.Node { return l.choices(row) }),
		ui.Row(ui.Button("‹ Back", l.back, h.Title("Backspace"), g.If(row == 0, h.Aria("disabled", "true"))),
			g.If(row < l.Len(), ui.Button("Next ›", func() { l.jump(l.at() + 1) })),
			g.If(l.unsure > 0, ui.Button("Next unsure site", func() { l.jump(l.next(min(l.at(), l.Len()-1), unsure)) })),
			g.If(row == l.Len() && l.labelled+l.unsure < l.Len(),
				ui.Button("First site to do", func() { l.jump(l.next(-1, "")) }))),
		g.If(row == l.Len() && l.unsure > 0, ui.Hint("Unsure sites count as not labelled. Leaving out the hard "+
			"ones flatters the map, so give each its likeliest class if you can.")))
}

func (l labelling) choices(row int) ui.Node {
	button := func(key, text, label string) ui.Node {
		return h.Button(h.Type("button"), h.Data("label", label), ui.OnClick(func() { l.give(label) }),
			h.Aria("pressed", strconv.FormatBool(l.Option(l.keys[row]) == label)),
			g.If(key != "", g.Group{h.Aria("keyshortcuts", key), h.Kbd(h.Aria("hidden", "true"), g.Text(key))}),
			h.Span(g.Text(text)))
	}
	var buttons g.Group
	for k, class := range l.classes {
		key := classKeys[min(k, len(classKeys)):min(k+1, len(classKeys))]
		buttons = append(buttons, button(strings.ToUpper(key), l.nameOf(class), class))
	}
	return g.Group{ui.Heading("Site " + words.Int(row+1) + ": what is in the small square?"),
		h.Div(h.Class("classes"), h.Role("group"), h.Aria("label", "Reference class"),
			buttons, button("U", "Unsure", unsure)),
		ui.Hint("Press a class’s key. Backspace goes back.")}
}

var spans = []ui.Option{{Value: "15", Label: "15 cells"}, {Value: "5", Label: "5 cells"}, {Value: "75", Label: "75 cells"}}

func (l labelling) settings() ui.Node {
	var names g.Group
	if slices.ContainsFunc(l.classes, func(class string) bool { return strings.Trim(class, "-0123456789") == "" }) {
		for _, class := range l.classes {
			names = append(names, ui.Labelled(class, ui.TextBox(l.Option(nameKey+class), func(name string) {
				l.SetOptions(job.Options{nameKey + class: strings.TrimSpace(name)})
			}, h.Data("class", class))))
		}
	}
	return g.Group{g.If(names != nil, ui.Fold("Name the classes", names)),
		ui.Fold("Zoom, or go to a site", l.Picker("span", "The map starts with a width of", spans),
			ui.Labelled("Site’s number or code", ui.TextBox("", l.seek, h.Name("seek"))))}
}

func (l labelling) seek(text string) {
	text = strings.ToUpper(strings.TrimSpace(text))
	number, _ := strconv.Atoi(strings.ReplaceAll(text, ",", "")) // A code gives 0.
	for row := range l.Len() {
		if row+1 == number || l.Columns[0].Text(row) == text {
			l.jump(row)
			return
		}
	}
	l.Alert(problem.New("there is no site “%s”", text).Fix("Type a number from 1 to " + words.Int(l.Len()) + "."))
}

// closeUp shows the site's cell on the background, and nothing of the map that is being judged.
func (l labelling) closeUp() ui.Node {
	row := min(l.at(), l.Len()-1)
	title := "Site " + words.Int(row+1) + " of " + words.Int(l.Len()) + ": " + l.Columns[0].Text(row)
	return l.Map("blind", title, func() []maps.Layer {
		grid := gridOf(l.File(workbench.TheFrame).About)
		cell := grid.CellAt(inGrid(l.Geometry, row, grid))
		span, _ := strconv.Atoi(l.Picked("span", spans))
		around := outline(grid, raster.Cell{Column: cell.Column - span/2, Row: cell.Row - span/2}, span)
		return []maps.Layer{{Geometry: around, Style: maps.Outline},
			{Geometry: outline(grid, cell, 1), Style: maps.Boundary}}
	})
}

// gridOf is the raster's own grid. The page holds only a picture of it, whose cells are of another size.
func gridOf(about *job.Result) raster.Grid {
	whole := schema.FileFrame.Read(about)
	return raster.Grid{Columns: int(whole.Width.Values[0]), Rows: int(whole.Height.Values[0]),
		Transform: [6]float64(schema.FileGrid.Read(about).Transform.Values), CRS: whole.Crs.Text(0)}
}

// inGrid is a site's place in the raster's coordinate system.
func inGrid(sites *frame.Geometry, row int, grid raster.Grid) (x, y float64) {
	from, unknown := crs.Parse(sites.CRS)
	to, err := crs.Parse(grid.CRS)
	if cmp.Or(unknown, err) != nil || sites.CRS == grid.CRS {
		return sites.X[row], sites.Y[row]
	}
	return crs.Transform(from, to)(sites.X[row], sites.Y[row])
}

func outline(grid raster.Grid, corner raster.Cell, cells int) *frame.Geometry {
	square := frame.NewShapes(frame.Polygons)
	square.CRS = grid.CRS
	square.X, square.Y = grid.Ring(corner, cells, cells, 1)
	square.EndPart()
	square.EndFeature()
	return square
}
