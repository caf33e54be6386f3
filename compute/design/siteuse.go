package design

import (
	"slices"
	"strings"
	"unicode"
)

// ParseUse reads a site's role as spsurvey and agencies write it: "Base", "Over", "Near-1st",
// "OverSample", "PanelOne" or "NLA22_Legacy". An empty text is a base site.
func ParseUse(text string) (use Use, known bool) {
	parts := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
	has := func(starts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool {
			return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(part, start) })
		})
	}
	switch {
	case has("near"):
		return Near, true
	case slices.Contains(parts, "over") || has("oversa", "overdraw", "replace", "reserve", "backup", "alternate", "spare"):
		return Over, true
	case has("legacy"):
		return Legacy, true
	}
	return Base, strings.TrimSpace(text) == "" || has("base", "primary", "main", "panel", "annual", "year", "revisit")
}

// IsReplacement reports whether ParseUse reads the text as a replacement.
func IsReplacement(siteUse string) bool {
	use, _ := ParseUse(siteUse)
	return use.IsReplacement()
}

// IsReplacement tells a site that is visited only in place of another.
func (u Use) IsReplacement() bool { return u == Over || u == Near }
