package gpx

import (
	"fmt"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/formats/internal/xmlscan"
)

// roles has, for each drawn site, the elements by which a receiver shows its part in the sample: a short
// comment, a description and one of Garmin's symbols. It is nil for any other table.
func roles(f *frame.Frame) []string {
	uses := f.Find("siteuse")
	if uses == nil || f.Geometry.Kind != frame.Points {
		return nil
	}
	text := func(name string, i int) string {
		if c := f.Find(name); c != nil && c.Text(i) != "None" {
			return c.Text(i)
		}
		return ""
	}
	elements, counts := make([]string, f.Len()), map[[3]string]int{}
	for i := range elements {
		use, known := design.ParseUse(uses.Text(i))
		if !known {
			return nil
		}
		stratum, share := text("stratum", i), text("crew_share", i)
		comment, advice, symbol := "Base site", "Visit it.", "Flag, Blue"
		switch use {
		case design.Legacy:
			comment, symbol = "Legacy site", "Flag, Green"
		case design.Over:
			list := [3]string{stratum, share}
			counts[list]++
			comment, advice, symbol = fmt.Sprint("Replacement ", counts[list]), "Use it only when a site is lost, and in order.", "Pin, Red"
		case design.Near:
			list := [3]string{2: text("replsite", i)}
			counts[list]++
			comment, advice, symbol = fmt.Sprint("Replacement ", counts[list], " for ", list[2]), "Use it only when that site is lost.", "Pin, Red"
		}
		for _, part := range []string{stratum, share} {
			if part != "" {
				comment += ", " + part
			}
		}
		comment = xmlscan.Escape(comment)
		elements[i] = "<cmt>" + comment + "</cmt><desc>" + comment + ". " + advice + "</desc><sym>" + symbol + "</sym>"
	}
	return elements
}
