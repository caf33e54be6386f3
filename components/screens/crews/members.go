package crews

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
)

// members is the list under a site. One member is open, and each of the others is a line.
func (e entry) members() ui.Node {
	list := e.header.Form.List
	if !list.Exists() {
		return nil
	}
	all := list.Lines(e.visit)
	open := slices.IndexFunc(all, func(m crew.Member) bool { return e.site.ID+m.ID == *e.member })
	blank := "empty, so not counted"
	if list.Selects {
		blank = "to visit"
	} else if open < 0 {
		open = len(all) - 1
	}
	var lines g.Group
	for k, m := range all {
		if k == open {
			lines = append(lines, e.openMember(k, m))
			continue
		}
		texts := slices.DeleteFunc(list.Texts(m), func(text string) bool { return text == "" })
		text := heading(list, k, m) + ": " +
			cmp.Or(m.Values[sitefile.ListStatus], strings.Join(texts, " · "), blank)
		lines = append(lines, ui.Button(text, func() { *e.member = e.site.ID + m.ID }, h.Data("key", m.ID),
			h.Class("member")))
	}
	if list.Selects {
		lines = g.Group{h.Strong(g.Text(ui.Capitalised(list.Name))), e.counting(), lines}
	} else {
		lines = g.Group{h.Strong(g.Text(ui.Capitalised(list.Name) + ": " + words.Int(len(all)))), lines, e.adding()}
	}
	return h.Div(h.Class("stack members"), h.Role("group"), h.Aria("label", list.Name), lines)
}

func (e entry) adding() ui.Node {
	list := e.header.Form.List
	add := func() {
		id := strconv.FormatUint(uint64(rand.Uint32()), 36)
		*e.member = e.site.ID + id
		e.change(func(v crew.Visit) crew.Visit { return v.WithMember(id, list.Fields[0].Name, "") })
	}
	none := func() {
		e.change(func(v crew.Visit) crew.Visit {
			v.None = !v.None && len(v.Members) == 0
			return v
		})
	}
	return h.Div(h.Class("row choices"), h.Data("key", "add"),
		ui.Button("Add "+list.Place(len(e.visit.Members), crew.Member{}), add, h.Data("add", "")),
		g.If(len(e.visit.Members) == 0, ui.Button("No "+list.Name+" here", none, pressed(e.visit.None))))
}

func (e entry) openMember(k int, m crew.Member) ui.Node {
	list := e.header.Form.List
	setter := func(name string) func(text string) {
		return func(text string) {
			e.change(func(v crew.Visit) crew.Visit { return v.WithMember(m.ID, name, text) })
		}
	}
	loss := m.Values[sitefile.ListStatus]
	last := ui.Fold("Remove "+list.Place(k, m), ui.Row(ui.Button("Yes, remove it", func() {
		e.change(func(v crew.Visit) crew.Visit { return v.WithoutMember(m.ID) })
	})))
	if list.Selects {
		last = losses(loss, setter(sitefile.ListStatus))
	}
	return h.Div(h.Class("stack member"), h.Data("key", "open "+m.ID), h.Strong(g.Text(heading(list, k, m))),
		g.If(loss == "", g.Map(list.Fields, func(f crew.Field) ui.Node {
			return control(f, m.Values[f.Name], setter(f.Name))
		})), last)
}

// lacking says what the form requires and the visit has not got.
func (e entry) lacking() ui.Node {
	names := e.header.Form.Lacking(e.visit)
	return h.Div(h.Data("key", "lacking"), h.Data("lacking", ""),
		g.If(names != nil, ui.Notice("Still needed: "+words.List(names)+".")))
}

func heading(list crew.List, k int, m crew.Member) string {
	return strings.Replace(list.Place(k, m), "no.", "No.", 1)
}
