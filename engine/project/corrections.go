package project

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// correction is a wrong result of an earlier release that has been mended, as docs/upgrading.md lists.
// It should match as little as it can, since it excuses the differences that it matches.
type correction struct {
	// wrongIn lists the releases that had the fault, and commands those that it touched.
	wrongIn, commands []string
	// when is a condition on the run's settings and files, as in job.Field.When.
	when string
	// tables and columns are patterns for path.Match of what it can alter. Nil is anything, which for
	// columns includes the number of rows.
	tables, columns []string
	// refusal is part of the error with which such a run is now turned down, if that is the correction.
	refusal string
	// what completes "This release corrects …".
	what string
}

var first = []string{"1.0.0"}

var corrections = []correction{}

func (c correction) covers(run Run) bool {
	return slices.Contains(c.wrongIn, run.Version) && slices.Contains(c.commands, run.Command) &&
		job.Field{When: c.when}.Applies(func(flag string) string { return cmp.Or(run.Options[flag], run.Inputs[flag].Name) })
}

func matches(patterns []string, name string) bool {
	return patterns == nil || slices.ContainsFunc(patterns, func(pattern string) bool {
		matched, _ := path.Match(pattern, name) // A bad pattern matches nothing.
		return matched
	})
}

// explain lists the corrections that between them account for every column that differs, or is nil.
func explain(known []correction, run Run, table *frame.Frame, difference comparison) (causes []string) {
	for _, column := range difference.columns {
		at := slices.IndexFunc(known, func(c correction) bool {
			return c.refusal == "" && c.covers(run) && matches(c.tables, table.Name) && (c.columns == nil || column != "" && matches(c.columns, column))
		})
		if at < 0 {
			return nil
		}
		if !slices.Contains(causes, known[at].what) {
			causes = append(causes, known[at].what)
		}
	}
	return causes
}

// explainRefusal is explain for a run that can no longer be computed.
func explainRefusal(known []correction, run Run, failure error) []string {
	if c, found := find(known, func(c correction) bool {
		return c.refusal != "" && c.covers(run) && strings.Contains(failure.Error(), c.refusal)
	}); found {
		return []string{c.what}
	}
	return nil
}
