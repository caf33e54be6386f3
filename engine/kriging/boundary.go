package kriging

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// frameFor is the frame that was given, or else a boundary round the sites.
func (r *krigeRequest) frameFor(ctx *job.Context, sites *measurements) (*job.Dataset, *cells, error) {
	if !r.separateFrame() {
		for _, name := range append(r.names(), r.Stratum, r.By, r.Weights) {
			if name != "" && name != "x" && name != "y" {
				return nil, nil, problem.New("the column %q is known only at the sites, and the map needs it everywhere",
					name).For("frame").Fix("Give a frame that has this column, or do without it.")
			}
		}
		data, err := boundaryRound(ctx, sites)
		return data, nil, err
	}
	if r.AroundSites {
		ctx.Say(say.Warning("boundary-not-used", "No boundary was drawn round the sites, because %s is the frame%s.",
			say.File(r.Frame.File.Name), say.Setting("frame")))
	}
	return r.loadFrame(ctx)
}

// boundaryRound is the sites' convex hull, widened by half their spacing: the ground that a grid of them stands for.
func boundaryRound(ctx *job.Context, sites *measurements) (*job.Dataset, error) {
	const corners = 24
	places := centres(sites.Plane)
	hull := spatial.Hull(slice.Take(places.X, sites.rows), slice.Take(places.Y, sites.rows))
	margin := math.Sqrt(hull.TotalMeasure()/float64(len(sites.rows))) / 2
	if !(margin > 0) {
		return nil, problem.New("the sites lie in a line, so they enclose no area").In(sites.Name).For("around-sites").
			Fix("Draw the boundary, or give it as the frame.")
	}
	var x, y []float64
	for k := range hull.X {
		for corner := range corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(corner) / corners)
			x = append(x, hull.X[k]+margin*cos)
			y = append(y, hull.Y[k]+margin*sin)
		}
	}
	ctx.Say(say.Note("boundary-round-sites", "No boundary was given, so Quadrat drew one round the outermost sites, "+
		"%s beyond them. Areas, shares and totals are for the ground inside it.%> Give the real boundary if you "+
		"have it%s.", say.Text(distance(sites.Dataset, margin)), say.Setting("frame")))
	return sites.WithCells(&frame.Frame{Name: "the boundary round the sites", Geometry: sites.Own(spatial.Hull(x, y))})
}
