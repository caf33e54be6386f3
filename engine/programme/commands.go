// Package programme has the commands that link surveys: putting several files into one table, and
// carrying a survey's sites forward to the next.
package programme

import (
	"math"

	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("stack", "Put several surveys, or several crews' results, into one table", &stackRequest{}),
		job.NewCommand("revisit", "List an earlier survey's sites for the next: all, a share, or the panels due", &revisitRequest{}),
	}
}

// The kinds of the commands' findings, each a count.
const (
	sitesKept   say.Kind = "sites-kept"
	sitesLost   say.Kind = "sites-lost"
	rowsStacked say.Kind = "rows-stacked"
	sitesMerged say.Kind = "sites-merged"
)

func counted(kind say.Kind, count int, text say.Phrase) say.Finding {
	return say.Finding{Kind: kind, Text: text}.Valued(float64(count), math.NaN(), math.NaN())
}
