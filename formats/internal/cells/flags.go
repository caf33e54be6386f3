package cells

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

func isCoordinate(name string, job *intake.Job) bool {
	axis, _ := heading.Coordinate(name)
	return axis == heading.X || axis == heading.Y || heading.IsDegrees(name) || named([]string{job.X, job.Y}, name)
}

// rowsWhere lists, as the user numbers them, the rows that pass a test.
func (s *survey) rowsWhere(test func(i int) bool) []int {
	var rows []int
	for i := range s.forms {
		if test(i) {
			rows = append(rows, s.row(i))
		}
	}
	return rows
}

// flagStrays names the cells that keep a column of numbers from being numeric.
func (s *survey) flagStrays() {
	if heading.IsDegrees(s.name) && s.numerals() > 0 {
		return // Degrees and minutes are read, and faults named, when the rows are placed.
	}
	var limits, others []int
	var limit say.Phrase
	var examples []string
	var shown []say.Phrase
	for i, f := range s.forms {
		if f != word {
			continue
		}
		if below, _, ok := censored(s.text(i)); ok && below {
			if limits = append(limits, s.row(i)); limit == nil {
				limit = intake.Quote(s.text(i))
			}
			continue
		}
		if others = append(others, s.row(i)); len(examples) < 3 && !slices.Contains(examples, s.text(i)) {
			examples = append(examples, strings.Clone(s.text(i)))
			shown = append(shown, intake.Quote(s.text(i)))
		}
	}
	if limits != nil && s.job.Nondetects != "km" {
		s.job.Say(say.Warning("nondetects-in-column", "Column %q has values below a detection limit, such as %s "+
			"(%s). Leave them as they are to compare with a limit, to estimate or to map by kriging.%> Any other "+
			"analysis of this column needs a number in their place, so choose one%s.",
			say.Column(s.name), limit, say.Rows(limits), say.Choice("nondetects", nondetectChoices...)))
	}
	if others != nil {
		s.job.Say(say.Warning("text-among-numbers", "Column %q holds numbers but also %s (%s), so it is kept as "+
			"text.%> Correct those cells, or list what means missing%s.", say.Column(s.name), say.List(shown),
			say.Rows(others), say.Choice("na", examples...)))
	}
}

// isNines reports whether v is a usual code for no data: -9999, -999.9, 99999, or the least value
// of a raster's number type.
func isNines(v float64) bool {
	if v <= -3e38 {
		return true
	}
	switch math.Floor(math.Abs(v)) {
	case 99:
		return v == -99 || v == -99.9 || v == -99.99
	case 999, 9999, 99999, 999999, 9999999:
		return strings.Trim(frame.FormatNumber(v), "-9.") == ""
	}
	return v == -32768
}

// flagSentinels names the no-data codes that stand apart from the column's other values.
func (s *survey) flagSentinels() {
	var codes []float64
	for _, v := range s.values {
		if (v <= -99 || v >= 999) && isNines(v) && !slices.Contains(codes, v) && len(codes) < 8 {
			codes = append(codes, v)
		}
	}
	for _, nines := range codes {
		company := func(v float64) bool {
			if nines <= -999 {
				return v < nines/2 && !slices.Contains(codes, v)
			}
			return v/nines > 0.25 && !slices.Contains(codes, v)
		}
		rows := s.rowsWhere(func(i int) bool { return s.values[i] == nines })
		ordinary := nines > 0 && (heading.IsLabel(s.name) || isCoordinate(s.name, s.job) || s.numerals()-len(rows) < 3)
		if ordinary || slices.ContainsFunc(s.values, company) {
			continue
		}
		text := frame.FormatNumber(nines)
		s.job.Say(say.Warning("missing-code-as-number", "Column %q has %s (%s), which often means no data but counts "+
			"here as a number.%> If it means missing, say so%s.", say.Column(s.name), say.Text(text), say.Rows(rows),
			say.Set("na", text)))
	}
}

// flagUnits notices measurements typed with their unit, as in "12%" or "3.5 m".
func (s *survey) flagUnits(c *frame.Column) {
	unit, measured := "", false
	for k, level := range c.Levels {
		number := strings.TrimRightFunc(level, func(r rune) bool { return !unicode.IsDigit(r) })
		if (k > 0 && level[len(number):] != unit) || !IsNumeral(number) {
			return
		}
		unit = level[len(number):]
		measured = measured || unit == "%" || strings.ContainsAny(number, ".,")
	}
	if measured && unit != "" && !heading.IsLabel(s.name) && !isCoordinate(s.name, s.job) {
		s.job.Say(say.Warning("unit-in-cells", "Column %q has a unit in its cells, as in %s (%s), so it is kept as "+
			"text.%> Remove the unit to use them as numbers.", say.Column(s.name), intake.Quote(c.Levels[0]),
			say.Rows(s.rowsWhere(func(i int) bool { return !c.IsMissing(i) }))))
	}
}

