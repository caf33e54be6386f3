package draw

import (
	"math"

	"quadrat/compute/balance"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// perfect is a ζ that is zero but for rounding.
const perfect = 1e-12

func (j *judge) result(ctx *job.Context, strata []judged) *job.Result {
	var context frame.Builder
	var zeta, random, sites float64
	var each []say.Finding
	for _, s := range strata {
		own, n := balance.Zeta(s.shares), float64(len(s.rows))
		times := math.NaN()
		if own > perfect {
			times = s.random / own
		}
		context.Row(frame.Text("stratum", s.name), frame.Int("sites", len(s.rows)), frame.Number("zeta", own),
			frame.Number("zeta_random", s.random),
			frame.Number("times_more_even", times), frame.Number("random_less_even_pct", math.Round(1000*s.beaten)/10))
		switch {
		case n == 1:
			ctx.Say(say.Warning("stratum-with-one-site",
				"Stratum %q has one site, so it has no Pielou index and nothing to be compared with.",
				say.Class(s.name)))
		case math.IsNaN(s.random):
			ctx.Say(say.Warning("more-sites-than-units",
				"Stratum %q has more sites than units, so no random sample can be compared with it.",
				say.Class(s.name)))
		default:
			zeta, random, sites = zeta+n*own, random+n*s.random, sites+n
			each = append(each, say.Finding{Kind: spatialSpreadKind, By: j.strata.column, Group: s.name,
				Estimate: &own}.
				Said("In %s they are %s.", say.Class(s.name), evenness(own, s.random)))
		}
	}
	lead := say.Finding{Kind: spatialSpreadKind}.Said("The sites' balance cannot be compared with a random sample's.")
	if sites > 0 {
		lead.Estimate = new(zeta / sites)
		lead = lead.Said("The %s are %s.", say.Count(int(sites), "site"), evenness(zeta/sites, random/sites))
	}
	result := &job.Result{
		Findings: []say.Finding{lead},
		Tables: []*frame.Frame{metricsTable(strata), context.Frame(schema.BalanceContext.Name),
			j.voronoiTable(strata)},
		Figures: []*frame.Frame{{Name: schema.BalancePlaces.Name, Geometry: j.places.Take(allRows(strata))}},
		Methods: []string{"Spatial balance was measured by ζ, the variance of the inclusion probability summed over each site's Voronoi polygon, and compared with its mean over simple random samples of the same size. " + lead.Text.String()},
	}
	if len(each) > 1 && len(each) <= 6 {
		result.Findings = append(result.Findings, each...)
	}
	return result
}

func evenness(zeta, random float64) say.Phrase {
	figures := say.F("(ζ = %s against %s)", say.Digits(zeta, 2), say.Digits(random, 2))
	switch {
	case zeta <= perfect:
		return say.Words("perfectly even (ζ = 0)")
	case random <= perfect:
		return say.F("less even than a random sample %s", figures)
	case random > 1.25*zeta:
		return say.F("%s times more even than a random sample %s", say.Digits(random/zeta, 2), figures)
	case zeta > 1.25*random:
		return say.F("%s times less even than a random sample %s", say.Digits(zeta/random, 2), figures)
	}
	return say.F("about as even as a random sample %s", figures)
}

func allRows(strata []judged) (rows []int) {
	for _, s := range strata {
		rows = append(rows, s.rows...)
	}
	return rows
}

// metricsTable is in spsurvey's order: by metric, then by stratum.
func metricsTable(strata []judged) *frame.Frame {
	metrics := make([][]balance.Metric, len(strata))
	for h, s := range strata {
		metrics[h] = balance.Metrics(s.shares)
	}
	var table frame.Builder
	for m := range metrics[0] {
		for h, s := range strata {
			table.Row(frame.Text("stratum", s.name), frame.Text("metric", metrics[h][m].Name),
				frame.Number("value", metrics[h][m].Value))
		}
	}
	return table.Frame("balance")
}

// voronoiTable has each site's polygon and its load, which is 1 for a fair share of the frame.
func (j *judge) voronoiTable(strata []judged) *frame.Frame {
	var table frame.Builder
	polygons, id := frame.NewShapes(frame.Polygons), j.sites.Find("siteID")
	for _, s := range strata {
		cells, owner := s.frame.Cells(s.x, s.y)
		pieces := make([][]spatial.Shape, len(cells))
		spatial.Overlay(backdrop(s, cells), cells,
			func(cell int, piece spatial.Shape) { pieces[cell] = append(pieces[cell], piece) })
		for k, row := range s.rows {
			name := frame.Int("row", j.sites.SourceRow(row))
			if id != nil {
				name = frame.Text("siteID", id.Text(row))
			}
			table.Row(name, frame.Text("stratum", s.name), frame.Number("share", s.shares[k]),
				frame.Number("load", s.shares[k]*float64(len(s.rows))))
			spatial.AddFeature(polygons, pieces[owner[k]]...)
		}
	}
	voronoi := table.Frame(schema.Voronoi.Name)
	voronoi.Geometry = j.data.Own(polygons)
	return voronoi
}

// backdrop is what the polygons are clipped to on the map: the frame, or its convex hull.
func backdrop(s judged, cells [][]spatial.Point) []spatial.Shape {
	g := s.population.Geometry
	if g.Kind != frame.Polygons {
		g = spatial.Hull(g.X, g.Y)
	}
	shapes := spatial.Shapes(g)
	if shapes == nil {
		for _, cell := range cells {
			shapes = append(shapes, spatial.Polygon(cell))
		}
	}
	return shapes
}
