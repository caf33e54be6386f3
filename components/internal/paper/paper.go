// Package paper is a document as a list of blocks, written alike as HTML and as a Word file.
package paper

import (
	"html"
	"io"
	"strings"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/internal/base/lazy"
)

// Kind is what a block is. Each is also the name of its style in a Word file.
type Kind string

// The kinds.
const (
	Title      Kind = "Title"
	Byline     Kind = "Subtitle"
	Heading    Kind = "Heading1"
	Subheading Kind = "Heading2"
	Minor      Kind = "Heading3"
	Paragraph  Kind = "Normal"
	Bullet     Kind = "ListBullet"
	Note       Kind = "Note"
	Caution    Kind = "Caution"
	Code       Kind = "Code"
	Reference  Kind = "Bibliography"
	Chart      Kind = "Chart"
	Map        Kind = "Map"
	Table      Kind = "Table"
)

// Block is one paragraph, figure or table.
type Block struct {
	Kind Kind
	// Text is plain text, never markup. For a figure or a table it is the caption.
	Text string
	// Lead is a few words in bold before the text.
	Lead    string
	NewPage bool
	// Draw makes a figure. Secondary marks one that a screen folds away, or sets straight after another.
	Draw      func() svg.Picture
	Secondary bool
	Grid      Grid
}

// FigureWidth is the pixels at which figures are drawn, to fill the width of a page.
const FigureWidth = 720

// IsFigure reports whether the block is a chart or a map.
func (b Block) IsFigure() bool { return b.Draw != nil }

// Texts makes a block of each text that is not empty.
func Texts(kind Kind, texts ...string) (blocks []Block) {
	for _, text := range texts {
		if text != "" {
			blocks = append(blocks, Block{Kind: kind, Text: text})
		}
	}
	return blocks
}

// Typed is what a user typed: each line is a paragraph, or a bullet if it starts with a dash.
func Typed(text string) (blocks []Block) {
	for line := range strings.Lines(text) {
		kind := Paragraph
		line, listed := strings.CutPrefix(strings.TrimSpace(line), "- ")
		if listed {
			kind = Bullet
		}
		blocks = append(blocks, Texts(kind, line)...)
	}
	return blocks
}

// Document is the blocks with what a file says about itself.
type Document struct {
	Title, Author string
	// Letter is US Letter paper, in place of A4.
	Letter bool
	Blocks []Block
}

// counter numbers the figures and the tables.
type counter map[string]int

func (c counter) next(b Block) (series string, number int) {
	if series = "Table"; b.IsFigure() {
		series = "Figure"
	}
	c[series]++
	return series, c[series]
}

// Read takes a screen's content apart. It keeps what was Marked, and the headings, paragraphs and list
// items between. Controls fall away, so a screen needs no second version for paper.
func Read(content ui.Node) []Block {
	var r reader
	if content != nil {
		_ = content.Render(&r) // Writing to memory cannot fail.
	}
	r.flush()
	return r.blocks
}

type reader struct {
	strings.Builder
	blocks []Block
	// folds counts those that are open at this point of the markup.
	folds int
}

var (
	textElement = lazy.Regexp(`(?s)(warning"[^>]*>)?<(p|li|h[2-4])( [^>]*)?>(.*?)</(?:p|li|h[2-4])>`)
	tag         = lazy.Regexp(`<[^>]*>`)
)

func (r *reader) flush() {
	for _, found := range textElement().FindAllStringSubmatch(r.String(), -1) {
		kind := Paragraph
		switch {
		case found[1] != "":
			kind = Caution
		case found[2] == "li":
			kind = Bullet
		case found[2] != "p":
			kind = Minor
		case strings.Contains(found[3], "hint"):
			kind = Note
		}
		r.blocks = append(r.blocks, Texts(kind, html.UnescapeString(tag().ReplaceAllString(found[4], "")))...)
	}
	r.folds += strings.Count(r.String(), "<details") - strings.Count(r.String(), "</details")
	r.Reset()
}

type marked struct {
	block  func() Block
	markup func() ui.Node
}

// Marked is markup that Read takes as a block.
func Marked(block func() Block, markup func() ui.Node) ui.Node { return marked{block, markup} }

func (m marked) Render(w io.Writer) error {
	r, reading := w.(*reader)
	if !reading {
		return m.markup().Render(w)
	}
	block := m.block()
	follows := r.Len() == 0 && len(r.blocks) > 0 && r.blocks[len(r.blocks)-1].IsFigure()
	r.flush()
	block.Secondary = follows || r.folds > 0
	r.blocks = append(r.blocks, block)
	return nil
}
