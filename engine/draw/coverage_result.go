package draw

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/kmeans"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const coverageSource = "Walvoort, D. J. J., Brus, D. J. and de Gruijter, J. J. (2010). An R package for spatial " +
	"coverage sampling and random sampling from compact geographical strata by k-means. Computers & Geosciences 36, " +
	"1261–1267."

var notRandom = say.Finding{Kind: "not-a-probability-sample"}.Said("These sites are not a probability sample, and " +
	"have no weights. Analyse their results by kriging.")

// table lists the kept sites, if it is to, and then the new ones, whose numbers follow any that are in use.
func (c *coverer) table(ctx *job.Context, withKept bool, prefix string, first int) *frame.Frame {
	for _, id := range c.keptIDs {
		if number, err := strconv.Atoi(strings.TrimPrefix(id, prefix)); err == nil && strings.HasPrefix(id, prefix) {
			first = max(first, number+1)
		}
	}
	s := &sample{Prepared: &Prepared{Population: c.Population}}
	for _, k := range c.chosen {
		s.sites = append(s.sites, design.Site{Unit: c.places.Feature[k], X: c.places.X[k], Y: c.places.Y[k]})
	}
	own := s.places()
	var ids, uses []string
	var rows []int
	if withKept {
		kept := c.data.Own(frame.NewPoints(c.kept.X, c.kept.Y))
		own.X = slices.Concat(kept.X, own.X)
		own.Y = slices.Concat(kept.Y, own.Y)
		for k, id := range c.keptIDs {
			if id == "" || slices.Contains(ids, id) {
				id = "Existing-" + strconv.Itoa(k+1)
			}
			ids = append(ids, id)
			uses = append(uses, "Legacy")
		}
		rows = slices.Clone(c.kept.Feature)
	}
	digits := len(strconv.Itoa(first + len(c.chosen) - 1))
	for k, site := range s.sites {
		ids = append(ids, fmt.Sprintf("%s%0*d", prefix, digits, first+k))
		uses = append(uses, "Base")
		rows = append(rows, site.Unit)
	}
	lon, lat := c.data.LonLat(own)
	same := func(name, text string) *frame.Column {
		return frame.TextColumn(name, slices.Repeat([]string{text}, len(ids)))
	}
	columns := []*frame.Column{
		frame.TextColumn(sitefile.ID, ids), frame.TextColumn(sitefile.Use, uses),
		frame.NumberColumn(sitefile.Longitude, lon), frame.NumberColumn(sitefile.Latitude, lat),
		frame.NumberColumn(sitefile.X, own.X), frame.NumberColumn(sitefile.Y, own.Y),
		same(sitefile.Design, design.Coverage().Name), same(sitefile.Random, "no"),
	}
	var attributes []*frame.Column
	for _, column := range c.Columns {
		if c.data.Geometry.Kind != frame.Points || column.Name != sitefile.X && column.Name != sitefile.Y {
			attributes = append(attributes, column.Take(rows))
		}
	}
	columns = append(columns, clearOf(ctx, attributes, columns)...)
	return &frame.Frame{Name: schema.Sites.Name, Columns: columns, Geometry: own}
}

func (c *coverer) length(v float64) say.Phrase {
	if c.data.LengthUnit() == "m" && v >= 2000 {
		return say.F("%s km", say.Digits(v/1000, 3))
	}
	return say.F("%s %s", say.Digits(v, 3), say.Words(c.data.LengthUnit()))
}

// withChosen is the kept sites and the new ones, in the space of the places.
func (c *coverer) withChosen(places, kept kmeans.Points) kmeans.Points {
	kept.Values = slices.Concat(kept.Values, places.Take(c.chosen).Values)
	return kept
}

func (c *coverer) coverageResult(ctx *job.Context, r *request, places, kept kmeans.Points) *job.Result {
	var table frame.Builder
	ground := onMap(c.places)
	identity := func(v float64) float64 { return v }
	row := func(name string, onGround, inSpace kmeans.Points) (mean, most say.Phrase) {
		gaps := ground.Gaps(onGround)
		average := weightedMean(gaps, c.sizes, math.Sqrt)
		largest := math.Sqrt(slices.Max(gaps))
		cells := []frame.Cell{frame.Text("sites", name), frame.Int("n", onGround.Len()),
			frame.Number("mean_distance", average), frame.Number("max_distance", largest),
			frame.Number("mssd", weightedMean(gaps, c.sizes, identity))}
		if r.SpreadOver != nil {
			cells = append(cells, frame.Number("mssd_covariates", weightedMean(places.Gaps(inSpace), c.sizes, identity)))
		}
		table.Row(cells...)
		return c.length(average), c.length(largest)
	}
	where := say.Words("on the map")
	if r.SpreadOver != nil {
		where = say.F("among the values of %s", say.List(say.Each(say.Column, r.SpreadOver)))
	}
	lead := say.F("%s placed to leave the smallest gaps %s", say.Count(len(c.chosen), "site was", "sites were"), where)
	var before say.Phrase
	if c.kept.Len() > 0 {
		lead = say.F("%s, beside %s", lead, say.Count(c.kept.Len(), "existing site"))
		mean, most := row("Existing", onMap(&c.kept), kept)
		before = say.F(" Without the new sites, these distances are %s and %s.", mean, most)
	}
	mean, most := row("All", c.withChosen(ground, onMap(&c.kept)), c.withChosen(places, kept))
	sites := c.table(ctx, true, r.Prefix, r.FirstID)
	result := &job.Result{
		Findings: []say.Finding{
			say.Finding{Kind: sampleKind, Estimate: new(float64(sites.Len())), Unit: "sites"}.Said("%s.", lead),
			notRandom,
			say.Finding{Kind: "gaps"}.Said("A place in the frame is on average %s from the nearest site, and at most "+
				"%s.%s", mean, most, before),
		},
		Methods: []string{fmt.Sprintf("%s, in %s (seed %d).", lead, c.Name, r.Seed),
			"A search by k-means made the mean squared distance to the nearest site as small as it could."},
		Citations: []string{coverageSource},
		Tables:    []*frame.Frame{sites, table.Frame("gaps")},
	}
	if r.Reachable.Given() || r.ReachableColumn != "" {
		share := slice.Sum(slice.Take(c.sizes, c.open)) / slice.Sum(c.sizes)
		result.Methods = append(result.Methods, "New sites were kept to the "+words.Percent(share)+
			" of the frame where sampling is possible.")
	}
	if sentence := c.Narrowing(); sentence != "" {
		result.Methods = append(result.Methods, sentence)
	}
	return result
}
