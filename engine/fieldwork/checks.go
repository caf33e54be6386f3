package fieldwork

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// doubt is a cell of the results that someone should look at.
type doubt struct {
	row     int
	column  *frame.Column
	problem string
}

// check lists the doubtful values, and writes into the survey how many checks and visits remain.
func (j *joining) check(result *job.Result) {
	doubts := j.doubts()
	survey := standing.StampChecks(result.Tables[0], len(doubts)+j.leftEmpty())
	// Among members, a site without a row is an empty one.
	if j.Repeats != string(meaning.Members) && !j.file.Adjusted() && j.sites.Find(sitefile.Use) != nil {
		survey = standing.OfSites(j.file, j.sites.Plane, j.visits()).Stamp(survey)
	}
	survey.Columns = slices.DeleteFunc(slices.Clone(survey.Columns), func(c *frame.Column) bool {
		return c.Name == sitefile.Queries
	})
	result.Tables[0] = survey
	if doubts == nil {
		return
	}
	var table frame.Builder
	var named []say.Phrase
	for _, d := range doubts {
		id := idAt(j.resultIDs, d.row)
		value := d.column.Text(d.row)
		table.Row(frame.Text(sitefile.ID, id), frame.Text("column", d.column.Name), frame.Text("value", value),
			frame.Text("problem", d.problem), frame.Int("row", j.results.SourceRow(d.row)))
		if d.column != j.resultIDs {
			named = append(named, say.F("%s %s at %s", say.Column(d.column.Name), say.Text(value), say.Text(id)))
		}
	}
	result.Tables = append(result.Tables, table.Frame(schema.Doubts.Name))
	if named != nil {
		j.ctx.Say(say.Warning("values-doubtful",
			"%s a look: %s. Estimates are provisional until each is corrected, or confirmed as right%s.",
			say.Count(len(named), "value needs", "values need"), say.List(named), say.Setting("results-correct")))
	}
}

// leftEmpty counts the sites whose rows disagree, while nobody has said which to use.
func (j *joining) leftEmpty() int {
	if j.Repeats != "omit" && j.Repeats != string(meaning.Members) {
		return 0
	}
	return len(j.named[repeatedID])
}

// visits tells the sites of which something is known. A crew's file has a row for every site, visited or not.
func (j *joining) visits() func(site int) bool {
	status := StatusColumn(j.results.Frame)
	told := slices.DeleteFunc(slices.Clone(j.results.Columns), func(c *frame.Column) bool {
		return c == j.resultIDs || c == status || sitefile.Describes(c.Name) || j.sites.Find(c.Name) != nil
	})
	earlier := StatusColumn(j.sites.Frame)
	evaluated := func(statuses *frame.Column, i int) bool {
		if statuses == nil || statuses.IsMissing(i) {
			return false
		}
		s, known := Recognise(statuses.Text(i))
		return !known || s != adjust.NotEvaluated
	}
	return func(site int) bool {
		return LostBefore(j.sites.Frame, site) || evaluated(earlier, site) ||
			slices.ContainsFunc(j.rows[site], func(row int) bool {
				return evaluated(status, row) || status == nil && len(told) == 0 ||
					slices.ContainsFunc(told, func(c *frame.Column) bool { return !c.IsMissing(row) })
			})
	}
}

// doubts has one for each doubtful cell that was not confirmed, in the order of the file.
func (j *joining) doubts() []doubt {
	matched := make([]bool, j.results.Len())
	for _, row := range slices.Concat(j.rows...) {
		matched[row] = true
	}
	all := crewQueries(j.results.Frame)
	for row, found := range matched {
		if !found {
			all = append(all, doubt{row, j.resultIDs, "No site has this ID, so the row was not used."})
		}
	}
	for _, c := range j.results.Columns {
		if c != j.resultIDs && c.IsNumeric() && !sitefile.Describes(c.Name) && !isLabel(c.Name) {
			all = append(all, doubtfulValues(c, matched)...)
		}
	}
	type cell struct {
		row    int
		column *frame.Column
	}
	seen := map[cell]bool{}
	confirmed := j.results.Find(correction.Confirmed)
	var open []doubt
	for _, d := range all {
		isRight := confirmed != nil && slices.Contains(correction.Split(confirmed.Text(d.row)), d.column.Name)
		if !isRight && !seen[cell{d.row, d.column}] {
			open = append(open, d)
		}
		seen[cell{d.row, d.column}] = true
	}
	slices.SortStableFunc(open, func(a, b doubt) int { return cmp.Compare(a.row, b.row) })
	return open
}

// crewQueries are those that merge left in the results, as long as the cell is still what the crew entered.
func crewQueries(results *frame.Frame) (doubts []doubt) {
	queries := results.Find(sitefile.Queries)
	for row := 0; queries != nil && row < results.Len(); row++ {
		for query := range slices.Chunk(correction.Split(queries.Text(row)), 3) {
			if c := results.Find(query[0]); len(query) == 3 && c != nil && correction.Same(c.Text(row), query[1]) {
				doubts = append(doubts, doubt{row, c, query[2]})
			}
		}
	}
	return doubts
}

// isLabel tells by its heading a column whose numbers name something, and measure nothing.
func isLabel(heading string) bool {
	return hasPart(nameparts.Of(heading, ""), "id code tag bottle barcode serial photo phone time date year")
}

// doubtfulValues finds the values that a column cannot hold, and then the outliers among the others.
func doubtfulValues(c *frame.Column, used []bool) (doubts []doubt) {
	values := slices.Clone(c.Values)
	for row := range values {
		if !used[row] {
			values[row] = math.NaN()
		}
	}
	most, fault := limitOf(c.Name, values)
	for row, v := range values {
		if fault != "" && (v < 0 || v > most) {
			doubts = append(doubts, doubt{row, c, fault})
			values[row] = math.NaN()
		}
	}
	low, high := usualRange(values)
	others := " the other values, which run from " + plain(low) + " to " + plain(high) + "."
	if slices.Contains(values, 0) {
		others = " the other values, which run from " + plain(min(low, 0)) + " to " + plain(max(high, 0)) + "."
	}
	for row, v := range values {
		switch {
		case v == 0:
		case v > high:
			doubts = append(doubts, doubt{row, c, "Far above" + others})
		case v < low:
			doubts = append(doubts, doubt{row, c, "Far below" + others})
		}
	}
	return doubts
}

func plain(v float64) string {
	if len(strconv.FormatFloat(v, 'f', -1, 64)) <= 7 {
		return frame.FormatNumber(v)
	}
	return words.Number(v)
}

// limitOf is the highest value of a column whose heading shows that it starts at zero, and what to say of a value
// outside that. Where many values are outside, the heading means something else.
func limitOf(heading string, values []float64) (most float64, fault string) {
	parts := nameparts.Of(heading, "")
	_, guessed := unit.Guess(heading)
	switch {
	case hasPart(parts, "change diff difference slope grade sat saturation growth error"):
		return 0, ""
	case guessed == "%" || hasPart(parts, "pct percent percentage"):
		most = 100
		fault = "A percentage should be from 0 to 100."
	case guessed == unit.Counted || isWhole(values) && hasPart(parts, "count counts abundance"):
		most = math.Inf(1)
		fault = "A count cannot be negative."
	}
	inside := 0
	outside := 0
	for _, v := range values {
		if v < 0 || v > most {
			outside++
		} else if !math.IsNaN(v) {
			inside++
		}
	}
	if 3*outside > inside {
		return 0, ""
	}
	return most, fault
}
