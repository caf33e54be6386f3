// Package correction is the log entry for one cell that the user corrected, or confirmed as right.
package correction

import (
	"strconv"
	"strings"
)

// Option is the reading option that lists a file's corrections.
const Option = "correct"

// Confirmed is the column in which a row lists the columns whose values were confirmed. It is how later steps learn
// of that, however the rows are stacked and joined on the way.
const Confirmed = "qc_right"

// Correction changes one cell as its file is read. It is written "siteID=Site-07|tp|412|41.2|the reason".
type Correction struct {
	// Key is a column that names the row by its value ID. Without one, ID is the row's number in the file.
	Key, ID string
	// Nth picks one of several rows with that ID, counting from 1. With 0, the value From has to tell them apart.
	Nth              int
	Column, From, To string
	Reason           string
}

// Confirms reports whether the value was looked at and found right.
func (c Correction) Confirms() bool { return c.From == c.To }

// Site names the row for a reader.
func (c Correction) Site() string {
	switch {
	case c.Key == "":
		return "row " + c.ID
	case c.Nth > 0:
		return c.ID + " (its row " + strconv.Itoa(c.Nth) + ")"
	}
	return c.ID
}

// String is what Parse reads.
func (c Correction) String() string {
	row := "row " + c.ID
	if c.Key != "" {
		row = escape(c.Key) + "=" + escape(c.ID)
	}
	if c.Nth > 0 {
		row += "#" + strconv.Itoa(c.Nth)
	}
	return row + "|" + Join(c.Column, c.From, c.To, c.Reason)
}

// Parse reads a correction. The reason may be left out.
func Parse(text string) (c Correction, ok bool) {
	parts := append(strings.SplitN(text, "|", 5), "")
	if len(parts) < 5 {
		return c, false
	}
	row, nth, repeated := strings.Cut(parts[0], "#")
	if repeated {
		if c.Nth, _ = strconv.Atoi(strings.TrimSpace(nth)); c.Nth < 1 {
			return c, false
		}
	}
	key, id, keyed := strings.Cut(row, "=")
	if keyed {
		c.Key = unescape(key)
	} else {
		id, ok = strings.CutPrefix(strings.TrimSpace(row), "row ")
	}
	c.ID = unescape(id)
	c.Column = unescape(parts[1])
	c.From = unescape(parts[2])
	c.To = unescape(parts[3])
	c.Reason = unescape(parts[4])
	return c, (ok || c.Key != "") && c.ID != "" && c.Column != ""
}

// Join writes texts in one cell or setting, for Split.
func Join(texts ...string) string {
	escaped := make([]string, len(texts))
	for i, text := range texts {
		escaped[i] = escape(text)
	}
	return strings.Join(escaped, "|")
}

// Split is the inverse of Join. An empty text has no parts.
func Split(joined string) []string {
	if joined == "" {
		return nil
	}
	texts := strings.Split(joined, "|")
	for i, text := range texts {
		texts[i] = unescape(text)
	}
	return texts
}

// The signs that part a correction are written as in a web address. A percent sign stays as it is where it can.
var (
	escaper = strings.NewReplacer("|", "%7C", "=", "%3D", "#", "%23", `\`, "%5C",
		"%7C", "%257C", "%3D", "%253D", "%23", "%2523", "%5C", "%255C", "%25", "%2525")
	unescaper = strings.NewReplacer("%7C", "|", "%3D", "=", "%23", "#", "%5C", `\`, "%25", "%")
)

func escape(text string) string { return escaper.Replace(text) }

func unescape(text string) string { return unescaper.Replace(strings.TrimSpace(text)) }

// Same reports whether a cell holds a value, however the number is spelled.
func Same(cell, value string) bool {
	cell = strings.TrimSpace(cell)
	a, errA := strconv.ParseFloat(cell, 64)
	b, errB := strconv.ParseFloat(value, 64)
	return cell == value || errA == nil && errB == nil && a == b
}
