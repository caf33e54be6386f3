package job

import (
	"cmp"
	"math"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats"
	"quadrat/internal/base/unit"
)

// Dataset is a file that has been read. It is shared between runs: never change it.
type Dataset struct {
	// Frame has its Geometry in the file's own coordinates.
	*frame.Frame
	// Plane is the geometry to compute on: in metres when the system is known, else as in the file.
	// It is nil for a table without coordinates.
	Plane *frame.Geometry
	// System is the file's coordinate system, or nil when it is unknown.
	System *crs.System
	// Understood is what the reader guessed or detected.
	Understood []formats.Guess

	planeSystem *crs.System
	// onLocalGrid is set where there is no System, but the coordinates are known to be metres.
	onLocalGrid bool
	warnings    []say.Message
	input       Input
}

func readDataset(in Input) (*Dataset, error) {
	reading, err := formats.Read(in.File.Name, in.File.Data, in.Reading)
	if err != nil {
		return nil, err
	}
	own := reading.Frame.Geometry
	in.File.Data = nil
	d := &Dataset{Frame: reading.Frame, Plane: own, Understood: reading.Understood, input: in}
	d.warnings = reading.Messages
	if own == nil || own.CRS == "" {
		d.onLocalGrid = own != nil && own.ForeignCRS == unit.LocalGrid
		return d, nil
	}
	if d.System, err = crs.Parse(own.CRS); err != nil {
		return nil, problem.From(err).For("crs")
	}
	if d.Raster != nil {
		d.System = d.System.ForCells(math.Abs(d.Raster.Transform[4]) + math.Abs(d.Raster.Transform[5]))
	}
	d.planeSystem = d.System.PlaneOf(own)
	d.Plane, err = d.moveTo(d.planeSystem)
	return d, err
}

// moveTo is the dataset's geometry in another system. It refuses a place that has none there.
func (d *Dataset) moveTo(system *crs.System) (*frame.Geometry, error) {
	moved := move(d.Geometry, d.System, system)
	for v, ownX := range d.Geometry.X {
		if ownY := d.Geometry.Y[v]; !math.IsNaN(ownX+ownY) && !finite(moved.X[v]+moved.Y[v]) {
			return nil, d.Fault(d.Geometry.FeatureAt(v), "", "(%v, %v) is not a place in %s that can be put on the map", ownX, ownY, d.System.Name()).
				For("crs").Fix("Check the coordinates and the coordinate system.")
		}
	}
	return moved, nil
}

func move(g *frame.Geometry, from, to *crs.System) *frame.Geometry {
	if from == nil || to == nil {
		return g
	}
	return crs.Move(g, from, to)
}

// Located refuses a table without coordinates.
func (d *Dataset) Located() error {
	if d.Plane != nil {
		return nil
	}
	for _, name := range []string{"x", "lon", "longitude", "easting", "y", "lat", "latitude", "northing"} {
		if c := d.Find(name); c != nil && len(c.Levels) > 0 {
			if _, bad := c.AsNumbers(); bad >= 0 {
				return d.Fault(bad, c.Name, "%q is not a coordinate", c.Text(bad)).For(d.input.readFlag("x")).
					Fix("Write plain numbers, with a minus sign for west and south, or name the columns that hold the coordinates.")
			}
		}
	}
	return problem.New("no coordinates were found").In(d.Name).For(d.input.readFlag("x")).
		Fix("Name the columns that hold x and y, or longitude and latitude.")
}

// LengthUnit is the unit of Plane: "m", or "map units" when that is unknown.
func (d *Dataset) LengthUnit() string {
	if d.System == nil && !d.onLocalGrid {
		return "map units"
	}
	return "m"
}

// Own moves plane geometry, such as drawn sites, into the file's own coordinates.
func (d *Dataset) Own(plane *frame.Geometry) *frame.Geometry {
	own := *move(plane, d.planeSystem, d.System)
	own.CRS = d.Geometry.CRS
	return &own
}

// LonLat gives WGS84 longitudes and latitudes for points in the file's own coordinates. When the
// system is unknown they are all missing.
func (d *Dataset) LonLat(own *frame.Geometry) (lon, lat []float64) {
	toDegrees := func(_, _ float64) (float64, float64) { return math.NaN(), math.NaN() }
	if d.System != nil {
		toDegrees = d.System.ToWGS84
	}
	degrees := own.Mapped(crs.WGS84, toDegrees)
	return degrees.X, degrees.Y
}

// Align returns another dataset's geometry in this one's Plane. A dataset whose system is unknown
// is taken to share the other's.
func (d *Dataset) Align(ctx *Context, other *Dataset) (*frame.Geometry, error) {
	if err := cmp.Or(d.Located(), other.Located()); err != nil {
		return nil, err
	}
	switch {
	case d.System == nil && other.System == nil:
		return other.Geometry, nil
	case d.System == nil:
		ctx.Say(say.Warning("system-taken-from-other",
			"%s has no coordinate system, so it was taken to share that of %s.", say.File(d.Name),
			say.File(other.Name)))
		return other.Geometry, nil
	case other.System == nil:
		ctx.Say(say.Note("system-lent-to-other", "%s has no coordinate system, so it was taken to share that of %s.",
			say.File(other.Name), say.File(d.Name)))
		assumed := *other
		assumed.System = d.System
		other = &assumed
	}
	aligned, err := other.moveTo(d.planeSystem)
	if err != nil {
		return nil, problem.From(err).For(other.input.readFlag("crs"))
	}
	return aligned, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
