package sitefile

import (
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// Random is "no" at sites that were placed for a map, and so are no probability sample.
const Random = "prob_samp"

// RefuseChosen is an error if any of the sites was placed on purpose. Every step that needs probabilities asks.
func RefuseChosen(sites *frame.Frame) error {
	designs := sites.Find(Design)
	random := sites.Find(Random)
	says := func(c *frame.Column, i int, text string) bool {
		return c != nil && strings.EqualFold(strings.TrimSpace(c.Text(i)), text)
	}
	var rows []int
	for i := range sites.Len() {
		if says(designs, i, design.Coverage().Name) || says(random, i, "no") {
			rows = append(rows, sites.SourceRow(i))
		}
	}
	if rows == nil {
		return nil
	}
	which := "these sites"
	remedy := "Use kriging, which gives a map, a mean and a total from any sites."
	if len(rows) < sites.Len() {
		which = "the sites in " + words.Rows(rows)
		remedy = "Use kriging for all the sites together, or use the file of the random sites alone."
	}
	return problem.New("%s were placed for a map and not drawn at random, so they are not a probability sample and "+
		"have no weights", which).In(sites.Name).Named("not-a-probability-sample").Fix(remedy)
}
