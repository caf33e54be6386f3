package estimates

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
)

// keepSites leaves one row for each site. In it, a column of the members holds their sum, or for text their number,
// so it is missing just where the site shows nothing of it.
func (f *SurveyFile) keepSites(flag string, variables []string) error {
	list := f.members
	if err := f.refuseMembersColumns(flag, variables); err != nil {
		return err
	}
	f.kept = list.Firsts()
	sites := list.Take(f.kept)
	var columns []*frame.Column
	for _, c := range sites.Columns {
		own := list.Own(c.Name)
		isChosen := func(name string) bool { return list.Find(name) == own }
		switch {
		case own == nil:
			columns = append(columns, c)
		case sitefile.Describes(c.Name) && !slices.ContainsFunc(variables, isChosen):
			// A tree's status or a fish's weight must not be taken for the site's.
		default:
			value := valuesOf(own)
			sums := make([]float64, len(list.Sites))
			for site, rows := range list.Sites {
				sums[site] = list.Sum(rows, value)
			}
			columns = append(columns, frame.NumberColumn(c.Name, sums))
		}
	}
	sites.Columns = columns
	f.Frame = sites
	if weight := sitefile.WeightColumn(sites); f.options.Weight == "" && weight != nil && list.Own(weight.Name) != nil {
		return problem.New("the column describes %s, so it cannot hold the sites' weights", list.Noun).
			In(f.Name).At(0, weight.Name).For("weight").Fix("Choose the column of design weights.")
	}
	return nil
}

// valuesOf reads a member's number, or 1 for any text.
func valuesOf(c *frame.Column) func(row int) float64 {
	if values, bad := c.AsNumbers(); bad < 0 {
		return func(row int) float64 { return values[row] }
	}
	return func(row int) float64 {
		if c.IsMissing(row) {
			return math.NaN()
		}
		return 1
	}
}

// refuseMembersColumns keeps them out of the settings that describe sites.
func (f *SurveyFile) refuseMembersColumns(flag string, variables []string) error {
	o := &f.options
	ofSites := [][2]string{
		{"weight", o.Weight}, {"stratum", o.Stratum}, {"post-stratum", o.PostStratum}, {"size-weight", o.SizeWeight},
		{"cluster", o.Cluster}, {"weight1", o.Weight1},
	}
	isOwn := func(name string) bool { return f.members.Own(name) != nil }
	for _, name := range variables {
		if flag != "var" {
			ofSites = append(ofSites, [2]string{flag, name})
		} else if at := slices.IndexFunc(o.By, isOwn); at >= 0 && f.Find(name) != nil && !isOwn(name) {
			return problem.New("%q describes sites, so it cannot be split by %q, which describes their %s",
				name, o.By[at], f.members.Noun).In(f.Name).For("by").
				Fix("Estimate it by itself, without that subpopulation.")
		}
	}
	for _, setting := range ofSites {
		if err := f.RefuseMembers(setting[0], setting[1]); err != nil {
			return err
		}
	}
	return nil
}

// RefuseMembers is an error if any of the columns, which a setting names, describes members and not sites.
func (f *SurveyFile) RefuseMembers(flag string, names ...string) error {
	for _, name := range names {
		if name != "" && f.members.Own(name) != nil {
			return problem.New("the column describes %s, but one that describes their sites is needed", f.members.Noun).
				In(f.Name).At(0, name).For(flag).
				Fix("Choose a column of the sites. If this is one, put it in the table of sites and join again.")
		}
	}
	return nil
}

// memberRows lists the members of each of the file's sites.
func (f *SurveyFile) memberRows() [][]int {
	return slice.Take(f.members.Sites, slice.Take(f.members.SiteOf, f.kept))
}

// ofMembers is what a Variable knows of the members behind its one value for each site.
type ofMembers struct {
	file *SurveyFile
	// source has a row for each member, and rows lists those of each site that count.
	source *Variable
	rows   [][]int
	// perSite is set for the amount at a site or on a hectare. Otherwise the values are means over counts members.
	perSite bool
	// isCount is set where every member has the value 1, and hasAmount where the column has a variable per site.
	isCount, hasAmount bool
	counts             []float64
}

func (v *Variable) isPerSite() bool { return v.members != nil && v.members.perSite }

