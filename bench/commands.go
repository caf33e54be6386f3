//go:build !js

package main

import (
	"fmt"

	"quadrat/engine/job"
)

// wholeCommand is timed as a script meets it: through quadrat.run in Chromium, on one worker, once the
// worker has read the files. To add a case, call addCommand from an init function.
type wholeCommand struct {
	name, command string
	options       job.Options
	// files gives the contents by flag and extension, as in "input.csv". It may be nil.
	files func() map[string][]byte

	// reach is the least speed as a multiple of the baseline's. Against later releases it is noSlower.
	reach float64
	// The releases must give the same table, to rounding, in these columns.
	table   string
	columns []string
	// searched is the further relative difference allowed where the baseline's fit stopped at another point.
	searched float64
}

var wholeCommands []wholeCommand

func addCommand(c wholeCommand) { wholeCommands = append(wholeCommands, c) }

// noSlower allows for the noise of timing.
const noSlower = 0.95

func init() {
	sites := []string{"siteID", "x", "y"}
	totals := []string{"Estimate", "StdError"}
	addCommand(wholeCommand{
		name: "draw: GRTS, 1,000 of 100,000", command: "draw", files: pointsFile(100_000),
		options: job.Options{"design": "grts", "n": "1000", "seed": "1", "crs": "EPSG:5070"},
		reach:   noSlower, table: "sites", columns: sites,
	})
	addCommand(wholeCommand{
		name: "draw: LPM2, 1,000 of 1,000,000", command: "draw", files: pointsFile(1_000_000),
		options: job.Options{"design": "lpm2", "n": "1000", "seed": "1", "crs": "EPSG:5070"},
		reach:   1.4, table: "sites", columns: sites,
	})
	addCommand(wholeCommand{
		name: "estimate: local variance, 2,000 sites", command: "estimate",
		files:   func() map[string][]byte { return map[string][]byte{"input.csv": estimatesFile(1)} },
		options: job.Options{"var": "v0", "variance": "local"},
		reach:   noSlower, table: "mean", columns: totals,
	})
	for _, c := range []struct {
		sites, units    int
		totalsOnly      bool
		reach, searched float64
	}{
		{200, 2500, true, noSlower, 0},
		{1000, 2500, false, noSlower, 0},
		{3000, 4000, true, 3, 1e-3},
		{20_000, 25_000, true, noSlower, 0},
	} {
		addCommand(wholeCommand{
			name:    fmt.Sprintf("krige: %d sites of %d units, totals only %v", c.sites, c.units, c.totalsOnly),
			command: "krige",
			files:   func() map[string][]byte { return map[string][]byte{"input.csv": krigingFile(c.sites, c.units)} },
			options: job.Options{"var": "z", "totals-only": fmt.Sprint(c.totalsOnly)},
			reach:   c.reach, table: "prediction", columns: totals, searched: c.searched,
		})
	}
	// These estimators do the work of the authors' code, and no more.
	addCommand(wholeCommand{
		name: "compare: 4 trials of Dumelle's 36 scenarios", command: "compare",
		options: job.Options{"study": "dumelle", "estimators": "srs,local,kriging", "trials": "4", "seed": "1"},
		reach:   1.4, table: "summary", columns: []string{"rmse", "coverage"}, searched: 0.02,
	})
}

func pointsFile(count int) func() map[string][]byte {
	return func() map[string][]byte {
		g, text := scatteredPoints(count), []byte("x,y\n")
		for i, x := range g.X {
			text = fmt.Appendf(text, "%.2f,%.2f\n", x, g.Y[i])
		}
		return map[string][]byte{"input.csv": text}
	}
}
