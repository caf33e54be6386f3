package areas

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// mostTested is the largest map whose stationarity is simulated in reasonable time.
const mostTested = 50_000

// addWindows maps Moran's I in a window round each area, and tests whether it is the same everywhere.
func (r *structureRequest) addWindows(ctx *job.Context, p *pattern, result *job.Result) {
	size := min(r.Window, len(p.y))
	windows := autocorrelation.NewWindows(p.plane.Centroids(), p.neighbours.Neighbours, size)
	var table frame.Builder
	names, _ := adjacency.Names(p.rows, nil)
	undefined := 0
	for i, test := range windows.Moran(p.y) {
		table.Row(frame.Text("Area", names.Text(i)), frame.Number("value", p.y[i]), frame.Int("neighbours", len(p.neighbours.Neighbours[i])),
			frame.Number("window_moran", test.Statistic), frame.Number("window_z", test.Z), frame.Number("window_p", test.P))
		if math.IsNaN(test.P) {
			undefined++
		}
	}
	own, plane := table.Frame("windows"), table.Frame(schema.Windows.Name)
	own.Geometry, plane.Geometry = p.rows.Geometry, p.plane
	result.Tables, result.Figures = append(result.Tables, own), append(result.Figures, plane)
	if undefined > 0 {
		ctx.Say(say.Warning("windows-untested",
			"%s no test, because the values there are all equal, or too few or too many of the areas are neighbours.",
			say.Count(undefined, "window has", "windows have")))
	}
	if len(p.y) < 2*size || len(p.y) > mostTested {
		ctx.Say(say.Note("stationarity-untested",
			"Whether the pattern is the same everywhere is tested only on maps of %s to %s areas.",
			say.Int(2*r.Window), say.Int(mostTested)))
		return
	}
	if spread, chance := windows.Stationarity(p.y, r.Seed); !math.IsNaN(chance) {
		addStationarity(result, p.name, size, spread, chance)
	}
}

func addStationarity(result *job.Result, variable string, size int, spread, chance float64) {
	var table frame.Builder
	table.Row(frame.Int("window", size), frame.Number("moran_sd", spread), frame.Number("p", chance))
	result.Tables = append(result.Tables, table.Frame("stationarity"))
	sentence := "Moving windows show no clear change in that across the map (%s), so one γ will do for DUST."
	if chance <= significance {
		sentence = "Moving windows show that this changes across the map (%s), so give DUST a γ for each zone."
	}
	found := say.Finding{Kind: "pattern-varies", Variable: variable}.Judged(chance <= significance)
	result.Findings = append(result.Findings, found.Said(sentence, say.Text(pText(chance))))
	result.Methods = append(result.Methods, fmt.Sprintf("Stationarity was tested by the spread of Moran's I over moving windows of %d areas, "+
		"against simulated stationary maps with the same values and overall autocorrelation.", size))
}

func (r *structureRequest) addZones(ctx *job.Context, p *pattern, result *job.Result) error {
	zone, err := adjacency.Zones(p.rows, r.Zone, "zone")
	if err != nil {
		return err
	}
	groups := zone.Groups()
	var zones, q frame.Builder
	for z, rows := range groups {
		y, mean := frame.NumberColumn("", p.y).Take(rows).Values, 0.0
		for _, v := range y {
			mean += v / float64(len(y))
		}
		test := autocorrelation.Moran(y, p.neighbours.Among(rows))
		if math.IsNaN(test.P) {
			ctx.Say(say.Warning("zones-untested", "Some zones have too few neighbouring areas, or too little "+
				"variation, for a test of Moran's I. Their cells are empty."))
		}
		if len(rows) == 1 {
			test.Expected = math.NaN()
		}
		zones.Row(slices.Concat([]frame.Cell{frame.Text("zone", zone.Levels[z]), frame.Int("areas", len(rows)), frame.Number("mean", mean)},
			testCells("moran", test))...)
	}
	h := autocorrelation.QStatistic(p.y, groups)
	if math.IsNaN(h.P) {
		ctx.Say(say.Warning("q-untested",
			"The q statistic has no test, because there is only one zone or every area is a zone of its own."))
	}
	q.Row(frame.Int("zones", len(groups)), frame.Number("q", h.Q), frame.Number("p", h.P))
	result.Tables = append(result.Tables, zones.Frame("zones"), q.Frame("q"))
	found := tested(say.Finding{Kind: "q-statistic", Variable: p.name, By: zone.Name}, h.Q, h.P)
	result.Findings = append(result.Findings, found.Said("The zones of %s explain %s%% of the variance (q = %s, %s).",
		say.Column(zone.Name), say.Fixed(100*h.Q, 0), say.Fixed(h.Q, 2), say.Text(pText(h.P))))
	result.Methods = append(result.Methods, "Heterogeneity between zones was measured by the q statistic, with an F test that takes areas to be independent.")
	result.Citations = append(result.Citations, citeQ)
	return nil
}
