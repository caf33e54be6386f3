package paper

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"time"

	"quadrat/components/svg"
)

// Lengths are in twentieths of a point. Both papers have the same width of text.
const (
	textWidth, topMargin = 9360, 1134
	// A drawing is measured in English Metric Units.
	emuPerTwip = 635
	// tallestFigure leaves room for a caption on the shorter paper.
	tallestFigure = 12400
)

// wordFile is a WordprocessingML document (ECMA-376) being written.
type wordFile struct {
	strings.Builder
	numbers counter
	images  [][]byte
}

// Word writes the document as a .docx file. Raster draws a figure as a PNG file.
func (d Document) Word(raster func(svg.Picture) ([]byte, error)) ([]byte, error) {
	w := &wordFile{numbers: counter{}}
	for _, b := range d.Blocks {
		switch {
		case b.IsFigure():
			if err := w.figure(b, raster); err != nil {
				return nil, err
			}
		case b.Kind == Table:
			w.caption(b, "<w:keepNext/>")
			for k, columns := range b.Grid.pieces() {
				if k > 0 {
					w.paragraph("TableText", "", "") // Word joins tables that touch.
				}
				w.table(b, columns)
			}
			w.paragraph(string(Note), `<w:spacing w:before="60"/>`, run(b.Note))
		case b.NewPage:
			w.paragraph(string(b.Kind), "<w:pageBreakBefore/>", run(b.Text))
		default:
			w.paragraph(string(b.Kind), "", lead(b.Lead)+run(b.Text))
		}
	}
	width, height := 11906, 16838
	if d.Letter {
		width, height = 12240, 15840
	}
	fmt.Fprintf(&w.Builder, `<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="%d" w:h="%d"/>`+
		`<w:pgMar w:top="%[3]d" w:right="%[4]d" w:bottom="%[3]d" w:left="%[4]d" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>`,
		width, height, topMargin, (width-textWidth)/2)
	return w.pack(d)
}

// escaped also replaces the characters that XML forbids.
func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // A Builder never fails.
	return out.String()
}

const openText = `<w:t xml:space="preserve">`

func run(text string) string {
	return "<w:r>" + openText + strings.ReplaceAll(escaped(text), "&#xA;", "</w:t><w:br/>"+openText) + "</w:t></w:r>"
}

func lead(text string) string {
	if text == "" {
		return ""
	}
	return `<w:r><w:rPr><w:rStyle w:val="Strong"/></w:rPr>` + openText + escaped(text) + " </w:t></w:r>"
}

// field is a number that Word keeps up to date as the user edits.
func field(instruction string, now int) string {
	return `<w:fldSimple w:instr=" ` + instruction + ` ">` + run(fmt.Sprint(now)) + "</w:fldSimple>"
}

func (w *wordFile) paragraph(style, properties, runs string) {
	w.WriteString(`<w:p><w:pPr><w:pStyle w:val="` + style + `"/>` + properties + "</w:pPr>" + runs + "</w:p>")
}

func (w *wordFile) caption(b Block, properties string) {
	series, number := w.numbers.next(b)
	w.paragraph("Caption", properties, run(series+" ")+field("SEQ "+series+` \* ARABIC`, number)+run(". "+b.Text))
}

func (w *wordFile) figure(b Block, raster func(svg.Picture) ([]byte, error)) error {
	picture := b.Draw()
	note := picture.Note
	// The caption has these, as text.
	picture.Title = ""
	picture.Note = ""
	image, err := raster(picture)
	if err != nil {
		return err
	}
	w.images = append(w.images, image)
	scale := emuPerTwip * min(0.97*textWidth/picture.Width, tallestFigure/picture.Height)
	size := fmt.Sprintf(`cx="%.0f" cy="%.0f"`, scale*picture.Width, scale*picture.Height)
	w.paragraph("Figure", "", fmt.Sprintf(drawing, size, len(w.images), escaped(string(b.Kind)+": "+b.Text)))
	if note == "" {
		w.caption(b, "")
		return nil
	}
	w.caption(b, `<w:keepNext/><w:spacing w:after="0"/>`)
	w.paragraph(string(Note), "<w:keepLines/>", run(note))
	return nil
}

