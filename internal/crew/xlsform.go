package crew

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/formats/xlsx"
)

// xlsForm collects the sheets of an XLSForm (xlsform.org). Kobo and Survey123 export labels where ODK exports names, so
// each label is its name in all but case and spaces, which finding a column ignores. There are no groups, whose names
// would go into the headings.
type xlsForm struct {
	File
	survey, choices frame.Builder
	names           []string
}

// XLSForm is the form and the sites as a workbook for ODK, KoboToolbox and Survey123.
func (f File) XLSForm() ([]byte, error) {
	x := &xlsForm{File: f, names: slices.Concat(ownColumns, []string{sitefile.ID, "site_role", "photo", "meta",
		"name", "gps_position", "list_query", "place_note"})}
	x.sites()
	x.statuses()
	sampled := "${status} = '" + Sampled + "'"
	x.ask("geopoint", "gps_position", "GPS position", "hint", "Record it at the site.", "relevant", sampled)
	for _, field := range f.Form.Fields {
		x.field(field, sampled)
	}
	if f.Form.List.Exists() {
		x.list(sampled)
	}
	x.ask("image", "photo", "Photo", "parameters", "max-pixels=2048")
	x.ask("text", notesColumn, "Notes")
	for _, units := range f.Units() {
		x.ask("calculate", units.Name, "", "calculation", quoted(units.Text(0)))
	}
	var settings frame.Builder
	settings.Row(cells("form_title", strings.TrimSpace(f.Title+" "+f.Crew), "form_id", "quadrat_"+digest(f.Draw,
		f.Crew),
		"version", strconv.FormatInt(f.Edition, 10), "instance_name", "${"+sitefile.ID+"}",
		"allow_choice_duplicates", "yes")...)
	return xlsx.WriteAll(x.survey.Frame("survey"), x.choices.Frame("choices"), settings.Frame("settings"))
}

// cells takes columns and their texts by turns.
func cells(pairs ...string) (row []frame.Cell) {
	for pair := range slices.Chunk(pairs, 2) {
		row = append(row, frame.Text(pair[0], pair[1]))
	}
	return row
}

// plain keeps the user's words from being read as a reference to a question.
func plain(text string) string { return strings.ReplaceAll(text, "${", "$ {") }

// quoted is a text in XPath, which has no way to escape a quotation mark. Converters straighten the curly ones.
func quoted(text string) string {
	return `"` + strings.NewReplacer(`"`, "'", "“", "'", "”", "'").Replace(plain(text)) + `"`
}

func (x *xlsForm) ask(kind, name, label string, more ...string) {
	x.survey.Row(cells(append([]string{"type", kind, "name", name, "label", plain(label)}, more...)...)...)
}

func (x *xlsForm) offer(list, choice string, more ...string) {
	x.choices.Row(cells(append([]string{"list_name", list, "name", plain(choice), "label", plain(choice)},
		more...)...)...)
}

// nameFor makes a name that XML and databases take, and that no other question has.
func (x *xlsForm) nameFor(label string) string {
	base := strings.Trim(strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9':
			return r
		case r >= 0x300 && r < 0x370: // An accent.
			return -1
		}
		return '_'
	}, norm.NFD.String(label)), "_")
	if base == "" || base[0] <= '9' {
		base = "q" + base
	}
	name := base
	for k := 2; slices.ContainsFunc(x.names, func(other string) bool { return strings.EqualFold(other, name) }); k++ {
		name = base + "_" + strconv.Itoa(k)
	}
	x.names = append(x.names, name)
	return name
}

