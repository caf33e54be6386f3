// Package words writes numbers and lists as they read in a sentence.
package words

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// listed is how many items List shows before it counts the rest.
const listed = 8

// Number rounds to four significant digits, keeps every digit before the point and groups thousands.
func Number(v float64) string { return Digits(v, 4) }

// Digits is Number with a chosen count of significant digits. A missing value is a dash.
func Digits(v float64, digits int) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v):
		return "–"
	case math.IsInf(v, 0):
		return strings.Replace(strconv.FormatFloat(v, 'g', -1, 64), "Inf", "∞", 1)
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e15:
		return strconv.FormatFloat(v, 'g', digits, 64)
	}
	text := Fixed(v, max(0, digits-1-int(math.Floor(math.Log10(size)))))
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Fixed writes a set number of decimals and groups thousands.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number(v)
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if v < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// Percent writes a share as a whole percentage. Near the ends it keeps a decimal, where a whole number would
// read as none or all.
func Percent(share float64) string {
	decimals := 0
	if nearest := 100 * min(math.Abs(share), math.Abs(1-share)); nearest > 1e-9 && nearest < 9.5 {
		decimals = max(1, -int(math.Floor(math.Log10(nearest))))
	}
	percent := 100 * share
	if half := math.Floor(percent) + 0.5; math.Abs(percent-half) < 1e-9 {
		percent = half // A tie goes to the even number, so that a share and the rest add up to 100.
	}
	return Fixed(percent, decimals) + "%"
}

// Int groups thousands.
func Int(n int) string { return Fixed(float64(n), 0) }

// Count reads "1 site" or "2,000 sites". Give the plural where adding an s is wrong.
func Count(n int, singular string, plural ...string) string {
	switch {
	case n == 1:
		return "1 " + singular
	case len(plural) > 0:
		return Int(n) + " " + plural[0]
	}
	return Int(n) + " " + singular + "s"
}

// List reads "a, b and c", and ends "and 12 more" when it is long.
func List(items []string) string {
	switch n := len(items); {
	case n == 0:
		return "none"
	case n == 1:
		return items[0]
	case n > listed:
		return strings.Join(items[:listed], ", ") + " and " + Int(n-listed) + " more"
	default:
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
}

// Quoted is List with each item in quotation marks.
func Quoted(items []string) string {
	shown := make([]string, len(items))
	for i := range min(len(items), listed) {
		shown[i] = strconv.Quote(items[i])
	}
	return List(shown)
}

// Capital raises the first letter.
func Capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// Rows reads "row 4" or "rows 4, 9 and 12".
func Rows(rows []int) string {
	shown := make([]string, len(rows))
	for i := range min(len(rows), listed) {
		shown[i] = strconv.Itoa(rows[i])
	}
	if len(rows) == 1 {
		return "row " + shown[0]
	}
	return "rows " + List(shown)
}
