package crew

import (
	"maps"
	"slices"

	"quadrat/compute/words"
)

// WithStatuses is the file with these statuses, by site ID, in place of its visits. Any other text is no visit.
func (f File) WithStatuses(statuses map[string]string) File {
	f.Sites = slices.Clone(f.Sites)
	for i, s := range f.Sites {
		f.Sites[i].Visits = nil
		// A loss that was carried over from the last survey is no work of this one.
		if status := statuses[s.ID]; status == Sampled || IsLost(status) && status != s.Last {
			f.Sites[i].Visits = []Visit{{Status: status}}
		}
	}
	return f
}

// RowNoun is what one of the file's sites is called in a count.
func (h Header) RowNoun() string {
	if h.hasSubplots() {
		return "subplot"
	}
	return "site"
}

// Standings has a sentence for each crew, on what it has done and what it has still to do.
func (f File) Standings() (sentences []string) {
	const disputed, toVisit = "disputed", "to visit"
	queue := f.Queue()
	counts := map[string]map[string]int{}
	for _, s := range f.Sites {
		state := s.Own().Status
		switch {
		case s.Crew == "":
			continue
		case len(f.Form.Accounts(s)) > 1:
			state = disputed
		case state == "" && queue.Due[s.ID]:
			state = toVisit
		}
		if counts[s.Crew] == nil {
			counts[s.Crew] = map[string]int{}
		}
		counts[s.Crew][state]++
	}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		own := counts[name]
		parts := []string{words.Count(own[Sampled], f.RowNoun()) + " sampled",
			words.Int(own[NoAccess]) + " refused or not reached"}
		if own[NonTarget] > 0 {
			parts = append(parts, words.Int(own[NonTarget])+" non-target")
		}
		if own[disputed] > 0 {
			parts = append(parts, words.Int(own[disputed])+" disputed")
		}
		sentences = append(sentences, name+": "+words.List(append(parts, words.Int(own[toVisit])+" still to visit"))+".")
	}
	return sentences
}
