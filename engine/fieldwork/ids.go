package fieldwork

import (
	"cmp"
	"strings"
	"unicode"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
)

// IDColumn returns the column of site IDs: the one named by the setting flag, else the first of the
// likely names and then of the usual ones, else one whose name has the parts of an ID's.
func IDColumn(table *frame.Frame, name, flag string, likely ...string) (*frame.Column, error) {
	if name != "" {
		return table.Column(name, flag)
	}
	if c := table.Find(append(likely, sitefile.IDNames()...)...); c != nil {
		return c, nil
	}
	if c := idByParts(table); c != nil {
		return c, nil
	}
	return nil, problem.New("no column of site IDs was found").In(table.Name).For(flag).
		Fix("Choose it from " + words.Quoted(table.Names()) + ".")
}

func idAt(ids *frame.Column, i int) string { return strings.TrimSpace(ids.Text(i)) }

// indexSites maps each ID to its row, and refuses IDs that are missing or repeated.
func indexSites(sites *frame.Frame, ids *frame.Column) (map[string]int, error) {
	index := make(map[string]int, sites.Len())
	var repeated []string
	first := -1
	for i := range sites.Len() {
		id := idAt(ids, i)
		if id == "" {
			return nil, sites.Fault(i, ids.Name, "the site has no ID").For("id").Fix("Give every site an ID of its own, or remove the row.")
		}
		if _, seen := index[id]; seen {
			if repeated = append(repeated, id); first < 0 {
				first = i
			}
		}
		index[id] = i
	}
	if first >= 0 {
		return nil, sites.Fault(first, ids.Name, "more than one site has the ID %s", words.Quoted(repeated)).For("id").
			Fix("Choose a column that tells the sites apart. If the rows are visits in different years, keep them " +
				"all, and adjust the weights with a column that tells the surveys apart.")
	}
	return index, nil
}

// idParts splits an ID into runs of letters and runs of digits, without case or leading zeros.
func idParts(id string) []string {
	var parts []string
	for _, word := range strings.FieldsFunc(strings.ToLower(id), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		for word != "" {
			digits := isNumeral(word)
			end := strings.IndexFunc(word, func(r rune) bool { return (r >= '0' && r <= '9') != digits })
			if end < 0 {
				end = len(word)
			}
			part := word[:end]
			if digits {
				part = cmp.Or(strings.TrimLeft(part, "0"), "0")
			}
			parts, word = append(parts, part), word[end:]
		}
	}
	return parts
}

func isNumeral(part string) bool { return part[0] >= '0' && part[0] <= '9' }

// looseID is the same for "Site-01" and "site 1".
func looseID(id string) string { return strings.Join(idParts(id), " ") }

// compareParts orders "Site-9" before "Site-10".
func compareParts(a, b string) int {
	if isNumeral(a) && isNumeral(b) && len(a) != len(b) {
		return len(a) - len(b)
	}
	return strings.Compare(a, b)
}
