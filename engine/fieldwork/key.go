package fieldwork

import (
	"slices"

	"quadrat/compute/frame"
)

// JoinKeys finds the columns by which results belong to sites. The settings id and results-id name them or are empty.
// Where the usual names give no pair that shares an ID, the values do, as for a column "village" or "plot".
func JoinKeys(sites, results *frame.Frame, id, resultsID string) (siteIDs, resultIDs *frame.Column, err error) {
	if results, err = withSubplotIDs(sites, results, resultsID); err != nil {
		return nil, nil, err
	}
	siteIDs, err = IDColumn(sites, id, "id")
	if err != nil && id != "" {
		return nil, nil, err
	}
	if err == nil {
		resultIDs, err = IDColumn(results, resultsID, "results-id", siteIDs.Name)
	}
	if err == nil && sharesAny(siteIDs, resultIDs) {
		return siteIDs, resultIDs, nil
	}
	candidates := func(table *frame.Frame, name string) []*frame.Column {
		return slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
			return name != "" && c != table.Find(name)
		})
	}
	best := 0.0
	for _, key := range candidates(sites, id) {
		index, notUnique := indexSites(sites, key)
		if notUnique != nil {
			continue
		}
		for _, c := range candidates(results, resultsID) {
			// Small whole numbers match by chance, so they need the same name, or the user's word for one side.
			isNamesake := results.Find(key.Name) == c
			if key.IsNumeric() && !isNamesake && id+resultsID == "" {
				continue
			}
			score := matchedShare(index, c)
			if isNamesake && score > 0.5 {
				score++
			}
			if score > max(best, 0.5) {
				best = score
				siteIDs, resultIDs, err = key, c, nil
			}
		}
	}
	return siteIDs, resultIDs, err
}

func sharesAny(siteIDs, resultIDs *frame.Column) bool {
	known := map[string]bool{}
	for i := range siteIDs.Len() {
		known[looseID(idAt(siteIDs, i))] = true
	}
	for i := range resultIDs.Len() {
		if id := idAt(resultIDs, i); id != "" && known[looseID(id)] {
			return true
		}
	}
	return false
}

// matchedShare is the share of a column's distinct values that are IDs of sites.
func matchedShare(index map[string]int, c *frame.Column) float64 {
	distinct := map[string]bool{}
	matched := 0
	for i := range c.Len() {
		id := idAt(c, i)
		if _, found := index[id]; found && !distinct[id] {
			matched++
		}
		distinct[id] = true
	}
	return float64(matched) / float64(max(1, len(distinct)))
}
