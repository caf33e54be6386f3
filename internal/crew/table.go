package crew

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/formats/xlsx"
)

// The columns that stand beside the form's.
const (
	statusColumn = "status"
	reasonColumn = "reason"
	notesColumn  = "notes"
	whyColumn    = "out_of_order"
	timeColumn   = "visit_time"
	recordColumn = "quadrat_site"
	headerColumn = "quadrat_crew_file"
)

var (
	placeColumns = []string{"visit_lat", "visit_lon", "visit_accuracy_m", "visit_distance_m"}
	ownColumns   = append([]string{statusColumn, reasonColumn, notesColumn, whyColumn, timeColumn, recordColumn, headerColumn,
		sitefile.CrewShare}, placeColumns...)
)

// Agreed is what all a site's visits say of it. Cells in which they differ are empty.
func (form Form) Agreed(s Site) []string {
	accounts := append(form.Accounts(s), Visit{})
	cells := form.Cells(accounts[0])
	for _, other := range accounts[1:max(1, len(accounts)-1)] {
		for j, cell := range form.Cells(other) {
			if cell != cells[j] {
				cells[j] = ""
			}
		}
		cells[0] = sitefile.Disputed
	}
	return cells
}

func (f File) texts(name string, of func(s Site) string) *frame.Column {
	texts := make([]string, len(f.Sites))
	for i, s := range f.Sites {
		texts[i] = of(s)
	}
	return frame.TextColumn(name, texts)
}

func (f File) numbers(name string, of func(s Site) float64) *frame.Column {
	values := make([]float64, len(f.Sites))
	for i, s := range f.Sites {
		values[i] = of(s)
	}
	return frame.NumberColumn(name, values)
}

// IDs is the column of site IDs.
func (f File) IDs() *frame.Column { return f.texts(sitefile.ID, func(s Site) string { return s.ID }) }

// shares leaves out what was carried over, which belongs to no crew's order of replacement.
func (f File) shares() *frame.Column {
	return f.texts(sitefile.CrewShare, func(s Site) string {
		if s.Carried {
			return ""
		}
		return s.Crew
	})
}

// answers has the form's columns, without its list.
func (f File) answers() (columns []*frame.Column) {
	rows := make([][]string, len(f.Sites))
	for i, s := range f.Sites {
		rows[i] = f.Form.Agreed(s)
	}
	for j, name := range f.Form.Headings() {
		field := Field{Name: name, Kind: Text}
		if j >= 2 && j < f.Form.listCell() {
			field = f.Form.Fields[j-2]
		} else if j == f.Form.listCell() && f.Form.List.Exists() {
			continue
		}
		texts := make([]string, len(rows))
		for i, row := range rows {
			texts[i] = row[j]
		}
		columns = append(columns, field.column(texts))
	}
	return columns
}

// Results is the table to join to the sites. It has no positions.
func (f File) Results() *frame.Frame {
	return frame.New("results", append([]*frame.Column{f.IDs(), f.shares()}, f.answers()...)...)
}

// Units is the column that carries the form's units to the analyses, if it has any.
func (f File) Units() []*frame.Column {
	var items []string
	for _, field := range slices.Concat(f.Form.Fields, f.Form.List.Fields) {
		if field.Unit != "" {
			items = append(items, field.Name+"="+field.Unit)
		}
	}
	if items == nil {
		return nil
	}
	return []*frame.Column{f.texts(sitefile.ValueUnits, func(Site) string { return job.JoinList(items) })}
}

// Places has each site's place.
func (f File) Places() *frame.Geometry {
	places := frame.NewPoints(nil, nil)
	for _, s := range f.Sites {
		places.Add(s.X, s.Y)
	}
	if f.OnEarth {
		places.CRS = crs.WGS84
	}
	return places
}

// roles says what each site is for.
func (f File) roles() []*frame.Column {
	columns := []*frame.Column{f.IDs(), f.texts(sitefile.Use, func(s Site) string { return s.Use })}
	for _, c := range []*frame.Column{f.texts(sitefile.Replaces, func(s Site) string { return s.Replaces }),
		f.texts(sitefile.Stratum, func(s Site) string { return s.Stratum }),
		f.texts(sitefile.Cluster, func(s Site) string { return s.Cluster }), f.shares(),
		f.texts(sitefile.LastStatus, func(s Site) string { return s.Last })} {
		if len(c.Levels) > 0 {
			columns = append(columns, c)
		}
	}
	return columns
}

// Listing has each site's role and place, and the frame's attributes. It leaves the form's names free.
func (f File) Listing() *frame.Frame {
	table := &frame.Frame{Name: "sites", Columns: f.roles(), Geometry: f.Places()}
	x, y := frame.NumberColumn(sitefile.X, table.Geometry.X), frame.NumberColumn(sitefile.Y, table.Geometry.Y)
	if f.OnEarth {
		x, y = y.Renamed(sitefile.Latitude), x.Renamed(sitefile.Longitude)
	}
	table.Columns = append(table.Columns, x, y)
	taken := append(f.Form.Headings(), ownColumns...)
	for j, name := range f.Attributes {
		c := f.texts(name, func(s Site) string { return s.Attribute(j) })
		if values, bad := c.AsNumbers(); bad < 0 && slices.Contains(f.Numeric, name) {
			c = frame.NumberColumn(name, values)
		}
		for table.Find(name) != nil || slices.ContainsFunc(taken, func(own string) bool { return strings.EqualFold(own, name) }) {
			name += "_frame"
		}
		table.Columns = append(table.Columns, c.Renamed(name))
	}
	return table
}

// Attribute is the value of one of Header.Attributes.
func (s Site) Attribute(j int) string {
	if j < len(s.Attributes) {
		return s.Attributes[j]
	}
	return ""
}

// Layer is the Listing with the form's columns, for a GIS in the field.
func (f File) Layer() *frame.Frame { return f.Listing().With(f.answers()...) }

// Template is a workbook to fill in, which joins to the sites as it is.
func (f File) Template() ([]byte, error) {
	var reasons []string
	for _, r := range f.Form.Reasons {
		reasons = append(reasons, r.Label)
	}
	entries := []xlsx.Entry{{Column: notesColumn}, {Column: reasonColumn, Choices: reasons},
		{Column: statusColumn, Choices: []string{Sampled, NonTarget, NoAccess}, Prompt: "Leave it empty until the site is evaluated."}}
	for _, field := range f.Form.Fields {
		entries = append(entries, xlsx.Entry{Column: field.Name, Prompt: strings.TrimSpace(field.Label() + " " + field.Range()),
			Choices: field.Choices, Number: field.Kind == Number, Date: field.Kind == Date, Min: field.Min, Max: field.Max})
	}
	return xlsx.Template(frame.New("results", append(f.roles(), f.answers()...)...), "Results", entries)
}

// circumstances has when and where each site was visited.
func (f File) circumstances() []*frame.Column {
	first := func(s Site) Visit { return append(slices.Clip(s.Visits), Visit{})[0] }
	columns := []*frame.Column{f.texts(whyColumn, func(s Site) string { return first(s).Why }),
		f.texts(timeColumn, func(s Site) string { return first(s).Time })}
	for j, name := range placeColumns {
		columns = append(columns, f.numbers(name, func(s Site) float64 {
			if v := first(s); v.Place != nil && v.Distance != nil {
				return []float64{v.Place.Lat, v.Place.Lon, v.Accuracy, *v.Distance}[j]
			}
			return math.NaN()
		}))
	}
	return columns
}
