package crews

import (
	"fmt"
	"math"
	"strings"
	"time"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/internal/crew"
)

// whereabouts is what the device has said of its position. It is held in memory only.
type whereabouts struct {
	// here is nil without a position, and why then says so.
	here *crew.Position
	why  string
	seen time.Time
	// anchor is where the list was last sorted from.
	anchor *crew.Position
	// awaiting is a site whose visit takes the next position, if that comes soon after asked.
	awaiting string
	asked    time.Time
}

const (
	// fresh is how long a position stands for where the crew is. A phone in a pocket reports none.
	fresh = 30 * time.Second
	// stride is the metres walked before the list is sorted again, so that it keeps still under a finger.
	stride = 25
)

func (p *phone) watch() {
	device := p.v.Device()
	switch {
	case !p.file.OnEarth:
		p.why = "These sites have no longitude and latitude, so there are no distances."
	case device == nil:
		p.why = "This device gives no position, so there are no distances."
	default:
		p.why = "Looking for your position…"
		device.WatchPosition(p.moved)
	}
}

func (p *phone) moved(lon, lat, accuracy float64, fault error) {
	if fault != nil {
		p.here, p.anchor, p.me = nil, nil, nil
		p.why = ui.Capitalised(strings.TrimSuffix(fault.Error(), ".")) + ", so there are no distances. You can record as usual."
		return
	}
	p.here, p.seen, p.me = &crew.Position{Lon: lon, Lat: lat, Accuracy: accuracy}, time.Now(), nil
	if p.anchor == nil {
		p.anchor = p.here
	} else if walked, _ := p.anchor.Toward(crew.Site{X: lon, Y: lat}); walked > stride {
		p.anchor = p.here
	}
	id := p.awaiting
	if p.awaiting = ""; id != "" && time.Since(p.asked) < 2*fresh {
		p.locate(id)
	}
}

// locate gives a site's visit the crew's position, now or as soon as there is one.
func (p *phone) locate(id string) {
	p.load(p.v)
	row := p.file.Find(id)
	if row < 0 {
		return
	}
	s := p.file.Sites[row]
	switch {
	case s.Own().Status == "":
	case p.here != nil && time.Since(p.seen) < fresh:
		here := *p.here
		p.revise(id, func(v crew.Visit) crew.Visit { return v.At(here, s) })
	default:
		p.awaiting, p.asked = id, time.Now()
		p.watch() // A device that has not moved answers only a new watch.
	}
}

// way is the distance and bearing to a site, or "".
func (p *phone) way(s crew.Site) string {
	if p.here == nil {
		return ""
	}
	metres, bearing := p.here.Toward(s)
	point := strings.Fields("N NE E SE S SW W NW")[int(math.Round(bearing/45))%8]
	return fmt.Sprintf("%s %s %d°", length(metres), point, int(math.Round(bearing))%360)
}

func (p *phone) positionNote() string {
	if p.here == nil {
		return p.why
	}
	return "Nearest first. Your position is good to " + words.Fixed(p.here.Accuracy, 0) + " m. Bearings are from true north."
}
