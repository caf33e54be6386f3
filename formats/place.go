package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
	"quadrat/formats/internal/shape"
	"quadrat/formats/wkt"
)

// place gives a table the geometry that its columns describe. A file's own shapes stand unless the
// user names columns.
func place(f *frame.Frame, job *intake.Job) (*frame.Frame, error) {
	named := job.X != "" || job.Y != ""
	if f.Geometry != nil && !named && job.WKT == "" {
		return f, nil
	}
	job.Understood = slices.DeleteFunc(job.Understood, func(g Guess) bool { return g.Flag == "crs" })
	shapes, err := shapeColumn(f, job)
	if err != nil {
		return nil, err
	}
	if shapes != nil && (!named || job.WKT != "") {
		job.Note("wkt", shapes.Name, fmt.Sprintf("Column %q holds the shapes.", shapes.Name))
		return wkt.Read(f, shapes, job)
	}
	p, err := choosePair(f, job)
	if err != nil {
		return nil, err
	}
	if p.x == nil {
		if placed, err := placePacked(f, job); placed != nil || err != nil {
			return placed, err
		}
		job.Note("x", "", "No columns are named as coordinates, so the rows have no places.")
		if job.CRS != "" && !shape.IsPlane(job.CRS) {
			_, err = crs.Parse(job.CRS)
		}
		return f, err
	}
	return placePoints(f, p, job)
}

func shapeColumn(f *frame.Frame, job *intake.Job) (*frame.Column, error) {
	if job.WKT != "" {
		return f.Column(job.WKT, "wkt")
	}
	var found *frame.Column
	for _, c := range f.Columns {
		if len(c.Levels) > 0 && wkt.Is(c.Levels[0]) && (found == nil || (heading.IsShape(c.Name) && !heading.IsShape(found.Name))) {
			found = c
		}
	}
	return found, nil
}

func placePoints(f *frame.Frame, p pair, job *intake.Job) (*frame.Frame, error) {
	if err := checkHemispheres(p, job); err != nil {
		return nil, err
	}
	x, err := readCoordinates(f, p.x, "x", job)
	if err != nil {
		return nil, err
	}
	y, err := readCoordinates(f, p.y, "y", job)
	if err != nil {
		return nil, err
	}
	f = f.With(x.column, y.column)
	f.Geometry = frame.NewPoints(slices.Clone(x.values), slices.Clone(y.values))
	var unplaced []int
	for i := range f.Len() {
		if f.Geometry.IsEmpty(i) {
			f.Geometry.X[i], f.Geometry.Y[i] = math.NaN(), math.NaN()
			unplaced = append(unplaced, f.SourceRow(i))
		}
	}
	if unplaced != nil {
		job.Say(say.Warning("coordinate-missing", "A missing coordinate leaves %s with no place.", say.Rows(unplaced)))
	}
	system := shape.Plane
	beside, unusable := crs.Parse(job.Projection)
	switch degrees := p.degrees || (x.axis > number && y.axis > number); {
	case degrees && (unusable != nil || !beside.IsGeographic()):
		system = datumOf(p.x.Name)
	case !degrees && joinZones(f, p, job):
		system = crs.WGS84
	case job.Projection != "":
		system = job.Projection
	case job.CRS == "" && f.Find("lon_WGS84") == nil && shape.LooksLikeDegrees(f.Geometry):
		job.Say(say.Warning("degrees-used-as-plane", "Columns %q and %q look like longitude and latitude, but are "+
			"used as plane coordinates.%> If they are degrees, set the coordinate system%s to %s.",
			say.Column(p.x.Name),
			say.Column(p.y.Name), say.Choice("crs", crs.WGS84, shape.Plane), say.Text(crs.WGS84)))
	}
	if p.degrees && !p.inDecimalDegrees() && slices.ContainsFunc(f.Names(), heading.IsMinutes) {
		job.Say(say.Warning("minutes-not-used", "Columns %q and %q hold whole degrees, and the minutes in other "+
			"columns were not used.%> Put each coordinate in one column, as in 79 30 45 W.", say.Column(p.x.Name),
			say.Column(p.y.Name)))
	}
	_, err = shape.Locate(f, system, job)
	return f, err
}

// datumOf is WGS 84 unless a longitude's name, such as lon_NAD27, gives an older datum.
func datumOf(name string) string {
	for _, datum := range [][2]string{{"nad27", "EPSG:4267"}, {"ed50", "EPSG:4230"}, {"osgb", "EPSG:4277"}} {
		if strings.Contains(strings.ToLower(name), datum[0]) {
			return datum[1]
		}
	}
	return crs.WGS84
}
