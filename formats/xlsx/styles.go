package xlsx

import (
	"strconv"
	"strings"

	"quadrat/formats/internal/xmlscan"
)

// style is what a cell's number format says about its value.
type style struct {
	date, time, text bool
	// elapsed marks a time whose hours run past 24, and angle one whose hours are shown as degrees.
	elapsed, angle bool
	// digits is the length to which a format such as 00000 pads whole numbers, or 0.
	digits int
}

const textFormat = 49

func builtInStyle(id int) style {
	return style{
		date:    (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58),
		time:    (id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47),
		elapsed: id == 46,
		text:    id == textFormat,
	}
}

func customStyle(code string) style {
	var letters []byte
	elapsed := false
	for i := 0; i < len(code) && code[i] != ';'; i++ {
		// Quoted text, [colours] and escaped characters are shown as they are.
		switch code[i] {
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			inside, _, _ := strings.Cut(code[i+1:], "]")
			elapsed = elapsed || (inside != "" && strings.Trim(inside, "hmsHMS") == "")
			i += 1 + len(inside)
		case '\\', '_', '*':
			i++
		default:
			letters = append(letters, code[i])
		}
	}
	pattern := strings.ToLower(string(letters))
	s := style{date: strings.ContainsAny(pattern, "yd") && pattern != "standard", text: pattern == "@"}
	s.time = elapsed || (!s.date && (strings.Contains(pattern, ":") || strings.HasPrefix(pattern, "h")))
	s.date = !elapsed && (s.date || (!s.time && strings.Contains(pattern, "mmm")))
	s.elapsed, s.angle = elapsed, elapsed && strings.ContainsAny(code, "°º˚")
	if len(code) > 1 && len(code) <= 20 && strings.Trim(code, "0") == "" {
		s.digits = len(code)
	}
	return s
}

func (w *workbook) readStyles(part string) {
	custom := map[string]style{}
	w.scan(part, func(s *xmlscan.Scanner) {
		switch s.Name {
		case "numFmt":
			custom[s.Attribute("numFmtId")] = customStyle(s.Attribute("formatCode"))
		case "cellXfs":
			for depth := s.Depth(); s.Child(depth); {
				// Some writers wrap a format in a choice of two, which still counts as one.
				found := s.Name == "xf"
				for wrapper := s.Depth(); !found && s.Next(wrapper); {
					found = s.Name == "xf"
				}
				if !found {
					continue
				}
				format, ok := custom[s.Attribute("numFmtId")]
				if id, _ := strconv.Atoi(s.Attribute("numFmtId")); !ok {
					format = builtInStyle(id)
				}
				w.styles = append(w.styles, format)
			}
		}
	})
}
