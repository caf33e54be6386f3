package crew

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/problem"
	"quadrat/engine/fieldwork"
)

// Header is all of a crew file but its sites.
type Header struct {
	// Draw tells the survey's sites from any others, even from the same places in another year.
	Draw  string `json:"draw"`
	Title string `json:"title"`
	// Crew is "" in the office's file, which has every site.
	Crew string `json:"crew"`
	// Edition grows each time that the planner hands out a changed plan.
	Edition int64 `json:"edition"`
	Form    Form  `json:"form"`
	// OnEarth says that places are longitude and latitude on WGS 84, and not plane coordinates.
	OnEarth bool `json:"onEarth"`
	// Attributes names the frame's columns that the sites bring, and Numeric those of them that hold numbers.
	Attributes []string `json:"attributes"`
	Numeric    []string `json:"numeric,omitempty"`
}

// Site is a drawn site, with what is known of it.
type Site struct {
	ID string `json:"id"`
	// Use is as in the sites file. Replaces is the site that a nearest replacement stands in for.
	Use      string  `json:"use"`
	Replaces string  `json:"replaces,omitempty"`
	Stratum  string  `json:"stratum,omitempty"`
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	// Order is its place in the order of replacement, where the IDs do not give that.
	Order int `json:"order,omitempty"`
	// Cluster names the sites that were drawn together, and Spare marks one that replaces another of those.
	Cluster string `json:"cluster,omitempty"`
	Spare   bool   `json:"spare,omitempty"`
	// Take is how many of its members are selected, where the list Selects.
	Take int `json:"take,omitempty"`
	// Name and Expected are such a site's name and number of members in the frame, where it has them.
	Name     string  `json:"name,omitempty"`
	Expected float64 `json:"expected,omitempty"`
	// Crew is "" for a site that is not to be visited.
	Crew string `json:"crew,omitempty"`
	// Last is its status in the survey before. Carried marks the losses of that survey that were made good,
	// and the replacements used for them, which are now visited as base sites are.
	Last       string   `json:"last,omitempty"`
	Carried    bool     `json:"carried,omitempty"`
	Attributes []string `json:"attributes,omitempty"`
	// Visits are those that stand.
	Visits []Visit `json:"visits,omitempty"`
}

// Role is the site's part in the design.
func (s Site) Role() design.Use {
	use, _ := design.ParseUse(s.Use)
	return use
}

// Planned tells a site that is visited whatever becomes of the others.
func (s Site) Planned() bool { return !s.Role().IsReplacement() || s.Carried }

// MadeGood tells a loss of the last survey whose replacement is carried over with it.
func (s Site) MadeGood() bool { return s.Carried && IsLost(s.Last) }

func (s Site) samePlace(other Site) bool {
	const tolerance = 1e-6 // In degrees, a tenth of a metre.
	return math.Abs(s.X-other.X) <= tolerance && math.Abs(s.Y-other.Y) <= tolerance
}

// File is a crew file. Its sites are in the order of replacement.
type File struct {
	Header
	Sites []Site
	// Background goes out to the field, and does not come back.
	Background []Outline
}

func sortSites(sites []Site) {
	slices.SortStableFunc(sites, func(a, b Site) int {
		return cmp.Or(a.Order-b.Order, fieldwork.CompareIDs(a.ID, b.ID))
	})
}

func indexOf(sites []Site) map[string]int {
	index := make(map[string]int, len(sites))
	for i, s := range sites {
		index[s.ID] = i
	}
	return index
}

// Key is the same for all editions of one crew's file.
func (f File) Key() string { return "crew-" + digest(f.Draw, f.Crew) }

// HasPlanOf reports whether f has the form and the sites of a file that it was merged into.
func (f File) HasPlanOf(merged File) bool {
	return len(f.Sites) == len(merged.Sites) && len(f.Background) == len(merged.Background) &&
		reflect.DeepEqual(f.Header, merged.Header)
}

// Visited counts the sites with a visit.
func (f File) Visited() (n int) {
	for _, s := range f.Sites {
		n += min(1, len(s.Visits))
	}
	return n
}

func (f File) uses(field Field) bool {
	has := func(m Member) bool { return m.Values[field.Name] != "" }
	return slices.ContainsFunc(f.Sites, func(s Site) bool {
		return slices.ContainsFunc(s.Visits, func(v Visit) bool {
			return v.Values[field.Name] != "" || slices.ContainsFunc(v.Members, has)
		})
	})
}

