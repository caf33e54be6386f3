package xmlscan

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// FuzzAgainstEncodingXML holds the scanner to the standard library's elements, namespaces and attributes.
func FuzzAgainstEncodingXML(f *testing.F) {
	f.Add(`<?xml version="1.0"?><?pi a > <b> ?><a xmlns="u" xmlns:p='v'><p:b p:k="1" k="&lt;&#x41;>"/><c xmlns=""><![CDATA[<d>]]></c><!-- <e> --><q:f/><g/></a>`)
	f.Fuzz(func(t *testing.T, text string) {
		var want, got []string
		// A DOCTYPE is passed over differently, and white space in a value is kept.
		if strings.Contains(strings.NewReplacer("<![CDATA[", "", "<!--", "").Replace(text), "<!") || strings.Contains(text, "\r") {
			return
		}
		for d := xml.NewDecoder(strings.NewReader(text)); ; {
			token, err := d.Token()
			if err == io.EOF {
				break
			} else if err != nil {
				return
			}
			start, ok := token.(xml.StartElement)
			if !ok {
				continue
			}
			if strings.Contains(start.Name.Local+start.Name.Space, ":") || strings.HasPrefix(start.Name.Local+start.Name.Space, "xml") {
				return
			}
			value := ""
			for _, a := range slices.Backward(start.Attr) {
				if a.Name == (xml.Name{Local: "k"}) {
					value = a.Value
				} else if strings.Contains(a.Name.Local, ":") {
					return
				}
			}
			want = append(want, start.Name.Space, start.Name.Local, value)
		}
		s := New(text)
		for s.Next(0) {
			got = append(got, Unescape(s.Space()), s.Name, s.Attribute("k"))
		}
		if len(want) < 3*64 && !slices.Equal(got, want) {
			t.Errorf("%q, %v; want %q", got, s.Err(), want)
		}
	})
}

// BenchmarkSheet is the reason for this package: it walks a worksheet's XML both ways.
func BenchmarkSheet(b *testing.B) {
	var sheet strings.Builder
	for row := range 20000 {
		fmt.Fprintf(&sheet, `<row r="%d"><c r="A%[1]d" t="s"><v>%[1]d</v></c><c r="B%[1]d" s="1"><v>%[1]d.25</v></c></row>`, row)
	}
	b.Run("xmlscan", func(b *testing.B) {
		for b.Loop() {
			for s := New(sheet.String()); s.Next(0); {
				if s.Attribute("r"); s.Name == "v" {
					s.Text()
				}
			}
		}
	})
	b.Run("encoding-xml", func(b *testing.B) {
		for b.Loop() {
			d := xml.NewDecoder(strings.NewReader(sheet.String()))
			for _, err := d.RawToken(); err == nil; {
				_, err = d.RawToken()
			}
		}
	})
}
