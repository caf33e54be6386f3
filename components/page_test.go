package components

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// element is a piece of rendered markup. Text has no name.
type element struct {
	name, text string
	attributes map[string]string
	children   []*element
}

func parse(t *testing.T, markup string) *element {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(markup))
	decoder.Strict, decoder.AutoClose, decoder.Entity = false, xml.HTMLAutoClose, xml.HTMLEntity
	open := []*element{{}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0]
		} else if err != nil {
			t.Fatal(err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, attributes: map[string]string{}}
			for _, attribute := range token.Attr {
				e.attributes[attribute.Name.Local] = attribute.Value
			}
			parent.children, open = append(parent.children, e), append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.children = append(parent.children, &element{text: string(token)})
		}
	}
}

// is matches "name", ".class", "[attribute]" or "[attribute=value]".
func (e *element) is(selector string) bool {
	switch selector[0] {
	case '.':
		return slices.Contains(strings.Fields(e.attributes["class"]), selector[1:])
	case '[':
		name, wanted, compares := strings.Cut(selector[1:len(selector)-1], "=")
		value, has := e.attributes[name]
		return has && (!compares || value == wanted)
	}
	return e.name == selector
}

// all finds what matches the last selector, inside what matches those before it.
func (e *element) all(selectors ...string) (found []*element) {
	for _, child := range e.children {
		switch {
		case !child.is(selectors[0]):
			found = append(found, child.all(selectors...)...)
		case len(selectors) > 1:
			found = append(found, child.all(selectors[1:]...)...)
		default:
			found = append(append(found, child), child.all(selectors...)...)
		}
	}
	return found
}

func (e *element) says() string {
	text := e.text
	for _, child := range e.children {
		text += child.says()
	}
	return text
}

// page is the app without a browser: its markup, and the handlers that the markup names.
type page struct {
	*element
	t        *testing.T
	host     *fakeHost
	store    *fakeStore
	app      *workbench.App
	handlers []ui.Handler
	// reported are the texts whose wording has been faulted.
	reported map[string]bool
}

func openPage(t *testing.T, store *fakeStore, example string) *page {
	t.Helper()
	return openWith(t, store, example, Tools())
}

// slowEstimates are the tools, but with estimates that wait to be brought up to date, as a model does.
func slowEstimates() []workbench.Tool {
	tools := Tools()
	for k := range tools {
		tools[k].Quick = tools[k].Quick && tools[k].Step != workbench.EstimatesStep
	}
	return tools
}

func openWith(t *testing.T, store *fakeStore, example string, tools []workbench.Tool) *page {
	t.Helper()
	p := &page{t: t, store: store, host: &fakeHost{downloads: map[string][]byte{}}, reported: map[string]bool{}}
	p.app = workbench.New(p.host, store, tools, workbench.Config{Example: example})
	p.app.Start()
	p.settle()
	return p
}

// settle renders until no task is left.
func (p *page) settle() {
	p.t.Helper()
	for {
		for len(p.host.tasks) > 0 {
			task := p.host.tasks[0]
			p.host.tasks = p.host.tasks[1:]
			task()
		}
		if rendered := p.app.Render(nil); len(p.host.tasks) == 0 {
			p.element, p.handlers = parse(p.t, rendered.String()), rendered.Handlers
			break
		}
	}
	if broken := p.all("[data-broken]"); broken != nil {
		p.t.Fatal(broken[0].says())
	}
}

func (p *page) one(selectors ...string) *element {
	p.t.Helper()
	found := p.all(selectors...)
	if found == nil {
		p.t.Fatalf("nothing matches %q in: %.1500s", selectors, p.says())
	}
	return found[0]
}

func (p *page) send(e *element, name string, event ui.Event) {
	p.t.Helper()
	at, err := strconv.Atoi(e.attributes["data-on-"+name])
	if err != nil {
		p.t.Fatalf("%s %v takes no %s", e.name, e.attributes, name)
	}
	p.handlers[at](event)
	p.settle()
}

func (p *page) click(selectors ...string) {
	p.t.Helper()
	p.send(p.one(selectors...), "click", ui.Event{})
}

// press clicks the first button with that text or label.
func (p *page) press(label string) {
	p.t.Helper()
	for _, button := range p.all("button") {
		if strings.TrimSuffix(button.says(), " →") == label || button.attributes["aria-label"] == label {
			p.send(button, "click", ui.Event{})
			return
		}
	}
	p.t.Fatalf("no button says %q in: %.1500s", label, p.says())
}

func (p *page) goTo(tool workbench.Tool) {
	p.t.Helper()
	p.click("[data-step=" + string(tool.Step) + "]")
	if !p.one(".screen").is("[data-tool=" + tool.ID + "]") {
		if p.all("[data-tool-tab="+tool.ID+"]") == nil {
			p.click("[data-studies]")
		}
		p.click("[data-tool-tab=" + tool.ID + "]")
	}
}

// set fills in a flag's control: a list, a box of text, a switch, or checkboxes from "a,b".
func (p *page) set(flag, value string) {
	p.t.Helper()
	selectors := []string{"[data-flag=" + flag + "]", "[name=" + flag + "]"}
	if control := p.one(selectors...); !control.is("[type=checkbox]") || !control.is("[value]") {
		p.send(control, "change", ui.Event{Value: value})
		return
	}
	for _, box := range p.all(selectors...) {
		item := box.attributes["value"]
		if wanted := slices.Contains(job.SplitList(value), item); wanted != box.is("[checked]") {
			p.send(p.one(selectors[0], "[value="+item+"]"), "change", ui.Event{Value: strconv.FormatBool(wanted)})
		}
	}
}

func (p *page) upload(name, fileName string, data []byte) {
	p.t.Helper()
	p.send(p.one("[data-upload="+name+"]"), "change", ui.Event{Files: []ui.File{ui.FileOf(fileName, data)}})
}

// run fills in a blank seed first, so that a test meets the same sample every time.
func (p *page) run() {
	p.t.Helper()
	if boxes := p.all("[name=seed]"); boxes != nil && boxes[0].attributes["value"] == "" {
		p.send(boxes[0], "change", ui.Event{Value: "1"})
	}
	p.send(p.one(".panel"), "submit", ui.Event{})
	if faults := p.all("[role=alert]"); faults != nil {
		p.t.Fatalf("the run failed: %s", faults[0].says())
	}
}

// expect fails the test unless the first match says all the phrases.
func (p *page) expect(selector string, phrases ...string) {
	p.t.Helper()
	for _, phrase := range phrases {
		if text := p.one(selector).says(); !strings.Contains(text, phrase) {
			p.t.Errorf("%s does not say %q, but %.1500q", selector, phrase, text)
		}
	}
}

func toolByID(t *testing.T, id string) workbench.Tool {
	t.Helper()
	tools := Tools()
	at := slices.IndexFunc(tools, func(tool workbench.Tool) bool { return tool.ID == id })
	if at < 0 {
		t.Fatalf("there is no tool %q", id)
	}
	return tools[at]
}
