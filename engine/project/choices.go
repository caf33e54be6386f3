package project

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/say"
	"quadrat/engine/wire"
)

// A choice names one sentence of a step as "STEP#N#KEY": the one after N others whose say.Finding.Key starts
// with the parts in KEY. Format 2 wrote "STEP#N", which counts all sentences.

// choiceOf names a finding by its kind, variable and split, and by as much more of its key as tells it from the
// others. So the sentence about the largest class stays chosen when new data make another the largest.
func choiceOf(step string, spoken []say.Finding, at int) string {
	const leastParts = 3
	var key string
	for k, part := range strings.Split(spoken[at].Key(), "/") {
		if k >= leastParts && len(withKey(spoken, key)) == 1 {
			break
		}
		key += part + "/"
	}
	return fmt.Sprint(step, "#", slices.Index(withKey(spoken, key), at), "#", key)
}

// chosenBy is the place of the finding that a choice names, or -1.
func chosenBy(choice, step string, spoken []say.Finding) int {
	rest, ofStep := strings.CutPrefix(choice, step+"#")
	number, key, _ := strings.Cut(rest, "#")
	n, err := strconv.Atoi(number)
	places := withKey(spoken, key)
	// While a variable has no unit, the sentence about its mean stands where that about its total would.
	if about, isTotal := strings.CutPrefix(key, string(say.Total)+"/"); isTotal && places == nil {
		places = withKey(spoken, string(say.Mean)+"/"+about)
	}
	if ofStep && err == nil && n >= 0 && n < len(places) {
		return places[n]
	}
	return -1
}

func withKey(spoken []say.Finding, start string) (places []int) {
	for at, finding := range spoken {
		if strings.HasPrefix(finding.Key()+"//////", start) { // A key leaves off its empty parts.
			places = append(places, at)
		}
	}
	return places
}

// Chosen says, by their places, which of a step's say.Spoken findings the user has put among the key findings
// (true) or taken out of them (false).
func (r Report) Chosen(step string, spoken []say.Finding) map[int]bool {
	chosen := map[int]bool{}
	for _, choice := range slices.Sorted(maps.Keys(r.Findings)) {
		if at := chosenBy(choice, step, spoken); at >= 0 {
			chosen[at] = r.Findings[choice]
		}
	}
	return chosen
}

// WithChoice puts one of those findings in or takes it out. Nothing is stored for what Quadrat would do anyway.
func (r Report) WithChoice(step string, spoken []say.Finding, at int, chosen, usual bool) Report {
	choices := map[string]bool{}
	maps.Copy(choices, r.Findings)
	maps.DeleteFunc(choices, func(choice string, _ bool) bool { return chosenBy(choice, step, spoken) == at })
	if chosen != usual {
		choices[choiceOf(step, spoken, at)] = chosen
	}
	r.Findings = choices
	return r
}

// Migrated is the part of opening an earlier format that needs the stored results: a choice of a sentence by
// its place becomes one by its key. It stays by place where the sentence does not tell what it is about.
func (p Project) Migrated(blobs Blobs) Project {
	for id, report := range p.Reports {
		for choice, chosen := range report.Findings {
			step, place, _ := strings.Cut(choice, "#")
			run, ran := p.Run(step)
			if !ran || strings.Contains(place, "#") {
				continue
			}
			result, err := wire.DecodeResultOf(blobs[run.Result], run.Options)
			if err != nil {
				continue // Verify reports it.
			}
			spoken := say.Spoken(result.Findings)
			if at := chosenBy(choice, step, spoken); at >= 0 && spoken[at].Kind != say.Remark {
				p = p.WithReport(id, p.Reports[id].WithChoice(step, spoken, at, chosen, !chosen))
			}
		}
	}
	return p
}
