package manual

import (
	"slices"
	"strings"
)

// screens gives each screen its place, and then any other pages that explain its settings.
var screens = map[string][]string{
	"frame":           {"files", "coordinates", "rasters"},
	"prepare":         {"preparing", "rasters"},
	"study-area":      {"maps:drawing-an-area"},
	"autocorrelation": {"methods/areas:spatial-structure"},
	"size":            {"methods/size", "methods/allocation"},
	"draw":            {"choosing:the-design", "methods/designs", "methods/clusters", "methods/areas", "methods/covariates", "methods/programmes"},
	"balance":         {"methods/designs:balance"},
	"revisit":         {"projects:the-next-survey", "methods/programmes"},
	"crews":           {"crews"},
	"merge":           {"crews:at-the-desk"},
	"join":            {"methods/fieldwork:joining-results", "describing"},
	"adjust":          {"methods/fieldwork:statuses"},
	"estimate":        {"methods/estimates", "methods/covariates", "choosing", "describing"},
	"limit":           {"methods/limits", "methods/estimates", "describing"},
	"accuracy":        {"methods/accuracy", "methods/estimates"},
	"labels":          {"methods/accuracy:in-the-page"},
	"change":          {"methods/monitoring:change", "methods/estimates"},
	"trend":           {"methods/monitoring:trend", "methods/estimates"},
	"risk":            {"methods/monitoring:risk", "methods/estimates"},
	"rate":            {"methods/areas:the-overall-rate"},
	"krige":           {"methods/kriging"},
	"infill":          {"methods/coverage:where-next", "methods/coverage"},
	"variogram":       {"methods/variograms"},
	"regress":         {"methods/regression"},
	"smallarea":       {"methods/areas:small-areas"},
	"report":          {"reports"},
	"variables":       {"reports:labels-and-colours"},
	"overview":        {"projects"},
	"compare":         {"methods/compare", "methods/designs"},
	"anticipate":      {"methods/nonmeasurable:anticipated-variance"},
	"dumelle":         {"methods/compare:the-dumelle-study"},
	"balance-study":   {"validation:spatial-balance"},
	"benedetti":       {"methods/nonmeasurable:the-study"},
	"wang-zhu":        {"methods/regression:the-papers-study"},
	"tadayon-torabi":  {"methods/areas:the-papers-experiments"},
}

// OfScreen is the place that explains a tool, or the contents for one that has none.
func OfScreen(tool string) string {
	if places := screens[tool]; places != nil {
		return places[0]
	}
	return Contents
}

// OfSetting is the first section that names a flag, from the screen's own place on through its pages.
// It is the screen's place where none does.
func (m *Manual) OfSetting(tool, flag string) string {
	for _, place := range screens[tool] {
		page := m.PageAt(place)
		if page == nil {
			continue
		}
		start := slices.IndexFunc(page.Sections, func(s Section) bool { return s.Place == place })
		for _, section := range slices.Concat(page.Sections[start:], page.Sections[:start]) {
			if strings.Contains(section.HTML, "<code>"+flag+"<") || strings.Contains(section.HTML, "<code>"+flag+" ") {
				return section.Place
			}
		}
	}
	return OfScreen(tool)
}
