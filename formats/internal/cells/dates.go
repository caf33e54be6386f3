package cells

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

const (
	dayFirst   = "day-first"
	monthFirst = "month-first"
)

// dates rewrites a column of dates as 2024-01-31, or returns nil if it is not one. Dates whose order
// cannot be told stay as they are written.
func (s *survey) dates(c *frame.Column) *frame.Column {
	if len(c.Levels) == 0 || (heading.IsLabel(s.name) && !heading.IsDate(s.name)) {
		return nil
	}
	named := heading.IsDate(s.name)
	var byDay, byMonth []string
	for _, level := range c.Levels {
		day, month := parseDate(level, named)
		if day == "" && month == "" && !named {
			return nil
		}
		byDay, byMonth = append(byDay, day), append(byMonth, month)
	}
	readings, order := byDay, s.job.DateOrder
	switch dayFaults, monthFaults := countEmpty(byDay), countEmpty(byMonth); {
	case min(dayFaults, monthFaults) > len(c.Levels)/2:
		return nil
	case slices.Equal(byDay, byMonth):
		order = ""
	case order == monthFirst || (order == "" && monthFaults < dayFaults):
		readings, order = byMonth, monthFirst
	case order == "" && monthFaults == dayFaults:
		s.flagOpenDates(c, byDay, byMonth)
		return c
	default:
		order = dayFirst
	}
	if rows := s.rowsWhere(func(i int) bool { return !c.IsMissing(i) && readings[c.Codes[i]] == "" }); rows != nil {
		s.job.Say(say.Warning("not-a-date", "Column %q holds dates, but %s is not one (%s) and stays as written.",
			say.Column(s.name), intake.Quote(c.Levels[slices.Index(readings, "")]), say.Rows(rows)))
	}
	for k, level := range c.Levels {
		readings[k] = cmp.Or(readings[k], level)
	}
	if !slices.Equal(readings, c.Levels) {
		s.job.Note("date-order", order, fmt.Sprintf("Column %q holds dates: %s is %s.", s.name, c.Levels[0], readings[0]))
	}
	return relabelled(c, readings)
}

func countEmpty(texts []string) (n int) {
	for _, text := range texts {
		if text == "" {
			n++
		}
	}
	return n
}

func (s *survey) flagOpenDates(c *frame.Column, byDay, byMonth []string) {
	k := 0
	for byDay[k] == byMonth[k] {
		k++
	}
	row := s.row(slices.Index(c.Codes, int32(k)))
	s.job.Say(say.Warning("date-order-unknown", "Column %q: dates such as %s (%s) do not show whether the day or the "+
		"month comes first, so they stay as written.%> Set the date order%s.", say.Column(s.name), say.Text(c.Levels[k]),
		say.Rows([]int{row}), say.Choice("date-order", dayFirst, monthFirst)))
}

// parseDate returns a text's readings with the day first and with the month first, "" where it has
// none. Outside a column named as dates, 1.2.10 and 1-2-10 are codes.
func parseDate(text string, named bool) (byDay, byMonth string) {
	if len(text) < 6 || len(text) > 40 {
		return "", ""
	}
	date, clock, ok := cutClock(text)
	parts := strings.FieldsFunc(date, func(r rune) bool { return strings.ContainsRune("-/., ", r) })
	if len(parts) != 3 || !ok {
		return "", ""
	}
	a, b, c := parts[0], parts[1], parts[2]
	switch {
	case len(a) == 4 && isDigit(a[3]):
		byDay = isoDate(a, b, c, clock)
	case monthNamed(a) > 0:
		byDay = isoDate(c, a, b, clock)
	case monthNamed(b) > 0:
		byDay = isoDate(c, b, a, clock)
	case len(c) == 4 && strings.Count(date, ".") == 2:
		// Nobody writes the month first with dots.
		byDay = isoDate(c, b, a, clock)
	case len(c) == 4 || named || strings.Count(date, "/") == 2:
		return isoDate(c, b, a, clock), isoDate(c, a, b, clock)
	}
	return byDay, byDay
}

