package crew

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

// Position is where a device was, on WGS 84. Accuracy is in metres.
type Position struct {
	Lon      float64 `json:"lon"`
	Lat      float64 `json:"lat"`
	Accuracy float64 `json:"accuracy"`
}

// Toward is the distance to a site in metres, and its bearing in degrees from true north.
func (p Position) Toward(s Site) (metres, bearing float64) {
	from, to := orb.Point{p.Lon, p.Lat}, orb.Point{s.X, s.Y}
	// orb's sphere has the equator's radius, and the mean one errs less.
	const meanRadius = 6_371_008.8
	return geo.DistanceHaversine(from, to) * meanRadius / orb.EarthRadius, math.Mod(geo.Bearing(from, to)+360, 360)
}

// Visit is one account of a site. Like a project, it is never changed in place.
type Visit struct {
	// By names who last changed it.
	By string `json:"by"`
	// Edits is a version vector: a growing stamp for each session that has changed the visit. One visit
	// corrects another if it has all of that one's stamps, so no two clocks are ever compared.
	Edits map[string]int64 `json:"edits"`

	Status string `json:"status,omitempty"`
	Reason string `json:"reason,omitempty"`
	// Values are as typed, by field.
	Values map[string]string `json:"values,omitempty"`
	Notes  string            `json:"notes,omitempty"`
	// Members is the site's list, and None says that it is rightly empty.
	Members []Member `json:"members,omitempty"`
	None    bool     `json:"none,omitempty"`
	// Counts has each count of the site's members that was entered, the latest last, and Selected the numbers that
	// were selected for that one.
	Counts   []int `json:"counts,omitempty"`
	Selected []int `json:"selected,omitempty"`
	// Why is the reason given for taking a replacement out of order.
	Why string `json:"why,omitempty"`

	// Time is when a crew first gave the status, as RFC 3339 in its own zone.
	Time  string    `json:"time,omitempty"`
	Place *Position `json:"place,omitempty"`
	// Distance is from Place to the site, and Accuracy that of Place. They stay when Place is dropped.
	Distance *float64 `json:"distance,omitempty"`
	Accuracy float64  `json:"accuracy,omitempty"`
}

// Editor is who changes visits. Session must differ between any two that may work apart.
type Editor struct{ Name, Session string }

// Revise stamps a changed visit as a correction of itself, and of any others, whose counts stay on record.
func (e Editor) Revise(v Visit, now time.Time, others ...Visit) Visit {
	edits := map[string]int64{}
	for _, earlier := range append([]Visit{v}, others...) {
		for session, stamp := range earlier.Edits {
			edits[session] = max(edits[session], stamp)
		}
		if len(v.Counts) > 0 {
			isKnown := func(count int) bool { return slices.Contains(v.Counts, count) }
			v.Counts = append(slices.DeleteFunc(slices.Clone(earlier.Counts), isKnown), v.Counts...)
		}
	}
	// The clock keeps a stamp from being used twice after an undo.
	edits[e.Session] = max(edits[e.Session]+1, now.UnixMilli())
	v.By, v.Edits = e.Name, edits
	return v
}

// WithValue sets a field.
func (v Visit) WithValue(field, text string) Visit {
	v.Values = withValue(v.Values, field, text)
	return v
}

func withValue(old map[string]string, field, text string) map[string]string {
	values := map[string]string{}
	maps.Copy(values, old)
	values[field] = text
	return values
}

// At records where the crew stands.
func (v Visit) At(p Position, s Site) Visit {
	metres, _ := p.Toward(s)
	v.Place, v.Distance, v.Accuracy = &p, new(math.Round(metres)), math.Round(p.Accuracy)
	return v
}

// IsFar reports whether a site was sampled from further away than the position's error can explain.
func (form Form) IsFar(v Visit) bool {
	return v.Status == Sampled && v.Distance != nil && *v.Distance-v.Accuracy > form.Far
}

// Value is a field's value for tables: a number in one spelling, and nothing for a site that was not sampled.
func (v Visit) Value(f Field) string {
	if v.Status != Sampled {
		return ""
	}
	return f.spelled(v.Values[f.Name])
}

// Unused says what a visit holds that its status keeps out of the results.
func (form Form) Unused(v Visit) (remarks []string) {
	status := "the status is " + v.Status
	if v.Status == "" {
		status = "the site has no status"
	}
	if v.Reason != "" && !IsLost(v.Status) {
		remarks = append(remarks, "The reason “"+v.Reason+"” is not used, because "+status+".")
	}
	for _, f := range form.Fields {
		if text := strings.TrimSpace(v.Values[f.Name]); text != "" && v.Status != Sampled {
			remarks = append(remarks, f.Name+": “"+text+"” is not used, because "+status+".")
		}
	}
	isFilled := func(m Member) bool { return !form.List.isBlank(m) }
	if v.Status != Sampled && (v.Counts != nil || slices.ContainsFunc(v.Members, isFilled)) {
		remarks = append(remarks, "The list of "+form.List.Name+" is not used, because "+status+".")
	}
	if names := form.List.dropped(v); names != nil {
		remarks = append(remarks, "Recorded, but no longer selected and so not used: "+strings.Join(names, ", ")+".")
	}
	return remarks
}

// Headings names what Cells gives.
func (form Form) Headings() []string {
	names := []string{statusColumn, reasonColumn}
	for _, f := range form.Fields {
		names = append(names, f.Name)
	}
	if form.List.Exists() {
		names = append(names, form.List.Name)
	}
	return append(names, notesColumn)
}

// Cells is what a visit says of its site. Visits with the same cells agree.
func (form Form) Cells(v Visit) []string {
	cells := []string{v.Status, v.Reason}
	for _, f := range form.Fields {
		cells = append(cells, v.Value(f))
	}
	if form.List.Exists() {
		cells = append(cells, form.List.cell(v))
	}
	return append(cells, strings.TrimSpace(v.Notes))
}

func (v Visit) corrects(other Visit) bool {
	for session, stamp := range other.Edits {
		if v.Edits[session] < stamp {
			return false
		}
	}
	return !maps.Equal(v.Edits, other.Edits)
}

// identity is the same for copies of a visit, with or without its position.
func (v Visit) identity() string {
	v.Place = nil
	data, _ := json.Marshal(v) // It holds only text and finite numbers.
	return string(data)
}

// Standing is the visits that no other corrects, once each. Neither order nor repeats alter it.
func Standing(lists ...[]Visit) []Visit {
	all := slices.Concat(lists...)
	standing := slices.DeleteFunc(slices.Clone(all), func(v Visit) bool {
		return slices.ContainsFunc(all, func(other Visit) bool { return other.corrects(v) })
	})
	placeless := func(v Visit) int {
		if v.Place == nil {
			return 1
		}
		return 0
	}
	slices.SortFunc(standing, func(a, b Visit) int {
		return cmp.Or(strings.Compare(a.identity(), b.identity()), placeless(a)-placeless(b))
	})
	return slices.CompactFunc(standing, func(a, b Visit) bool { return a.identity() == b.identity() })
}

// Accounts is one visit for each different thing that is said of a site. More than one is a disagreement.
func (form Form) Accounts(s Site) (accounts []Visit) {
	for _, v := range s.Visits {
		if !slices.ContainsFunc(accounts, func(other Visit) bool { return slices.Equal(form.Cells(v), form.Cells(other)) }) {
			accounts = append(accounts, v)
		}
	}
	return accounts
}

// SameVisits reports whether two lists from Standing say the same.
func SameVisits(a, b []Visit) bool {
	return slices.EqualFunc(a, b, func(x, y Visit) bool { return x.identity() == y.identity() })
}