// Variables reads one of the file's columns. A measurement of members gives two: its amount per hectare or per site,
// and its mean per member. What cannot add up, such as a diameter, gives only the mean.
func (f *SurveyFile) Variables(c *frame.Column, coded bool) ([]*Variable, error) {
	own := f.members.Own(c.Name)
	if own == nil {
		v, err := ReadVariable(f.Frame, c, coded)
		return []*Variable{v}, err
	}
	rows := f.memberRows()
	examined := slices.Repeat([]int{-1}, own.Len())
	for i, weight := range f.members.Weight {
		if weight > 0 {
			examined[i] = i
		}
	}
	source, err := ReadVariable(f.members.Frame, own.Take(examined), coded)
	if err != nil {
		return nil, err
	}
	each := ofMembers{file: f, source: source, rows: rows, hasAmount: source.Values != nil && !f.isLevel(own.Name)}
	amount := each
	amount.perSite = true
	amount.isCount = slices.Equal(source.distinct, []float64{1}) &&
		!slices.ContainsFunc(examined, func(i int) bool { return i >= 0 && own.IsMissing(i) })
	switch {
	case amount.isCount:
		return []*Variable{amount.variable(nil)}, nil
	case !each.hasAmount:
		return []*Variable{each.variable(nil)}, nil
	case f.members.Basis == member.PerHectare:
		return []*Variable{amount.variable(nil), each.variable(nil)}, nil
	}
	return []*Variable{each.variable(nil), amount.variable(nil)}, nil
}

// divisor reads the denominator of a ratio. That of members is their sum at each site.
func (f *SurveyFile) divisor(name string) (*Variable, error) {
	if f.members.Own(name) != nil {
		if _, err := f.members.Numbers(name, "ratio-to"); err != nil {
			return nil, err
		}
	}
	variables, err := f.Variables(f.Find(name), false)
	if err != nil {
		return nil, err
	}
	if variables[0].members == nil {
		return variables[0], nil
	}
	sums := *variables[0].members
	sums.perSite = true
	sums.rows = f.memberRows()
	v := sums.variable(nil)
	v.Name = sums.source.Name
	return v, nil
}

// isLevel tells what does not add up over members: by its unit, or else by its heading.
func (f *SurveyFile) isLevel(column string) bool {
	if measure := f.measure(column); measure.Kind != unit.Unknown {
		return measure.Kind == unit.Level
	}
	if _, guess := unit.Guess(column); guess != "" {
		return unit.Parse(guess).Kind == unit.Level
	}
	return slices.ContainsFunc(nameparts.Words(column), func(word string) bool {
		return nameparts.Among(word, "dbh diameter diam girth height ht length age depth score")
	})
}

// variable sums up each site's members: those that are inside, or all if that is nil.
func (m ofMembers) variable(inside func(row int) bool) *Variable {
	list := m.file.members
	v := &Variable{Name: m.source.Name, members: &m, present: make([]float64, len(m.rows))}
	all := m.rows
	m.rows = make([][]int, len(all))
	m.counts = make([]float64, len(all))
	for site, rows := range all {
		// Whether a site shows the variable at all does not depend on the class.
		v.present[site] = 0 * list.Sum(rows, func(i int) float64 { return m.source.present[i] })
		for _, i := range rows {
			if !math.IsNaN(m.source.present[i]) && (inside == nil || inside(i)) {
				m.rows[site] = append(m.rows[site], i)
				m.counts[site] += list.Weight[i]
			}
		}
	}
	if m.source.Values != nil {
		v.Values = v.summed(m.source.Values, m.perSite)
		v.distinct = m.source.distinct
	}
	if m.perSite {
		v.Name = list.Per(v.Name)
		v.distinct = distinctValues(v.Values)
	} else if m.source.Classes != nil {
		v.Classes = v.commonestClasses("")
	}
	return v
}

// summed gives each site the sum of a value over its members, or else their mean. Either is 0 where it has none.
func (v *Variable) summed(values []float64, asSum bool) []float64 {
	m := v.members
	sums := slices.Clone(v.present)
	for site, rows := range m.rows {
		sums[site] += m.file.members.Sum(rows, func(i int) float64 { return values[i] })
		if !asSum && len(rows) > 0 {
			sums[site] /= m.counts[site]
		}
	}
	return sums
}

// commonestClasses has all the members' levels, and for a map the class of most members at each site. Where
// two are level, that is a further class named tie, or the first of them if tie is "".
func (v *Variable) commonestClasses(tie string) *frame.Column {
	m := v.members
	classes := *m.source.Classes
	classes.Codes = slices.Repeat([]int32{frame.Missing}, len(m.rows))
	sums := make([]float64, len(classes.Levels))
	for site, rows := range m.rows {
		clear(sums)
		for _, i := range rows {
			sums[m.source.Classes.Codes[i]] += m.file.members.Weight[i]
		}
		if len(rows) == 0 {
			continue
		}
		first := slices.Index(sums, slices.Max(sums))
		classes.Codes[site] = int32(first)
		if tie != "" && slices.Contains(sums[first+1:], sums[first]) {
			classes.Levels = append(slices.Clip(m.source.Classes.Levels), tie)
			classes.Codes[site] = int32(len(sums))
		}
	}
	return &classes
}

