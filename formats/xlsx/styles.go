package xlsx

import (
	"strconv"
	"strings"

	"quadrat/formats/internal/xmlscan"
)

// style is what a cell's number format says about its value.
type style struct {
	date, time, text bool
	// digits is the length to which a format such as 00000 pads whole numbers, or 0.
	digits int
}

const textFormat = 49

func builtInStyle(id int) style {
	return style{
		date: (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58),
		time: (id >= 18 && id <= 21) || (id >= 45 && id <= 47),
		text: id == textFormat,
	}
}

func customStyle(code string) style {
	var letters []byte
	for i := 0; i < len(code) && code[i] != ';'; i++ {
		// Quoted text, [colours] and escaped characters are shown as they are.
		switch code[i] {
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			i += 1 + strings.IndexByte(code[i+1:], ']')
		case '\\', '_', '*':
			i++
		default:
			letters = append(letters, code[i])
		}
	}
	pattern := strings.ToLower(string(letters))
	s := style{date: strings.ContainsAny(pattern, "yd") && pattern != "standard", text: pattern == "@"}
	s.time = !s.date && strings.Contains(pattern, ":")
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
			for depth := s.Depth(); s.Next(depth); {
				if s.Name != "xf" {
					continue
				}
				found, ok := custom[s.Attribute("numFmtId")]
				if id, _ := strconv.Atoi(s.Attribute("numFmtId")); !ok {
					found = builtInStyle(id)
				}
				w.styles = append(w.styles, found)
			}
		}
	})
}
