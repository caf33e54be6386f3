package crew

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"quadrat/compute/frame"
	"quadrat/engine/fieldwork"
	"quadrat/internal/base/lazy"
)

// spreadsheet is the author of what was typed over a crew file's cells.
const spreadsheet = "Edited in a spreadsheet"

// takeEdits makes a visit of each row whose cells no longer say what its record does. It corrects nothing,
// so the desk shows the two side by side.
func (f File) takeEdits(table *frame.Frame) error {
	headings := f.Form.Headings()
	orders := f.dateOrders(table)
	for i, s := range f.Sites {
		cells := f.Form.Agreed(s)
		changed := false
		for j, name := range headings {
			if c := table.Find(name); c != nil && !sameCell(cells[j], c.Text(i), orders) {
				if f.Form.List.Exists() && j == f.Form.listCell() {
					return table.Fault(i, name, "the list was changed in a spreadsheet").
						Fix("Use the file as the crew sent it, and correct the site under Crew results.")
				}
				cells[j] = unguarded(strings.TrimSpace(c.Text(i)))
				changed = true
			}
		}
		if !changed {
			continue
		}
		v := Visit{By: spreadsheet, Reason: cells[1], Notes: cells[len(cells)-1],
			Members: s.Own().Members, None: s.Own().None, Counts: s.Own().Counts, Selected: s.Own().Selected}
		status, known := fieldwork.Recognise(cells[0])
		if v.Status = evaluated(status); !known && cells[0] != "" {
			return table.Fault(i, statusColumn, "%q is not a status", cells[0]).
				Fix("Write Sampled, Non-target or No access.")
		}
		for k, field := range f.Form.Fields {
			if cells[k+2] != "" && v.Status == "" {
				return table.Fault(i, statusColumn, "the site has measurements but no status").Fix("Write Sampled.")
			}
			v = v.WithValue(field.Name, cells[k+2])
		}
		// Whatever settles this edit then settles no other.
		v.Edits = map[string]int64{"sheet " + digest(cells...): 1}
		f.Sites[i].Visits = Standing(s.Visits, []Visit{v})
	}
	return nil
}

// dateOrder is the layouts in which a spreadsheet of some country writes dates, with spaces for its separators.
type dateOrder []string

var (
	dayFirst   = dateOrder{"2 1 2006", "2 1 06"}
	monthFirst = dateOrder{"1 2 2006", "1 2 06"}
	// plainDates can be read in only one way.
	plainDates = dateOrder{"2006 1 2", "2 Jan 2006", "2 Jan 06", "2 January 2006", "Jan 2 2006", "January 2 2006"}
)

var datePart = lazy.Regexp(`\d+|[a-z]{3,}`)

// dateParts leaves out separators, leading zeros and any time of day.
func dateParts(text string) []string {
	parts := datePart().FindAllString(strings.ToLower(text), 3)
	for k, part := range parts {
		parts[k] = strings.TrimLeft(part, "0")
	}
	return parts
}

func (order dateOrder) shows(day time.Time, found string) bool {
	return slices.ContainsFunc(order, func(layout string) bool {
		return slices.Equal(dateParts(day.Format(layout)), dateParts(found))
	})
}

// dateOrders finds how the table writes dates. A spreadsheet has one way for them all, so a date in the other order
// was changed by someone. Where the two orders fit equally many, it gives both.
func (f File) dateOrders(table *frame.Frame) []dateOrder {
	lead := 0
	for _, field := range f.Form.Fields {
		c := table.Find(field.Name)
		for i := 0; c != nil && i < len(f.Sites); i++ {
			day, err := time.Parse(time.DateOnly, f.Sites[i].Own().Value(field))
			if err == nil && dayFirst.shows(day, c.Text(i)) {
				lead++
			}
			if err == nil && monthFirst.shows(day, c.Text(i)) {
				lead--
			}
		}
	}
	switch {
	case lead > 0:
		return []dateOrder{dayFirst}
	case lead < 0:
		return []dateOrder{monthFirst}
	}
	return []dateOrder{dayFirst, monthFirst}
}

// unguarded takes off the apostrophe that kept a cell from being run as a formula, which a workbook keeps as text.
func unguarded(found string) string {
	if bare := strings.TrimLeft(found, "' \t\r\n"); bare != "" && strings.Contains("=+-@", bare[:1]) {
		return strings.TrimPrefix(found, "'")
	}
	return found
}

