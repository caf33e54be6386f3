package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/xmlscan"
)

const (
	mostRows    = 1<<20 - 1
	mostColumns = 1 << 14
	// longestText counts UTF-16 units, so an emoji is two.
	longestText = 1<<15 - 1
	largest     = 9.99999999999999e307

	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	mainSchema  = schemas + "spreadsheetml/2006/main"
	relations   = schemas + "officeDocument/2006/relationships"
	partType    = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	contentTypes = `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/>` +
		`<Override PartName="/` + propertiesPart + `" ContentType="application/vnd.openxmlformats-officedocument.extended-properties+xml"/>`

	listsSheet = "QuadratLists"

	// The Text format stays text even when it is edited. Headings have it in bold.
	textStyle, headingStyle, dateStyle = "1", "2", "3"

	styleSheet = `<styleSheet xmlns="` + mainSchema + `"><fonts count="2">` +
		`<font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>` +
		`<xf numFmtId="14" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`

	frozenHeader = `<sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`
)

// Write returns a workbook of one sheet. Text is stored as text, never as a formula.
func Write(f *frame.Frame, title string) ([]byte, error) {
	return WriteAll(frame.New(title, f.Columns...))
}

// WriteAll is Write with a sheet for each table, under its name. The names must differ within their first 31 characters.
func WriteAll(tables ...*frame.Frame) ([]byte, error) {
	var sheets []writtenSheet
	for _, table := range tables {
		cells, err := writeSheet(table, "", "")
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, writtenSheet{table.Name, "", cells})
	}
	return pack(sheets...)
}

// writtenSheet has a tab's title and further attributes.
type writtenSheet struct {
	title, attributes string
	cells             []byte
}

func pack(written ...writtenSheet) ([]byte, error) {
	part := func(name, text string) archive.File {
		return archive.File{Name: name, Data: []byte(declaration + text)}
	}
	types, tabs := contentTypes, ""
	var related [][2]string
	var sheets []archive.File
	for k, s := range written {
		name := fmt.Sprintf("worksheets/sheet%d.xml", k+1)
		types += `<Override PartName="/xl/` + name + `" ContentType="` + partType + `worksheet+xml"/>`
		tabs += fmt.Sprintf(`<sheet name="%s" sheetId="%d"%s r:id="rId%[2]d"/>`, xmlscan.Escape(sheetName(s.title)), k+1, s.attributes)
		related, sheets = append(related, [2]string{"worksheet", name}), append(sheets, archive.File{Name: "xl/" + name, Data: s.cells})
	}
	related = append(related, [2]string{"styles", "styles.xml"})
	return archive.Zip(append([]archive.File{
		part("[Content_Types].xml", types+"</Types>"),
		part("_rels/.rels", relationships([2]string{"officeDocument", workbookPart}, [2]string{"extended-properties", propertiesPart})),
		part(propertiesPart, `<Properties xmlns="`+schemas+`officeDocument/2006/extended-properties">`+signature+`</Properties>`),
		part(workbookPart, `<workbook xmlns="`+mainSchema+`" xmlns:r="`+relations+`"><sheets>`+tabs+`</sheets></workbook>`),
		part("xl/_rels/workbook.xml.rels", relationships(related...)),
		part("xl/styles.xml", styleSheet),
	}, sheets...), true)
}

// relationships lists pairs of a type and a target.
func relationships(pairs ...[2]string) string {
	text := `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	for k, pair := range pairs {
		text += fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/%s" Target="%s"/>`, k+1, relations, pair[0], pair[1])
	}
	return text + "</Relationships>"
}

// sheetName keeps to Excel's rules: 31 characters, and none of a few marks.
func sheetName(title string) string {
	name := []rune(strings.Map(func(r rune) rune {
		if r < ' ' || r > 0xffff || strings.ContainsRune(`[]:*?/\'`, r) {
			return '_'
		}
		return r
	}, title))
	if len(name) == 0 || strings.EqualFold(title, "History") { // Excel reserves that name.
		return "Table"
	}
	return string(name[:min(len(name), 31)])
}

func columnLetters(j int) string {
	if j < 26 {
		return string(rune('A' + j))
	}
	return columnLetters(j/26-1) + columnLetters(j%26)
}

// checkFit refuses what Excel would cut short, change or call damaged.
func checkFit(f *frame.Frame) error {
	const remedy = "Write the table as CSV."
	if f.Len() > mostRows || len(f.Columns) > mostColumns {
		return problem.New("the table has %s and %s, and a worksheet holds at most %s and %s", words.Count(f.Len(), "row"),
			words.Count(len(f.Columns), "column"), words.Int(mostRows), words.Int(mostColumns)).Fix(remedy)
	}
	tooLong := func(text string) bool {
		return len(text) > longestText && len(utf16.Encode([]rune(text))) > longestText
	}
	for j, c := range f.Columns {
		if tooLong(c.Name) {
			return problem.New("the name of column %d is longer than a worksheet's cell can hold", j+1).Fix(remedy)
		}
		if at := slices.IndexFunc(c.Codes, func(code int32) bool { return code != frame.Missing && tooLong(c.Levels[code]) }); at >= 0 {
			return problem.New("the text is longer than the %s characters that a worksheet's cell can hold", words.Int(longestText)).
				At(at+1, c.Name).Fix(remedy)
		}
		if at := slices.IndexFunc(c.Values, func(v float64) bool { return math.Abs(v) > largest && !math.IsInf(v, 0) }); at >= 0 {
			return problem.New("%s is larger than any number that a worksheet can hold", c.Text(at)).At(at+1, c.Name).Fix(remedy)
		}
	}
	return nil
}

// writeSheet puts further elements before and after the cells.
func writeSheet(f *frame.Frame, before, after string) ([]byte, error) {
	if err := checkFit(f); err != nil {
		return nil, err
	}
	out := bytes.NewBufferString(declaration + `<worksheet xmlns="` + mainSchema + `">` + frozenHeader +
		`<sheetFormatPr defaultColWidth="14" defaultRowHeight="15"/>` + before + `<sheetData><row r="1">`)
	letters := make([]string, len(f.Columns))
	for j, c := range f.Columns {
		letters[j] = columnLetters(j)
		out.WriteString(textCell(letters[j]+"1", headingStyle, c.Name))
	}
	for i := range f.Len() {
		row := strconv.Itoa(i + 2)
		out.WriteString(`</row><row r="` + row + `">`)
		for j, c := range f.Columns {
			switch text := c.Text(i); {
			case text == "":
			case c.IsNumeric() && !math.IsInf(c.Values[i], 0):
				out.WriteString(`<c r="` + letters[j] + row + `"><v>` + text + "</v></c>")
			default:
				out.WriteString(textCell(letters[j]+row, textStyle, text))
			}
		}
	}
	out.WriteString("</row></sheetData>" + after + "</worksheet>")
	return out.Bytes(), nil
}

func textCell(reference, style, text string) string {
	var escaped strings.Builder
	for i, r := range text {
		if _, looksEscaped := escapeAt(text[i:]); looksEscaped || r == 0xfffe || r == 0xffff || (r < ' ' && r != '\t' && r != '\n') {
			fmt.Fprintf(&escaped, "_x%04X_", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return `<c r="` + reference + `" s="` + style + `" t="inlineStr"><is><t xml:space="preserve">` + xmlscan.Escape(escaped.String()) + "</t></is></c>"
}