// sites asks for the role first, so that the replacements stay off the map until one is needed.
func (x *xlsForm) sites() {
	const planned, replacement = "Planned site", "Replacement"
	x.offer("roles", planned)
	if slices.ContainsFunc(x.Sites, func(s Site) bool { return !s.Planned() }) {
		x.offer("roles", replacement)
	}
	var shares, names []string
	for _, s := range x.Sites {
		about := []string{"role", replacement, "stratum", s.Stratum, "cluster", s.Cluster, "replaces", s.Replaces,
			"crew", s.Crew}
		if s.Planned() {
			about[1] = planned
		}
		if s.Name != "" {
			about = append(about, "place", plain(s.Name))
		}
		if x.OnEarth {
			about = append(about, "geometry", fmt.Sprintf("%.6f %.6f 0 0", s.Y, s.X))
		}
		x.offer("sites", s.ID, about...)
		if s.Carried {
			s.Crew = ""
		}
		shares = append(shares, s.Crew)
		names = append(names, s.Name)
	}
	x.ask("select_one roles", "site_role", "Site role", "required", "yes",
		"hint", plain(x.Advice()))
	x.ask("select_one sites", sitefile.ID, "Site ID", "required", "yes", "choice_filter", "role = ${site_role}",
		"appearance", map[bool]string{true: "map", false: "minimal"}[x.OnEarth])
	x.ask("calculate", sitefile.CrewShare, "", "calculation", x.bySite(shares))
	// A choice's label must stay its ID, which is what Kobo exports.
	if cmp.Or(names...) != "" {
		x.ask("calculate", sitefile.ListPlace, "", "calculation", x.bySite(names))
		x.survey.Row(cells("type", "note", "name", "place_note", "label", "This site is ${"+sitefile.ListPlace+"}.")...)
	}
}

// bySite is an expression for a text that each site has. Survey123 cannot look one up among the choices.
func (x *xlsForm) bySite(texts []string) string {
	ids := map[string]string{}
	var distinct []string
	for i, text := range texts {
		if ids[text] == "" {
			distinct = append(distinct, text)
		}
		ids[text] = cmp.Or(ids[text], "|") + x.Sites[i].ID + "|"
	}
	expression := "''"
	for k, text := range distinct {
		if k == 0 {
			expression = quoted(text)
			continue
		}
		expression = fmt.Sprintf("if(contains(%s, concat('|', ${%s}, '|')), %s, %s)",
			quoted(ids[text]), sitefile.ID, quoted(text), expression)
	}
	return expression
}

func (x *xlsForm) statuses() {
	x.offer("statuses", Sampled)
	for _, status := range []string{NoAccess, NonTarget} {
		if slices.ContainsFunc(x.Form.Reasons, func(r Reason) bool { return r.Status == status }) {
			x.offer("statuses", status)
		}
	}
	for _, r := range x.Form.Reasons {
		x.offer("reasons", r.Label, "outcome", r.Status)
	}
	x.ask("select_one statuses", statusColumn, "Status", "required", "yes",
		"hint", "A site with no access belongs to the population. A non-target one does not.")
	x.ask("select_one reasons", reasonColumn, "Reason", "required", "yes", "choice_filter", "outcome = ${status}",
		"relevant", "${status} = '"+NoAccess+"' or ${status} = '"+NonTarget+"'")
}

// field queries a number outside its range and keeps it, as the crew's screen does.
func (x *xlsForm) field(f Field, relevant string) {
	name := x.nameFor(f.Name)
	kind := map[Kind]string{Number: "decimal", Choice: "select_one " + name + "_choices", Text: "text", Date: "date"}
	for _, choice := range f.Choices {
		x.offer(name+"_choices", choice)
	}
	x.ask(kind[f.Kind], name, f.Name, "hint", plain(strings.TrimSpace(f.Range()+" "+f.Unit)), "relevant", relevant,
		"required", map[bool]string{true: "yes"}[f.Required])
	var outside []string
	for k, limit := range []*float64{f.Min, f.Max} {
		if limit != nil {
			outside = append(outside, fmt.Sprintf("${%s} %c %s", name, "<>"[k], strconv.FormatFloat(*limit, 'f', -1,
				64)))
		}
	}
	if outside != nil {
		x.ask("note", x.nameFor(name+"_query"), "Check "+f.Name+": it is outside the expected range, "+f.Range()+".",
			"relevant", strings.Join(outside, " or "))
	}
}