// sameCell reports whether found is what was written, or what a spreadsheet makes of that unasked.
func sameCell(written, found string, orders []dateOrder) bool {
	words := strings.Fields(written)
	if slices.Equal(words, strings.Fields(found)) || slices.Equal(words, strings.Fields(unguarded(found))) {
		return true
	}
	found = unguarded(strings.TrimSpace(found))
	if day, err := time.Parse(time.DateOnly, written); err == nil {
		const unixSerial = 25569 // A spreadsheet's number for 1 January 1970.
		return found == strconv.FormatInt(day.Unix()/86400+unixSerial, 10) || plainDates.shows(day, found) ||
			!slices.ContainsFunc(orders, func(order dateOrder) bool { return !order.shows(day, found) })
	}
	if codes, isTruth := truths[strings.ToLower(written)]; isTruth {
		return slices.Contains(strings.Fields(codes), strings.ToLower(found))
	}
	return sameNumber(written, found) || becameDate(written, found)
}

var truths = map[string]string{
	"true": "true 1 wahr vrai verdadero verdadeiro vero waar", "false": "false 0 falsch faux falso onwaar"}

var (
	clock       = lazy.Regexp(`^(\d{1,2}):(\d\d)(?::(\d\d))? ?([ap]m)?$`)
	dayAndMonth = lazy.Regexp(`^(\d{1,2})[-/](\d{1,2})$`)
	padded      = lazy.Regexp(`^0\d+$`)
)

// cellNumber is the number that a spreadsheet holds for a numeral, a percentage or a time of day.
func cellNumber(text string) (float64, bool) {
	if parts := clock().FindStringSubmatch(strings.ToLower(text)); parts != nil {
		hours, _ := strconv.Atoi(parts[1])
		minutes, _ := strconv.Atoi(parts[2])
		seconds, _ := strconv.Atoi(parts[3]) // None is 0.
		if parts[4] != "" {
			hours = hours%12 + map[string]int{"pm": 12}[parts[4]]
		}
		return float64(3600*hours+60*minutes+seconds) / 86400, true
	}
	numeral, isPercent := strings.CutSuffix(text, "%")
	value, isNumber := ParseNumber(strings.Replace(numeral, ",", ".", 1))
	if isPercent {
		value /= 100
	}
	return value, isNumber
}

// sameNumber allows for the 15 digits that a spreadsheet keeps, and the fewer that it saves as text: 9 or more, or
// with an exponent 3 or more.
func sameNumber(written, found string) bool {
	a, wasNumber := cellNumber(written)
	b, isNumber := cellNumber(found)
	if !wasNumber || !isNumber || padded().MatchString(found) { // No spreadsheet writes "07" by itself.
		return false
	}
	if a == 0 {
		return b == 0
	}
	unit := func(digits int) float64 { return math.Pow(10, math.Floor(math.Log10(math.Abs(a)))+1-float64(digits)) }
	mantissa, _, hasExponent := strings.Cut(strings.ToLower(found), "e")
	shown := strings.TrimLeft(strings.NewReplacer(".", "", ",", "", "-", "").Replace(mantissa), "0")
	if hasExponent && len(shown) >= 3 || len(shown) >= 9 && len(shown) < 15 && strings.ContainsAny(mantissa, ".,") {
		return math.Abs(a-b) <= unit(min(len(shown), 14))*0.500001
	}
	return math.Abs(a-b) < unit(15)
}

// becameDate tells a range or a fraction, such as 1-5, that was taken for a day of the current year.
func becameDate(written, found string) bool {
	numbers := dayAndMonth().FindStringSubmatch(written)
	if numbers == nil || dayAndMonth().MatchString(found) {
		return false
	}
	text := numbers[1] + " " + numbers[2]
	for _, layout := range []string{"2 1", "1 2"} {
		day, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		parts := slices.DeleteFunc(dateParts(found), func(part string) bool { return len(part) == 4 && part[0] == '2' })
		for _, shown := range []string{"2 Jan", "Jan 2", "2 1", "1 2"} {
			if len(parts) >= 2 && slices.Equal(parts[:2], dateParts(day.Format(shown))) {
				return true
			}
		}
	}
	return false
}
