package xmlscan

import (
	"encoding/xml"
	"errors"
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
			if errors.Is(err, io.EOF) {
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
				} else if strings.Contains(a.Name.Local, ":") || (a.Name.Space == "xmlns" && a.Value == "") {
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
