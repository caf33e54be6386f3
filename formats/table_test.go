package formats

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	cleanHeader = "site,lake,x,y,area\n"
	cleanRows   = "007,Léman,400100.5,4700200.25,1250.5\n008,Long Pond,400300,4700400,\n009,Echo,400500.75,4700600,-3.25\n"
	cleanTable  = cleanHeader + cleanRows
)

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestOrdinaryFilesEqualTheCleanOne(t *testing.T) {
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanTable) }
	for name, c := range map[string]struct{ text, warning string }{
		"BOM":              {text: "\ufeff" + cleanTable},
		"UTF-16LE":         {text: encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced(",", "\t"))},
		"UTF-16BE":         {text: encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanTable)},
		"UTF-16 unmarked":  {text: encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cleanTable)},
		"Windows-1252":     {text: encoded(t, charmap.Windows1252, cleanTable)},
		"decomposed":       {text: replaced("é", "e\u0301")},
		"CRLF":             {text: replaced("\n", "\r\n")},
		"CR":               {text: replaced("\n", "\r")},
		"CR CR LF":         {text: replaced("\n", "\r\r\n")},
		"no last line end": {text: strings.TrimSpace(cleanTable)},
		"decimal commas":   {text: replaced(",", ";", ".", ",")},
		"pasted":           {text: replaced(",", "\t", ".", ",")},
		"thousands points": {text: replaced("1250.5", "1.250,5", "4700400", "4.700.400", ",", ";", ".", ",")},
		"thousands commas": {text: replaced("1250.5", `"1,250.5"`, "400300", `"400,300"`)},
		"thousands spaces": {text: replaced("1250.5", "1\u00a0250.5", "400300", "400'300")},
		"minus sign":       {text: replaced("-", "−")},
		"exponent":         {text: replaced("1250.5", "1.2505E+03")},
		"all quoted":       {text: `"` + strings.TrimSuffix(replaced(",", `","`, "\n", "\"\n\""), `"`)},
		"spaces":           {text: replaced(",", " , ")},
		"header case":      {text: " SITE ,Lake,X,Y,AREA\u00a0\n" + cleanRows},
		"NA":               {text: replaced(",\n", ",NA\n")},
		"n/a":              {text: replaced(",\n", ",n/a\n")},
		"dash":             {text: replaced(",\n", ",-\n")},
		"kept zeros":       {text: replaced("007", `="007"`)},
		"blank rows":       {text: "\n" + replaced("\n", "\n,,,,\n \n")},
		"extra separators": {text: replaced("\n", ",,\n")},
		"sep line":         {text: "sep=;\n" + replaced(",", ";")},
		"title":            {text: "Lake survey, 2024\nby the north office,,,,\n\n" + cleanTable},
		"details":          {text: "Project:,Lakes\nYear:,2024\n# Source: office\n" + cleanTable},
		"group names":      {text: "Names,,Place,,Size\n" + cleanTable},
		"units":            {cleanHeader + ",,m,m,ha\n" + cleanRows, "row 2 as a row of units"},
		"notes":            {cleanTable + "\nCollected by the north office,,,,\n* estimated,,,,\n", "rows 6 and 7 as notes"},
		"total":            {cleanTable + "Total,,,,1247.25\n", "row 5 as a summary"},
		"joined files":     {replaced("008", cleanHeader+"008"), "row 3 as a repeat"},
		"short row":        {replaced(",\n", "\n"), "fewer cells than column names in row 3"},
	} {
		t.Run(name, func(t *testing.T) {
			r := mustRead(t, "lakes.csv", c.text, Options{})
			wantColumn(t, r.Frame, "site", "'007' '008' '009'")
			wantColumn(t, r.Frame, "lake", "'Léman' 'Long Pond' 'Echo'")
			wantColumn(t, r.Frame, "area", "1250.5 _ -3.25")
			if g := r.Frame.Geometry; len(r.Frame.Columns) != 5 || g.CRS != "" ||
				!slices.Equal(g.X, []float64{400100.5, 400300, 400500.75}) || !slices.Equal(g.Y, []float64{4700200.25, 4700400, 4700600}) {
				t.Errorf("columns %q at %+v", r.Frame.Names(), g)
			}
			wantWarning(t, r, strings.FieldsFunc(c.warning, func(r rune) bool { return r == '|' })...)
		})
	}
}

