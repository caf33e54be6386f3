package paper

import "fmt"

const (
	schemas         = "http://schemas.openxmlformats.org/"
	officeRelations = schemas + "officeDocument/2006/relationships"
	wordType        = "application/vnd.openxmlformats-officedocument.wordprocessingml."

	contentTypes = `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/><Default Extension="png" ContentType="image/png"/>` +
		`<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>` +
		`<Override PartName="/word/document.xml" ContentType="` + wordType + `document.main+xml"/>%s</Types>`

	relationships = `<Relationships xmlns="` + schemas + `package/2006/relationships">%s</Relationships>`

	coreProperties = `<cp:coreProperties xmlns:cp="` + schemas + `package/2006/metadata/core-properties" ` +
		`xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>%s</dc:title><dc:creator>%s</dc:creator></cp:coreProperties>`

	// Without this, Word opens the file in compatibility mode.
	settings = `<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>`

	numbering = `<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="bullet"/>` +
		`<w:pStyle w:val="ListBullet"/><w:lvlText w:val="•"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="340" w:hanging="340"/></w:pPr>` +
		`</w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>`

	// drawing takes a size, the image's number and its description.
	drawing = `<w:r><w:drawing><wp:inline><wp:extent %[1]s/><wp:docPr id="%[2]d" name="Figure %[2]d" descr="%[3]s"/>` +
		`<a:graphic xmlns:a="` + schemas + `drawingml/2006/main"><a:graphicData uri="` + schemas + `drawingml/2006/picture">` +
		`<pic:pic xmlns:pic="` + schemas + `drawingml/2006/picture">` +
		`<pic:nvPicPr><pic:cNvPr id="%[2]d" name="image%[2]d.png"/><pic:cNvPicPr/></pic:nvPicPr>` +
		`<pic:blipFill><a:blip r:embed="image%[2]d"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>` +
		`<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext %[1]s/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>` +
		`</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`

	rule       = ` w:val="single" w:sz="4" w:space="0" w:color="C3CAD3"/>`
	baseStyles = `<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>` +
		`<w:sz w:val="21"/><w:lang w:val="en-GB"/></w:rPr></w:rPrDefault></w:docDefaults>` +
		`<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>` +
		`<w:pPr><w:widowControl/><w:spacing w:after="120"/></w:pPr></w:style>` +
		`<w:style w:type="character" w:styleId="Strong"><w:name w:val="Strong"/><w:rPr><w:b/></w:rPr></w:style>` +
		`<w:style w:type="table" w:styleId="ReportTable"><w:name w:val="Report Table"/><w:tblPr>` +
		`<w:tblBorders><w:top` + rule + `<w:bottom` + rule + `<w:insideH` + rule + `</w:tblBorders><w:tblCellMar>` +
		`<w:top w:w="20" w:type="dxa"/><w:left w:w="70" w:type="dxa"/><w:bottom w:w="20" w:type="dxa"/><w:right w:w="70" w:type="dxa"/>` +
		`</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow">` +
		`<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="E8EEF4"/><w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr></w:style>`
)

func root(element, content string) string {
	return `<w:` + element + ` xmlns:w="` + schemas + `wordprocessingml/2006/main" xmlns:r="` + officeRelations +
		`" xmlns:wp="` + schemas + `drawingml/2006/wordprocessingDrawing">` + content + "</w:" + element + ">"
}

func relationship(id, kind, target string) string {
	return `<Relationship Id="` + id + `" Type="` + kind + `" Target="` + target + `"/>`
}

// styles bear Word's own names where it has them, so that an agency's template restyles the document.
// Word insists on the order of properties: those in before precede the spacing, and those in after follow it.
func styles() string {
	const (
		keep, bold, centred = "<w:keepNext/>", "<w:b/>", `<w:jc w:val="center"/>`
		blue, grey          = `<w:color w:val="1A4F76"/>`, `<w:color w:val="4A5563"/>`
	)
	shaded := func(fill string) string { return `<w:shd w:val="clear" w:color="auto" w:fill="` + fill + `"/>` }
	level := func(n int) string { return fmt.Sprintf(`<w:outlineLvl w:val="%d"/>`, n) }
	text := baseStyles
	for _, s := range []struct {
		id                  Kind
		name                string
		before, after, font string
		// The size is in half points.
		size, above, below int
	}{
		{Title, "Title", keep, "", bold + blue, 42, 0, 40},
		{Byline, "Subtitle", "", "", grey, 21, 0, 20},
		{Heading, "heading 1", keep, level(0), bold + blue, 29, 260, 90},
		{Subheading, "heading 2", keep, level(1), bold + blue, 24, 180, 60},
		{Minor, "heading 3", keep, level(2), bold, 21, 140, 40},
		{Bullet, "List Bullet", `<w:numPr><w:numId w:val="1"/></w:numPr>`, "", "", 21, 0, 70},
		{Note, "Note", "", "", grey, 18, 0, 80},
		{Caution, "Caution", "<w:keepLines/>" + shaded("FDF4DC"), "", "", 19, 40, 100},
		{Code, "Code", shaded("F4F6F8"), "", `<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas"/><w:noProof/>`, 15, 0, 120},
		{Reference, "Bibliography", "", `<w:ind w:left="340" w:hanging="340"/>`, "", 18, 0, 50},
		{"Figure", "Figure", keep, centred, "", 21, 180, 0},
		{"Caption", "caption", "<w:keepLines/>", "", bold + grey, 18, 60, 90},
		{"TableText", "Table Text", "", "", "", 17, 0, 0},
		{"TableHeading", "Table Heading", "", "", bold, 17, 0, 0},
		{"Footer", "footer", "", centred, grey, 17, 0, 0},
	} {
		text += fmt.Sprintf(`<w:style w:type="paragraph" w:styleId="%s"><w:name w:val="%s"/><w:basedOn w:val="Normal"/><w:qFormat/>`+
			`<w:pPr>%s<w:spacing w:before="%d" w:after="%d"/>%s</w:pPr><w:rPr>%s<w:sz w:val="%d"/></w:rPr></w:style>`,
			s.id, s.name, s.before, s.above, s.below, s.after, s.font, s.size)
	}
	return text
}
