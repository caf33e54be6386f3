package draw

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// knownPlaces are the sites of a programme's earlier surveys. They name the new sites, and play no part in the draw.
type knownPlaces struct {
	ids    *frame.Column
	places *frame.Geometry
	// units finds the frame's units, once that is needed.
	units *spatial.Tree
	// statuses says what became of each, or is nil.
	statuses *frame.Column
	// rows gives each drawn site its row among them, or -1.
	rows []int
}

// recognise finds the drawn sites that stand where an earlier one did. A legacy site that keeps its ID is left alone.
func (s *sample) recognise(ctx *job.Context) error {
	if !s.request.Earlier.Given() {
		return nil
	}
	file, err := ctx.Load(s.request.Earlier)
	if err != nil {
		return err
	}
	file = wholePlots(file)
	places, err := s.data.Align(ctx, file)
	if err != nil {
		return err
	}
	if places.Kind != frame.Points {
		return problem.New("earlier sites must be points, not %s", places.Kind).In(file.Name).For("earlier").
			Fix("Choose a file of sites as they were drawn.")
	}
	known := &knownPlaces{places: places, rows: slices.Repeat([]int{-1}, len(s.sites))}
	if known.ids, err = fieldwork.IDColumn(file.Frame, "", "earlier"); err != nil {
		return problem.From(err).Fix("Head the column of site IDs “siteID”.")
	}
	known.statuses = cmp.Or(fieldwork.StatusColumn(file.Frame), file.Find(sitefile.LastStatus))
	for i := range file.Len() {
		if places.IsEmpty(i) || known.id(i) == "" {
			return file.Fault(i, "", "the site has no ID or no coordinates").For("earlier").
				Fix("Fill them in, or remove the row.")
		}
	}
	s.known = known
	if s.Finite() || s.data.Raster != nil {
		s.matchPlaces(spatial.NewTree(places.X, places.Y))
	}
	return nil
}

func (p *knownPlaces) id(row int) string { return strings.TrimSpace(p.ids.Text(row)) }

func (s *sample) matchPlaces(earlier *spatial.Tree) {
	taken := map[string]bool{}
	for i := 0; s.legacy.ids != nil && i < s.legacy.ids.Len(); i++ {
		taken[s.legacy.ids.Text(i)] = true
	}
	reach := s.samePlace()
	for k, site := range s.sites {
		if site.Use == design.Legacy && s.legacy.ids != nil {
			continue
		}
		// The closest only, since a neighbour within reach is another unit.
		closest := earlier.Closest(site.X, site.Y)
		if id := s.known.id(closest.Row); closest.Distance() <= reach && !taken[id] && !s.hasCloserUnit(site, closest) {
			s.known.rows[k] = closest.Row
			taken[id] = true
		}
	}
}

// hasCloserUnit reports whether an earlier site that is not exactly here belongs to another unit of the frame.
func (s *sample) hasCloserUnit(site design.Site, earlier spatial.Neighbour) bool {
	if !s.Finite() || earlier.Squared == 0 {
		return false
	}
	x := s.known.places.X[earlier.Row]
	y := s.known.places.Y[earlier.Row]
	if s.known.units == nil {
		s.known.units = spatial.NewTree(s.Geometry.X, s.Geometry.Y)
	}
	return s.known.units.Closest(x, y).Distance() < frame.Distance(site.X-x, site.Y-y)/2
}

// firstNumber is the number of the first site, past any that an earlier survey gave out.
func (s *sample) firstNumber() int {
	first := s.request.FirstID
	for i := 0; s.known != nil && i < s.known.ids.Len(); i++ {
		numeral, ours := strings.CutPrefix(s.known.id(i), s.request.Prefix)
		if number, err := strconv.Atoi(numeral); ours && err == nil {
			first = max(first, number+1)
		}
	}
	return first
}

// earlierID is the ID that site k had, or "".
func (s *sample) earlierID(k int) string {
	if s.known == nil || s.known.rows[k] < 0 {
		return ""
	}
	return s.known.id(s.known.rows[k])
}

// withEarlier adds what is known of the sites that were drawn again. Their IDs no longer give the order of use, so a
// column does.
func (s *sample) withEarlier(ctx *job.Context, sites *frame.Frame) *frame.Frame {
	if s.known == nil {
		return sites
	}
	statuses := make([]string, len(s.sites))
	order := make([]float64, len(s.sites))
	var again int
	var lost []say.Phrase
	for k, row := range s.known.rows {
		order[k] = float64(k + 1)
		if kept := sites.Find(sitefile.LastStatus); kept != nil {
			statuses[k] = kept.Text(k)
		}
		if row < 0 {
			continue
		}
		again++
		if s.known.statuses == nil {
			continue
		}
		// Only a loss is carried. A site that was sampled then is a new visit now, like any other.
		status, _ := fieldwork.Recognise(s.known.statuses.Text(row))
		if status == adjust.NonTarget || status == adjust.NoAccess {
			statuses[k] = status.String()
			lost = append(lost, say.Text(s.ids[k]))
		}
	}
	sites = sites.With(frame.NumberColumn(sitefile.Order, order))
	if again > 0 {
		ctx.Say(say.Note("places-drawn-again", "%s drawn in an earlier survey too, and kept the ID from then.",
			say.Count(again, "new site was", "new sites were")))
	}
	if lost == nil {
		return sites
	}
	ctx.Say(say.Note("lost-places-drawn-again",
		"Non-target or without access last time: %s. They keep that status unless the new results give another.",
		say.List(lost)))
	return sites.With(frame.TextColumn(sitefile.LastStatus, statuses))
}
