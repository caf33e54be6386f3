package manual

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// Hit is a section that a search found, with some words round the first match.
type Hit struct {
	Place, Title, Excerpt string
}

// Index is the manual's text, ready to be searched.
type Index []entry

type entry struct {
	place, title, text string
	// heading and body are words in lower case, each after a space.
	heading, body string
}

// NewIndex reads every section.
func NewIndex(m *Manual) (index Index) {
	for _, page := range m.Pages {
		for k, section := range page.Sections {
			e := entry{place: section.Place, title: section.Title, text: PlainText(section.HTML)}
			if k > 0 {
				e.title = page.Sections[0].Title + " › " + e.title
			}
			e.heading, e.body = " "+strings.Join(wordsOf(e.title), " "), " "+strings.Join(wordsOf(e.text), " ")
			index = append(index, e)
		}
	}
	return index
}

// Search lists the sections in which each of the query's words starts a word, best first: a match in
// a heading counts most, then the whole phrase, then how often the words occur.
func (index Index) Search(query string) (hits []Hit) {
	stems := wordsOf(query)
	if len(stems) == 0 {
		return nil
	}
	phrase := " " + strings.Join(stems, " ")
	for k, word := range stems {
		if len(word) > 4 {
			stems[k] = strings.TrimSuffix(word, "s")
		}
	}
	scores := map[string]int{}
	for _, e := range index {
		score := 4 * min(strings.Count(e.body, phrase), 2)
		for _, stem := range stems {
			found := 12*min(strings.Count(e.heading, " "+stem), 1) + min(strings.Count(e.body, " "+stem), 5)
			if score += found; found == 0 {
				score = 0
				break
			}
		}
		if scores[e.place] = score; score > 0 {
			hits = append(hits, Hit{e.place, e.title, excerpt(e.text, stems[0])})
		}
	}
	slices.SortStableFunc(hits, func(a, b Hit) int { return cmp.Compare(scores[b.Place], scores[a.Place]) })
	return hits
}

func excerpt(text, stem string) string {
	words := strings.Fields(text)
	at := slices.IndexFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(word), stem) })
	first := max(0, at-8)
	shown := strings.Join(words[first:min(len(words), first+24)], " ")
	if first > 0 {
		shown = "… " + shown
	}
	if first+24 < len(words) {
		shown += " …"
	}
	return shown
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// PlainText is the words of the manual's own markup, which has only these four entities.
func PlainText(markup string) string {
	var text strings.Builder
	for markup != "" {
		var before string
		before, markup, _ = strings.Cut(markup, "<")
		_, markup, _ = strings.Cut(markup, ">")
		text.WriteString(before)
	}
	return entities.Replace(text.String())
}

var entities = strings.NewReplacer("&lt;", "<", "&gt;", ">", "&quot;", `"`, "&amp;", "&")
