package formats

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	sampleStrings = `<si><t>site</t></si><si><r><t>vis</t></r><r><t>it</t></r><rPh><t>x</t></rPh></si><si><t>a_x000A_b</t></si>`
	sampleStyles  = `<numFmts><numFmt numFmtId="164" formatCode="000"/><numFmt numFmtId="165" formatCode="0.0&quot; days&quot;;[Red]0"/></numFmts>` +
		`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>`
	sampleRows = `<row r="2"><c r="B2" t="inlineStr"><is><t>Title</t></is></c></row>` +
		`<row r="4"><c r="B4" t="inlineStr"><is><t>zone</t></is></c><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><v>v</v></c></row>` +
		`<row r="5"><c r="B5" t="s"><v>2</v></c><c s="2"><v>7</v></c><c s="1"><v>45322</v></c><c s="3"><f>1+1</f><v>1.234</v></c></row>` +
		`<row hidden="1"><c r="C6" s="2"><v>12</v></c><c s="1"><v>45323.5</v></c><c t="inlineStr"><is><t>2,5</t></is></c></row>` +
		`<row><c r="C7" s="2"><v>123</v></c><c r="E7" t="e"><v>#N/A</v></c></row>`
	sampleSheet = "<sheetData>" + sampleRows + `</sheetData><mergeCells><mergeCell ref="B5:B6"/></mergeCells>`
	notesSheet  = `<sheetData><row><c t="str"><v>Read me</v></c></row><row><c t="str"><v>Collected in May</v></c></row></sheetData>`
)

// workbook packs sheets named S1, S2 and so on.
func workbook(t reporter, properties, shared, styles string, sheets ...string) []byte {
	parts := []string{"xl/sharedStrings.xml", "<sst>" + shared + "</sst>", "xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>"}
	var tabs, links strings.Builder
	for k, sheet := range sheets {
		fmt.Fprintf(&tabs, `<x:sheet name="S%d" sheetId="9" r:id="r%[1]d"/>`, k+1)
		fmt.Fprintf(&links, `<Relationship Id="r%d" Type="x/worksheet" Target="/xl/s%[1]d.xml"/>`, k+1)
		parts = append(parts, fmt.Sprintf("xl/s%d.xml", k+1), "<worksheet>"+sheet+"</worksheet>")
	}
	return zipped(t, append(parts, "xl/workbook.xml", "<workbook>"+properties+tabs.String()+"</workbook>", "xl/_rels/workbook.xml.rels", links.String())...)
}

func TestWorkbookCells(t *testing.T) {
	r := mustRead(t, "w.xlsx", workbook(t, "", sampleStrings, sampleStyles, notesSheet, sampleSheet), Options{})
	wantColumn(t, r.Frame, "zone", "'a\nb' 'a\nb' _")
	wantColumn(t, r.Frame, "site", "'007' '012' '123'")
	wantColumn(t, r.Frame, "visit", "'2024-01-31' '2024-02-01T12:00:00' _")
	wantColumn(t, r.Frame, "v", "1.234 2.5 _")
	if wantWarning(t, r, "hides", "row 6"); !slices.Equal(r.Frame.SourceRows, []int32{5, 6, 7}) {
		t.Errorf("rows %v", r.Frame.SourceRows)
	}
	mac := mustRead(t, "w.xlsx", workbook(t, `<workbookPr date1904="1"/>`, sampleStrings, sampleStyles, sampleSheet), Options{})
	wantColumn(t, mac.Frame, "visit", "'2028-02-01' '2028-02-02T12:00:00' _")
}

func TestTwoTablesInAWorkbookAreAQuestion(t *testing.T) {
	data := workbook(t, "", sampleStrings, sampleStyles, sampleSheet, notesSheet, strings.Replace(sampleSheet, "1.234", "9", 1))
	mustAsk(t, "w.xlsx", data, "sheet: S1 S3", "2 sheets")
	for _, sheet := range []string{"s3", "3"} {
		wantColumn(t, mustRead(t, "w.xlsx", data, Options{Sheet: sheet}).Frame, "v", "9 2.5 _")
	}
	mustRefuse(t, "w.xlsx", data, Options{Sheet: "S9"}, `no sheet "S9"`)
	mustRefuse(t, "w.xlsx", data[:len(data)/2], Options{}, "cut short")
}
