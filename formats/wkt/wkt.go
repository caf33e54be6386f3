// Package wkt reads a column of shapes in well-known text (OGC Simple Features), with or without
// the SRID prefix of PostGIS.
package wkt

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

// Is reports whether a text begins as a shape does.
func Is(text string) bool {
	p := parser{text: text}
	p.srid()
	kind, _ := p.kind()
	return kind != "" && (p.take('(') || p.word() == "EMPTY")
}

// Read returns the table with the column turned into its geometry.
func Read(table *frame.Frame, column *frame.Column, job *intake.Job) (*frame.Frame, error) {
	var shapes shape.Builder
	system := ""
	for i := range table.Len() {
		if !column.IsMissing(i) {
			p := parser{text: column.Text(i), shapes: &shapes}
			if code := p.srid(); code != "" && system != "" && code != system {
				return nil, table.Fault(i, column.Name, "the shape is in %s but earlier ones are in %s", code, system).Fix("Put all shapes in one system.")
			} else if code != "" {
				system = code
			}
			if p.geometry(0); p.err == nil && strings.TrimSpace(p.text) != "" {
				p.expected("the end")
			}
			if p.err != nil {
				return nil, problem.From(p.err).At(table.SourceRow(i), column.Name)
			}
		}
		if err := shapes.EndRow(table.SourceRow(i)); err != nil {
			return nil, err
		}
	}
	rest := *table
	rest.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool { return c == column })
	return shapes.Attach(&rest, system, job)
}

// parser consumes text from the front.
type parser struct {
	text   string
	shapes *shape.Builder
	err    error
}

func (p *parser) expected(what string) {
	switch {
	case p.err != nil:
	case p.text == "":
		p.err = problem.New("the shape's text ends too soon").Fix("A spreadsheet cuts cells at 32,767 characters: export the shapes as GeoJSON instead.")
	default:
		p.err = problem.New("the shape has %s where %s belongs", intake.Excerpt(p.text), what).Fix("Write it as POINT (1 2), LINESTRING (…) or POLYGON ((…)).")
	}
}

func (p *parser) skipSpaces() {
	for p.text != "" && p.text[0] <= ' ' {
		p.text = p.text[1:]
	}
}

func (p *parser) take(b byte) bool {
	p.skipSpaces()
	found := p.text != "" && p.text[0] == b
	if found {
		p.text = p.text[1:]
	}
	return found
}

// token reads up to the next space or punctuation.
func (p *parser) token() (token string) {
	p.skipSpaces()
	end := 0
	for end < len(p.text) && p.text[end] > ' ' && p.text[end] != ',' && p.text[end] != '(' && p.text[end] != ')' && p.text[end] != ';' {
		end++
	}
	token, p.text = p.text[:end], p.text[end:]
	return token
}

func (p *parser) word() string { return strings.ToUpper(p.token()) }

// takeWord passes the next word if it is one of those given.
func (p *parser) takeWord(words ...string) bool {
	before := p.text
	if p.skipSpaces(); p.text != "" && p.text[0] >= 'A' && slices.Contains(words, p.word()) {
		return true
	}
	p.text = before
	return false
}

func (p *parser) srid() string {
	before := p.text
	if code, ok := strings.CutPrefix(p.word(), "SRID="); ok && p.take(';') {
		return "EPSG:" + code
	}
	p.text = before
	return ""
}

// kind reads a type's name and any Z or M after it. It returns "" for a name that it does not know.
func (p *parser) kind() (single string, multi bool) {
	before := p.text
	single, multi = strings.CutPrefix(strings.TrimRight(p.word(), "ZM"), "MULTI")
	if !slices.Contains([]string{"POINT", "LINESTRING", "POLYGON", "GEOMETRYCOLLECTION"}, single) {
		p.text = before
		return "", false
	}
	p.takeWord("Z", "M", "ZM")
	return single, multi
}

func (p *parser) geometry(depth int) {
	if p.err = intake.Nesting.Check(depth); p.err != nil {
		return
	}
	kind, multi := p.kind()
	var read func()
	switch kind {
	case "":
		p.expected("POINT, LINESTRING or POLYGON")
		return
	case "POINT":
		read = p.point
	case "LINESTRING":
		read = func() { p.path(); p.shapes.EndLine() }
	case "POLYGON":
		read = func() { p.list(func() { p.path(); p.shapes.EndRing() }); p.shapes.EndPolygon() }
	default:
		read = func() { p.list(func() { p.geometry(depth + 1) }) }
	}
	if multi {
		p.list(read)
	} else {
		read()
	}
}

// list reads EMPTY, or items in brackets with commas between.
func (p *parser) list(item func()) {
	if p.takeWord("EMPTY") {
		return
	}
	if !p.take('(') {
		p.expected("(")
	}
	for more := p.err == nil; more; more = p.err == nil && p.take(',') {
		item()
	}
	if !p.take(')') {
		p.expected("a comma or )")
	}
}

// point takes its position with brackets or, as a MULTIPOINT may have it, without.
func (p *parser) point() {
	add := func() { p.shapes.Point(p.position()) }
	if p.skipSpaces(); p.text != "" && p.text[0] > '(' && p.text[0] < 'A' {
		add()
	} else {
		p.list(add)
	}
}

func (p *parser) path() { p.list(func() { p.shapes.Add(p.position()) }) }

// position reads x and y, and passes any height and measure.
func (p *parser) position() (x, y float64) {
	var values [4]float64
	for k := range values {
		before := p.text
		token := p.token()
		if token == "" && k >= 2 {
			break
		}
		var err error
		if values[k], err = strconv.ParseFloat(token, 64); err != nil {
			p.text = before
			p.expected("a number")
			break
		}
	}
	return values[0], values[1]
}