// cutClock takes a time of day from the end of a date and writes it as "T14:05:00".
func cutClock(text string) (date, clock string, ok bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, "", true
	}
	start := strings.LastIndexAny(text[:colon], "T ")
	if start < 0 {
		return "", "", false
	}
	date, clock = text[:start], strings.ToUpper(strings.ReplaceAll(text[start+1:], " ", ""))
	for _, layout := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
		if t, err := time.Parse(layout, clock); err == nil {
			return date, strings.TrimSuffix(t.Format("T15:04:05.999999999"), "T00:00:00"), true
		}
	}
	for _, layout := range []string{"15:04:05Z07:00", "15:04:05Z0700", "15:04:05Z07"} {
		if t, err := time.Parse(layout, clock); err == nil {
			return date, t.Format("T15:04:05.999999999Z07:00"), true
		}
	}
	return "", "", false
}

func monthNamed(text string) int {
	for m := time.January; m <= time.December && len(text) >= 3; m++ {
		if name := m.String(); len(text) <= len(name) && strings.EqualFold(name[:len(text)], text) {
			return int(m)
		}
	}
	return 0
}

func isoDate(year, month, day, clock string) string {
	y, err := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(strings.TrimRight(day, "stndrh"))
	m = cmp.Or(m, monthNamed(month))
	if len(year) == 2 {
		y = fullYear(y)
	}
	t := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	if err != nil || y < 1600 || y > 2200 || int(t.Month()) != m || t.Day() != d {
		return ""
	}
	return t.Format(time.DateOnly) + clock
}

// fullYear puts a two-digit year between 1950 and 2049.
func fullYear(y int) int { return 1950 + (y+50)%100 }

// SerialDate writes a spreadsheet's count of days from 30 December 1899 as a date.
func SerialDate(days float64) string {
	const unixDay, secondsPerDay = 25569, 86400
	t := time.Unix(int64(math.Round((days-unixDay)*secondsPerDay)), 0).UTC()
	return strings.TrimSuffix(t.Format("2006-01-02T15:04:05"), "T00:00:00")
}

// numberedDates reads 20240131 and a spreadsheet's day numbers, in a column named as dates.
func (s *survey) numberedDates() *frame.Column {
	if !heading.IsDate(s.name) || s.asNumber || s.numerals() == 0 {
		return nil
	}
	texts, example := make([]string, len(s.values)), 0
	for i, v := range s.values {
		switch {
		case math.IsNaN(v):
			continue
		case v >= 20000 && v < 60000:
			texts[i] = SerialDate(v)
		case v >= 1e7 && v < 1e8 && v == math.Floor(v):
			digits := frame.FormatNumber(v)
			texts[i] = isoDate(digits[:4], digits[4:6], digits[6:], "")
		}
		if example = i; texts[i] == "" {
			return nil
		}
	}
	s.job.Note("as-number", "", fmt.Sprintf("Column %q holds dates: %s is %s.", s.name, s.text(example), texts[example]))
	return frame.TextColumn(s.name, texts)
}

// years reads FY2015, '15 and "2015." in a column named as years, or returns nil.
func (s *survey) years(c *frame.Column) *frame.Column {
	if !heading.IsYear(s.name) || len(c.Levels) == 0 {
		return nil
	}
	labels := make([]string, len(c.Levels))
	for k, level := range c.Levels {
		digits := strings.TrimRight(strings.ToLower(level), ".")
		for _, prefix := range []string{"year", "yr", "fy", "cy", "wy", "y"} {
			digits = strings.TrimLeft(strings.TrimPrefix(digits, prefix), " _")
		}
		short := strings.TrimLeft(digits, "'’")
		y, err := strconv.Atoi(short)
		if len(short) == 2 && short != digits && y >= 0 {
			y = fullYear(y)
		}
		if err != nil || y < 1600 || y > 2200 {
			return nil
		}
		labels[k] = strconv.Itoa(y)
	}
	s.job.Note("as-text", "", fmt.Sprintf("Column %q holds years: %s is %s.", s.name, c.Levels[0], labels[0]))
	values, _ := relabelled(c, labels).AsNumbers()
	return frame.NumberColumn(s.name, values)
}