func (x *xlsForm) list(sampled string) {
	list := x.Form.List
	name := x.nameFor(list.Name)
	relevant := ""
	if list.Selects {
		x.selection(name, sampled)
		relevant = "${" + sitefile.ListStatus + "} = '" + Completed + "'"
	} else {
		// Some apps open a repeat with one row, whose required questions an empty site could not answer.
		asked := x.nameFor("any " + list.Name)
		x.offer("any", "yes")
		x.offer("any", "no")
		x.ask("select_one any", asked, "Any "+list.Name, "required", "yes", "relevant", sampled)
		x.ask("begin repeat", name, list.Name, "relevant", "${"+asked+"} = 'yes'")
	}
	for _, field := range list.Fields {
		x.field(field, relevant)
	}
	x.ask("end repeat", "", "")
}

// miscount questions a count and keeps it, by the rule of List.Miscount.
func (x *xlsForm) miscount(total string) {
	if !slices.ContainsFunc(x.Sites, func(s Site) bool { return s.Expected > 0 }) {
		return
	}
	var counts []string
	for _, s := range x.Sites {
		counts = append(counts, strconv.FormatFloat(s.Expected, 'f', -1, 64))
	}
	expected := "${" + sitefile.ListExpected + "}"
	x.ask("calculate", sitefile.ListExpected, "", "calculation", "number("+x.bySite(counts)+")")
	x.survey.Row(cells("type", "note", "name", "list_query",
		"label", "You listed "+total+", but about "+expected+" were expected. Check your count before you go on.",
		"relevant", fmt.Sprintf("%s > 0 and (%s >= %d * %[1]s or %[1]s >= %[3]d * %[2]s)", expected, total,
			doubtfulRatio))...)
}

// selection opens a repeat that gives the same selection as the crew's screen. Each number is a choice that shows only
// in its seat, for the counts at which it holds that seat.
func (x *xlsForm) selection(repeat, sampled string) {
	var takes []string
	for _, s := range x.Sites {
		takes = append(takes, strconv.Itoa(s.Take))
		for seat, holders := range x.seats(s, MostListed) {
			for k, until := range append(slices.Clone(holders[1:]), MostListed+1) {
				x.offer("numbers", strconv.Itoa(holders[k]), "site", s.ID, "seat", strconv.Itoa(seat+1),
					"since", strconv.Itoa(holders[k]), "until", strconv.Itoa(until))
			}
		}
	}
	for _, outcome := range []string{Completed, Refused, NoResponse, Ineligible} {
		x.offer("outcomes", outcome)
	}
	total := "${" + sitefile.ListTotal + "}"
	take := "number(" + x.bySite(takes) + ")"
	x.ask("integer", sitefile.ListTotal, "List total", "required", "yes", "relevant", sampled,
		"hint", "List all the "+plain(x.Form.List.Name)+", number them from 1, and only then enter how many there are.",
		"constraint", ". >= 0 and . <= "+strconv.Itoa(MostListed))
	x.miscount(total)
	x.ask("begin repeat", repeat, x.Form.List.Name, "relevant", total+" > 0",
		"repeat_count", fmt.Sprintf("if(%s >= %s, %[2]s, coalesce(%[1]s, 0))", total, take))
	seat := "${" + sitefile.ListSeat + "}"
	x.ask("calculate", sitefile.ListSeat, "", "calculation", "position(..)")
	// A row that a smaller count has left over is hidden.
	inUse := seat + " <= " + total
	x.ask("select_one numbers", sitefile.ListNumber, "List number", "required", "yes", "relevant", inUse,
		"hint", "This number was selected at random. Tap it, and visit the one that has it in your list.",
		"choice_filter", fmt.Sprintf("site = ${%s} and seat = %s and since <= %s and until > %[3]s", sitefile.ID,
			seat, total))
	x.ask("select_one outcomes", sitefile.ListStatus, "List status", "required", "yes", "relevant", inUse,
		"hint", OutcomeHint)
}
