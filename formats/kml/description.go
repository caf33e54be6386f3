package kml

import (
	"strings"

	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/xmlscan"
)

// descriptionTable reads attributes as ArcGIS exports them: an HTML table with a name and a value in
// each row. It reports whether there were any.
func (r *reader) descriptionTable(html string) (found bool) {
	var row []string
	var cell strings.Builder
	headings := 0
	for html != "" {
		var text, tag string
		text, tag, html = cutTag(html)
		cell.WriteString(text)
		switch tag {
		case "tr":
			row, headings = row[:0], 0
		case "td", "th":
			cell.Reset()
		case "br":
			cell.WriteByte(' ')
		case "/th":
			headings++
			fallthrough
		case "/td":
			row = append(row, cells.Trim(xmlscan.Unescape(cell.String())))
			cell.Reset()
		case "/tr":
			if len(row) == 2 && headings < 2 {
				r.table.Put(row[0], row[1], cells.Plain)
				found = true
			}
			row = row[:0]
		}
	}
	return found
}

// cutTag returns the text before the next tag, and that tag's name. "<0.05" is text.
func cutTag(html string) (text, tag, rest string) {
	for at := 0; at+1 < len(html); at++ {
		if next := html[at+1]; html[at] == '<' && (next == '/' || next == '!' || (next|0x20)-'a' < 26) {
			inside, rest, _ := strings.Cut(html[at+1:], ">")
			if end := strings.IndexAny(inside, " \t\r\n"); end >= 0 {
				inside = inside[:end]
			}
			return html[:at], strings.ToLower(strings.TrimSuffix(inside, "/")), rest
		}
	}
	return html, "", ""
}
