// Package manual is the pages of docs as the app shows and searches them. The build makes them, and
// the app reads them only when help is first asked for.
package manual

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"slices"
	"strings"
)

// The pages that the app's own buttons lead to.
const (
	Contents = "contents"
	About    = "about"
)

// Manual is every page. A place in it is a page's ID, or that, a colon and a heading's anchor.
type Manual struct {
	Pages []Page
	Terms []Term
}

// Page is a file of docs. Its ID is its path there, without ".md".
type Page struct {
	ID       string
	Sections []Section
}

// Section is a heading with what stands under it. A page's first has the page's title and place.
type Section struct {
	Place, Title string
	Level        int
	HTML         string
}

// Term is a row of the glossary. Names are its spellings, with commas between them.
type Term struct{ Names, Meaning, Place string }

// Encode packs the manual for Decode.
func (m *Manual) Encode() []byte {
	var packed bytes.Buffer
	// The level is valid, text always encodes, and writing to memory cannot fail.
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(m)
	_ = w.Close()
	return packed.Bytes()
}

// Decode reads what Encode wrote.
func Decode(packed []byte) (*Manual, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	var m Manual
	if err := json.NewDecoder(r).Decode(&m); err != nil {
		return nil, err
	}
	return &m, nil
}

// PageAt is the page that has a place, or nil.
func (m *Manual) PageAt(place string) *Page {
	for k, page := range m.Pages {
		if slices.ContainsFunc(page.Sections, func(s Section) bool { return s.Place == place }) {
			return &m.Pages[k]
		}
	}
	return nil
}

// TermsIn lists the terms that start a word of the text.
func (m *Manual) TermsIn(text string) (terms []Term) {
	text = " " + strings.Join(wordsOf(text), " ")
	for _, term := range m.Terms {
		if slices.ContainsFunc(strings.Split(term.Names, ","), func(name string) bool {
			return strings.Contains(text, " "+strings.Join(wordsOf(name), " "))
		}) {
			terms = append(terms, term)
		}
	}
	return terms
}
