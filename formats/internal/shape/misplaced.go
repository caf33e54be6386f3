package shape

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

const (
	kilometresPerDegree = 111.2
	// farOutside is in kilometres. Countries stretch one UTM zone over its neighbours, up to about so far.
	farOutside = 700
	// nearEnough is how far outside a mended place may lie, in kilometres.
	nearEnough = 50
	// northern and southern are the codes of the first UTM zones.
	northern = 32601
	southern = 32701
)

// placement is a sample of a geometry's vertices, and the area in which they are expected.
type placement struct {
	x, y []float64
	area frame.Box
}

// outside is the median of the kilometres from the area to the places, and that place. It is NaN if
// none is on the Earth.
func (p placement) outside(toDegrees func(x, y float64) (lon, lat float64)) (kilometres, lon, lat float64) {
	var places [][3]float64
	for k, x := range p.x {
		lon, lat := toDegrees(x, p.y[k])
		across := max(0, math.Abs(math.Remainder(lon-(p.area.MinX+p.area.MaxX)/2, 360))-p.area.Width()/2)
		along := max(0, p.area.MinY-lat, lat-p.area.MaxY)
		if gap := frame.Distance(across*math.Cos(lat*math.Pi/180), along); !math.IsNaN(gap) {
			places = append(places, [3]float64{gap * kilometresPerDegree, lon, lat})
		}
	}
	if places == nil {
		return math.NaN(), 0, 0
	}
	slices.SortFunc(places, func(a, b [3]float64) int { return slices.Compare(a[:], b[:]) })
	middle := places[(len(places)-1)/2]
	return middle[0], middle[1], middle[2]
}

func (p placement) fits(toDegrees func(x, y float64) (lon, lat float64)) bool {
	kilometres, _, _ := p.outside(toDegrees)
	return kilometres < nearEnough
}

// flagMisplaced warns when most of a geometry lies far from where its system is meant to be used.
func flagMisplaced(g *frame.Geometry, system *crs.System, job *intake.Job) {
	const sample = 32
	area, known := system.AreaOfUse()
	if !known {
		return
	}
	// Landsat's scenes of the south are in the northern zones, with northings below zero.
	if _, code := Code(system.String()); code >= northern && code < northern+60 {
		area.MinY = -80
	}
	p := placement{area: area}
	for i := 0; i < len(g.X); i += 1 + len(g.X)/sample {
		p.x = append(p.x, g.X[i])
		p.y = append(p.y, g.Y[i])
	}
	kilometres, lon, lat := p.outside(system.ToWGS84)
	if !(kilometres > farOutside) {
		return
	}
	job.Say(say.Warning("outside-area-of-use", "In %s the coordinates lie near latitude %s, longitude %s, about %s km "+
		"outside the area that this system is meant for. Places and sizes may be wrong. %s", say.Text(system.Name()),
		say.Fixed(lat, 0), say.Fixed(lon, 0), say.Int(100*int(math.Round(kilometres/100))), p.cause(system, job)))
}

// cause names the usual mistake whose mending would bring the places into the area.
func (p placement) cause(system *crs.System, job *intake.Job) say.Phrase {
	const foot = 0.3048
	scaled := func(across, up float64) bool {
		return p.fits(func(x, y float64) (float64, float64) { return system.ToWGS84(across*x, up*y) })
	}
	unit := system.MetresPerUnit()
	switch {
	case p.fits(func(x, y float64) (float64, float64) { return system.ToWGS84(y, x) }):
		return say.F("Probably x and y are swapped%s.", say.Set("swap-xy", strconv.FormatBool(!job.SwapXY)))
	case system.IsGeographic() && (scaled(-1, 1) || scaled(1, -1)):
		return say.Words("Probably the minus sign for west or south is missing. Correct it in the file.")
	case unit == 1 && scaled(foot, foot):
		return say.F("Probably they are in feet. If so, choose the system in feet%s.", say.Setting("crs"))
	case unit > 0 && unit < 1 && scaled(1/unit, 1/unit):
		return say.F("Probably they are in metres. If so, choose the system in metres%s.", say.Setting("crs"))
	}
	for _, code := range p.usualSystems() {
		if other, err := crs.Parse(strconv.Itoa(code)); err == nil && p.fits(other.ToWGS84) {
			return say.F("Probably they are in another system, such as %s%s.", say.Text(other.Name()),
				say.Choice("crs", other.String()))
		}
	}
	return say.F("Probably the file names the wrong system. If so, set the right one%s.", say.Setting("crs"))
}

// usualSystems are the codes of the UTM zone in the middle of the area, and of Web Mercator.
func (p placement) usualSystems() []int {
	const webMercator = 3857
	zone := int(math.Mod((p.area.MinX+p.area.MaxX)/2+180, 360) / 6)
	if p.area.MinY+p.area.MaxY < 0 {
		return []int{southern + zone, webMercator}
	}
	return []int{northern + zone, webMercator}
}
