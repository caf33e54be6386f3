package fieldwork

import (
	"math"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/internal/member"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/unit"
)

// memberSize is the plot's area or radius, or the site's total. It is nil in a full count.
type memberSize struct {
	flag string
	// number is the size, unless column is set. That is a column of table, which is the sites or the results.
	number  float64
	column  *frame.Column
	values  []float64
	table   *frame.Frame
	ofSites bool
}

func (j *joining) readMemberSize() (*memberSize, error) {
	s := &memberSize{}
	var text string
	for _, given := range [][2]string{
		{"plot-area", j.PlotArea}, {"plot-radius", j.PlotRadius}, {"site-total", j.SiteTotal},
	} {
		if given[1] != "" {
			s.flag = given[0]
			text = given[1]
		}
	}
	if text == "" {
		return nil, nil
	}
	s.table = j.results.Frame
	if s.table.Find(text) == nil || s.flag == "site-total" && j.sites.Find(text) != nil {
		s.table = j.sites.Frame
		s.ofSites = true
	}
	var err error
	if s.column = s.table.Find(text); s.column != nil {
		if s.values, err = s.table.Numbers(text, s.flag); err != nil {
			return nil, err
		}
		return s, s.refuseOtherUnits()
	}
	s.number, err = strconv.ParseFloat(text, 64)
	if err != nil || !(s.number > 0) || math.IsInf(s.number, 0) {
		return nil, problem.New("%q is neither a positive number nor a column of the two files", text).For(s.flag).
			Fix("Give a number, or one of " + words.Quoted(append(j.results.Names(), j.sites.Names()...)) + ".")
	}
	return s, nil
}

// refuseOtherUnits catches a heading such as plot_ha, whose values would be taken for square metres.
func (s *memberSize) refuseOtherUnits() error {
	parts := nameparts.Words(s.column.Name)
	if len(parts) == 0 || s.basis() != member.PerHectare {
		return nil
	}
	if last := parts[len(parts)-1]; nameparts.Among(last, "ha hectares ac acres ft feet cm km") {
		return problem.New("the heading says %q, but a plot is measured in metres or square metres", last).
			In(s.table.Name).At(0, s.column.Name).For(s.flag).Fix("Convert the column, and rename it.")
	}
	return nil
}

func (s *memberSize) basis() string {
	switch {
	case s == nil:
		return member.PerSite
	case s.flag == "site-total":
		return member.OfTotal
	}
	return member.PerHectare
}

func (s *memberSize) isIn(c *frame.Column) bool { return s != nil && s.column == c }

// allowsNone reports whether a site with no members in the list can have none. One with a total above 0 has some.
func (s *memberSize) allowsNone(site int, rows []int) bool {
	switch {
	case s.basis() != member.OfTotal:
		return true
	case s.column == nil:
		return false
	case s.ofSites:
		return s.values[site] == 0
	}
	return len(rows) > 0 && s.values[rows[0]] == 0
}

// weight is what a member stands for at its site, where so many were examined.
func (s *memberSize) weight(site, row, examined int) (float64, error) {
	if s == nil {
		return 1, nil
	}
	size := s.number
	fault := func(format string, args ...any) *problem.Error { return problem.New(format, args...) }
	if s.column != nil {
		if s.ofSites {
			row = site
		}
		size = s.values[row]
		fault = func(format string, args ...any) *problem.Error {
			return s.table.Fault(row, s.column.Name, format, args...)
		}
	}
	switch {
	case !(size > 0) || math.IsInf(size, 0):
		return 0, fault("the value is missing, zero or negative").For(s.flag).
			Fix("Give a positive number wherever there are members.")
	case s.flag == "plot-area":
		return unit.Hectare / size, nil
	case s.flag == "plot-radius":
		return unit.Hectare / (math.Pi * size * size), nil
	case size < float64(examined):
		return 0, fault("%d members were examined at a site that has only %v", examined, size).For(s.flag).
			Fix("Give the number of members that the site has in all, examined or not.")
	}
	return size / float64(examined), nil
}
