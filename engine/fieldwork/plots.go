package fieldwork

import (
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// keyToRows gives the results the IDs of the sites' rows, where they name composites, or plots and their subplots.
func (j *joining) keyToRows() (err error) {
	results := *j.results
	if results.Frame, err = withSubplotIDs(j.sites.Frame, results.Frame, j.ResultsID); err != nil {
		return err
	}
	if cores := j.atCores(); cores != nil {
		results.Frame = cores
		results.Plane = nil
		j.ID = sitefile.ID
		j.ResultsID = sitefile.ID
	}
	j.results = &results
	return nil
}

// naming finds the column of the results that holds mostly values of a column of the sites, or is nil. The user may
// have chosen it.
func naming(key *frame.Column, results *frame.Frame, chosen string) *frame.Column {
	known := map[string]bool{}
	for _, level := range key.Categories().Levels {
		known[looseID(level)] = true
	}
	for _, c := range results.Columns {
		if c.IsNumeric() || chosen != "" && c != results.Find(chosen) {
			continue
		}
		strangers := slices.DeleteFunc(slices.Clone(c.Levels), func(level string) bool { return known[looseID(level)] })
		if 2*len(strangers) < len(c.Levels) {
			return c
		}
	}
	return nil
}

// withSubplotIDs puts the subplot's ID in place of the site's, in results that number the subplots in another column.
func withSubplotIDs(sites, results *frame.Frame, chosen string) (*frame.Frame, error) {
	ids := sites.Find(sitefile.ID)
	if ids == nil || !sitefile.HasSubplots(sites) || naming(ids, results, chosen) != nil {
		return results, nil
	}
	clusters := sites.Find(sitefile.Cluster)
	plots := naming(clusters, results, chosen)
	if plots == nil {
		return results, nil
	}
	numbers := results.Find(sitefile.Subplot, "subp", "subplot_no", "subplot_number", "subplot_id", "sub")
	if numbers == nil {
		return nil, problem.New("the rows name whole sites, but each subplot has a weight of its own").
			In(results.Name).At(0, plots.Name).For("results").
			Fix("Add a column “subplot” with each row's number, or use the subplots' IDs, such as " + ids.Text(0) + ".")
	}
	known := map[string]string{}
	for i := range sites.Len() {
		known[clusters.Text(i)+"-"+sites.Find(sitefile.Subplot).Text(i)] = ids.Text(i)
	}
	texts := make([]string, results.Len())
	for i := range texts {
		texts[i] = idAt(plots, i) + "-" + idAt(numbers, i)
		if id, found := known[texts[i]]; found {
			texts[i] = id
		}
	}
	return results.With(frame.TextColumn(plots.Name, texts)), nil
}

// atCores repeats each composite's results for the cores that went into it: the base sites, unless statuses say
// otherwise. It is nil unless the results are by composite.
func (j *joining) atCores() *frame.Frame {
	composites := sitefile.CompositeOf(j.sites.Frame)
	ids := j.sites.Find(sitefile.ID)
	if composites == nil || ids == nil {
		return nil
	}
	if own := naming(ids, j.results.Frame, j.ResultsID); own != nil {
		return j.amongCores(own)
	}
	names := naming(composites, j.results.Frame, j.ResultsID)
	if names == nil {
		// Bare numbers are taken for composites only under that heading.
		if names = j.results.Find(j.ResultsID, sitefile.Composite); names == nil {
			return nil
		}
	}
	number := func(c *frame.Column, i int) string { return strings.TrimPrefix(looseID(c.Text(i)), "c ") }
	cores := map[string][]string{}
	fates := StatusColumn(j.sites.Frame)
	for i := range j.sites.Len() {
		if j.isTaken(i, fates, i) {
			cores[number(composites, i)] = append(cores[number(composites, i)], ids.Text(i))
		}
	}
	var rows []int
	var coreIDs []string
	for i := range j.results.Len() {
		own := cores[number(names, i)]
		if own == nil {
			own = []string{names.Text(i)}
		}
		rows = append(rows, slices.Repeat([]int{i}, len(own))...)
		coreIDs = append(coreIDs, own...)
	}
	j.ctx.Say(say.Note("results-by-composite", "%q in %s names composites, so each result was given to all the cores "+
		"of its composite.", say.Column(names.Name), say.File(j.results.Name)))
	j.composites = j.results.Len()
	table := j.results.Take(rows)
	table.Columns = slices.DeleteFunc(table.Columns, func(c *frame.Column) bool { return c.Name == names.Name })
	table.Geometry = nil
	return table.With(frame.TextColumn(sitefile.ID, coreIDs))
}

// isTaken reports whether a site's core went into its composite, by a row of the statuses if those say.
func (j *joining) isTaken(site int, statuses *frame.Column, row int) bool {
	if statuses == nil || statuses.IsMissing(row) {
		return !j.file.StandsIn(site)
	}
	status, _ := Recognise(statuses.Text(row))
	return status == adjust.Sampled
}

// amongCores is atCores for a crew's rows of cores that were stacked with a laboratory's rows of composites. It is nil
// without any of the latter.
func (j *joining) amongCores(ids *frame.Column) *frame.Frame {
	siteOf, err := indexSites(j.sites.Frame, j.sites.Find(sitefile.ID))
	if err != nil {
		return nil
	}
	composites := sitefile.CompositeOf(j.sites.Frame).Categories()
	statuses := StatusColumn(j.results.Frame)
	measured := map[int32]int{}
	var kept []int
	for i := range j.results.Len() {
		code := -1
		if _, isCore := siteOf[idAt(ids, i)]; !isCore {
			code = slices.IndexFunc(composites.Levels, func(name string) bool {
				isNamed := func(c *frame.Column) bool { return looseID(c.Text(i)) == looseID(name) }
				return slices.ContainsFunc(j.results.Columns, isNamed)
			})
		}
		if _, isRepeat := measured[int32(code)]; code < 0 || isRepeat {
			kept = append(kept, i)
		} else {
			measured[int32(code)] = i
		}
	}
	if len(measured) == 0 {
		return nil
	}
	table := j.results.Take(kept)
	for at, c := range j.results.Columns {
		from := slices.Clone(kept)
		for k, i := range kept {
			site, isCore := siteOf[idAt(ids, i)]
			if row, found := measured[composites.Codes[site]]; found && isCore && c.IsMissing(i) &&
				j.isTaken(site, statuses, i) {
				from[k] = row
			}
		}
		table.Columns[at] = c.Take(from)
		if c == ids {
			table.Columns[at].Name = sitefile.ID
		}
	}
	return table
}

// withLateCores gives a replacement core the results that all base cores of its composite share. They may have been
// joined before anything said that it was taken.
func withLateCores(sampled *frame.Frame) *frame.Frame {
	composites := sitefile.CompositeOf(sampled)
	file, err := sitefile.Read(sampled)
	if composites == nil || err != nil {
		return sampled
	}
	groups := composites.Categories().Groups()
	for _, c := range sampled.Columns {
		from := slice.Sequence(c.Len())
		for _, cores := range groups {
			base := slices.DeleteFunc(slices.Clone(cores), func(i int) bool { return file.Uses[i].IsReplacement() })
			if len(base) == 0 || slices.ContainsFunc(base, func(i int) bool { return c.Text(i) != c.Text(base[0]) }) {
				continue
			}
			for _, i := range cores {
				if c.IsMissing(i) {
					from[i] = base[0]
				}
			}
		}
		if !sitefile.Describes(c.Name) {
			sampled = sampled.With(c.Take(from))
		}
	}
	return sampled
}

// visitedPlots marks the subplots of the cluster plots that have any row. Their other subplots were visited too.
func visitedPlots(sites *frame.Frame, rowsOf [][]int) []bool {
	visited := make([]bool, len(rowsOf))
	if !sitefile.HasSubplots(sites) {
		return visited
	}
	for _, subplots := range sites.Find(sitefile.Cluster).Categories().Groups() {
		hasRows := slices.ContainsFunc(subplots, func(i int) bool { return len(rowsOf[i]) > 0 })
		for _, i := range subplots {
			visited[i] = hasRows
		}
	}
	return visited
}
