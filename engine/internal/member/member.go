// Package member reads a file whose rows are members of sites, as join writes it. The design belongs to the sites, so
// every step works on one row for each site, and turns to the members only for their values.
package member

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// The values of sitefile.MemberBasis.
const (
	PerSite    = "site"
	PerHectare = "ha"
	OfTotal    = "total"
)

const joinAgain = "Join the members to their sites again, and leave the columns that start with mem_ as they are."

// List is a table of members, sorted into their sites. A site in several surveys is a site of each.
type List struct {
	*frame.Frame
	// Sites lists the rows of each site, and SiteOf gives each row's site.
	Sites  [][]int
	SiteOf []int
	// Weight, Basis and Noun are the columns of package sitefile.
	Weight      []float64
	Basis, Noun string

	own map[string]bool
}

// Read is nil for a table whose rows are not members.
func Read(table *frame.Frame) (*List, error) {
	if table.Find(sitefile.MemberWeight) == nil || table.Len() == 0 {
		return nil, nil
	}
	needed := []string{
		sitefile.ID, sitefile.MemberNumber, sitefile.MemberBasis, sitefile.MemberName, sitefile.MemberColumns,
	}
	for _, name := range needed {
		c := table.Find(name)
		if c == nil {
			return nil, problem.New("its rows are members of sites, but the column %q is gone", name).
				In(table.Name).Fix(joinAgain)
		}
		if i := slices.Index(c.Categories().Codes, frame.Missing); i >= 0 {
			return nil, table.Fault(i, c.Name, "the cell is empty, although other rows are members of sites").
				Fix("Join every survey's results as members, and then stack them.")
		}
	}
	l := &List{Frame: table, own: map[string]bool{}}
	l.Noun = table.Find(sitefile.MemberName).Text(0)
	if err := l.readWeights(); err != nil {
		return nil, err
	}
	surveys, err := l.group()
	if err != nil {
		return nil, err
	}
	for _, names := range table.Find(sitefile.MemberColumns).Categories().Levels {
		for _, name := range job.SplitList(names) {
			if c := table.Find(name); c != nil && c != surveys {
				l.own[c.Name] = true
			}
		}
	}
	for _, c := range table.Columns {
		if !l.own[c.Name] && l.Varies(c) {
			l.own[c.Name] = true
		}
	}
	return l, nil
}

// LoadSites loads the main input of a command that would take each member for a site, and so refuses a list of them.
func LoadSites(ctx *job.Context, input job.Input) (*job.Dataset, error) {
	data, err := ctx.Load(input)
	if err != nil || data.Find(sitefile.MemberWeight) == nil {
		return data, err
	}
	return nil, problem.New("its rows are members of sites, such as trees, but this needs one row for each site").
		In(data.Name).For(job.MainInput).Fix("Join a table that has each site's amount or mean.")
}

func (l *List) readWeights() (err error) {
	if l.Weight, err = l.Numbers(sitefile.MemberWeight, ""); err != nil {
		return err
	}
	bases := l.Find(sitefile.MemberBasis)
	l.Basis = bases.Text(0)
	for i, weight := range l.Weight {
		switch basis := bases.Text(i); {
		case weight < 0 || math.IsInf(weight, 0):
			return l.Fault(i, sitefile.MemberWeight, "no member can stand for %v", weight).Fix(joinAgain)
		case (basis == PerHectare) != (l.Basis == PerHectare):
			return l.Fault(i, bases.Name, "some surveys have a plot size and some have none").
				Fix("Join each survey's members with the area or radius of its plots, and then stack them.")
		case basis == OfTotal:
			l.Basis = basis
		}
	}
	return nil
}

// group sorts the rows into sites, and returns the column that tells the surveys apart, if it needed one. That is
// the one with the fewest values within which no site repeats a member's number.
func (l *List) group() (surveys *frame.Column, err error) {
	ids := l.Find(sitefile.ID).Categories().Codes
	numbers := l.Find(sitefile.MemberNumber).Categories().Codes
	firstRepeat := func(codes []int32) int {
		seen := make(map[[3]int32]bool, len(ids))
		for i, id := range ids {
			key := [3]int32{id, numbers[i], codes[i]}
			if seen[key] || codes[i] == frame.Missing {
				return i
			}
			seen[key] = true
		}
		return -1
	}
	codes := make([]int32, l.Len())
	if row := firstRepeat(codes); row >= 0 {
		fewest := l.Len()/2 + 1
		for _, c := range l.Columns {
			if classes := c.Categories(); len(classes.Levels) < fewest && firstRepeat(classes.Codes) < 0 {
				surveys = c
				codes = classes.Codes
				fewest = len(classes.Levels)
			}
		}
		if surveys == nil {
			return nil, l.Fault(row, sitefile.MemberNumber, "the site has a member with this number already").
				Fix("If the file holds several surveys, add a column such as year. Otherwise remove the repeated rows.")
		}
	}
	known := map[[2]int32]int{}
	for i, id := range ids {
		key := [2]int32{id, codes[i]}
		site, seen := known[key]
		if !seen {
			site = len(l.Sites)
			known[key] = site
			l.Sites = append(l.Sites, nil)
		}
		l.Sites[site] = append(l.Sites[site], i)
		l.SiteOf = append(l.SiteOf, site)
	}
	return surveys, nil
}

// Varies reports whether a column differs between the rows of some site.
func (l *List) Varies(c *frame.Column) bool {
	for i, site := range l.SiteOf {
		first := l.Sites[site][0]
		switch {
		case c.IsMissing(i) != c.IsMissing(first):
			return true
		case c.IsMissing(i):
		case c.IsNumeric() && c.Values[i] != c.Values[first], !c.IsNumeric() && c.Codes[i] != c.Codes[first]:
			return true
		}
	}
	return false
}

// Own is the column of that name if it describes members, and otherwise nil. The list may be nil.
func (l *List) Own(name string) *frame.Column {
	if l == nil {
		return nil
	}
	if c := l.Find(name); c != nil && l.own[c.Name] {
		return c
	}
	return nil
}

// Add gives the members, or their sites, one more column.
func (l *List) Add(c *frame.Column, ofMembers bool) {
	l.Frame = l.With(c)
	l.own[c.Name] = ofMembers
}

// Firsts has the first row of each site.
func (l *List) Firsts() []int {
	firsts := make([]int, len(l.Sites))
	for site, rows := range l.Sites {
		firsts[site] = rows[0]
	}
	return firsts
}

// Sum adds up weight times value over the given rows of one site, leaving out members without a value. It is NaN
// where the site was not sampled, or has members of which none has a value.
func (l *List) Sum(rows []int, value func(row int) float64) float64 {
	sum := 0.0
	valued, lacking := false, false
	for _, i := range rows {
		if l.Weight[i] == 0 {
			continue
		}
		if amount := l.Weight[i] * value(i); math.IsNaN(amount) {
			lacking = true
		} else {
			sum += amount
			valued = true
		}
	}
	if lacking && !valued {
		return math.NaN()
	}
	return sum
}

// IsSubsample reports whether some sites have members that were not examined.
func (l *List) IsSubsample() bool {
	return l != nil && (l.Basis == PerHectare || slices.ContainsFunc(l.Weight, func(w float64) bool { return w > 1 }))
}

// Per names the amount of a column at one site, or on one hectare.
func (l *List) Per(column string) string {
	if l.Basis == PerHectare {
		return column + " per ha"
	}
	return column + " per site"
}
