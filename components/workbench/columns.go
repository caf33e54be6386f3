package workbench

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// role is what a column is likely to be for. Pickers list the roles in this order, unless the
// setting asks for another.
type role int

const (
	fieldResult role = iota
	number
	class
	designPart
	identifier
)

var roleTitles = [...]string{"Field results", "Numbers", "Classes", "Design and location", "IDs and notes"}

const (
	// mostCategories is how many values a column may have and still be offered as categories.
	mostCategories = 60
	// mostUnsearched is the longest list of columns that gets no search box.
	mostUnsearched = 12
)

// roleOf judges a column by its name and by how many different values it has.
func roleOf(c *frame.Column, distinct int) role {
	name := strings.ToLower(c.Name)
	switch {
	case slices.Contains([]string{"id", "fid", "objectid", "comid", "siteid", "uid"}, name),
		strings.HasSuffix(name, "_id"), strings.HasSuffix(c.Name, "ID") && c.Name != strings.ToUpper(c.Name):
		return identifier
	case estimates.IsDesignColumn(c.Name):
		return designPart
	case meaning.IsNumbers(c):
		return number
	case distinct > mostCategories || distinct == c.Len():
		return identifier
	}
	return class
}

// leadingRole is the kind of column that a setting most likely wants.
func leadingRole(field job.Field) role {
	switch {
	case field.Flag == "id" || field.Flag == "key" || strings.HasSuffix(field.Flag, "-id"):
		return identifier
	case field.Column == "category":
		return class
	case estimates.IsDesignColumn(field.Flag) || field.Reads != "":
		return designPart
	}
	return fieldResult
}

// columnGroups are the columns that suit a field, the likeliest first. It is nil without a file.
func (f form) columnGroups(field job.Field) []ui.OptionGroup {
	file := f.file(field.Of)
	if dataOf(file) == nil || len(file.Data.Columns) == 0 {
		return nil
	}
	groups := make([]ui.OptionGroup, len(roleTitles))
	distinct := schema.FileColumns.Read(file.About).Distinct.Values
	for j, c := range file.Data.Columns {
		fits := field.Column == "any" || c.IsNumeric() == (field.Column == "numeric") ||
			field.Column == "numeric" && field.Flag == "var" && meaning.IsNumbers(c) ||
			field.Column == "category" && distinct[j] <= mostCategories
		if (!fits || slices.Contains(ofMembers, c.Name)) && !slices.Contains(f.chosen(field), c.Name) {
			continue
		}
		r, label := roleOf(c, int(distinct[j])), c.Name
		if (r == number || r == class) && f.measured != nil && f.measured(file, c.Name) {
			r = fieldResult
		}
		if title := ui.FileColumnTitle(c.Name); !strings.EqualFold(title, c.Name) {
			label = title + " (" + c.Name + ")"
		}
		if noun := meaning.Counted(file.Data, c.Name); noun != "" {
			label = "Number of " + noun
		}
		groups[r].Label, groups[r].Options = roleTitles[r], append(groups[r].Options, ui.Option{Value: c.Name, Label: label})
	}
	first := leadingRole(field)
	groups = slices.Concat(groups[first:first+1], groups[:first], groups[first+1:])
	return slices.DeleteFunc(groups, func(group ui.OptionGroup) bool { return group.Options == nil })
}

// ColumnControl is the usual picker of a field's columns, followed by any choices that it has, for a
// Tool's control that changes the field or does more when it is set.
func (v *View) ColumnControl(field job.Field, blank string, set func(value string)) ui.Node {
	f := panel{v}.form()
	f.set = func(_, value string) { set(value) }
	if field.Column, field.Blank = cmp.Or(field.Column, "any"), blank; field.List {
		return f.checklist(field)
	}
	return f.single(field, g.Group{h.Name(field.Flag), h.Aria("label", field.Label)})
}

// measured reports whether fieldwork added a column to the sites.
func (p panel) measured(file *Opened, column string) bool {
	if file.MadeBy == "" {
		return false
	}
	sites := dataOf(p.File(p.Own(SitesFile)))
	return sites != nil && sites.Find(column) == nil
}

// searchable adds a search box to a long list, and keeps what matches and what is chosen.
func (f form) searchable(field job.Field, groups []ui.OptionGroup) (box ui.Node, kept []ui.OptionGroup) {
	count := 0
	for _, group := range groups {
		count += len(group.Options)
	}
	// A drop-down list has the browser's own search by first letters, which serves for longer.
	if f.searches == nil || count <= mostUnsearched || !field.List && count <= 2*mostUnsearched {
		return nil, groups
	}
	key, matches := "search "+field.Flag, 0
	sought := strings.ToLower(strings.TrimSpace(f.searches[key]))
	for _, group := range groups {
		group.Options = slices.DeleteFunc(slices.Clone(group.Options), func(o ui.Option) bool {
			if strings.Contains(strings.ToLower(o.Label), sought) {
				matches++
				return false
			}
			return !slices.Contains(f.chosen(field), o.Value)
		})
		if len(group.Options) > 0 {
			kept = append(kept, group)
		}
	}
	label := "Search the columns for " + cmp.Or(field.Label, field.Flag)
	return g.Group{
		ui.SearchBox(f.searches[key], func(text string) { f.searches[key] = text },
			h.Placeholder("Search "+words.Count(count, "column")), h.Aria("label", label)),
		g.If(matches == 0, ui.Hint("No column has that in its name.")),
	}, kept
}
