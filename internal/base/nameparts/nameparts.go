// Package nameparts splits the name of a column, a category or a file into its parts.
package nameparts

import (
	"path"
	"strings"
	"unicode"
)

// Stem is the name of a file without its extension.
func Stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// Words splits "siteID_2 (m)" into site, id, 2 and m.
func Words(name string) []string {
	var out []string
	var word []rune
	previous := ' '
	for _, r := range name + " " {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		turn := unicode.IsDigit(r) != unicode.IsDigit(previous) || (unicode.IsUpper(r) && unicode.IsLower(previous))
		if (!inWord || turn) && len(word) > 0 {
			out, word = append(out, string(word)), word[:0]
		}
		if inWord {
			word = append(word, unicode.ToLower(r))
		}
		previous = r
	}
	return out
}

// Among reports whether a list, with spaces between its words, has the word.
func Among(word, list string) bool {
	return word != "" && strings.Contains(" "+list+" ", " "+word+" ")
}

// Of is Words, with each word that is wholly made of those in the vocabulary split into them: with
// "x long dd", XLONGDD has three parts and "along" has one.
func Of(name, vocabulary string) (parts []string) {
	known := strings.Fields(vocabulary)
	for _, word := range Words(name) {
		parts = append(parts, split(word, known)...)
	}
	return parts
}

// split uses as few words as it can.
func split(word string, known []string) []string {
	const longest = 40
	if len(word) > longest {
		return []string{word}
	}
	// best[k] makes up the first k bytes.
	best := make([][]string, len(word)+1)
	for k := range len(word) {
		if k > 0 && best[k] == nil {
			continue
		}
		for _, part := range known {
			if end := k + len(part); strings.HasPrefix(word[k:], part) && (best[end] == nil || len(best[k])+1 < len(best[end])) {
				best[end] = append(best[k][:len(best[k]):len(best[k])], part)
			}
		}
	}
	if best[len(word)] == nil {
		return []string{word}
	}
	return best[len(word)]
}
