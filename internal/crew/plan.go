package crew

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/fieldwork"
	"quadrat/engine/sitefile"
)

// A project keeps each survey's plan as this setting of this tool.
const (
	PlanTool    = "crews"
	PlanSetting = "plan"
)

// Plan is what the planner has decided for one survey.
type Plan struct {
	Form  Form     `json:"form"`
	Crews []string `json:"crews"`
	// By is the column whose groups go whole to one crew, or "" to share by area. Groups has the
	// planner's own choices of a crew for them.
	By     string            `json:"by,omitempty"`
	Groups map[string]string `json:"groups,omitempty"`
	// Given has the crew of each site that was moved by hand, or has been handed out.
	Given map[string]string `json:"given,omitempty"`
	// Resting lists the panels that are not due, and Withheld the frame's columns that crews do not get.
	Resting  []string `json:"resting,omitempty"`
	Withheld []string `json:"withheld,omitempty"`
	// Take is how many of a site's members are selected at random, where the design does not say. 0 takes all.
	Take int `json:"take,omitempty"`
	// Background names the project's layers that go with the crew files.
	Background []string `json:"background,omitempty"`

	// These are set once anything has left the office. The form's first FixedFields, and the list's first
	// FixedInList, then keep their meaning.
	Draw        string `json:"draw,omitempty"`
	Edition     int64  `json:"edition,omitempty"`
	FixedFields int    `json:"fixedFields,omitempty"`
	FixedInList int    `json:"fixedInList,omitempty"`
}

// ParsePlan reads a stored plan. Without one it gives the plan to start from.
func ParsePlan(text string) Plan {
	var p Plan
	if json.Unmarshal([]byte(text), &p) == nil && len(p.Crews) > 0 {
		return p
	}
	return Plan{Crews: []string{"Crew A"}, Form: Form{Far: 100, Reasons: []Reason{
		{"Refused", NoAccess}, {"Cannot be reached", NoAccess}, {"Unsafe", NoAccess}, {"Not part of the population", NonTarget}}}}
}

// String is the plan as it is stored.
func (p Plan) String() string {
	data, _ := json.Marshal(p) // It holds only text and finite numbers.
	return string(data)
}

// HandedOut is the plan once a file made from it has left the office: no site changes crew by itself.
func (p Plan) HandedOut(f File, now time.Time) Plan {
	p.Draw, p.Edition, p.FixedFields, p.Given = f.Draw, max(p.Edition+1, now.Unix()), len(p.Form.Fields), map[string]string{}
	p.FixedInList = len(p.Form.List.Fields)
	for _, s := range f.Sites {
		if s.Crew != "" {
			p.Given[s.ID] = s.Crew
		}
	}
	return p
}

func digest(texts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(texts, "\x00")))
	return hex.EncodeToString(sum[:8])
}

// evaluated is a status as visits have it.
func evaluated(status adjust.Status) string {
	if status == adjust.NotEvaluated {
		return ""
	}
	return status.String()
}

// Attributes lists the columns that a sites file has from its frame, and those that group its visits.
func Attributes(sites *frame.Frame) (names []string) {
	for _, c := range sites.Columns {
		groups := (c.Name == sitefile.Panel || c.Name == sitefile.Set) && len(c.Categories().Levels) > 1
		groups = groups || sitefile.GuidesCrews(sites, c.Name)
		if groups || !sitefile.Owns(sites, c.Name) && !strings.HasSuffix(c.Name, sitefile.LastStatus) {
			names = append(names, c.Name)
		}
	}
	return names
}

// SitesOf reads a sites file, row for row, into a file without a form or crews.
func SitesOf(table *frame.Frame, attributes []string) (File, error) {
	if _, err := sitefile.Read(table); err != nil {
		return File{}, err
	}
	f := File{Header: Header{Attributes: attributes}}
	ids, x, y := table.Find(sitefile.ID), table.Find(sitefile.Longitude), table.Find(sitefile.Latitude)
	usable := func(c *frame.Column) bool {
		return c != nil && c.IsNumeric() && !slices.ContainsFunc(c.Values, math.IsNaN)
	}
	if f.OnEarth = usable(x) && usable(y); !f.OnEarth {
		x, y = table.Find(sitefile.X), table.Find(sitefile.Y)
	}
	if ids == nil || !usable(x) || !usable(y) {
		return File{}, problem.New("not every site has an ID and a place").In(table.Name).Fix("Use the sites as Quadrat drew them.")
	}
	for _, name := range attributes {
		if table.Find(name).IsNumeric() {
			f.Numeric = append(f.Numeric, name)
		}
	}
	column := func(names ...string) func(i int) string {
		c := table.Find(names...)
		return func(i int) string {
			if c == nil || c.Text(i) == "None" && len(c.Levels) == 1 {
				return ""
			}
			return strings.TrimSpace(c.Text(i))
		}
	}
	use, replaces, stratum := column(sitefile.Use), column(sitefile.Replaces), column(sitefile.Stratum)
	cluster := column(sitefile.Cluster)
	number := func(name string, i int) int {
		if c := table.Find(name); c != nil && c.IsNumeric() && !c.IsMissing(i) {
			return int(c.Values[i])
		}
		return 0
	}
	last := column(sitefile.LastStatus, "legacy_"+sitefile.LastStatus)
	for i := range table.Len() {
		was, _ := fieldwork.Recognise(last(i))
		s := Site{ID: strings.TrimSpace(ids.Text(i)), Use: use(i), Stratum: stratum(i), X: x.Values[i], Y: y.Values[i], Last: evaluated(was)}
		if order := table.Find(sitefile.Order); usable(order) {
			s.Order = int(order.Values[i])
		}
		s.Cluster = cluster(i)
		s.Spare = number(sitefile.InCluster, i) > number(sitefile.PerCluster, i)
		s.Take = number(sitefile.ToChoose, i)
		if s.Role() == design.Near {
			s.Replaces = replaces(i)
		}
		for _, name := range attributes {
			s.Attributes = append(s.Attributes, table.Find(name).Text(i))
		}
		f.Sites = append(f.Sites, s)
	}
	return f, nil
}

// File is the office's file before any visit: every site of a survey, shared among the crews.
func (p Plan) File(table *frame.Frame, survey, title string) (File, error) {
	f, err := SitesOf(table, slices.DeleteFunc(Attributes(table), func(name string) bool { return slices.Contains(p.Withheld, name) }))
	if err != nil {
		return File{}, err
	}
	groups, resting := map[string]string{}, map[string]bool{}
	by, panels, identity := table.Find(p.By), table.Find(sitefile.Panel), []string{survey}
	for i, s := range f.Sites {
		if p.By != "" && by != nil {
			groups[s.ID] = by.Text(i)
		}
		resting[s.ID] = panels != nil && !s.Role().IsReplacement() && slices.Contains(p.Resting, panels.Text(i))
		identity = append(identity, fmt.Sprintf("%s %.6f %.6f", s.ID, s.X, s.Y))
	}
	if f.Draw, f.Title, f.Edition, f.Form = p.Draw, title, p.Edition, p.Form; f.Draw == "" {
		f.Draw = digest(identity...)
	}
	for i, s := range f.Sites {
		f.Sites[i].Take = cmp.Or(s.Take, p.Take)
	}
	f.Form.List.Selects = f.Form.List.Exists() && f.Selects()
	if f.Form.List.Selects {
		f.describeListed(table)
	}
	sortSites(f.Sites)
	p.share(f, groups, resting)
	return f, nil
}
