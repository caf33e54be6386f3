package geojson

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
)

// scanner walks JSON without building a tree. After a fault every read returns nothing, so callers
// check err once.
type scanner struct {
	text  string
	at    int
	depth int
	err   error
}

// fail stops the scan with an error, unless that is nil or the scan has already failed.
func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *scanner) expected(what string) {
	switch {
	case s.err != nil:
	case s.at >= len(s.text):
		s.err = intake.Damaged("the GeoJSON ends too soon")
	default:
		s.err = problem.New("line %d of the GeoJSON has %s where %s belongs", 1+strings.Count(s.text[:s.at], "\n"), intake.Excerpt(s.text[s.at:]), what).
			Fix("Correct it, or export the file again.")
	}
}

// peek returns the next byte that is not a space, or 0.
func (s *scanner) peek() byte {
	for s.at < len(s.text) && s.text[s.at] <= ' ' {
		s.at++
	}
	if s.err != nil || s.at == len(s.text) {
		return 0
	}
	return s.text[s.at]
}

func (s *scanner) take(b byte) bool {
	found := s.peek() == b
	if found {
		s.at++
	}
	return found
}

// list calls item at each entry between two brackets.
func (s *scanner) list(opening, closing byte, item func()) {
	if !s.take(opening) {
		s.expected(string(opening))
		return
	}
	s.depth++
	s.fail(intake.Nesting.Check(s.depth))
	for s.err == nil && !s.take(closing) {
		if item(); !s.take(',') && s.peek() != closing {
			s.expected("a comma or " + string(closing))
		}
	}
	s.depth--
}

func (s *scanner) array(item func()) { s.list('[', ']', item) }

// object calls member with each key, to read or skip its value.
func (s *scanner) object(member func(key string)) {
	s.list('{', '}', func() {
		key := s.string()
		if !s.take(':') {
			s.expected("a colon")
		}
		member(key)
	})
}

// null passes a null, if that is next.
func (s *scanner) null() bool {
	found := s.peek() == 'n' && strings.HasPrefix(s.text[s.at:], "null")
	if found {
		s.at += len("null")
	}
	return found
}

// bare reads a number, true, false or null as it is written.
func (s *scanner) bare() string {
	s.peek()
	text, start, at := s.text, s.at, s.at
	for at < len(text) && (text[at]-'0' <= 9 || text[at] == '.' || text[at] == '-' || text[at] == '+' || (text[at]|0x20)-'a' < 26) {
		at++
	}
	if at == start {
		s.expected("a value")
	}
	s.at = at
	return text[start:at]
}

func (s *scanner) number() float64 {
	start := s.at
	v, err := strconv.ParseFloat(s.bare(), 64)
	if err != nil {
		s.at = start
		s.expected("a number")
	}
	return v
}

// skip passes any value and returns it as it is written.
func (s *scanner) skip() string {
	first, start := s.peek(), s.at
	switch first {
	case '{':
		s.object(func(string) { s.skip() })
	case '[':
		s.array(func() { s.skip() })
	case '"':
		s.string()
	default:
		s.bare()
	}
	return s.text[start:s.at]
}

func (s *scanner) string() string {
	if !s.take('"') {
		s.expected("a text in quotation marks")
		return ""
	}
	start, escaped := s.at, false
	for ; s.at < len(s.text); s.at++ {
		switch s.text[s.at] {
		case '\\':
			s.at, escaped = s.at+1, true
		case '"':
			if s.at++; escaped {
				return unescape(s.text[start : s.at-1])
			}
			return s.text[start : s.at-1]
		}
	}
	s.at = len(s.text)
	s.expected("a closing quotation mark")
	return ""
}

func unescape(text string) string {
	var out []byte
	for i := 0; i < len(text); i++ {
		if text[i] != '\\' {
			out = append(out, text[i])
			continue
		}
		if r, ok := escapedRune(text[i:]); ok {
			if low, ok := escapedRune(text[i+6:]); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
				r, i = utf16.DecodeRune(r, low), i+6
			}
			out, i = utf8.AppendRune(out, r), i+5
			continue
		}
		i++
		if k := strings.IndexByte("bfnrt", text[i]); k >= 0 {
			out = append(out, "\b\f\n\r\t"[k])
		} else {
			out = append(out, text[i])
		}
	}
	return string(out)
}

func escapedRune(text string) (rune, bool) {
	if len(text) < 6 || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	code, err := strconv.ParseUint(text[2:6], 16, 16)
	return rune(code), err == nil
}