// longestUnbroken is the most rows of a table that is kept on one page.
const longestUnbroken = 14

func (w *wordFile) table(b Block, columns []Column) {
	widths := widthsOf(columns)
	if b.Grid.Blank {
		widths = slices.Repeat([]int{textWidth / len(columns)}, len(columns))
	}
	fmt.Fprintf(&w.Builder, `<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="%d" w:type="dxa"/><w:tblLayout w:type="fixed"/>`+
		`<w:tblLook w:val="0620"/><w:tblCaption w:val="%s"/></w:tblPr><w:tblGrid>`, textWidth, escaped(b.Text))
	for _, width := range widths {
		fmt.Fprintf(&w.Builder, `<w:gridCol w:w="%d"/>`, width)
	}
	w.WriteString("</w:tblGrid>")
	for i, n := -1, b.Grid.Len(); i < n; i++ {
		style, row, keep := "TableText", "", ""
		if i < 0 {
			style, row = "TableHeading", "<w:tblHeader/>"
		} else if b.Grid.Blank {
			row = `<w:trHeight w:val="640"/>`
		}
		if i < n-1 && (i < 2 || n <= longestUnbroken) || i == n-1 && b.Note != "" {
			keep = "<w:keepNext/>"
		}
		w.WriteString("<w:tr><w:trPr><w:cantSplit/>" + row + "</w:trPr>")
		for j, c := range columns {
			text, properties := c.Title, keep
			if i >= 0 {
				text = c.Cells[i]
			}
			if c.Numeric {
				properties += `<w:jc w:val="right"/>`
			} else if j > 0 && columns[j-1].Numeric {
				properties += `<w:ind w:left="100"/>`
			}
			fmt.Fprintf(&w.Builder, `<w:tc><w:tcPr><w:tcW w:w="%d" w:type="dxa"/></w:tcPr>`, widths[j])
			w.paragraph(style, properties, run(text))
			w.WriteString("</w:tc>")
		}
		w.WriteString("</w:tr>")
	}
	w.WriteString("</w:tbl>")
}

func (w *wordFile) pack(d Document) ([]byte, error) {
	var out bytes.Buffer
	var fault error
	archive := zip.NewWriter(&out)
	written := time.Now()
	add := func(name string, method uint16, data []byte) {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: written})
		if err == nil {
			_, err = entry.Write(data)
		}
		if err != nil {
			fault = err
		}
	}
	part := func(name, text string) { add(name, zip.Deflate, []byte(xml.Header+text)) }
	var footer wordFile
	footer.paragraph("Footer", "", run(d.Title+" · ")+field("PAGE", 1))
	types, related := "", ""
	parts := [][2]string{{"styles", styles()}, {"numbering", numbering}, {"settings", settings}, {"footer", footer.String()}}
	for _, p := range parts {
		types += `<Override PartName="/word/` + p[0] + `.xml" ContentType="` + wordType + p[0] + `+xml"/>`
		related += relationship(p[0], officeRelations+"/"+p[0], p[0]+".xml")
	}
	part("[Content_Types].xml", fmt.Sprintf(contentTypes, types))
	part("_rels/.rels", fmt.Sprintf(relationships, relationship("document", officeRelations+"/officeDocument", "word/document.xml")+
		relationship("core", schemas+"package/2006/relationships/metadata/core-properties", "docProps/core.xml")))
	part("docProps/core.xml", fmt.Sprintf(coreProperties, escaped(d.Title), escaped(d.Author)))
	part("word/document.xml", root("document", "<w:body>"+w.String()+"</w:body>"))
	for _, p := range parts {
		part("word/"+p[0]+".xml", root(strings.Replace(p[0], "footer", "ftr", 1), p[1]))
	}
	for k, image := range w.images {
		id := fmt.Sprint("image", k+1)
		related += relationship(id, officeRelations+"/image", "media/"+id+".png")
		add("word/media/"+id+".png", zip.Store, image)
	}
	part("word/_rels/document.xml.rels", fmt.Sprintf(relationships, related))
	if err := archive.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), fault
}
