package design

import "strings"

// IsReplacement reads spsurvey's column siteuse, where replacements are "Over" or "Near-1st" and so on.
func IsReplacement(siteUse string) bool {
	siteUse = strings.ToLower(siteUse)
	return siteUse == "over" || strings.HasPrefix(siteUse, "near")
}