// TestCells reads one column, v, beside a column that numbers the rows.
func TestCells(t *testing.T) {
	for _, c := range []struct {
		name, cells string
		o           Options
		want        string
		warning     []string
	}{
		{"v", "0.1|<0.05|0.3", Options{}, "'0.1' '<0.05' '0.3'", []string{`"<0.05"`, "row 3", "--nondetects"}},
		{"v", "0,1|< 0,05|0,3", Options{Nondetects: "half"}, "0.1 0.025 0.3", []string{"row 3", "half the limit"}},
		{"v", "0,1|<0,05|0,3", Options{}, "'0.1' '<0.05' '0.3'", []string{`"<0,05"`, "row 3"}},
		{"v", `"0.1"|"<0.05"|"0.3"`, Options{Nondetects: "zero"}, "0.1 0 0.3", []string{"row 3", "zero"}},
		{"v", "1,5|dry|2,5", Options{}, "'1.5' 'dry' '2.5'", []string{`"dry"`, "row 3", "--na"}},
		{"v", "1,5|dry|2,5", Options{NA: []string{"DRY"}}, "1.5 _ 2.5", nil},
		{"v", "1.5|2,5|3.5", Options{}, "'1.5' '2,5' '3.5'", []string{`"2,5"`, "row 3"}},
		{"v", "1.5|2,500|3.5|4.5", Options{}, "'1.5' '2,500' '3.5' '4.5'", []string{`"2,500"`, "row 3"}},
		{"v", "1.5|inf|(2)", Options{}, "'1.5' 'inf' '(2)'", []string{"rows 3 and 4"}},
		{"v", "3|-9999|4|-9999.0", Options{}, "3 -9999 4 -9999", []string{"-9999", "rows 3 and 5"}},
		{"v", "3|-9999|4|-9999.0", Options{NA: []string{"-9999"}}, "3 _ 4 _", nil},
		{"v", "-9800|-9999|-10200", Options{}, "-9800 -9999 -10200", nil},
		{"v", "12%|15%", Options{}, "'12%' '15%'", []string{"unit"}},
		{"v", "<5|5-10|>10", Options{}, "'<5' '5-10' '>10'", nil},
		{"v", "1,234|2,345", Options{Decimal: "comma"}, "1.234 2.345", nil},
		{"v", "1,234|2,345", Options{Decimal: "point"}, "1234 2345", nil},
		{"v", "1,234|2,5", Options{}, "1.234 2.5", nil},
		{"v", "0,234|2,345", Options{}, "0.234 2.345", nil},
		{"v", "Good|good|Good|Fair", Options{}, "'Good' 'good' 'Good' 'Fair'", []string{`"good" beside "Good"`, "row 3"}},
		{"v", "very  good|Very good|Very good", Options{MergeSpellings: true}, "'Very good' 'Very good' 'Very good'", nil},
		{"v", "Good|Good |Fair", Options{}, "'Good' 'Good' 'Fair'", []string{"spaces", "row 3"}},
		{"v", "Na|K|None|N/A", Options{}, "'Na' 'K' 'None' _", nil},
		{"v", `"wet"|"NA"|"dry"`, Options{}, "'wet' _ 'dry'", nil},
		{"v", "ZA|NA|BW", Options{}, "'ZA' _ 'BW'", []string{"NA (row 3)", "--as-text"}},
		{"v", "1.50|2", Options{AsText: []string{"V"}}, "'1.50' '2'", nil},
		{"v", `"1.50"|"2"`, Options{}, "'1.50' '2'", []string{"--as-number"}},
		{"v", `"1.50"|"02"`, Options{AsNumber: []string{"v"}}, "1.5 2", nil},
		{"v", "12345678901234567891|12345678901234567892", Options{}, "'12345678901234567891' '12345678901234567892'", nil},
		{"plot_id", "1.1|1.10|12E3", Options{}, "'1.1' '1.10' '12E3'", nil},
		{"siteID", "1|2|3A", Options{}, "'1' '2' '3A'", nil},
		{"siteID", "1.0|2.0", Options{}, "1 2", nil},
		{"v", "31/01/2024|1/2/24", Options{}, "'2024-01-31' '2024-02-01'", nil},
		{"v", "1/31/2024|1/2/2024 2:05 pm", Options{}, "'2024-01-31' '2024-01-02T14:05:00'", nil},
		{"v", "01.02.2024|3-Sept-98|March 4th, 2024|2024/5/6", Options{}, "'2024-02-01' '1998-09-03' '2024-03-04' '2024-05-06'", nil},
		{"v", "01/02/2024|03/04/2024", Options{}, "'01/02/2024' '03/04/2024'", []string{"row 2", "--date-order"}},
		{"v", "01/02/2024|03/04/2024", Options{DateOrder: "month-first"}, "'2024-01-02' '2024-03-04'", nil},
		{"v", "1.2.10|1.3.11", Options{}, "'1.2.10' '1.3.11'", nil},
		{"date", "20240131|45323", Options{}, "'2024-01-31' '2024-02-01'", nil},
		{"date", "2024-01-31|2024-02-30|2024-03-01", Options{}, "'2024-01-31' '2024-02-30' '2024-03-01'", []string{"row 3"}},
		{"year", "FY2015|'16|2017.0x", Options{NA: []string{"2017.0x"}}, "2015 2016 _", nil},
		{"year", "2008-09|2013-14", Options{}, "'2008-09' '2013-14'", nil},
	} {
		t.Run(c.cells, func(t *testing.T) {
			r := mustRead(t, "t.csv", "k;"+c.name+"\n1;"+strings.ReplaceAll(c.cells, "|", "\n1;")+"\n", c.o)
			wantColumn(t, r.Frame, c.name, c.want)
			wantWarning(t, r, c.warning...)
		})
	}
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		text         string
		o            Options
		column, want string
	}{
		{"site,v,w\nA 1,1,2\nB 2,3,4\nC 3,,\n", Options{}, "site", "'A 1' 'B 2' 'C 3'"},
		{"lake,v,w\nErie,1,2\nHuron,3,4\nLake of the Woods,,\n", Options{}, "v", "1 3 _"},
		{"site,v,w\nA,ND,ND\nB,3,4\nC,5,6\n", Options{}, "site", "'A' 'B' 'C'"},
		{"site,v,w\nA,,\nB,ND,ND\nC,5,6\n", Options{}, "site", "'A' 'B' 'C'"},
		{"site,state\nA,Maine\n\nB,Ohio\n", Options{}, "state", "'Maine' 'Ohio'"},
		{"site,2019,2020\nA,1,2\nB,3,4\n", Options{}, "2020", "2 4"},
		{"#,x,y\n1,2,3\n# lost\n4,5,6\n", Options{}, "#", "1 4"},
		{",v\n0,5\n1,6\n", Options{}, "column1", "0 1"},
		{"\"v\" \"w\"\n\"1\" 5 6\n\"2\" 7 8\n", Options{}, "w", "6 8"},
		{"x   y  v\n1.5   2  3\n4   5  6\n", Options{}, "v", "3 6"},
		{"depth\n1,5\n2,25\n", Options{}, "depth", "1.5 2.25"},
		{"A,1,2\nB,3,4\n", Options{}, "column3", "2 4"},
		{"a,b\n1,2\n", Options{HeaderRow: -1}, "column1", "'a' '1'"},
		{"a,b\nc,d\n1,2\n", Options{HeaderRow: 2}, "d", "2"},
		{"v,v\n1,2\n", Options{}, "v_2", "2"},
		{"n,v\n\"two\r\nlines\",1\n5\" pipe,2\n", Options{}, "n", "'two\nlines' '5\" pipe'"},
		{"n,v\n\xcc\xee\xf0\xe5,1\n", Options{Encoding: "cp1251"}, "n", "'Море'"},
	} {
		t.Run(c.text, func(t *testing.T) { wantColumn(t, mustRead(t, "t.csv", c.text, c.o).Frame, c.column, c.want) })
	}
}

