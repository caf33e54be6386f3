package fieldwork

import (
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/internal/base/nameparts"
)

// Agencies' names and status words are recognised by their parts, however those are joined.

func hasPart(parts []string, list string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return nameparts.Among(part, list) })
}

func onlyParts(parts []string, list string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !nameparts.Among(part, list) && !isNumeral(part) })
}

// idByParts finds a name such as NLA17_SITE_ID or site_no, the likeliest kind of place first.
func idByParts(table *frame.Frame) *frame.Column {
	const marks = "id identifier no num nbr number code cd key"
	const qualifiers = "monitoring sampling sample survey design field master original probability epa nars nla nrsa ncca nwca"
	places := []string{"site", "station stn", "location loc", "plot", "point", "reach", "lake", "unique"}
	known := marks + " " + qualifiers + " " + strings.Join(places, " ")
	for _, place := range places {
		for _, c := range table.Columns {
			parts := nameparts.Of(c.Name, known)
			if hasPart(parts, place) && hasPart(parts, marks) && onlyParts(parts, place+" "+marks+" "+qualifiers+" unique") {
				return c
			}
		}
	}
	return nil
}

// StatusColumn returns the column that has one of the usual names for statuses, or else of those
// whose names have the parts of one, the one whose values are best recognised. It may be nil.
func StatusColumn(sites *frame.Frame) (best *frame.Column) {
	if c := sites.Find("status", "EvalStatus", "eval_status", "site_status", "field_status", "EVAL_CAT", "outcome"); c != nil {
		return c
	}
	const heads = "status stat eval evaluation outcome disposition recon reconnaissance"
	const qualifiers = "site field final sample sampling survey visit target cat category code result"
	most := 0.0
	for _, c := range sites.Columns {
		parts := nameparts.Of(c.Name, heads+" "+qualifiers)
		if !hasPart(parts, heads) {
			continue
		}
		// A trophic status is no site's fate, so other words in the name call for evidence in the values.
		share := recognisedShare(c.Levels)
		if share > most && (onlyParts(parts, heads+" "+qualifiers) || share > 0.5) {
			best, most = c, share
		}
	}
	return best
}

func recognisedShare(values []string) float64 {
	count := 0.0
	for _, value := range values {
		if _, known := Recognise(value); known {
			count++
		}
	}
	return count / float64(max(1, len(values)))
}

const (
	sampledWords  = "sampled surveyed measured complete completed"
	obstacleWords = "refused refusal denied denial inaccessible barrier unsafe"
	negations     = "no not non un never"
	hedges        = "possibly possible probably probable likely maybe pending partial partially yet"
	statusWords   = sampledWords + " " + obstacleWords + " no not non un target access accessible eval evaluated needed used " +
		"landowner physical physically response permission other site ineligible out of scope unknown"
)

// Recognise reads a status from its words, as in "Target-Landowner Denial", or from EPA's codes. It
// knows only those that leave no doubt: "not sampled" and "dry" are the user's to map.
func Recognise(text string) (adjust.Status, bool) {
	codes := map[string]adjust.Status{"TS": adjust.Sampled, "NT": adjust.NonTarget, "LD": adjust.NoAccess, "PB": adjust.NoAccess, "NN": adjust.NotEvaluated}
	if status, coded := codes[strings.TrimSpace(text)]; coded {
		return status, true
	}
	// A negated word counts as one part, such as "-target".
	var parts []string
	negated := ""
	for _, part := range nameparts.Of(strings.ToLower(text), statusWords) {
		if nameparts.Among(part, negations) {
			negated = "-"
		} else {
			parts, negated = append(parts, negated+part), ""
		}
	}
	sampled, lost := hasPart(parts, sampledWords), hasPart(parts, obstacleWords+" -access -accessible -response -permission")
	switch {
	case hasPart(parts, hedges) || negated != "":
	case sampled:
		if onlyParts(parts, sampledWords+" target site successfully") {
			return adjust.Sampled, true
		}
	case hasPart(parts, "-target ineligible") || strings.Join(parts, " ") == "out of scope":
		return adjust.NonTarget, true
	case lost || hasPart(parts, "target") && hasPart(parts, "-sampled") && onlyParts(parts, "target -sampled other site"):
		return adjust.NoAccess, true
	case hasPart(parts, "-eval -evaluated -needed -used") && !hasPart(parts, "target"):
		return adjust.NotEvaluated, true
	}
	return adjust.NotEvaluated, false
}
