// Package xmlscan walks XML without building a tree or copying text. It expands only the standard
// entities, so a document can neither grow nor reach outside itself.
package xmlscan

import (
	"cmp"
	"slices"
	"strings"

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
	bindings   []binding
	// childless says that the element closed itself, as in <a/>.
	childless bool
	err       error
}

// binding is a declaration of a namespace, by the element at a depth.
type binding struct {
	depth         int
	prefix, space string
}

// New starts before the root element.
func New(text string) *Scanner { return &Scanner{text: text} }

// Decode starts on a file in the encoding that it declares.
func Decode(data []byte, job *intake.Job) (*Scanner, error) {
	text, err := Text(data, job)
	return New(text), err
}

// Text is a file in the encoding that it declares.
func Text(data []byte, job *intake.Job) (string, error) {
	head, _, _ := strings.Cut(string(data[:min(len(data), 100)]), "?>")
	declared := (&Scanner{attributes: strings.TrimPrefix(head, "<?xml")}).Attribute("encoding")
	return charset.Decode(data, declared, job)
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

// Child is Next for the elements directly inside the one at depth.
func (s *Scanner) Child(depth int) bool {
	for s.Next(depth) {
		if len(s.open) == depth+1 {
			return true
		}
	}
	return false
}

// Prefix is what stands before the colon in the name of the element just reached, or "".
func (s *Scanner) Prefix() string {
	name := s.open[len(s.open)-1]
	return name[:max(0, len(name)-len(s.Name)-1)]
}

// Space is the namespace of the element just reached, or its prefix if the document declares none.
func (s *Scanner) Space() string {
	prefix := s.Prefix()
	for _, b := range slices.Backward(s.bindings) {
		if b.prefix == prefix {
			return b.space
		}
	}
	return prefix
}

// Leaf is Text for an element that holds no others, and reports whether this is one. If not, the
// scanner stands at the first of them.
func (s *Scanner) Leaf() (text string, ok bool) { return s.gather(false) }

// Text reads to the end of the current element and returns all the text inside it.
func (s *Scanner) Text() string {
	text, _ := s.gather(true)
	return text
}

// gather copies only a text that comes in several pieces.
func (s *Scanner) gather(nested bool) (first string, ok bool) {
	var all strings.Builder
	for depth := len(s.open); s.err == nil && len(s.open) >= depth; {
		text, started, more := s.step()
		switch {
		case !more || (started && !nested):
			return "", false
		case first == "":
			first = text
		case text != "" && all.Len() == 0:
			all.WriteString(first + text)
		default:
			all.WriteString(text)
		}
	}
	return cmp.Or(all.String(), first), true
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
	case strings.HasPrefix(rest, "<?"):
		s.until("<?", "?>")
	case strings.HasPrefix(rest, "<!"):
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
	s.bind()
}

// bind forgets the namespaces of the elements that have closed, and notes those of the new one.
func (s *Scanner) bind() {
	for len(s.bindings) > 0 && s.bindings[len(s.bindings)-1].depth >= len(s.open) {
		s.bindings = s.bindings[:len(s.bindings)-1]
	}
	if !strings.Contains(s.attributes, "xmlns") {
		return
	}
	const mostBindings = 256
	for key, value, rest := cutAttribute(s.attributes); key != ""; key, value, rest = cutAttribute(rest) {
		if kind, prefix, _ := strings.Cut(key, ":"); kind == "xmlns" && len(s.bindings) < mostBindings {
			s.bindings = append(s.bindings, binding{len(s.open), prefix, value})
		}
	}
}

func cutAttribute(text string) (key, value, rest string) {
	key, after, _ := strings.Cut(text, "=")
	if after = strings.TrimSpace(after); after == "" {
		return "", "", ""
	}
	value, rest, _ = strings.Cut(after[1:], after[:1])
	return strings.TrimSpace(key), value, rest
}

// Attribute returns the current element's attribute of that name, or "". A name such as ":id" takes
// any prefix, and any other takes none.
func (s *Scanner) Attribute(name string) string {
	for key, value, rest := cutAttribute(s.attributes); key != ""; key, value, rest = cutAttribute(rest) {
		if key == name || (name[0] == ':' && strings.HasSuffix(key, name) && !strings.HasPrefix(key, "xml")) {
			return Unescape(value)
		}
	}
	return ""
}
