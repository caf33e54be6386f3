// Package xmlscan walks XML without building a tree or copying text. It ignores namespaces and
// expands only the standard entities, so a document can neither grow nor reach outside itself.
package xmlscan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"quadrat/formats/intake"
	"quadrat/formats/internal/charset"
)

// Scanner stands at one element of a document.
type Scanner struct {
	// Name is the element's name without its prefix.
	Name string

	text       string
	at         int
	attributes string
	open       []string
	// childless says that the element closed itself, as in <a/>.
	childless bool
	err       error
}

// New starts before the root element.
func New(text string) *Scanner { return &Scanner{text: text} }

// Decode starts on a file in the encoding that it declares.
func Decode(data []byte, job *intake.Job) (*Scanner, error) {
	head, _, _ := strings.Cut(string(data[:min(len(data), 100)]), "?>")
	declared := (&Scanner{attributes: strings.TrimPrefix(head, "<?xml")}).Attribute("encoding")
	text, err := charset.Decode(data, declared, job)
	return New(text), err
}

// Err is the first fault met.
func (s *Scanner) Err() error { return s.err }

// Fail stops the scan with an error, unless that is nil or the scan has already failed.
func (s *Scanner) Fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Depth counts the open elements, the current one included.
func (s *Scanner) Depth() int { return len(s.open) }

// Next moves to the next element anywhere inside the one at depth, and reports false once that has
// ended. Depth 0 is the whole document.
func (s *Scanner) Next(depth int) bool {
	for s.err == nil && len(s.open) >= depth {
		if _, started, more := s.step(); started || !more {
			return started && s.err == nil
		}
	}
	return false
}

// Text reads to the end of the current element and returns all the text inside it.
func (s *Scanner) Text() string {
	var first string
	var all strings.Builder
	for depth := len(s.open); s.err == nil && len(s.open) >= depth; {
		text, _, more := s.step()
		switch {
		case !more:
			return first
		case first == "":
			first = text
		case text != "" && all.Len() == 0:
			all.WriteString(first + text)
		default:
			all.WriteString(text)
		}
	}
	if all.Len() > 0 {
		return all.String()
	}
	return first
}

// step passes one tag, or the text before one.
func (s *Scanner) step() (text string, started, more bool) {
	if s.childless {
		s.childless, s.open = false, s.open[:len(s.open)-1]
		return "", false, true
	}
	rest := s.text[s.at:]
	switch {
	case rest == "":
		if len(s.open) > 0 {
			s.Fail(intake.Damaged("the XML ends inside %s", intake.Excerpt(s.open[len(s.open)-1])))
		}
		return "", false, false
	case rest[0] != '<':
		text, _, _ = strings.Cut(rest, "<")
		s.at += len(text)
		return Unescape(text), false, true
	case strings.HasPrefix(rest, "</"):
		s.end(strings.TrimSpace(s.until("</", ">")))
	case strings.HasPrefix(rest, "<![CDATA["):
		text = s.until("<![CDATA[", "]]>")
	case strings.HasPrefix(rest, "<!--"):
		s.until("<!--", "-->")
	case strings.HasPrefix(rest, "<?") || strings.HasPrefix(rest, "<!"):
		s.until("<", ">")
	default:
		s.start(rest)
		started = true
	}
	return text, started, true
}

func (s *Scanner) until(opening, closing string) string {
	inner, _, found := strings.Cut(s.text[s.at+len(opening):], closing)
	if !found {
		s.Fail(intake.Damaged("the XML ends inside a tag"))
		return ""
	}
	s.at += len(opening) + len(inner) + len(closing)
	return inner
}

func (s *Scanner) end(name string) {
	if last := len(s.open) - 1; last >= 0 && s.open[last] == name {
		s.open = s.open[:last]
	} else if s.err == nil {
		s.err = intake.Damaged("the XML closes %s on line %d, which is not open", intake.Excerpt(name), 1+strings.Count(s.text[:s.at], "\n"))
	}
}

func (s *Scanner) start(rest string) {
	nameEnd := 1
	for nameEnd < len(rest) && rest[nameEnd] > ' ' && rest[nameEnd] != '>' && rest[nameEnd] != '/' {
		nameEnd++
	}
	end, quote := nameEnd, byte(0)
	for ; end < len(rest) && (rest[end] != '>' || quote != 0); end++ {
		if b := rest[end]; b == quote {
			quote = 0
		} else if quote == 0 && (b == '"' || b == '\'') {
			quote = b
		}
	}
	if end == len(rest) {
		s.Fail(intake.Damaged("the XML ends inside a tag"))
		return
	}
	name := rest[1:nameEnd]
	s.Name, s.attributes = name[strings.IndexByte(name, ':')+1:], rest[nameEnd:end]
	s.open, s.childless, s.at = append(s.open, name), rest[end-1] == '/', s.at+end+1
	s.Fail(intake.Nesting.Check(len(s.open)))
}

// Attribute returns the current element's attribute of that name under any prefix, or "".
func (s *Scanner) Attribute(name string) string {
	for rest := s.attributes; ; {
		key, after, _ := strings.Cut(rest, "=")
		if after = strings.TrimSpace(after); after == "" {
			return ""
		}
		var value string
		value, rest, _ = strings.Cut(after[1:], after[:1])
		if key = strings.TrimSpace(key); key[strings.IndexByte(key, ':')+1:] == name {
			return Unescape(value)
		}
	}
}

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\'', "nbsp": '\u00a0'}

// Unescape expands the standard and the numbered entities, and leaves any other as it is.
func Unescape(text string) string {
	if strings.IndexByte(text, '&') < 0 {
		return text
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, "&")
		if out.WriteString(before); !found {
			return out.String()
		}
		name, _, closed := strings.Cut(after[:min(len(after), 12)], ";")
		r, known := entities[name]
		if digits, numbered := strings.CutPrefix(name, "#"); numbered {
			base := 10
			if hex, ok := strings.CutPrefix(digits, "x"); ok {
				digits, base = hex, 16
			}
			code, err := strconv.ParseInt(digits, base, 32)
			r, known = rune(code), err == nil
		}
		if text = after; known && closed {
			text = after[len(name)+1:]
		} else {
			r = '&'
		}
		out.WriteRune(r)
	}
}

// Escape makes text safe inside an element or an attribute. Characters that XML cannot hold become
// the replacement character.
func Escape(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' || r >= utf8.RuneError || r == '<' || r == '>' || r == '&' || r == '"'
	}) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '<':
			out.WriteString("&lt;")
		case r == '>':
			out.WriteString("&gt;")
		case r == '&':
			out.WriteString("&amp;")
		case r == '"':
			out.WriteString("&quot;")
		case r == '\t' || r == '\n' || r == '\r':
			out.WriteString("&#" + strconv.Itoa(int(r)) + ";")
		case r < ' ' || r == 0xfffe || r == 0xffff:
			out.WriteRune(utf8.RuneError)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
