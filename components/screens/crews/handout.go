package crews

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
	"rsc.io/qr"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/crew"
)

// addressOf is where a phone could find this app, or "".
func addressOf(v *workbench.View) string {
	if page, known := v.Device().(interface{ Address() string }); known && isPublic(page.Address()) {
		return page.Address()
	}
	return ""
}

// isPublic refuses a file on disk, and a server that only this computer can reach.
func isPublic(address string) bool {
	scheme, rest, _ := strings.Cut(address, "://")
	host, _, _ := strings.Cut(rest, "/")
	host, _, _ = strings.Cut(host, ":")
	isOwn := host == "localhost" || strings.HasSuffix(host, ".localhost") || strings.HasPrefix(host, "127.") ||
		host == "0.0.0.0" || strings.HasPrefix(rest, "[::1]")
	return (scheme == "https" || scheme == "http") && !isOwn
}

// directions tell a crew how to open the app and its file.
func directions(address string) ui.Node {
	steps := []string{"Save the crew file on the phone or tablet."}
	var code ui.Node
	switch {
	case address == "":
		steps = append(steps, "Copy quadrat.html, the app as a single file, to the device, and open it in the "+
			"browser. Installing, under Help, says where to get that file. "+
			"Phones cannot reach this copy of Quadrat. An iPhone needs it on a web server: see Installing under Help.")
	case strings.HasPrefix(address, "https:"):
		code = qrCode(address)
		steps = append(steps, "While there is a signal, scan this code or open "+address+". Choose “Add to Home "+
			"Screen” "+
			"or “Install” in the browser’s menu, and open Quadrat from the home screen. It then needs no signal.")
	default:
		code = qrCode(address)
		steps = append(steps, "Scan this code or open "+address+". This address has no HTTPS, so the app will need a "+
			"connection, and will have no position: see Installing under Help.")
	}
	steps = append(steps, "On Quadrat’s first screen, open the crew file. Do that once before leaving.")
	return h.Div(h.Class("directions"), h.Div(h.Strong(g.Text("Tell each crew how to start")),
		h.Ol(g.Map(steps, func(step string) ui.Node { return h.Li(g.Text(step)) }))), code)
}

// qrCode is black on white in either theme, within the margin of four modules that scanners need.
func qrCode(text string) ui.Node {
	const margin, pixels = 4, 4
	code, err := qr.Encode(text, qr.M)
	if err != nil {
		return nil // The address is too long, and stands in the text.
	}
	var modules svg.Path
	for y := range code.Size {
		for x := range code.Size {
			if code.Black(x, y) {
				modules.Move(float64(pixels*(x+margin)), float64(pixels*(y+margin)+pixels/2))
				modules.Line(float64(pixels*(x+margin+1)), float64(pixels*(y+margin)+pixels/2))
			}
		}
	}
	side := float64(pixels * (code.Size + 2*margin))
	var canvas svg.Canvas
	canvas.Rect(0, 0, side, side, `fill="#fff"`)
	canvas.Path(&modules, `stroke="#000" stroke-width="4" shape-rendering="crispEdges"`)
	return h.Div(h.Role("img"), h.Aria("label", "QR code of "+text), svg.Root(side, side, &canvas))
}

// backgroundChoice offers the project's layers for the crews' maps.
func (p planning) backgroundChoice() ui.Node {
	var boxes g.Group
	for _, file := range p.Project().Layers() {
		isChosen := slices.Contains(p.plan.Background, file.Name)
		if isChosen {
			p.File(file.Name) // It is then read by the time that a crew file is wanted.
		}
		boxes = append(boxes, ui.Checkbox(p.FileLabel(file.Name), isChosen, func(on bool) {
			p.edit(func(plan *crew.Plan) { plan.Background = toggled(plan.Background, file.Name, on) })
		}))
	}
	return g.If(boxes != nil, ui.Fold("Layers on the crews’ map", h.Div(h.Class("checklist"), h.Data("background",
		""), boxes),
		ui.Hint("They go into each crew file as simplified lines and dots, with no columns. A raster gives only "+
			"its edge.")))
}

func toggled(list []string, name string, on bool) []string {
	if list = slices.DeleteFunc(list, func(other string) bool { return other == name }); on {
		return append(list, name)
	}
	return list
}

// crewFile has the chosen layers that are still in the project.
func (p planning) crewFile(f crew.File) ([]byte, error) {
	var layers []*frame.Frame
	for _, name := range planOf(p.View).Background {
		switch file := p.File(name); {
		case file == nil:
		case file.Data == nil:
			return nil, problem.New("it has not been read yet").In(name).
				Fix("Try again in a moment, or take it off the crews’ map.")
		default:
			layers = append(layers, &frame.Frame{Name: nameparts.Stem(name), Geometry: file.Data.Geometry})
		}
	}
	f, err := f.WithBackground(layers...)
	return f.Bytes(), err
}
