// Package wire turns results into bytes and back, to cross between workers and to rest in project
// files. Numbers are little-endian, and every list starts with its length as a uint32.
//
// Project files hold these bytes, so the layout of a version never changes.
package wire

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/oldtext"
)

// Version 2 adds the typed findings and messages after all that version 1 has.
const (
	resultVersion1 = "QRES1"
	resultVersion2 = "QRES2"
)

// said is the typed part of a result. It is JSON, so that a finding can gain a field without a new version.
type said struct {
	Findings []say.Finding `json:"findings,omitempty"`
	Messages []say.Message `json:"messages,omitempty"`
}

// EncodeResult writes a whole result. One with sentences alone, as a program written for an earlier release
// makes it, is written as that release would.
func EncodeResult(r *job.Result) []byte {
	var w writer
	version := resultVersion2
	if r.Findings == nil && r.Messages == nil {
		version = resultVersion1
	}
	w.text(version)
	w.text(r.Seed)
	for _, texts := range [][]string{r.Summary, r.Methods, r.Citations, r.Warnings, r.Notes} {
		w.texts(texts)
	}
	for _, tables := range [][]*frame.Frame{r.Tables, r.Figures} {
		w.count(len(tables))
		for _, table := range tables {
			w.frame(table)
		}
	}
	if version == resultVersion2 {
		typed, _ := json.Marshal(said{r.Findings, r.Messages}) // Finding.Valued keeps out the numbers that JSON lacks.
		w.text(string(typed))
	}
	return w.data
}

// DecodeResult is the inverse of EncodeResult. It refuses damaged bytes.
func DecodeResult(data []byte) (*job.Result, error) { return DecodeResultOf(data, nil) }

// DecodeResultOf is DecodeResult for the result of a run with those options. A result of version 1 has only
// sentences, and the options tell which of their words are the user's columns.
func DecodeResultOf(data []byte, options job.Options) (*job.Result, error) {
	r, result := reader{data: data}, &job.Result{}
	version := r.text()
	r.require(version == resultVersion1 || version == resultVersion2)
	result.Seed = r.text()
	for _, texts := range []*[]string{&result.Summary, &result.Methods, &result.Citations, &result.Warnings, &result.Notes} {
		*texts = r.texts()
	}
	for _, tables := range []*[]*frame.Frame{&result.Tables, &result.Figures} {
		for range r.count(lengthSize) {
			*tables = append(*tables, r.frame())
		}
	}
	if version == resultVersion1 {
		var columns []string
		for _, flag := range slices.Sorted(maps.Keys(options)) {
			columns = append(columns, job.SplitList(options[flag])...)
		}
		result.Findings = oldtext.Findings(result.Summary, columns)
		result.Messages = oldtext.Messages(result.Warnings, result.Notes, columns)
	} else {
		var typed said
		r.require(json.Unmarshal([]byte(r.text()), &typed) == nil)
		result.Findings = typed.Findings
		result.Messages = typed.Messages
	}
	if r.damaged || len(r.data) > 0 {
		return nil, problem.New("a stored result is damaged").Fix("Run the step again, or open an earlier copy of the project.")
	}
	return result, nil
}

// EncodeNumbers writes one finished part of split work.
func EncodeNumbers(values []float64) []byte {
	var w writer
	w.numbers(values)
	return w.data
}

// DecodeNumbers is the inverse of EncodeNumbers.
func DecodeNumbers(data []byte) []float64 {
	r := reader{data: data}
	return r.numbers()
}

func (w *writer) frame(f *frame.Frame) {
	w.text(f.Name)
	w.codes(f.SourceRows)
	w.count(len(f.Columns))
	for _, c := range f.Columns {
		w.text(c.Name)
		if w.flag(c.IsNumeric()) {
			w.numbers(c.Values)
		} else {
			w.codes(c.Codes)
			w.texts(c.Levels)
		}
	}
	if f.Raster != nil {
		w.raster(f)
	}
	if g := f.Geometry; w.flag(g != nil) {
		w.data = append(w.data, byte(g.Kind))
		if g.CRS == "" && g.ForeignCRS != "" {
			w.text(foreignMark + g.ForeignCRS)
		} else {
			w.text(g.CRS)
		}
		w.numbers(g.X)
		w.numbers(g.Y)
		w.codes(g.Parts)
		w.codes(g.Features)
	}
}

func (r *reader) frame() *frame.Frame {
	f := &frame.Frame{Name: r.text(), SourceRows: r.codes()}
	for range r.count(lengthSize) {
		c := &frame.Column{Name: r.text()}
		if r.flag() {
			c.Values = r.numbers()
		} else {
			c.Codes, c.Levels = r.codes(), r.texts()
		}
		for _, code := range c.Codes {
			r.require(code >= frame.Missing && int(code) < len(c.Levels))
		}
		f.Columns = append(f.Columns, c)
	}
	f.Raster = r.raster()
	if r.flag() {
		f.Geometry = r.geometry()
	}
	for _, c := range f.Columns {
		r.require(c.Len() == f.Len())
	}
	r.require(f.SourceRows == nil || len(f.SourceRows) == f.Len())
	return f
}

// foreignMark starts the text of a coordinate system that is only carried.
const foreignMark = "?"

func (r *reader) geometry() *frame.Geometry {
	g := &frame.Geometry{Kind: frame.Kind(r.byte()), CRS: r.text(), X: r.numbers(), Y: r.numbers(), Parts: r.codes(), Features: r.codes()}
	if definition, foreign := strings.CutPrefix(g.CRS, foreignMark); foreign {
		g.CRS = ""
		g.ForeignCRS = definition
	}
	r.require(g.Kind >= frame.Points && g.Kind <= frame.Polygons && len(g.X) == len(g.Y))
	r.require(g.Kind == frame.Points || areOffsets(g.Parts, len(g.X)) && areOffsets(g.Features, len(g.Parts)-1))
	return g
}

func areOffsets(offsets []int32, end int) bool {
	return len(offsets) > 0 && offsets[0] == 0 && int(offsets[len(offsets)-1]) == end && slices.IsSorted(offsets)
}
