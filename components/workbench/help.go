package workbench

import (
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/internal/page/manual"
)

// librarian is a Host that can fetch the manual, as package manual encodes it.
type librarian interface{ Manual() ([]byte, error) }

// help is the manual, which stands beside the work so that a guide can be followed.
type help struct {
	*desk
	navigator *navigator

	manual *manual.Manual
	index  manual.Index
	// trail is the places visited since it was opened. It is closed when there are none.
	trail []string
	query string
	wide  bool
	// occasion is when the last place was turned to.
	occasion int
}

const mostHits = 30

// manualLink leads to a place in the manual, or to that of a flag of the present screen.
func manualLink(place string, content ...ui.Node) ui.Node {
	return h.A(h.Href("#"+place), h.Data("place", place), g.Group(content))
}

func (p *help) button() ui.Node {
	_, has := p.host.(librarian)
	open := p.trail != nil
	return g.If(has, ui.Button("Help", func() {
		switch {
		case open:
			p.close()
		case len(p.doc.Files) == 0 && p.navigator.current == p.tools[0]:
			p.turnTo(manual.Contents)
		default:
			p.turnTo(manual.OfScreen(p.navigator.current.ID))
		}
	}, h.Aria("expanded", strconv.FormatBool(open)), g.If(!open && p.manual != nil, ui.Reveal(p.occasion))))
}

func (p *help) fetchManual() error {
	host, has := p.host.(librarian)
	if !has {
		return problem.New("this program holds no manual")
	}
	defer p.while("Opening the manual")()
	packed, err := host.Manual()
	if err == nil {
		p.manual, err = manual.Decode(packed)
	}
	if err != nil {
		return problem.New("the manual could not be loaded (%v)", err).Fix("Check the connection, and press Help again.")
	}
	return nil
}

func (p *help) turnTo(place string) {
	if p.manual == nil {
		if err := p.fetchManual(); err != nil {
			p.fail(err)
			return
		}
	}
	if strings.HasPrefix(place, "--") {
		place = p.manual.OfSetting(p.navigator.current.ID, place)
	}
	if p.manual.PageAt(place) == nil {
		place = manual.Contents
	}
	p.dialog = nil
	p.showTrail(append(p.trail, place))
}

func (p *help) showTrail(trail []string) {
	p.look.pointings++
	p.trail, p.query, p.occasion = trail, "", p.look.pointings
}

func (p *help) close() { p.showTrail(nil) }

func (p *help) pane() ui.Node {
	if p.trail == nil {
		return nil
	}
	var body ui.Node
	if strings.TrimSpace(p.query) != "" {
		body = p.hits()
	} else {
		body = p.page()
	}
	width := map[bool]string{false: "Widen", true: "Narrow"}[p.wide]
	return h.Aside(h.Class("manual"), h.Aria("label", "Manual"), g.If(p.wide, h.Data("wide", "")),
		h.Div(h.Class("row"),
			ui.SearchBox(p.query, func(text string) { p.query = text }, h.Data("key", strconv.Itoa(p.occasion)),
				h.Placeholder("Search the manual"), h.Aria("label", "Search the manual")),
			ui.Button("×", p.close, ui.Quiet(), h.Aria("label", "Close the manual"))),
		h.Nav(h.Class("row"), h.Aria("label", "Manual"),
			ui.Button("Back", func() { p.showTrail(p.trail[:max(1, len(p.trail)-1)]) }, ui.Quiet(),
				g.If(len(p.trail) < 2, h.Aria("disabled", "true"))),
			manualLink(manual.Contents, g.Text("Contents")), manualLink(manual.OfScreen(p.navigator.current.ID), g.Text("This screen")),
			manualLink(manual.About, g.Text("About")), ui.Button(width, func() { p.wide = !p.wide }, h.Class("quiet widen"))),
		p.termsOnScreen(), body)
}

func (p *help) page() ui.Node {
	place := p.trail[len(p.trail)-1]
	page := p.manual.PageAt(place)
	return h.Article(h.Data("key", page.ID), h.TabIndex("0"), g.Map(page.Sections, func(s manual.Section) ui.Node {
		return h.Section(h.Data("section", s.Place), h.TabIndex("-1"), g.If(s.Place == place, ui.Reveal(p.occasion)),
			g.El("h"+strconv.Itoa(min(s.Level+1, 6)), g.Text(s.Title)),
			ui.Keep("div", "manual "+s.Place, func() ui.Node { return g.Raw(s.HTML) }))
	}))
}

func (p *help) hits() ui.Node {
	if p.index == nil {
		p.index = manual.NewIndex(p.manual)
	}
	hits := p.index.Search(p.query)
	found := words.Count(len(hits), "section") + " found."
	if len(hits) == 0 {
		found = "No section has all of those words. Try fewer, or look in the contents."
	}
	return h.Article(h.Data("key", "hits "+p.query), h.P(h.Class("hint"), h.Role("status"), g.Text(found)),
		h.Ul(h.Class("hits"), g.Map(hits[:min(len(hits), mostHits)], func(hit manual.Hit) ui.Node {
			return h.Li(manualLink(hit.Place, g.Text(hit.Title)), ui.Hint(hit.Excerpt))
		})))
}

// termsOnScreen explains the words of the form and of its result.
func (p *help) termsOnScreen() ui.Node {
	v := p.navigator.shown()
	texts := []string{v.tool.Title, v.tool.Purpose}
	for _, field := range p.fieldsOf(v.tool) {
		if v.offers(field) {
			texts = append(texts, field.Label, choiceOf(field, v.Option(field.Flag)).Label)
		}
	}
	if result := v.Result(); result != nil {
		texts = append(texts, result.Summary...)
		for _, table := range result.Tables {
			for _, column := range table.Columns {
				texts = append(texts, ui.ColumnTitle(table.Name, column.Name))
			}
		}
	}
	terms := p.manual.TermsIn(strings.Join(texts, " "))
	return g.If(len(terms) > 0, ui.Fold("Terms on this screen", h.Dl(g.Map(terms, func(term manual.Term) ui.Node {
		return g.Group{h.Dt(manualLink(term.Place, g.Text(term.Names))), h.Dd(g.Text(term.Meaning))}
	}))))
}
