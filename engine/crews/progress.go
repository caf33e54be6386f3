package crews

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/internal/crew"
)

// count is the state of a stratum, or of one crew's part of it.
type count struct {
	stratum, crew string
	// spare counts the ordered replacements that nothing has called for yet.
	planned, sampled, lost, disputed, due, spare int
	// most is the sampled sites if no more are lost, and expected if losses go on as they have.
	most, expected float64
}

type counts []*count

// progressOf adds strata up from the crews' parts, since one crew cannot use another's replacements.
func progressOf(f crew.File) (strata, shares counts) {
	q := f.Queue()
	for _, s := range f.Sites {
		if s.Crew == "" {
			continue
		}
		name := cmp.Or(s.Stratum, "All sites")
		for _, c := range []*count{strata.of(name, ""), shares.of(name, s.Crew)} {
			if s.Planned() && !s.MadeGood() {
				c.planned++
			}
			switch status := s.Own().Status; {
			case len(f.Form.Accounts(s)) > 1:
				c.disputed++
			case status == crew.Sampled:
				c.sampled++
			case status != "":
				c.lost++
			case q.Due[s.ID]:
				c.due++
			case s.Role() == design.Over && s.Status() == "":
				c.spare++
			}
		}
	}
	for _, c := range shares {
		// One success is taken for granted, so that a first loss does not foretell the loss of all.
		whole := strata.of(c.stratum, "")
		rate, open := float64(whole.sampled+1)/float64(whole.sampled+whole.lost+1), float64(c.due+c.spare+c.disputed)
		enough := float64(max(c.planned, c.sampled))
		c.most, c.expected = min(enough, float64(c.sampled)+open), min(enough, float64(c.sampled)+rate*open)
		whole.most, whole.expected = whole.most+c.most, whole.expected+c.expected
	}
	return strata, shares
}

// of finds a count, or adds it in its place.
func (list *counts) of(stratum, name string) *count {
	at, found := slices.BinarySearchFunc(*list, stratum, func(c *count, _ string) int {
		return cmp.Or(strings.Compare(c.stratum, stratum), strings.Compare(c.crew, name))
	})
	if !found {
		*list = slices.Insert(*list, at, &count{stratum: stratum, crew: name})
	}
	return (*list)[at]
}

// The outlooks for the planned number of sites.
const (
	reached    = "Reached"
	inReach    = "In reach"
	atRisk     = "At risk"
	outOfReach = "Out of reach"
)

func (c *count) outlook() string {
	switch planned := float64(c.planned); {
	case c.sampled >= c.planned:
		return reached
	case c.most < planned:
		return outOfReach
	case math.Round(c.expected) < planned:
		return atRisk
	}
	return inReach
}

// widening is the percent by which a margin of error, taken as ∝ 1/√n, will exceed the planned one.
// It is NaN when no site is expected.
func (c *count) widening() float64 {
	if math.Round(c.expected) == 0 {
		return math.NaN()
	}
	return math.Round(100 * max(0, math.Sqrt(float64(c.planned)/math.Round(c.expected))-1))
}

func (list counts) table(name string) *frame.Frame {
	var table frame.Builder
	for _, c := range list {
		cells := []frame.Cell{frame.Text("stratum", c.stratum), frame.Text("outlook", c.outlook()), frame.Int("planned", c.planned),
			frame.Int("sampled", c.sampled), frame.Int("lost", c.lost), frame.Int("to_visit", c.due), frame.Int("in_reserve", c.spare),
			frame.Number("expected_sites", math.Round(c.expected))}
		if c.crew != "" {
			cells = slices.Insert(cells, 0, frame.Text("crew", c.crew))
		} else {
			cells = append(cells, frame.Number("percent_wider", c.widening()))
		}
		table.Row(cells...)
	}
	return table.Frame(name)
}

func (list counts) tally(noun string) say.Finding {
	var all count
	for _, c := range list {
		all.planned, all.sampled, all.lost, all.due = all.planned+c.planned, all.sampled+c.sampled, all.lost+c.lost, all.due+c.due
	}
	found := say.Finding{Kind: "sites-sampled", Estimate: new(float64(all.sampled)), Unit: noun + "s"}
	return found.Said("Sampled so far: %s of %s, with %s lost and %s to visit.", say.Int(all.sampled),
		say.Count(all.planned, "planned "+noun), say.Int(all.lost), say.Int(all.due))
}

func (list counts) outlook(noun string) say.Finding {
	var short []say.Phrase
	done := true
	for _, c := range list {
		if done = done && c.outlook() == reached; c.outlook() == reached || c.outlook() == inReach {
			continue
		}
		text := say.F("%s of %s", say.Fixed(c.expected, 0), say.Count(c.planned, noun))
		if len(list) > 1 {
			text = say.F("%s in %s", text, say.Class(c.stratum))
		}
		if c.widening() > 0 {
			text = say.F("%s (margins about %s%% wider)", text, say.Fixed(c.widening(), 0))
		}
		short = append(short, text)
	}
	switch {
	case done:
		return say.Finding{Kind: "sample-complete"}.Said("The planned sample is complete.")
	case short == nil:
		return say.Finding{Kind: "sample-in-reach"}.Said("The planned number of %ss is still in reach.",
			say.Words(noun))
	}
	return say.Finding{Kind: "sample-short"}.Said(
		"At this rate of loss the replacements will run out: expect %s. Draw more, and hand the crew files out again.",
		say.List(short))
}