// classShares is Indicator for members: the share of each site's that are in the class.
func (v *Variable) classShares(class int) []float64 {
	source := v.members.source
	return v.summed(source.Indicator(class, make([]float64, len(source.present))), false)
}

// Among is the variable in a subpopulation. Only one of members, such as a species, changes it.
func (v *Variable) Among(p Subpopulation) *Variable {
	if v.members == nil {
		return v
	}
	m := *v.members
	classes := m.file.members.Own(p.Type)
	if classes == nil {
		return v
	}
	m.rows = m.file.memberRows()
	return m.variable(func(row int) bool { return classes.Text(row) == p.Name })
}

// Summed names the variable in a table of totals. It is empty for a mean per member whose amount per site gives the
// total.
func (v *Variable) Summed() string {
	switch m := v.members; {
	case m == nil:
		return v.Name
	case !m.perSite && m.hasAmount:
		return ""
	}
	return v.members.source.Name
}

// Over is what the variable's values are averaged over: the domain's sites, or their members. Rows are the survey's
// places among the variable's, or nil if they are the same. The domain may be nil.
func (s *Survey) Over(v *Variable, domain *estimate.Domain, rows []int) *estimate.Domain {
	if v.members == nil || v.members.perSite || domain == nil {
		return domain
	}
	if rows == nil {
		rows = slice.Sequence(s.Len())
	}
	counts := slice.Take(v.members.counts, rows)
	factor, _ := s.memberFactor()
	for i := range counts {
		counts[i] *= factor
	}
	return domain.Members(counts)
}

// memberFactor turns a site's weight times a member's into a number of members. It reports false where the two do
// not fit, as when a count per hectare meets weights that count lakes.
func (s *Survey) memberFactor() (factor float64, fits bool) {
	weights := s.weightUnit
	switch basis := s.file.members.Basis; {
	case basis == member.PerHectare && weights.Dimension == unit.Area:
		return weights.Factor / unit.Hectare, true
	case basis == member.PerHectare:
		return 1, false
	case weights.Factor == 0:
		return 1, basis == member.OfTotal || s.Find(sitefile.Units) != nil
	}
	return 1, weights.Counts()
}

// memberColumn is the column of members that a variable's name stands for, or nil.
func (f *SurveyFile) memberColumn(name string) (c *frame.Column, perSite bool) {
	if c = f.members.Own(name); c != nil || f.members == nil {
		return c, false
	}
	column, perSite := strings.CutSuffix(name, f.members.Per(""))
	return f.members.Own(column), perSite
}

// memberScale is TotalScale for a variable of members, each of which holds an amount.
func (s *Survey) memberScale(c *frame.Column, perSite bool) Scale {
	factor, fits := s.memberFactor()
	if !perSite {
		factor = 1
	}
	_, name, addsUp := s.file.measure(c.Name).Total(unit.Things())
	isCount := c.IsNumeric() && !slices.ContainsFunc(c.Values, func(v float64) bool { return v > 0 && v != 1 || v < 0 })
	return Scale{Factor: factor, Unit: name, Known: fits && (addsUp || isCount)}
}

// PopulationOf is Population, or what the members are called if the variable describes those.
func (f *SurveyFile) PopulationOf(variable string) say.Phrase {
	if c, perSite := f.memberColumn(variable); c != nil && !perSite {
		return say.Text(f.members.Noun)
	}
	return f.Population()
}

func (f *SurveyFile) countLacking(own *frame.Column) (count int) {
	for _, i := range slices.Concat(f.memberRows()...) {
		if f.members.Weight[i] > 0 && own.IsMissing(i) {
			count++
		}
	}
	return count
}

// explainMembers says what limits the estimates from members.
func (s *Survey) explainMembers(ctx *job.Context) {
	list := s.file.members
	if list == nil {
		return
	}
	noun := say.Text(list.Noun)
	for _, name := range s.file.variables {
		if own := list.Own(name); own != nil && s.file.countLacking(own) > 0 {
			ctx.Say(say.Warning("members-without-values",
				"The column %q is empty for %s of the %s. Means and shares describe the rest, and amounts and "+
					"totals leave those out.", say.Column(own.Name), say.Int(s.file.countLacking(own)), noun))
		}
	}
	switch _, fits := s.memberFactor(); {
	case fits:
	case list.Basis == member.PerHectare:
		ctx.Say(say.Warning("members-need-area",
			"Totals of the %s need weights that are areas. Until their unit is known, the tables take them for "+
				"hectares%s.", noun, say.Setting("wgt-units")))
	case s.weightUnit.Factor > 0:
		ctx.Say(say.Warning("members-need-plot-size",
			"The weights measure length or area, so totals of the %s mean nothing without the size of the plots.%> "+
				"Give it when you join them%s.", noun, say.Command("join")))
	}
}
