// Package svg writes the shapes of maps and charts. They are styled by attributes alone, so that
// they look the same in a file and need no inline styles in the page.
package svg

import (
	"bytes"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	g "maragu.dev/gomponents"
)

// Ink is the colour of the text around the drawing, which follows the theme.
const Ink = "currentColor"

const (
	fontSize   = 12
	fontFamily = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
)

// Canvas collects shapes. Each method's style is attribute text such as `fill="none"`, and must
// not come from the user.
type Canvas struct{ markup []byte }

// Render writes the shapes.
func (c *Canvas) Render(w io.Writer) error {
	_, err := w.Write(c.markup)
	return err
}

func (c *Canvas) open(element, style string, names string, values ...float64) {
	c.markup = append(append(c.markup, '<'), element...)
	for i, name := range strings.Fields(names) {
		c.markup = append(append(append(c.markup, ' '), name...), '=', '"')
		c.markup = append(appendPixels(c.markup, values[i]), '"')
	}
	c.markup = append(append(c.markup, ' '), style...)
}

// Rect draws a rectangle.
func (c *Canvas) Rect(x, y, width, height float64, style string) {
	c.open("rect", style, "x y width height", min(x, x+width), min(y, y+height), math.Abs(width), math.Abs(height))
	c.markup = append(c.markup, "/>"...)
}

// Line draws a straight line.
func (c *Canvas) Line(x1, y1, x2, y2 float64, style string) {
	c.open("line", style, "x1 y1 x2 y2", x1, y1, x2, y2)
	c.markup = append(c.markup, "/>"...)
}

// Path draws a path, unless it is empty.
func (c *Canvas) Path(p *Path, style string) {
	if len(p.data) > 0 {
		c.open("path", style, "")
		c.markup = append(append(append(c.markup, ` d="`...), p.data...), `"/>`...)
	}
}

// Text writes the user's text safely, with y at its middle.
func (c *Canvas) Text(x, y float64, text, style string) {
	c.open("text", style, "x y", x, y+0.35*fontSize)
	c.markup = append(c.markup, ">"+html.EscapeString(printable(text))+"</text>"...)
}

// printable drops the control characters that XML forbids.
func printable(text string) string {
	return strings.Map(func(r rune) rune { return max(r, ' ') }, text)
}

// Text styles.
const (
	Left   = `fill="currentColor"`
	Centre = Left + ` text-anchor="middle"`
	Right  = Left + ` text-anchor="end"`
	Bold   = ` font-weight="600"`
)

// Fill is the style of a shape without an outline.
func Fill(colour string, opacity float64) string {
	return `fill="` + colour + `" fill-opacity="` + short(opacity) + `"`
}

// Stroke is the style of a line. Put it after a Fill, or after NoFill.
func Stroke(colour string, width, opacity float64) string {
	return ` stroke="` + colour + `" stroke-width="` + short(width) + `" stroke-opacity="` + short(opacity) + `" stroke-linejoin="round"`
}

// Style fragments.
const (
	NoFill    = `fill="none"`
	RoundEnds = ` stroke-linecap="round"`
	Dashed    = ` stroke-dasharray="5 4"`
)

func short(v float64) string { return strconv.FormatFloat(v, 'f', -1, 32) }

// TextWidth estimates the pixels that a text takes.
func TextWidth(text string) float64 { return 0.57 * fontSize * float64(utf8.RuneCountInString(text)) }

// Clip shortens a text to fit a width.
func Clip(text string, width float64) string {
	fit := max(2, int(width/TextWidth("x")+0.01))
	if runes := []rune(text); len(runes) > fit {
		return string(runes[:fit-1]) + "…"
	}
	return text
}

// Wrap breaks a text between words into at most so many lines of a width. What is still too long is clipped.
func Wrap(text string, width float64, mostLines int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last < 0 || len(lines) < mostLines && TextWidth(lines[last]+" "+word) > width {
			lines = append(lines, word)
		} else {
			lines[last] += " " + word
		}
	}
	for k, line := range lines {
		lines[k] = Clip(line, width)
	}
	return lines
}

// Root is an <svg> of a size in pixels.
func Root(width, height float64, children ...g.Node) g.Node {
	w, h := short(math.Round(width)), short(math.Round(height))
	return g.El("svg", g.Attr("xmlns", "http://www.w3.org/2000/svg"), g.Attr("viewBox", "0 0 "+w+" "+h),
		g.Attr("width", w), g.Attr("height", h), g.Attr("font-size", strconv.Itoa(fontSize)), g.Attr("font-family", fontFamily), g.Group(children))
}

// Picture is a drawing with its size.
type Picture struct {
	Title         string
	Width, Height float64
	Content       g.Node
	// Note is what a reader needs who has only the file, such as what the intervals are.
	Note string
}

// Render writes the picture for a page, where it takes the theme's colours.
func (p Picture) Render(w io.Writer) error {
	return Root(p.Width, p.Height, g.Attr("role", "img"), g.Attr("aria-label", p.Title), p.Content).Render(w)
}

// File is the picture as an SVG file: dark on white, between its title and its note if it has them.
func (p Picture) File() []byte {
	const margin, lineHeight = 8, 16
	var paper, words Canvas
	header := 0.0
	// Bold letters are wider than TextWidth allows for.
	for k, line := range Wrap(p.Title, 0.9*p.Width-2*margin, 3) {
		words.Text(margin, 15+lineHeight*float64(k), line, Left+Bold)
		header = 30 + lineHeight*float64(k)
	}
	height := header + p.Height
	for k, line := range Wrap(p.Note, p.Width-2*margin, 8) {
		words.Text(margin, header+p.Height+12+lineHeight*float64(k), line, Left+` fill-opacity="0.8" font-size="11"`)
		height = header + p.Height + 24 + lineHeight*float64(k)
	}
	paper.Rect(0, 0, p.Width, height, Fill("#fff", 1))
	var file bytes.Buffer
	// Writing to memory cannot fail.
	_ = Root(p.Width, height, g.Attr("color", "#1b2430"), g.El("title", g.Text(printable(p.Title))), &paper, &words,
		Root(p.Width, p.Height, g.Attr("y", short(header)), p.Content)).Render(&file)
	return file.Bytes()
}
