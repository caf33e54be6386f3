package crew

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/words"
	"quadrat/engine/sitefile"
)

// MostListed is the largest count that a crew can enter.
const MostListed = 9999

// What became of a selected member, in words that join recognises.
const (
	Completed  = "Completed"
	Refused    = "Refused"
	NoResponse = "No response"
	Ineligible = "Ineligible"
)

// OutcomeHint explains the outcomes to a crew.
const OutcomeHint = "“No response” is for one where nobody could be found. " +
	"“Ineligible” is for one that does not belong in the list, such as an empty house. Never take another instead."

// seats has, for each of the site's Take seats, the numbers up to count that have held it, in rising order. The last
// of each are a simple random sample of 1 to count, by reservoir sampling (Vitter 1985, algorithm R). Its random
// numbers are hashes of the draw and the site, so every device makes the same selection, and a count that is corrected
// by one changes at most one member. Crews have acted on these selections, so the rule must never change.
func (h Header) seats(s Site, count int) [][]int {
	seats := make([][]int, min(s.Take, count))
	for number := 1; number <= count; number++ {
		seat := number - 1
		if number > s.Take {
			sum := sha256.Sum256([]byte(h.Draw + "\x00" + s.ID + "\x00" + strconv.Itoa(number)))
			seat = int(binary.BigEndian.Uint64(sum[:]) % uint64(number))
		}
		if seat < len(seats) {
			seats[seat] = append(seats[seat], number)
		}
	}
	return seats
}

// Counted gives a visit the number of members that the crew has listed, and the selection that follows from it.
func (h Header) Counted(s Site, v Visit, count int) Visit {
	if last, given := v.Count(); !given || last != count {
		v.Counts = append(slices.Clip(v.Counts), count)
	}
	v.Selected = nil
	for _, holders := range h.seats(s, count) {
		v.Selected = append(v.Selected, holders[len(holders)-1])
	}
	slices.Sort(v.Selected)
	return v
}

// Count is the latest count of the site's members.
func (v Visit) Count() (count int, given bool) {
	if len(v.Counts) == 0 {
		return 0, false
	}
	return v.Counts[len(v.Counts)-1], true
}

// Recounted tells of a count that was changed, or is "".
func (l List) Recounted(v Visit) string {
	count, _ := v.Count()
	if len(v.Counts) < 2 {
		return ""
	}
	var earlier []string
	for _, n := range v.Counts[:len(v.Counts)-1] {
		earlier = append(earlier, words.Int(n))
	}
	return "The count of " + l.Name + " was changed from " + strings.Join(earlier, ", then ") + " to " +
		words.Int(count) + ", after a selection had been shown."
}

// Lines is the list as the crew sees it: with a selection, a member for each selected number.
func (l List) Lines(v Visit) []Member {
	if !l.Selects {
		return v.Members
	}
	lines := make([]Member, len(v.Selected))
	for k, number := range v.Selected {
		lines[k].ID = strconv.Itoa(number)
		if at := slices.IndexFunc(v.Members, func(m Member) bool { return m.ID == lines[k].ID }); at >= 0 {
			lines[k] = v.Members[at]
		}
	}
	return lines
}

// Outcome is what became of a selected member, or "" while it is still to visit.
func (l List) Outcome(m Member) string {
	if loss := m.Values[sitefile.ListStatus]; loss != "" || l.isBlank(m) {
		return loss
	}
	return Completed
}

// dropped names the members that were recorded, but are not in the selection for the latest count.
func (l List) dropped(v Visit) (names []string) {
	for _, m := range v.Members {
		if number, _ := strconv.Atoi(m.ID); l.Selects && l.Outcome(m) != "" && !slices.Contains(v.Selected, number) {
			names = append(names, l.Place(0, m))
		}
	}
	return names
}

// Selects reports whether the sites' members are to be selected in the field.
func (f File) Selects() bool {
	return slices.ContainsFunc(f.Sites, func(s Site) bool { return s.Take > 0 })
}
