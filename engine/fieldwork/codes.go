package fieldwork

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/blind"
)

// decoded is the results with the sites' own IDs in place of the codes that a labeller's file has.
func decoded(results *job.Dataset, sites *frame.Frame) *job.Dataset {
	ids := sites.Find(sitefile.ID)
	x := sites.Find(sitefile.X)
	y := sites.Find(sitefile.Y)
	if ids == nil || x == nil || y == nil {
		return results
	}
	var idOf map[string]string
	isCode := func(text string) bool {
		if len(text) != blind.Length || strings.ToUpper(text) != text {
			return false
		}
		if idOf == nil {
			idOf = make(map[string]string, sites.Len())
			for i := range sites.Len() {
				idOf[blind.Code(ids.Text(i), x.Text(i), y.Text(i))] = ids.Text(i)
			}
		}
		return idOf[text] != ""
	}
	for _, c := range results.Columns {
		if !slices.ContainsFunc(c.Levels, isCode) {
			continue
		}
		texts := make([]string, c.Len())
		for i := range texts {
			if texts[i] = idAt(c, i); isCode(texts[i]) {
				texts[i] = idOf[texts[i]]
			}
		}
		own := *results
		own.Frame = results.With(frame.TextColumn(c.Name, texts))
		return &own
	}
	return results
}
