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

	// since is the version of the first release to run the case on; "" stands for 1.0.0.
	since string
	// reach is the least speed as a multiple of that release's. Against later ones it is noSlower.
	// With 0 no release is run.
	reach float64
	// The releases must give the same table, to rounding, in these columns.
	table   string
	columns []string

	// peer names another program, whose time for the same work was recorded. It may be "".
	peer        string
	peerSeconds float64
}

var wholeCommands []wholeCommand

func addCommand(c wholeCommand) { wholeCommands = append(wholeCommands, c) }

// noSlower allows for the noise of timing.
const noSlower = 0.95

// docs/performance.md says how the peers' times were taken.
func init() {
	sites, totals := []string{"siteID", "x", "y"}, []string{"Estimate", "StdError"}
	addCommand(wholeCommand{
		name: "draw: GRTS, 1,000 of 100,000", command: "draw", files: pointsFile(100_000),
		options: job.Options{"design": "grts", "n": "1000", "seed": "1", "crs": "EPSG:5070"},
		reach:   2.5, table: "sites", columns: sites, peer: "spsurvey", peerSeconds: 2.0,
	})
	addCommand(wholeCommand{
		name: "draw: LPM2, 1,000 of 1,000,000", command: "draw", files: pointsFile(1_000_000),
		options: job.Options{"design": "lpm2", "n": "1000", "seed": "1", "crs": "EPSG:5070"},
		reach:   noSlower, table: "sites", columns: sites, peer: "BalancedSampling", peerSeconds: 3.7,
	})
	addCommand(wholeCommand{
		name: "estimate: local variance, 2,000 sites", command: "estimate",
		files:   func() map[string][]byte { return map[string][]byte{"input.csv": estimatesFile(1)} },
		options: job.Options{"var": "v0", "variance": "local"},
		reach:   noSlower, table: "mean", columns: totals, peer: "spsurvey", peerSeconds: 6.5,
	})
	for _, c := range []struct {
		sites, units   int
		totalsOnly     bool
		reach, spmodel float64
	}{{200, 2500, true, 2.4, 0.094}, {200, 900, true, noSlower, 0.094}, {1000, 2500, false, noSlower, 0.97}} {
		addCommand(wholeCommand{
			name: fmt.Sprintf("krige: %d sites of %d units, totals only %v", c.sites, c.units, c.totalsOnly), command: "krige",
			files:   func() map[string][]byte { return map[string][]byte{"input.csv": krigingFile(c.sites, c.units)} },
			options: job.Options{"var": "z", "totals-only": fmt.Sprint(c.totalsOnly)},
			reach:   c.reach, table: "prediction", columns: totals, peer: "spmodel's fit alone", peerSeconds: c.spmodel,
		})
	}
	addCommand(wholeCommand{
		name: "krige: 20,000 sites of 25,000 units, totals only", command: "krige",
		files:   func() map[string][]byte { return map[string][]byte{"input.csv": krigingFile(20_000, 25_000)} },
		options: job.Options{"var": "z", "totals-only": "true"}, peer: "GpGp's fit alone", peerSeconds: 9.5,
		since: "1.1.0", reach: noSlower, table: "prediction", columns: totals,
	})
	// The authors' code takes 0.48, 0.50 and 0.79 s for one trial of one scenario at n = 50, 100 and 200.
	// These estimators do its work and no more.
	addCommand(wholeCommand{
		name: "compare: 4 trials of Dumelle's 36 scenarios", command: "compare",
		options: job.Options{"study": "dumelle", "estimators": "srs,local,kriging", "trials": "4", "seed": "1"},
		reach:   1.5, table: "summary", columns: []string{"rmse", "coverage"},
		peer: "the authors' R code", peerSeconds: 4 * 12 * (0.48 + 0.50 + 0.79),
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
