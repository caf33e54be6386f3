package site

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"quadrat/components"
	"quadrat/examples"
	"quadrat/internal/page/manual"
	"quadrat/internal/testkit/reference"
)

func builtManual(t *testing.T) *manual.Manual {
	m, err := readManual(reference.Root(t), "# About\n")
	if err == nil {
		m, err = manual.Decode(m.Encode())
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryLinkScreenAndTermHasItsPlace(t *testing.T) {
	m, links := builtManual(t), regexp.MustCompile(`data-place="([^"]*)"`)
	for _, page := range m.Pages[1:] {
		if page.ID != "README" && !strings.Contains(m.Pages[0].Sections[0].HTML, `"#`+page.ID+`"`) {
			t.Errorf("the README's table of pages lacks %s", page.ID)
		}
		for _, section := range page.Sections {
			for _, link := range links.FindAllStringSubmatch(section.HTML, -1) {
				if m.PageAt(link[1]) == nil {
					t.Errorf("%s leads to %s, which is nowhere", section.Place, link[1])
				}
			}
			if strings.Contains(section.HTML, "raw HTML omitted") {
				t.Errorf("%s has text in angle brackets, which is lost", section.Place)
			}
		}
	}
	for _, tool := range components.Tools() {
		if place := manual.OfScreen(tool.ID); place == manual.Contents || m.PageAt(place) == nil {
			t.Errorf("the screen %s has no place in internal/page/manual/places.go, or one that is gone", tool.ID)
		}
	}
	var names []string
	for _, term := range m.TermsIn("Sites in 3 strata, drawn by GRTS and arranged by weights.") {
		names = append(names, term.Names)
	}
	if want := []string{"Stratum, strata", "GRTS", "Weight"}; !slices.Equal(names, want) {
		t.Errorf("the terms are %q, want %q", names, want)
	}
	for flag, want := range map[string]string{"--sliver": "preparing:slivers", "--unheard-of": "preparing"} {
		if got := m.OfSetting("prepare", flag); got != want {
			t.Errorf("%s leads to %s, want %s", flag, got, want)
		}
	}
}

func TestASearchLeadsWithTheSectionAboutItsWords(t *testing.T) {
	index := manual.NewIndex(builtManual(t))
	for query, want := range map[string]string{
		"Legacy sites": "methods/designs:legacy-sites", "sliver": "preparing:slivers", " datums? ": "coordinates:datums",
		"legacy xylophone": "", "<": "", "href": "",
	} {
		if hits := append(index.Search(query), manual.Hit{}); hits[0].Place != want {
			t.Errorf("%q leads to %q, want %q", query, hits[0].Place, want)
		}
	}
}

func TestNoticesHoldWhatIsShippedAndNoMore(t *testing.T) {
	reference.Slow(t)
	notices, err := writeNotices(reference.Root(t))
	if err != nil {
		t.Fatal(err)
	}
	wanted := []string{"### Go 1.", "The Go Authors", "### gonum.org/v1/gonum v", "The Gonum Authors", "Stephen L. Moshier",
		"### golang.org/x/text v", "### github.com/paulmach/orb v", "### maragu.dev/gomponents v", "Klaus Post", "Caleb Spare",
		"### github.com/spf13/pflag v", "The Quadrat authors", "IOGP", "GeoNames", "Natural Earth"}
	for _, example := range examples.All() {
		wanted = append(wanted, example.Credit)
	}
	for _, text := range wanted {
		if !strings.Contains(notices, text) {
			t.Errorf("the notices lack %q", text)
		}
	}
	// The first two serve only the tests and the build. The last would end the notices' element in the single file.
	for _, text := range []string{"chromedp", "goldmark", "</script"} {
		if strings.Contains(notices, text) {
			t.Errorf("the notices have %q", text)
		}
	}
}
