package crew

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// List is what a form asks of each tree, household or reading at a site.
type List struct {
	// Name is a plural, such as "trees".
	Name   string  `json:"name"`
	Fields []Field `json:"fields"`
	// Selects says that the crew counts a site's members, and records those that are then selected at random.
	Selects bool `json:"selects,omitempty"`
}

// Exists tells a form that has a list.
func (l List) Exists() bool { return len(l.Fields) > 0 }

// Member is one line of a site's list.
type Member struct {
	// ID stays when others are removed. In a selection it is the member's number. Values are as typed, by field.
	ID     string            `json:"id"`
	Values map[string]string `json:"values,omitempty"`
}

// Value is a field's value for tables, with a number in one spelling, and nothing for a member that was lost.
func (m Member) Value(f Field) string {
	if m.Values[sitefile.ListStatus] != "" {
		return ""
	}
	return f.spelled(m.Values[f.Name])
}

// Texts has a member's values, field by field.
func (l List) Texts(m Member) []string {
	texts := make([]string, len(l.Fields))
	for j, f := range l.Fields {
		texts[j] = m.Value(f)
	}
	return texts
}

func (l List) isBlank(m Member) bool { return strings.Join(l.Texts(m), "") == "" }

// counted is the members that go into the results: those of a sampled site that were selected, or of which
// something is recorded.
func (l List) counted(v Visit) []Member {
	if v.Status != Sampled {
		return nil
	}
	if l.Selects {
		return l.Lines(v)
	}
	return slices.DeleteFunc(slices.Clone(v.Members), l.isBlank)
}

// cell is the whole list in a line of text. Its wording is part of format 2, by which an edit of it is known.
func (l List) cell(v Visit) string {
	var lines []string
	if count, given := v.Count(); given && v.Status == Sampled {
		lines = append(lines, strconv.Itoa(count)+" listed")
	}
	for k, m := range l.counted(v) {
		lines = append(lines, l.Place(k, m)+": "+cmp.Or(m.Values[sitefile.ListStatus], job.JoinList(l.Texts(m))))
	}
	return strings.Join(lines, "; ")
}

// Place names a member by its row, or in a selection by its number.
func (l List) Place(row int, m Member) string {
	if l.Selects {
		return "no. " + m.ID
	}
	return "no. " + strconv.Itoa(row+1)
}

// WithMember sets a field of a member. One that the list lacks goes at its end.
func (v Visit) WithMember(id, field, text string) Visit {
	v.Members = slices.Clone(v.Members)
	at := slices.IndexFunc(v.Members, func(m Member) bool { return m.ID == id })
	if at < 0 {
		at = len(v.Members)
		v.Members = append(v.Members, Member{ID: id})
	}
	v.Members[at].Values = withValue(v.Members[at].Values, field, text)
	v.None = false
	return v
}

// WithoutMember removes a member.
func (v Visit) WithoutMember(id string) Visit {
	v.Members = slices.DeleteFunc(slices.Clone(v.Members), func(m Member) bool { return m.ID == id })
	return v
}

// Lacking names what a sampled site must have and does not. An empty list must be marked as such, since it counts as 0.
func (form Form) Lacking(v Visit) (names []string) {
	if v.Status != Sampled {
		return nil
	}
	for _, f := range form.Fields {
		if f.Required && v.Value(f) == "" {
			names = append(names, f.Name)
		}
	}
	list := form.List
	for k, m := range list.Lines(v) {
		if list.Selects && list.Outcome(m) == "" {
			names = append(names, list.Place(k, m))
		}
		for _, f := range list.Fields {
			if f.Required && m.Value(f) == "" && !list.isBlank(m) {
				names = append(names, f.Name+" of "+list.Place(k, m))
			}
		}
	}
	if _, given := v.Count(); list.Selects && !given {
		names = append(names, "the count of "+list.Name)
	}
	if form.LacksList(v) {
		names = append(names, "the list of "+list.Name)
	}
	return names
}

// LacksList tells a sampled site whose list is empty, while nobody has said that it should be.
func (form Form) LacksList(v Visit) bool {
	list := form.List
	return list.Exists() && !list.Selects && v.Status == Sampled && len(list.counted(v)) == 0 && !v.None
}

// Queries says what is doubtful in a sampled site's list.
func (l List) Queries(v Visit) (queries []string) {
	for k, m := range l.Lines(v) {
		for _, f := range l.Fields {
			if query := f.Query(m.Value(f)); query != "" && v.Status == Sampled {
				queries = append(queries, f.Name+" of "+l.Place(k, m)+": "+query)
			}
		}
	}
	return queries
}

// listColumn shows each site's list in the crew file, if the form has one.
func (f File) listColumn() []*frame.Column {
	if !f.Form.List.Exists() {
		return nil
	}
	return []*frame.Column{f.texts(f.Form.List.Name, func(s Site) string {
		return f.Form.Agreed(s)[f.Form.listCell()]
	})}
}

// listCell is the list's place among the Cells.
func (form Form) listCell() int { return 2 + len(form.Fields) }

// Lines has the site's row and the member for each line of the results. A site with no members, or whose entries
// disagree, has one line with an empty member.
func (f File) Lines() (rows []int, members []Member) {
	for i, s := range f.Sites {
		own := []Member{{}}
		if accounts := f.Form.Accounts(s); len(accounts) == 1 && len(f.Form.List.counted(accounts[0])) > 0 {
			own = f.Form.List.counted(accounts[0])
		}
		members = append(members, own...)
		rows = append(rows, slices.Repeat([]int{i}, len(own))...)
	}
	return rows, members
}

// total is the count of a sampled site's members, where its entries agree.
func (form Form) total(s Site) float64 {
	if accounts := form.Accounts(s); len(accounts) == 1 && accounts[0].Status == Sampled {
		if count, given := accounts[0].Count(); given {
			return float64(count)
		}
	}
	return math.NaN()
}

// WithMembers takes a table with a row for each site to one with a row for each of the Lines. Two of its new columns
// tell join which of the others describe members.
func (f File) WithMembers(table *frame.Frame) *frame.Frame {
	list := f.Form.List
	if !list.Exists() {
		return table
	}
	rows, members := f.Lines()
	table = table.Take(rows)
	add := func(field Field, of func(m Member) string) {
		texts := make([]string, len(members))
		for i, m := range members {
			texts[i] = of(m)
		}
		table = table.With(field.column(texts))
	}
	if list.Selects {
		table = table.With(f.numbers(sitefile.ListTotal, f.Form.total).Take(rows))
		add(Field{Name: sitefile.ListNumber, Kind: Number}, func(m Member) string { return m.ID })
		add(Field{Name: sitefile.ListStatus, Kind: Text}, list.Outcome)
	}
	var names []string
	for _, field := range list.Fields {
		add(field, func(m Member) string { return m.Value(field) })
		names = append(names, field.Name)
	}
	constant := func(name, text string) *frame.Column {
		return frame.TextColumn(name, slices.Repeat([]string{text}, len(rows)))
	}
	return table.With(constant(sitefile.MemberName, list.Name), constant(sitefile.MemberColumns, job.JoinList(names)))
}