// flagNA warns where NA was kept as text, or was not but may be a code like the others, such as
// Namibia's.
func (s *survey) flagNA(c *frame.Column) {
	if at := slices.IndexFunc(c.Levels, IsNA); at >= 0 {
		text := c.Levels[at]
		s.job.Say(say.Warning("missing-code-as-text",
			"Column %q has %s stored as text (%s), so it counts as a category.%> If it means missing, say so%s.",
			say.Column(s.name), say.Text(text), say.Rows(s.rowsWhere(func(i int) bool { return c.Text(i) == text })),
			say.Set("na", text)))
		return
	}
	if len(c.Levels) == 0 || slices.ContainsFunc(c.Levels, func(l string) bool { return len(l) != 2 || l != strings.ToUpper(l) || isDigit(l[0]) }) {
		return
	}
	if rows := s.rowsWhere(func(i int) bool { return c.IsMissing(i) && s.text(i) == "NA" }); rows != nil {
		s.job.Say(say.Warning("na-read-as-missing",
			"Column %q: NA (%s) was read as missing.%> If it is a code like %q, keep the column as text%s.",
			say.Column(s.name), say.Rows(rows), say.Class(c.Levels[0]), say.Choice("as-text", s.name)))
	}
}

// spellingKey is equal for texts that differ only in letter case, spacing or a final full stop.
func spellingKey(text string) string {
	if len(text) > 200 {
		return text // A remark or a shape, not a category.
	}
	return strings.TrimSuffix(strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(text)), "")), ".")
}

// spellings flags categories that are probably one, or merges them into the commonest if asked.
func (s *survey) spellings(c *frame.Column) *frame.Column {
	if len(c.Levels) > manyLevels && !s.job.MergeSpellings {
		return c
	}
	counts := s.countLevels(c)
	keys, commonest := make([]string, len(c.Levels)), map[string]int{}
	for k, level := range c.Levels {
		keys[k] = spellingKey(level)
		if best, seen := commonest[keys[k]]; !seen || counts[k] > counts[best] {
			commonest[keys[k]] = k
		}
	}
	if len(commonest) == len(c.Levels) {
		return c
	}
	labels := make([]string, len(c.Levels))
	var pairs []string
	for k, level := range c.Levels {
		if labels[k] = c.Levels[commonest[keys[k]]]; labels[k] != level {
			pairs = append(pairs, intake.Excerpt(level)+" beside "+intake.Excerpt(labels[k]))
		}
	}
	rows := words.Rows(s.rowsWhere(func(i int) bool { return !c.IsMissing(i) && labels[c.Codes[i]] != c.Text(i) }))
	if s.job.MergeSpellings {
		s.job.Note("merge-spellings", "true", fmt.Sprintf("Column %q: merged %s (%s).", s.name, words.List(pairs), rows))
		return relabelled(c, labels)
	}
	s.job.Say(say.Warning("spellings-differ", "Column %q has categories that differ only in case or spacing: %s "+
		"(%s). They count as different unless you merge spellings%s.", say.Column(s.name),
		say.List(say.Each(say.Text, pairs)), say.Text(rows), say.Choice("merge-spellings", "true")))
	return c
}

// countLevels counts each level's rows, and says where trimming spaces joined two spellings.
func (s *survey) countLevels(c *frame.Column) []int {
	counts, bare := make([]int, len(c.Levels)), make([]bool, len(c.Levels))
	padded := func(i int) bool {
		text, _ := s.source.Cell(int(s.rows[i]))
		return len(text) != len(Trim(text))
	}
	for i, level := range c.Codes {
		if level != frame.Missing {
			counts[level]++
			bare[level] = bare[level] || !padded(i)
		}
	}
	if rows := s.rowsWhere(func(i int) bool { return !c.IsMissing(i) && bare[c.Codes[i]] && padded(i) }); rows != nil {
		s.job.Say(say.Warning("spaces-ignored",
			"Column %q: spaces around a category (%s) were ignored, so it counts with the same category elsewhere.",
			say.Column(s.name), say.Rows(rows)))
	}
	return counts
}
