package shape

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/internal/base/unit"
	"quadrat/internal/geometry/globe"
)

// Plane is the system of a file whose coordinates are known to have no place on the Earth.
const Plane = "none"

// IsPlane reports whether the system that the user gave has no place on the Earth.
func IsPlane(system string) bool { return strings.EqualFold(system, Plane) || unit.IsLocalGrid(system) }

// Locate settles the coordinate system of a frame's geometry, checks the coordinates against it and
// reports whether they are degrees. declared is the system that the file names, Plane or "".
func Locate(f *frame.Frame, declared string, job *intake.Job) (degrees bool, err error) {
	g := f.Geometry
	if job.SwapXY {
		g.X, g.Y = g.Y, g.X
	}
	system, err := chooseSystem(g, declared, job)
	if err == nil && system != nil && system.IsGeographic() {
		system, err = checkDegrees(f, system, job)
	}
	if err != nil {
		return false, err
	}
	degrees = system != nil && system.IsGeographic()
	if g.ForeignCRS == unit.LocalGrid {
		job.Note("crs", unit.Metres, "The coordinates are metres on a local grid.")
	} else if system == nil {
		job.Note("crs", Plane, "The coordinates are plane x and y, in no known system.")
	} else {
		g.CRS = system.String()
		job.Note("crs", g.CRS, strings.TrimSpace("The coordinate system is "+system.Name()+". "+system.DatumNote()))
	}
	if system != nil && !degrees && LooksLikeDegrees(g) {
		job.Say(say.Warning("degrees-in-plane-system", "The coordinates look like longitude and latitude, but their "+
			"system is given as %s.%> If that is wrong, set the coordinate system%s to %s.", say.Text(system.Name()),
			say.Choice("crs", crs.WGS84), say.Text(crs.WGS84)))
	} else if system != nil {
		flagMisplaced(g, system, job)
	}
	if g.Kind == frame.Points {
		flagOrigin(f, degrees, job)
	}
	return degrees, nil
}

func chooseSystem(g *frame.Geometry, declared string, job *intake.Job) (*crs.System, error) {
	declared = strings.TrimSpace(cmp.Or(declared, job.Projection))
	switch {
	case strings.EqualFold(job.CRS, Plane):
		return nil, nil
	case unit.IsLocalGrid(cmp.Or(job.CRS, declared)):
		g.ForeignCRS = unit.LocalGrid
		return nil, nil
	case job.CRS != "":
		return crs.Parse(job.CRS)
	case declared == Plane || strings.HasPrefix(declared, "LOCAL_CS") || strings.HasPrefix(declared, "ENGCRS"):
		return nil, nil
	case declared == "" && LooksLikeDegrees(g):
		job.Say(say.Warning("system-guessed", "The file names no coordinate system. Its coordinates look like "+
			"longitude and latitude, and were read as WGS 84.%> If they are not, set the coordinate system%s, or none "+
			"for plane coordinates.", say.Choice("crs", crs.WGS84, Plane)))
		return crs.Parse(crs.WGS84)
	case declared == "":
		job.Say(say.Warning("system-unknown", "The file names no coordinate system, so its coordinates are used as "+
			"plane x and y, and sites get no longitude and latitude.%> If you know the system, set it%s.",
			say.Choice("crs", Plane, unit.Metres)))
		return nil, nil
	}
	system, err := crs.Parse(declared)
	if err != nil {
		g.ForeignCRS = declared
		job.Say(say.Warning("system-unusable", "The file's coordinate system cannot be used (%s), so its coordinates "+
			"are used as plane x and y, and sites get no longitude and latitude.%> If you know its EPSG "+
			"code, set it%s.",
			say.Text(problem.From(err).Cause), say.Setting("crs")))
	}
	return system, nil
}

func inDegrees(x, y float64) bool { return math.Abs(x) <= 360 && math.Abs(y) <= 90+1e-9 }

// LooksLikeDegrees reports whether the coordinates fit longitude and latitude and, unlike those of a
// field plot, have fine fractions and lie away from the origin.
func LooksLikeDegrees(g *frame.Geometry) bool {
	box := g.Bounds()
	if !inDegrees(box.MinX, box.MinY) || !inDegrees(box.MaxX, box.MaxY) {
		return false
	}
	away := func(low, high float64) bool { return low > high-low || -high > high-low }
	fine := func(v float64) bool { return math.Abs(v*100-math.Round(v*100)) > 1e-6 }
	remote := away(box.MinX, box.MaxX) || away(box.MinY, box.MaxY)
	return remote && (slices.ContainsFunc(g.X, fine) || max(box.Width(), box.Height()) <= 5)
}

// checkDegrees returns the system, or nil if the coordinates cannot be in it.
func checkDegrees(f *frame.Frame, system *crs.System, job *intake.Job) (*crs.System, error) {
	g := f.Geometry
	var outside []int
	placed, swappable := 0, 0
	for i := range g.Len() {
		if g.IsEmpty(i) {
			continue
		}
		placed++
		if x, y := vertices(g, i); !allPairs(x, y, inDegrees) {
			if outside = append(outside, i); allPairs(y, x, inDegrees) {
				swappable++
			}
		}
	}
	most := 2*len(outside) > placed
	switch {
	case swappable > 0 && (g.Kind != frame.Points || most || fitsSwapped(g)) && 2*swappable > len(outside):
		return nil, Swapped(f.Fault(outside[0], "", "a latitude is beyond 90°, so latitude and longitude look swapped"), job)
	case most && job.CRS == "":
		job.Say(say.Warning("too-large-for-degrees", "The coordinates are too large to be longitude and latitude, so "+
			"they are used as plane x and y.%> If you know their system, set it%s.", say.Setting("crs")))
		return nil, nil
	case most || (len(outside) > 0 && g.Kind != frame.Points):
		return nil, f.Fault(outside[0], "", "the coordinates are too large to be longitude and latitude in %s", system.Name()).
			For("crs").Fix("Choose the system that they are in, or correct them.")
	}
	if g.Kind == frame.Points {
		unplace(f, outside, job)
		flagSwappedRows(f, job)
	}
	if box := g.Bounds(); placed > 0 && box.MaxY < -60 && box.MinX > -60 && box.MaxX < 85 && !job.SwapXY {
		job.Say(say.Warning("all-in-antarctica",
			"Every place is in Antarctica.%> If the survey is not, latitude and longitude are swapped: swap x and y%s.",
			say.Choice("swap-xy", "true")))
	}
	return system, nil
}

