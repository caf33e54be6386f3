package draw

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// Plots say how the sites are measured, where that is not once at each: in subplots round them, or mixed together.
type Plots struct {
	Subplots       string   `flag:"subplots" label:"Subplots at each site" help:"A cluster plot has several subplots in a fixed pattern. Subplot 1 is at the site. Those outside the frame are not measured, and the weights allow for that." default:"none" enum:"none=None: one plot or point,fia=FIA plot: a centre and three at 36.6 m,square=Square: four corners,cross=Cross: a centre and four,l=L: arms to the north and east,line=Line to the north,own=My own offsets" trait:"!Areas"`
	SubplotSpacing float64  `flag:"subplot-spacing" label:"Distance between subplots" help:"In metres, or map units." default:"50" min:"0" when:"subplots=square,cross,l,line"`
	SubplotCount   int      `flag:"subplot-count" label:"Number of subplots" help:"This includes the one at the site." default:"5" min:"2" max:"25" when:"subplots=l,line"`
	SubplotOffsets []string `flag:"subplot-offsets" label:"Offsets from the site" help:"Give metres east and north for each further subplot, as in 0 50, 50 0, -50 0. Or give a distance and a bearing, as in 30@120." required:"true" when:"subplots=own"`
	Composites     int      `flag:"composites" label:"Composites to mix the cores into" help:"To save laboratory costs, mix the soil cores or other samples of all sites into this many composite samples. Each site is one core. Each composite is spread over the whole area. With strata, each stratum gets this many." min:"0" max:"10000" trait:"!Areas"`
}

const (
	// fiaDistance is 120 feet, from the centre of a Forest Inventory and Analysis plot to its outer subplots.
	fiaDistance  = 36.576
	mostSubplots = 25
)

// HasSubplots reports whether the sites are cluster plots.
func (o *Plots) HasSubplots() bool { return o.Subplots != "" && o.Subplots != "none" }

// pattern has each subplot's offset from the site. The first is always the site itself, so that every place in the
// frame can be reached, however thin the frame is there.
func (o *Plots) pattern() (offsets []spatial.Point, err error) {
	offsets = []spatial.Point{{}}
	step := o.SubplotSpacing
	arm := func(bearing float64, count int) {
		for k := range count {
			offsets = append(offsets, towards(step*float64(k+1), bearing))
		}
	}
	switch o.Subplots {
	case "own":
		return o.typedPattern()
	case "fia":
		return append(offsets, towards(fiaDistance, 0), towards(fiaDistance, 120), towards(fiaDistance, 240)), nil
	case "square":
		offsets = append(offsets, spatial.Point{Y: step}, spatial.Point{X: step, Y: step}, spatial.Point{X: step})
	case "cross":
		for quarter := range 4 {
			arm(90*float64(quarter), 1)
		}
	case "l":
		arm(0, o.SubplotCount/2)
		arm(90, (o.SubplotCount-1)/2)
	case "line":
		arm(0, o.SubplotCount-1)
	}
	if !(step > 0) {
		return nil, problem.New("the subplots would all be at one place").For("subplot-spacing").
			Fix("Give the distance between them.")
	}
	return offsets, nil
}

// towards rounds to a tenth of a millimetre, so that every platform gives the same places.
func towards(distance, bearing float64) spatial.Point {
	east, north := math.Sincos(bearing * math.Pi / 180)
	return spatial.Point{X: math.Round(1e4*distance*east) / 1e4, Y: math.Round(1e4*distance*north) / 1e4}
}

func (o *Plots) typedPattern() ([]spatial.Point, error) {
	offsets := []spatial.Point{{}}
	fault := func(format string, args ...any) error {
		return problem.New(format, args...).For("subplot-offsets").
			Fix("Put a comma between subplots. Give each as metres east and north, as in 0 50, 50 0, " +
				"or as a distance and a bearing, as in 30@120.")
	}
	for _, item := range o.SubplotOffsets {
		var numbers []float64
		for _, field := range strings.Fields(strings.Replace(item, "@", " ", 1)) {
			number, err := strconv.ParseFloat(field, 64)
			if err != nil || math.IsNaN(0*number) {
				return nil, fault("%q is not an offset", item)
			}
			numbers = append(numbers, number)
		}
		if len(numbers) != 2 {
			return nil, fault("%q is not an offset", item)
		}
		offset := spatial.Point{X: numbers[0], Y: numbers[1]}
		if strings.Contains(item, "@") {
			offset = towards(numbers[0], numbers[1])
		}
		switch at := slices.Index(offsets, offset); {
		case at > 0:
			return nil, fault("two subplots are at %q", item)
		case at < 0:
			offsets = append(offsets, offset)
		}
	}
	if len(offsets) < 2 || len(offsets) > mostSubplots {
		return nil, fault("a cluster plot has from 2 to %d subplots, not %d", mostSubplots, len(offsets))
	}
	return offsets, nil
}

// directions say how a crew finds a subplot from the first.
func directions(offset spatial.Point, unit string) string {
	if offset == (spatial.Point{}) {
		return "at the site"
	}
	bearing := math.Mod(360+math.Round(math.Atan2(offset.X, offset.Y)*180/math.Pi), 360)
	distance := math.Round(10*frame.Distance(offset.X, offset.Y)) / 10
	return words.Number(distance) + " " + unit + " at " + words.Int(int(bearing)) + "°"
}

// patternName follows "4 subplots".
func (o *Plots) patternName(unit string) say.Phrase {
	shapes := map[string]string{"square": "a square", "cross": "a cross", "l": "an L", "line": "a line"}
	switch o.Subplots {
	case "fia":
		return say.F("in the FIA pattern")
	case "own":
		return say.F("in a fixed pattern")
	}
	return say.F("in %s, %s %s apart", say.Words(shapes[o.Subplots]), say.Number(o.SubplotSpacing), say.Words(unit))
}
