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
	"quadrat/internal/crew"
)

// members is the list under a site. One member is open, at first the last, and each of the others is a line.
func (e entry) members() ui.Node {
	list, all := e.form.List, e.visit.Members
	if !list.Exists() {
		return nil
	}
	open := slices.IndexFunc(all, func(m crew.Member) bool { return m.ID == *e.member })
	if open < 0 {
		open = len(all) - 1
	}
	var lines g.Group
	for k, m := range all {
		if k == open {
			lines = append(lines, e.openMember(k, m))
			continue
		}
		texts := slices.DeleteFunc(list.Texts(m), func(text string) bool { return text == "" })
		text := "No. " + words.Int(k+1) + ": " + cmp.Or(strings.Join(texts, " · "), "empty, so not counted")
		lines = append(lines, ui.Button(text, func() { *e.member = m.ID }, h.Data("key", m.ID), h.Class("member")))
	}
	add := func() {
		id := strconv.FormatUint(uint64(rand.Uint32()), 36)
		*e.member = id
		e.change(func(v crew.Visit) crew.Visit { return v.WithMember(id, list.Fields[0].Name, "") })
	}
	none := func() {
		e.change(func(v crew.Visit) crew.Visit {
			v.None = !v.None && len(v.Members) == 0
			return v
		})
	}
	return h.Div(h.Class("stack members"), h.Role("group"), h.Aria("label", list.Name),
		h.Strong(g.Text(ui.Capitalised(list.Name)+": "+words.Int(len(all)))), lines,
		h.Div(h.Class("row choices"), h.Data("key", "add"),
			ui.Button("Add "+crew.Place(len(all)), add, h.Data("add", "")),
			g.If(len(all) == 0, ui.Button("No "+list.Name+" here", none, pressed(e.visit.None)))))
}

func (e entry) openMember(k int, m crew.Member) ui.Node {
	return h.Div(h.Class("stack member"), h.Data("key", "open "+m.ID), h.Strong(g.Text("No. "+words.Int(k+1))),
		g.Map(e.form.List.Fields, func(f crew.Field) ui.Node {
			return control(f, m.Values[f.Name], func(text string) {
				e.change(func(v crew.Visit) crew.Visit { return v.WithMember(m.ID, f.Name, text) })
			})
		}),
		ui.Fold("Remove "+crew.Place(k), ui.Row(ui.Button("Yes, remove it", func() {
			e.change(func(v crew.Visit) crew.Visit { return v.WithoutMember(m.ID) })
		}))))
}

// lacking says what the form requires and the visit has not got.
func (e entry) lacking() ui.Node {
	names := e.form.Lacking(e.visit)
	return h.Div(h.Data("key", "lacking"), h.Data("lacking", ""),
		g.If(names != nil, ui.Notice("Still needed: "+words.List(names)+".")))
}