// Swapped gives its remedy to an error about latitude in the place of longitude.
func Swapped(fault *problem.Error, job *intake.Job) error {
	if job.SwapXY {
		return fault.For("swap-xy", "false").Fix("The file has them the right way round: do not swap x and y.")
	}
	return fault.For("swap-xy", "true").Fix("Swap x and y, or correct the file.")
}

// fitsSwapped reports whether swapping would mend the whole frame, and no gap parts the latitudes
// beyond 90° from the rest, as it would if only some rows were swapped.
func fitsSwapped(g *frame.Geometry) bool {
	box := g.Bounds()
	return inDegrees(box.MinY, box.MinX) && inDegrees(box.MaxY, box.MaxX) && (box.MaxY < -50 || box.MinY > 65)
}

func vertices(g *frame.Geometry, i int) (x, y []float64) {
	start, end := i, i+1
	if g.Kind != frame.Points {
		start, end = int(g.Parts[g.Features[i]]), int(g.Parts[g.Features[i+1]])
	}
	return g.X[start:end], g.Y[start:end]
}

func allPairs(x, y []float64, test func(x, y float64) bool) bool {
	for k := range x {
		if !test(x[k], y[k]) {
			return false
		}
	}
	return true
}

// unplace takes away the places that cannot be. The coordinates may be a column's too, so it copies.
func unplace(f *frame.Frame, rows []int, job *intake.Job) {
	if len(rows) == 0 {
		return
	}
	g := f.Geometry
	g.X, g.Y = slices.Clone(g.X), slices.Clone(g.Y)
	for _, i := range rows {
		g.X[i], g.Y[i] = math.NaN(), math.NaN()
	}
	warnOf(job, f, rows, "degrees-out-of-range", "A latitude beyond 90° or a longitude beyond 360° leaves %s with no "+
		"place. Latitude and longitude may be swapped there.")
}

// core bounds the middle four fifths of a sample of the points, or fails when they are too few.
func core(g *frame.Geometry) (box frame.Box, ok bool) {
	const sample = 2000
	var x, y []float64
	for i := 0; i < len(g.X); i += 1 + len(g.X)/sample {
		if !g.IsEmpty(i) && (g.X[i] != 0 || g.Y[i] != 0) {
			x, y = append(x, g.X[i]), append(y, g.Y[i])
		}
	}
	if len(x) < 3 {
		return box, false
	}
	slices.Sort(x)
	slices.Sort(y)
	low := max(1, len(x)/10)
	high := len(x) - 1 - low
	return frame.Box{MinX: x[low], MinY: y[low], MaxX: x[high], MaxY: y[high]}, true
}

func distanceTo(box frame.Box, x, y float64) float64 {
	return frame.Distance(max(box.MinX-x, 0, x-box.MaxX), max(box.MinY-y, 0, y-box.MaxY))
}

// flagSwappedRows names the points far from the rest that a swap, or a sign, would bring among them.
func flagSwappedRows(f *frame.Frame, job *intake.Job) {
	g := f.Geometry
	box, ok := core(g)
	if !ok {
		return
	}
	near := max(2, frame.Distance(box.Width(), box.Height())/2)
	var swapped, unsigned []int
	for i, x := range g.X {
		switch y := g.Y[i]; {
		case !(distanceTo(box, x, y) > 3*near):
		case distanceTo(box, y, x) < near:
			swapped = append(swapped, i)
		case distanceTo(box, -x, y) < near && math.Abs(x) > 20 && math.Abs(x) < 160:
			unsigned = append(unsigned, i)
		}
	}
	warnOf(job, f, swapped, "rows-swapped",
		"Latitude and longitude look swapped in %s, far from the other places. Correct them in the file.")
	warnOf(job, f, unsigned, "longitude-sign",
		"The longitude seems to have the wrong sign in %s, far from the other places. Correct it in the file.")
}

// flagOrigin names the points at 0, 0, unless the origin is an ordinary place among the others.
func flagOrigin(f *frame.Frame, degrees bool, job *intake.Job) {
	g := f.Geometry
	var rows []int
	for i, x := range g.X {
		if x == 0 && g.Y[i] == 0 {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return
	}
	if box, ok := core(g); degrees || (ok && distanceTo(box, 0, 0) > 1.5*frame.Distance(box.Width(), box.Height()) && distanceTo(box, 0, 0) > 100) {
		warnOf(job, f, rows, "place-at-origin", "The place is 0, 0 in %s, which usually means that it was not "+
			"recorded. Correct or empty those coordinates.")
	}
}

// unwrap takes shapes across the antimeridian and round the poles.
func unwrap(f *frame.Frame, job *intake.Job) {
	var crossing, polar []int
	f.Geometry, crossing, polar = globe.Unwrap(f.Geometry)
	warnOf(job, f, crossing, "crosses-antimeridian",
		"Shapes cross the antimeridian (%s), and were read the short way round.")
	warnOf(job, f, polar, "ring-round-pole",
		"A ring goes round a pole (%s), and was read as the cap that holds the pole.")
}
