// Package paper is a document as a list of blocks, written alike as HTML and as a Word file.
package paper

import (
	"io"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/svg"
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
	// Draw makes a figure. Secondary marks one that a screen folds away, or sets beside another.
	Draw      func() svg.Picture
	Secondary bool
	// Main marks a figure that sums a whole result up. A Spare one repeats part of that, and is printed only if the
	// user asks for it.
	Main, Spare bool
	// Note stands under a table. A figure's picture has its own.
	Note string
	// Key tells a figure from the others of its screen, whatever its caption.
	Key  string
	Grid Grid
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

// Read lists the blocks that a screen's content was Marked with. Its markup is thrown away unread, so controls
// fall away and a screen needs no second version for paper.
func Read(content g.Node) []Block {
	var r reader
	if content != nil {
		_ = content.Render(&r) // A reader takes all that it is given.
	}
	return r.blocks
}

type reader struct{ blocks []Block }

func (*reader) Write(markup []byte) (int, error) { return len(markup), nil }

// Marked is markup on a screen, and a block to Read.
func Marked(block func() Block, markup func() g.Node) g.Node {
	return g.NodeFunc(func(w io.Writer) error {
		r, reading := w.(*reader)
		if !reading {
			return markup().Render(w)
		}
		r.blocks = append(r.blocks, block())
		return nil
	})
}

// MarkedText is Marked for a heading or a paragraph.
func MarkedText(kind Kind, text string, markup g.Node) g.Node {
	return Marked(func() Block { return Block{Kind: kind, Text: text} }, func() g.Node { return markup })
}

// Leading is content whose figures are Secondary, but for so many at its start.
func Leading(figures int, content g.Node) g.Node {
	return withFigures(content, func(b *Block, at int) { b.Secondary = b.Secondary || at >= figures })
}

// Spare is content whose figures are Spare.
func Spare(content g.Node) g.Node {
	return withFigures(content, func(b *Block, _ int) { b.Spare = true })
}

func withFigures(content g.Node, mark func(b *Block, at int)) g.Node {
	return g.NodeFunc(func(w io.Writer) error {
		r, reading := w.(*reader)
		if !reading {
			return content.Render(w)
		}
		seen := 0
		for _, block := range Read(content) {
			if block.IsFigure() {
				mark(&block, seen)
				seen++
			}
			r.blocks = append(r.blocks, block)
		}
		return nil
	})
}
