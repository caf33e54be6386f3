package formats

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"quadrat/formats/internal/archive"
)

// BenchmarkXML sets the whole of Read beside the least that it could cost with encoding/xml: unzipping
// the same document and splitting it into tokens.
func BenchmarkXML(b *testing.B) {
	var text strings.Builder
	text.WriteString("site,class,lon,lat,v\n")
	for i := range 50_000 {
		fmt.Fprintf(&text, "S%d,c%d,%.6f,%.6f,%d\n", i, i%7, -79+float64(i%997)/997, 35+float64(i%991)/991, i%1000)
	}
	table := mustRead(b, "t.csv", text.String(), Options{}).Frame
	for _, name := range []string{"t.xlsx", "t.kml", "t.gpx"} {
		data := mustWrite(b, name, table)
		b.Run(name+"/Read", func(b *testing.B) {
			for b.Loop() {
				if _, err := Read(name, data, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(name+"/tokens", func(b *testing.B) {
			for b.Loop() {
				document := data
				if a, err := archive.Open(data); err == nil {
					document, _ = a.Read("xl/worksheets/sheet1.xml")
				}
				d := xml.NewDecoder(bytes.NewReader(document))
				for _, err := d.Token(); err == nil; {
					_, err = d.Token()
				}
			}
		})
	}
}