func TestRowsAreNumberedAsInASpreadsheet(t *testing.T) {
	r := mustRead(t, "t.csv", "Title\n\nn,v\n\"a\nb\",1\n\nc,2\n", Options{})
	if !slices.Equal(r.Frame.SourceRows, []int32{4, 6}) {
		t.Errorf("rows %v, want 4 and 6", r.Frame.SourceRows)
	}
}

func TestDoubtfulEncodingsAreFlagged(t *testing.T) {
	wantWarning(t, mustRead(t, "t.csv", "n,v\n\xcc\xee\xf0\xe5,1\n", Options{}), "--encoding", "Ìîðå")
	r := mustRead(t, "t.csv", "n,v\nLéman,1\nNo\xebl,2\n", Options{})
	wantColumn(t, r.Frame, "n", "'Léman' 'Noël'")
	wantWarning(t, r, "mixes")
}

func TestOpenDecimalMarkIsAQuestion(t *testing.T) {
	for _, text := range []string{"site;v\nA;1,234\nB;2,345\n", "site,v\nA,\"1,234\"\n", "site;v\nA;1.234\nB;987\n"} {
		mustAsk(t, "t.csv", text, "decimal: point comma", "row 2", `column "v"`, "thousands")
	}
}

func TestBadTablesNameTheCause(t *testing.T) {
	mustRefuse(t, "t.csv", "", Options{}, "empty")
	mustRefuse(t, "t.csv", "\"\"\n\"\"\n", Options{HeaderRow: 1}, "empty")
	mustRefuse(t, "t.csv", "a,b\n", Options{}, "no rows")
	mustRefuse(t, "t.csv", "a,b,c\n1,2,3\n4,5", Options{}, "row 3", "cut short")
	mustRefuse(t, "t.csv", "a,b\n1,2\n\"x,3\n4,5\n", Options{}, "row 3", "quotation mark")
	mustRefuse(t, "t.csv", "a,b\n1,2\n3,4,5\n6,7\n", Options{}, "row 3", `"5" has no column`)
	mustRefuse(t, "t.csv", "site,x,y\nA,1,5,2,5\nB,3,5,4,5\n", Options{}, "row 2", "has no column")
	mustRefuse(t, "t.csv", cleanTable, Options{X: "east", Y: "y"}, `no column "east"`)
	mustRefuse(t, "t.csv", cleanTable, Options{X: "lake", Y: "y"}, "row 2", "not a coordinate")
	mustRefuse(t, "t.csv", cleanTable, Options{Encoding: "klingon"}, "klingon")
	mustRefuse(t, "t.csv", cleanTable, Options{AsNumber: []string{"lake"}}, "row 2", "not a number")
	mustRefuse(t, "t.xls", "\xd0\xcf\x11\xe0\xa1\xb1", Options{}, "old Excel")
	mustRefuse(t, "t.csv", "<!DOCTYPE html><html>Sign in</html>", Options{}, "web page")
	mustRefuse(t, "t.png", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01\x00\x00\x00\x01\x08\x06\x00\x00\x00", Options{}, "not a table")
}
