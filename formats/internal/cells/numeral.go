package cells

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"quadrat/compute/frame"
)

// form is how a cell is written.
type form uint8

const (
	empty     form = iota
	word           // anything that is not a number
	absent         // "-" or "null": missing among numbers, a word among words
	exact          // the same under either decimal mark
	code           // digits that a number would lose: 007, or too many
	point          // needs a decimal point: 1.5 or 1,234,567
	comma          // needs a decimal comma: 1,5 or 1.234.567
	pointOpen      // 1.234: a fraction, or thousands under a decimal comma
	commaOpen      // 1,234: a fraction, or thousands under a decimal point
	forms
)

func (f form) isNumeral() bool { return f >= exact }

// IsNumeral reports whether a trimmed cell reads as a number under either decimal mark.
func IsNumeral(text string) bool {
	_, f := parseNumeral(text)
	return f.isNumeral()
}

// ParseNumber reads a number whose mark, where it could be either, is a decimal mark.
func ParseNumber(text string) (float64, bool) {
	v, f := parseNumeral(text)
	return v, f.isNumeral()
}

func isDigit(b byte) bool { return b-'0' <= 9 }

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parseNumeral reads a trimmed cell. The value of an open form is its reading as a fraction.
func parseNumeral(text string) (float64, form) {
	if text == "" {
		return math.NaN(), empty
	}
	start := 0
	if text[0] == '-' {
		start = 1
	}
	mantissa, mark := uint64(0), -1
	for i := start; i < len(text); i++ {
		switch b := text[i]; {
		case isDigit(b):
			mantissa = 10*mantissa + uint64(b-'0')
		case b == '.' && mark < 0:
			mark = i
		case i == 0 && b > '9' && b < utf8.RuneSelf:
			return math.NaN(), word
		default:
			return parseUnusual(text)
		}
	}
	digits, decimals, f := len(text)-start, 0, exact
	if mark >= 0 {
		digits, decimals, f = digits-1, len(text)-mark-1, point
	}
	switch {
	case digits >= len(powersOfTen) && mark >= 0:
		if v, err := strconv.ParseFloat(text, 64); err == nil {
			return v, point
		}
		return math.NaN(), word
	case digits == 0 || digits >= len(powersOfTen):
		return parseUnusual(text)
	case mark < 0 && digits > 1 && text[0] == '0':
		f = code
	case decimals == 3 && couldGroup(text[start:mark]):
		f = pointOpen
	}
	// Both terms are exact below 10^15, so their quotient is correctly rounded.
	v := float64(mantissa) / powersOfTen[decimals]
	if start == 1 {
		v = 0 - v
	}
	return v, f
}

func couldGroup(lead string) bool { return len(lead) >= 1 && len(lead) <= 3 && lead[0] != '0' }

// plainSigns maps typographic and full-width characters to ASCII, and every grouping space to one.
func plainSigns(r rune) rune {
	switch {
	case r == '−' || r == '–':
		return '-'
	case r == '\u00a0' || r == '\u202f' || r == '\u2009' || r == '\'' || r == '’':
		return ' '
	case r >= '＋' && r <= '９':
		return r - '０' + '0'
	}
	return r
}

// parseUnusual reads commas, grouping, exponents, typographic signs and long mantissas.
func parseUnusual(text string) (float64, form) {
	text = strings.Map(plainSigns, text)
	sign, body, exponent := "", text, ""
	if text[0] == '-' || text[0] == '+' {
		sign, body = text[:1], text[1:]
	}
	if at := strings.IndexAny(body, "eE"); at >= 0 {
		body, exponent = body[:at], body[at:]
	}
	digits, f := ungroup(body, exponent == "")
	if f == word || strings.Contains(exponent, "_") {
		return math.NaN(), word
	}
	if digits != body {
		text = sign + digits + exponent
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN(), word
	}
	if f == exact && exponent == "" && len(digits) > 15 && (sign+digits != frame.FormatNumber(v) || sign == "+") {
		f = code
	}
	return v, f
}

// ungroup rewrites digits and marks with a decimal point and no grouping.
func ungroup(body string, mayBeOpen bool) (string, form) {
	var points, commas, spaces int
	for i := range len(body) {
		switch b := body[i]; {
		case b == '.':
			points++
		case b == ',':
			commas++
		case b == ' ':
			spaces++
		case !isDigit(b):
			return "", word
		}
	}
	whole, fraction, f := body, "", exact
	last := strings.LastIndexAny(body, ".,")
	if last >= 0 && strings.Count(body, body[last:last+1]) == 1 {
		whole, fraction, f = body[:last], body[last+1:], point
		if body[last] == ',' {
			f = comma
		}
	} else if points > 1 {
		f = comma
	} else if commas > 1 {
		f = point
	}
	if strings.Contains(fraction, " ") || (f == comma && last == len(body)-1) {
		return "", word
	}
	if at := strings.IndexAny(whole, "., "); at >= 0 {
		groups := strings.Split(whole, whole[at:at+1])
		for k, group := range groups {
			if strings.ContainsAny(group, "., ") || (k > 0 && len(group) != 3) || !couldGroup(groups[0]) {
				return "", word
			}
		}
		return strings.Join(groups, "") + "." + fraction, f
	}
	if mayBeOpen && len(fraction) == 3 && couldGroup(whole) {
		f += pointOpen - point
	}
	if commas > 0 {
		body = whole + "." + fraction
	}
	return body, f
}

// censored splits "<0.05" or "≥ 2400" into its sign and its limit.
func censored(text string) (below bool, limit string, ok bool) {
	for _, sign := range []string{"<=", ">=", "<", ">", "≤", "≥"} {
		if rest, found := strings.CutPrefix(text, sign); found {
			return sign[0] == '<' || sign == "≤", Trim(rest), IsNumeral(Trim(rest))
		}
	}
	return false, "", false
}

// wordForm tells the spellings of a missing value from other words.
func wordForm(text string, kind Kind) form {
	if text == "<Null>" || text == "<null>" || text == "<NULL>" {
		return empty // as ArcGIS shows a missing value
	}
	if len(text) > 4 {
		return word
	}
	switch lower := strings.ToLower(text); {
	case lower == "n/a" || lower == "#n/a" || lower == "n.a.":
		return empty
	case IsNA(text) && kind != Text:
		return empty
	case lower == "na" || lower == "nan" || lower == "null" || lower == "<na>" || lower == `\n`:
		return absent
	case text == "-" || text == "--" || text == "–" || text == "—" || text == ".":
		return absent
	}
	return word
}

// IsNA finds the words that programs write for a missing value, and that could also be codes.
func IsNA(text string) bool { return text == "NA" || text == "NULL" || text == "NaN" }

// IsMissing reports whether a trimmed cell is a usual way to write that there is no number.
func IsMissing(text string) bool { return text == "" || wordForm(text, Plain) != word }
