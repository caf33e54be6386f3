// Package adjacency holds the settings that say which areas are neighbours, for every command that
// needs them, and tells the user what came of them.
package adjacency

import (
	"fmt"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// Options is embedded by requests.
type Options struct {
	Neighbours string   `flag:"neighbours" label:"Neighbours" help:"Queen joins polygons that touch at all, rook those that share a side. Points are joined by distance." default:"auto" enum:"auto=Automatic,queen=Queen: any contact,rook=Rook: a shared side,distance=Within a distance,nearest=The nearest few"`
	Gap        *float64 `flag:"gap" label:"Gap to close" help:"Borders this close count as touching. It is in metres, or map units if the coordinate system is unknown. Empty means a thousandth of a typical polygon's width." min:"0" when:"neighbours=auto,queen,rook"`
	Within     *float64 `flag:"neighbour-distance" label:"Neighbour distance" help:"Centres this close are neighbours. It is in metres, or map units if the coordinate system is unknown. Empty means just far enough to join all but the remote ones." min:"0" when:"neighbours=auto,distance"`
	Nearest    int      `flag:"nearest" label:"Nearest neighbours" help:"Each centre is joined to this many others, and to any that count it among theirs." default:"4" min:"1" max:"100" when:"neighbours=nearest"`
}

// Map is a dataset's neighbours.
type Map struct {
	autocorrelation.Neighbours
	// Rule is "queen", "rook", "distance" or "nearest", and Phrase completes "Neighbours are …".
	Rule, Phrase string
}

// mostLinks keeps a distance that is far too long from exhausting the browser's memory.
const mostLinks = 20_000_000

// Find joins the dataset's features, warns of islands and refuses a map without any link.
func (o Options) Find(ctx *job.Context, data *job.Dataset) (*Map, error) {
	if err := Placed(data); err != nil {
		return nil, err
	}
	m, err := o.join(data)
	if err != nil {
		return nil, err
	}
	if m.Links() == 0 {
		return nil, problem.New("there are no %s", m.Phrase).In(data.Name).For("neighbours").
			Fix("Allow a wider gap or distance, or join each area to its nearest few.")
	}
	ctx.Say(say.Note("neighbours-chosen", "Neighbours are %s: %s each on average.", say.Text(m.Phrase),
		say.Digits(float64(m.Links())/float64(data.Len()), 2)))
	islands := m.Islands()
	if len(islands) > 0 {
		ctx.Say(say.Warning("islands", "%s no neighbour (%s). Islands stay in the analysis, but are taken to be "+
			"unrelated to any other area.%> To join them, allow a wider gap or distance, or use the nearest few%s%s%s.",
			say.Count(len(islands), "area has", "areas have"), say.Text(Rows(data.Frame, islands)), say.Setting("gap"),
			say.Setting("neighbour-distance"), say.Set("neighbours", "nearest")))
	}
	if pieces := len(m.Components()) - len(islands); pieces > 1 {
		ctx.Say(say.Note("separate-groups", "The areas form %s groups with no link between them.", say.Int(pieces)))
	}
	return m, nil
}

func (o Options) join(data *job.Dataset) (*Map, error) {
	rule, polygons := o.Neighbours, data.Plane.Kind == frame.Polygons
	if rule == "auto" || rule == "" {
		if rule = "distance"; polygons && o.Within == nil {
			rule = "queen"
		}
	}
	centres := data.Plane.Centroids()
	switch {
	case rule == "nearest":
		phrase := fmt.Sprintf("areas of which one is among the other's nearest %d", o.Nearest)
		return &Map{autocorrelation.Nearest(centres.X, centres.Y, o.Nearest), rule, phrase}, nil
	case rule == "distance":
		return o.byDistance(data, centres)
	case !polygons:
		return nil, problem.New("%s neighbours need polygons, and the file has %s", rule, data.Plane.Kind).In(data.Name).
			For("neighbours").Fix("Join them by distance, or to their nearest few.")
	}
	gap := autocorrelation.DefaultGap(data.Plane)
	if o.Gap != nil {
		gap = *o.Gap
	}
	contiguity, meeting := autocorrelation.Queen, "touch"
	if rule == "rook" {
		contiguity, meeting = autocorrelation.Rook, "share a side"
	}
	phrase := fmt.Sprintf("polygons that %s (%s contiguity, closing gaps up to %s %s)", meeting, rule, words.Digits(gap, 2), data.LengthUnit())
	return &Map{autocorrelation.Touching(data.Plane, contiguity, gap), rule, phrase}, nil
}

func (o Options) byDistance(data *job.Dataset, centres *frame.Geometry) (*Map, error) {
	distance := autocorrelation.DefaultDistance(centres)
	if o.Within != nil {
		distance = *o.Within
	}
	length := words.Number(distance) + " " + data.LengthUnit()
	nb, fits := autocorrelation.Within(centres.X, centres.Y, distance, mostLinks)
	if !fits {
		return nil, problem.New("a distance of %s makes over %s links", length, words.Int(mostLinks)).In(data.Name).
			For("neighbour-distance").Fix("Use a shorter distance, or join each point to its nearest few.")
	}
	return &Map{nb, "distance", "centres within " + length + " of each other"}, nil
}

// Placed refuses a dataset in which any row has no place.
func Placed(data *job.Dataset) error {
	if err := data.Located(); err != nil {
		return err
	}
	for i := range data.Len() {
		if data.Plane.IsEmpty(i) {
			return data.Fault(i, "", "this row has no place on the map").Fix("Give it coordinates or a shape, or remove it.")
		}
	}
	return nil
}
