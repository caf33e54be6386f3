// Package xlsx reads and writes Excel workbooks (Office Open XML, ECMA-376).
package xlsx

import (
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/charset"
	"quadrat/formats/internal/xmlscan"
)

const (
	workbookPart   = "xl/workbook.xml"
	propertiesPart = "docProps/app.xml"
	// signature stays in a workbook that Write made until a spreadsheet saves it again.
	signature = "<Application>Quadrat</Application>"
)

// Is reports whether data is a zip file that holds a workbook.
func Is(data []byte) bool {
	a, err := archive.Open(data)
	return err == nil && a.Has(workbookPart)
}

type tab struct {
	name, part string
	hidden     bool
}

type workbook struct {
	*archive.Archive
	tabs   []tab
	shared []string
	styles []style
	// dayShift brings the days of a workbook that counts from 1904 to the usual count.
	dayShift float64
	// texts keeps the sheets already unzipped.
	texts map[string]string
	err   error
}

// Read returns the table on one sheet, without geometry. Formulas give their saved results.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	a, err := archive.Open(data)
	if err != nil {
		return nil, err
	}
	w := &workbook{Archive: a, texts: map[string]string{}}
	if w.open(); w.err != nil {
		return nil, w.err
	}
	if len(w.tabs) == 0 {
		return nil, problem.New("the workbook has no sheets of cells").Fix("Save it again as xlsx.")
	}
	names := make([]string, len(w.tabs))
	for k, t := range w.tabs {
		names[k] = t.name
	}
	at, err := job.Choose("sheet", job.Sheet, names, w.likelySheets(job))
	if err != nil {
		return nil, err
	}
	grid := w.readSheet(w.tabs[at], 0, job)
	grid.Verbatim = strings.Contains(w.text(propertiesPart), signature)
	if w.err != nil {
		return nil, w.err
	}
	return grid.Frame(job)
}

// likelySheets names the visible sheets with at least two rows of two cells, or else the first with
// any cell.
func (w *workbook) likelySheets(job *intake.Job) (names []string) {
	const glance = 100
	fallback := ""
	for _, t := range w.tabs {
		if t.hidden || job.Sheet != "" || len(w.tabs) == 1 {
			continue
		}
		grid := w.readSheet(t, glance, &intake.Job{})
		if grid.LooksLikeTable() {
			names = append(names, t.name)
		}
		if fallback == "" && grid.Len() > 0 {
			fallback = t.name
		}
	}
	switch {
	case names != nil:
		return names
	case fallback != "":
		return []string{fallback}
	}
	return []string{w.tabs[0].name}
}

func (w *workbook) text(part string) string {
	data, err := w.Read(part)
	if w.err == nil {
		w.err = err
	}
	return charset.Unicode(data)
}

// scan visits every element of a part of the workbook, if it has that part.
func (w *workbook) scan(part string, visit func(s *xmlscan.Scanner)) {
	s := xmlscan.New(w.text(part))
	for s.Next(0) {
		visit(s)
	}
	if w.err == nil {
		w.err = s.Err()
	}
}

func (w *workbook) open() {
	sheets, shared, styles := map[string]string{}, "xl/sharedStrings.xml", "xl/styles.xml"
	w.scan("xl/_rels/workbook.xml.rels", func(s *xmlscan.Scanner) {
		target, absolute := strings.CutPrefix(s.Attribute("Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch path.Base(s.Attribute("Type")) {
		case "worksheet":
			sheets[s.Attribute("Id")] = target
		case "sharedStrings":
			shared = target
		case "styles":
			styles = target
		}
	})
	w.scan(workbookPart, func(s *xmlscan.Scanner) {
		if part := sheets[s.Attribute(":id")]; s.Name == "sheet" && part != "" {
			w.tabs = append(w.tabs, tab{unescape(s.Attribute("name")), part, strings.HasSuffix(strings.ToLower(s.Attribute("state")), "hidden")})
		}
		if s.Name == "workbookPr" && slices.Contains([]string{"1", "true"}, s.Attribute("date1904")) {
			w.dayShift = 1462
		}
	})
	w.scan(shared, func(s *xmlscan.Scanner) {
		if s.Name == "si" {
			w.shared = append(w.shared, richText(s))
			s.Fail(intake.Cells.Check(4 * len(w.shared)))
		}
	})
	w.readStyles(styles)
}

// richText joins the runs of a text, leaving out phonetic guides.
func richText(s *xmlscan.Scanner) string {
	var few [4]string
	runs := few[:0]
	for depth := s.Depth(); s.Next(depth); {
		switch s.Name {
		case "t":
			runs = append(runs, s.Text())
		case "rPh":
			s.Text()
		}
	}
	return unescape(strings.Join(runs, ""))
}

// escapeAt reads _x000D_, the workbook's way to write a character that XML cannot hold.
func escapeAt(text string) (rune, bool) {
	if len(text) < len("_x0000_") || !strings.HasPrefix(text, "_x") || text[6] != '_' {
		return 0, false
	}
	code, err := strconv.ParseUint(text[2:6], 16, 16)
	return rune(code), err == nil
}

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	var out strings.Builder
	for i := 0; i < len(text); i++ {
		if r, ok := escapeAt(text[i:]); ok {
			i += len("x0000_")
			if low, _ := escapeAt(text[i+1:]); utf16.DecodeRune(r, low) != utf8.RuneError {
				r, i = utf16.DecodeRune(r, low), i+len("_x0000_")
			}
			out.WriteRune(r)
		} else {
			out.WriteByte(text[i])
		}
	}
	return out.String()
}
