package site

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"quadrat/internal/page/manual"
)

// These match goldmark's own output, in which every < and " of the text is escaped.
var (
	heading  = regexp.MustCompile(`<h([1-6])>(.*)</h[1-6]>\n`)
	link     = regexp.MustCompile(`(?s)<a href="([^"]*)">(.*?)</a>`)
	picture  = regexp.MustCompile(`<p><img [^>]*></p>\n`)
	termRow  = regexp.MustCompile(`<td><a href="#([^"]*)"[^>]*>(.*?)</a></td>\n<td>(.*)</td>`)
	unsaid   = regexp.MustCompile(`[^\pL\pN -]`)
	scrolled = strings.NewReplacer("<table>", `<div class="wide" tabindex="0"><table>`, "</table>", "</table></div>")
)

// readManual turns the README and docs into pages. The README's table of pages becomes the contents,
// and the notices stand in for docs/about.md, with which they start.
func readManual(root, notices string) (*manual.Manual, error) {
	files, names := os.DirFS(root), []string{"README.md"}
	err := fs.WalkDir(files, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	m := &manual.Manual{}
	for _, name := range names {
		source, err := fs.ReadFile(files, name)
		if err != nil {
			return nil, err
		}
		if pageID(name) == manual.About {
			source = []byte(notices)
		}
		page, err := readPage(name, unixLines(source), names)
		if err != nil {
			return nil, err
		}
		m.Pages = append(m.Pages, page)
	}
	readme, glossary := &m.Pages[0], m.PageAt("glossary")
	at := slices.IndexFunc(readme.Sections, func(s manual.Section) bool { return s.Title == "Manual" })
	if at < 0 || glossary == nil {
		return nil, fmt.Errorf("%s lacks docs/glossary.md, or the section Manual of README.md", root)
	}
	for _, section := range glossary.Sections {
		for _, row := range termRow.FindAllStringSubmatch(section.HTML, -1) {
			m.Terms = append(m.Terms, manual.Term{Place: row[1], Names: manual.PlainText(row[2]), Meaning: manual.PlainText(row[3])})
		}
	}
	contents := manual.Section{Place: manual.Contents, Title: "Contents", Level: 1, HTML: readme.Sections[at].HTML}
	readme.Sections = slices.Delete(readme.Sections, at, at+1)
	// Pages stand in the order of the contents, which also breaks ties in a search.
	order := func(p manual.Page) uint { return uint(strings.Index(contents.HTML, `"#`+p.ID+`"`)) }
	slices.SortStableFunc(m.Pages, func(a, b manual.Page) int { return cmp.Compare(order(a), order(b)) })
	m.Pages = slices.Insert(m.Pages, 0, manual.Page{ID: manual.Contents, Sections: []manual.Section{contents}})
	return m, nil
}

func pageID(name string) string { return strings.TrimSuffix(strings.TrimPrefix(name, "docs/"), ".md") }

func readPage(name, source string, pages []string) (manual.Page, error) {
	var rendered bytes.Buffer
	if err := goldmark.New(goldmark.WithExtensions(extension.Table)).Convert([]byte(source), &rendered); err != nil {
		return manual.Page{}, err
	}
	text := link.ReplaceAllStringFunc(picture.ReplaceAllString(scrolled.Replace(rendered.String()), ""), func(whole string) string {
		parts := link.FindStringSubmatch(whole)
		return relinked(name, parts[1], parts[2], pages)
	})
	page, bodies := manual.Page{ID: pageID(name)}, heading.Split(text, -1)
	if bodies[0] != "" {
		return page, fmt.Errorf("%s does not start with a heading", name)
	}
	for k, found := range heading.FindAllStringSubmatch(text, -1) {
		section := manual.Section{Place: page.ID, Title: manual.PlainText(found[2]), Level: int(found[1][0] - '0'), HTML: bodies[k+1]}
		if k > 0 { // The anchor is the one that GitHub gives, so that one link serves in both.
			section.Place += ":" + strings.ReplaceAll(unsaid.ReplaceAllString(strings.ToLower(section.Title), ""), " ", "-")
		}
		page.Sections = append(page.Sections, section)
	}
	return page, nil
}

// relinked leads a link to its place in the manual. One to a source file is left as its text.
func relinked(from, address, text string, pages []string) string {
	if strings.Contains(address, "://") {
		return `<a href="` + address + `" target="_blank" rel="noreferrer">` + text + "</a>"
	}
	file, anchor, anchored := strings.Cut(address, "#")
	if file != "" {
		from = path.Join(path.Dir(from), file)
	}
	if !slices.Contains(pages, from) {
		return text
	}
	place := pageID(from)
	if anchored {
		place += ":" + anchor
	}
	return `<a href="#` + place + `" data-place="` + place + `">` + text + "</a>"
}

// ManualPage is the whole manual as one HTML file, to read, search and print without the app.
func (a *App) ManualPage() []byte {
	page := bytes.NewBufferString(`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><title>Quadrat manual</title>
<style>
body { max-width: 60em; margin: auto; padding: 0 1em; font: 16px/1.5 system-ui, sans-serif; }
h1 { margin-top: 2em; } pre { white-space: pre-wrap; } .wide { overflow: auto; } table { border-collapse: collapse; }
th, td { padding: 0.3em 0.6em; border: 1px solid #8886; text-align: left; vertical-align: top; }
</style>
`)
	for _, p := range a.manual.Pages {
		for _, s := range p.Sections {
			fmt.Fprintf(page, "<h%d id=\"%s\">%s</h%[1]d>\n%[4]s", s.Level, s.Place, html.EscapeString(s.Title), s.HTML)
		}
	}
	return page.Bytes()
}