// withUsed adds to a form's fields those of another file's form that its entries use.
func (f File) withUsed(fields, others []Field) ([]Field, error) {
	fields = slices.Clone(fields)
	for _, field := range others {
		if !f.uses(field) {
			continue
		}
		at := slices.IndexFunc(fields, func(own Field) bool { return strings.EqualFold(own.Name, field.Name) })
		if at < 0 {
			fields = append(fields, field)
		} else if own := fields[at]; own.Name != field.Name || own.Kind != field.Kind || own.Unit != field.Unit {
			return nil, problem.New("one form has “%s” as a %s, and the other “%s” as a %s",
				own.Label(), own.Kind, field.Label(), field.Kind).
				Fix("Make the planner's form as it was when the file was handed out. Nothing was merged.")
		}
	}
	return fields, nil
}

// Find is the row of a site, or -1.
func (f File) Find(id string) int {
	return slices.IndexFunc(f.Sites, func(s Site) bool { return s.ID == id })
}

// With adds a visit to the site in a row, in place of those that it corrects.
func (f File) With(row int, v Visit) File {
	f.Sites = slices.Clone(f.Sites)
	f.Sites[row].Visits = Standing(f.Sites[row].Visits, []Visit{v})
	return f
}

// For is one crew's part of the office's file, or for "" that of all crews.
func (f File) For(crew string) File {
	f.Crew, f.Sites = crew, slices.DeleteFunc(slices.Clone(f.Sites), func(s Site) bool { return s.Crew == "" || crew != "" && s.Crew != crew })
	return f
}

// WithoutPlaces drops the background and where the crews stood, and keeps how far that was from each site.
func (f File) WithoutPlaces() File {
	f.Background = nil
	f.Sites = slices.Clone(f.Sites)
	for i := range f.Sites {
		visits := slices.Clone(f.Sites[i].Visits)
		for k := range visits {
			visits[k].Place = nil
		}
		f.Sites[i].Visits = visits
	}
	return f
}

func otherDraw(format string, args ...any) *problem.Error {
	return problem.New("it is from another draw: "+format, args...).Fix("Open the survey that it was handed out from. Nothing was merged.")
}

// Within refuses a file that has a site which the survey lacks, or has elsewhere.
func (f File) Within(survey []Site) error {
	index := indexOf(survey)
	for _, s := range f.Sites {
		if at, found := index[s.ID]; !found {
			return otherDraw("this survey has no site %s", s.ID)
		} else if !s.samePlace(survey[at]) {
			return otherDraw("its %s is not where this survey's is", s.ID)
		}
	}
	return nil
}

// Merge joins two files of one survey, and loses no visit that stands. Order and repeats do not alter
// what it says. The later edition's form and shares hold.
func Merge(a, b File) (File, error) {
	if a.Draw != b.Draw {
		return File{}, otherDraw("it was handed out for “%s”", b.Title)
	}
	if cmp.Or(cmp.Compare(a.Edition, b.Edition), strings.Compare(b.Crew, a.Crew)) < 0 {
		a, b = b, a
	}
	if a.Background == nil && a.Edition == b.Edition {
		a.Background = b.Background
	}
	var err error
	if a.Form.Fields, err = b.withUsed(a.Form.Fields, b.Form.Fields); err != nil {
		return File{}, err
	}
	if a.Form.List.Fields, err = b.withUsed(a.Form.List.Fields, b.Form.List.Fields); err != nil {
		return File{}, err
	}
	if a.Form.List.Exists() {
		a.Form.List.Name = cmp.Or(a.Form.List.Name, b.Form.List.Name)
	}
	a.Sites = slices.Clone(a.Sites)
	index := indexOf(a.Sites)
	for _, s := range b.Sites {
		switch at, found := index[s.ID]; {
		case found && !s.samePlace(a.Sites[at]):
			return File{}, otherDraw("its %s is not where this survey's is", s.ID)
		case found:
			a.Sites[at].Visits = Standing(a.Sites[at].Visits, s.Visits)
		case a.Crew != b.Crew || len(s.Visits) > 0: // A later edition for the same crew has taken the others away.
			if !slices.Equal(a.Attributes, b.Attributes) {
				s.Attributes = nil
			}
			a.Sites = append(a.Sites, s)
		}
	}
	if sortSites(a.Sites); a.Crew != b.Crew {
		a.Crew = ""
	}
	return a, nil
}
