package regression

import (
	"bytes"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// findRegion takes the frame's polygons, else the file's own, else the hull of the sites.
func (a *analysis) findRegion() error {
	polygons, file, err := a.polygons()
	if err != nil {
		return err
	}
	if polygons != nil {
		a.outline = polygons
		a.regionName = say.F("the polygons of %s", say.File(file))
		a.region, err = regress.NewRegion(polygons)
		if err != nil || strings.EqualFold(a.Block, "auto") && regress.DefaultSizes(a.region, len(a.rows), 0) == nil {
			a.ctx.Say(say.Warning("region-too-narrow", "The polygons of %s are too narrow or scattered to hold "+
				"blocks of several sites, so the sites' hull is used.", say.File(file)))
			polygons = nil
		}
	}
	if polygons == nil {
		a.outline = spatial.Hull(a.sites.X, a.sites.Y)
		a.regionName = say.Words("the convex hull of the sites")
		if a.region, err = regress.NewRegion(a.outline); err != nil {
			return problem.From(err).In(a.data.Name)
		}
	}
	a.ctx.Say(say.Note("region-chosen", "The region is %s.", a.regionName))
	return nil
}

// polygons returns those that the request offers and their file's name, or nil.
func (a *analysis) polygons() (*frame.Geometry, string, error) {
	if a.Hull {
		return nil, "", nil
	}
	// The page offers the project's frame, which may be the data itself.
	offered, own := a.Frame.File, a.Input.File
	if a.Frame.Given() && (offered.Name != own.Name || !bytes.Equal(offered.Data, own.Data)) {
		other, err := a.ctx.LoadLayer(a.Frame)
		if err != nil {
			return nil, "", err
		}
		if other.Raster == nil && other.Plane != nil && other.Plane.Kind == frame.Polygons {
			polygons, err := a.data.Align(a.ctx, other)
			if err != nil {
				return nil, "", err
			}
			return polygons, other.Name, a.reviewOutside(polygons, other.Name)
		}
		a.ctx.Say(say.Note("region-without-polygons", "%s has no polygons to serve as the region.",
			say.File(other.Name)))
	}
	if a.data.Plane.Kind == frame.Polygons {
		return a.data.Plane, a.data.Name, nil
	}
	return nil, "", nil
}

// reviewOutside names the sites outside the polygons, and refuses if they are over a quarter.
func (a *analysis) reviewOutside(polygons *frame.Geometry, file string) error {
	locator := spatial.NewLocator(polygons)
	var outside []int
	for i, x := range a.sites.X {
		if !locator.Contains(x, a.sites.Y[i]) {
			outside = append(outside, a.table.SourceRow(i))
		}
	}
	if 4*len(outside) > len(a.rows) {
		return problem.New("%s of the %s lie outside the polygons of %s", words.Int(len(outside)), words.Count(len(a.rows), "site"), file).
			In(a.data.Name).For("frame").Fix("Check both files' coordinate systems, or use the sites' hull.")
	}
	if len(outside) > 0 {
		a.ctx.Say(say.Warning("sites-outside-region", "Sites outside the polygons of %s (%s) count in the fit, but "+
			"resamples are drawn from inside them.%> To resample them too, use the sites' hull%s.", say.File(file),
			say.Rows(outside), say.Set("hull", "true")))
	}
	return nil
}
