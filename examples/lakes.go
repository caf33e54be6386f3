package examples

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

const (
	lakeCount = 3000
	lakeSeed  = 1
	// lakeMeridian puts the district on dry land. A visit finds a lake by its ID, so a stored project may have them elsewhere.
	lakeMeridian = -105.5
)

// lake is one simulated lake. The frame shows the first group of fields; a visit reveals the rest.
type lake struct {
	id, region, owner         string
	lon, lat, area, elevation float64

	outcome string
	// enrichment is the logarithm of total phosphorus in µg/L.
	enrichment, disturbance, murk float64
}

// simulateLakes scatters lakes in clusters over a rounded district.
func simulateLakes() []lake {
	random := rng.New(lakeSeed, "lakes", 0)
	lakes := make([]lake, 0, lakeCount)
	for len(lakes) < lakeCount {
		u, v := 2*random.Float64()-1, 2*random.Float64()-1
		bearing := math.Atan2(v, u)
		edge := 0.85 + 0.09*math.Sin(3*bearing+1) + 0.05*math.Sin(5*bearing)
		density := 0.55 + 0.45*math.Sin(5*u+2*math.Sin(3*v))*math.Cos(4*v-u)
		if frame.Distance(u, v) < edge && random.Float64() < density {
			lakes = append(lakes, simulateLake(len(lakes), u, v, random))
		}
	}
	return lakes
}

// simulateLake makes the lake at (u, v) in [-1, 1]². Farming, and with it phosphorus and private
// ownership, grows towards the south-west. Small lakes are the likeliest to have dried up.
func simulateLake(index int, u, v float64, random *rand.Rand) lake {
	upland := 0.6*u + 0.8*v + 0.15*math.Sin(6*u-4*v)
	l := lake{
		id: fmt.Sprintf("L%04d", index+1), region: "Forest", owner: "Public", outcome: sampled,
		lon: round(lakeMeridian+2.2*u, 4), lat: round(46.5+1.1*v, 4),
		area:      round(1+math.Exp(2.3+1.2*random.NormFloat64()), 1),
		elevation: math.Round(420 + 170*upland + 20*random.NormFloat64()),
	}
	switch {
	case upland < -0.22:
		l.region = "Plains"
	case upland > 0.38:
		l.region = "Uplands"
	}
	if random.Float64() < 0.5-0.35*upland {
		l.owner = "Private"
	}
	refusal := 0.04
	if l.owner == "Private" {
		refusal = 0.25
	}
	switch {
	case random.Float64() < 0.04+0.7/(2+l.area):
		l.outcome = nonTarget
	case random.Float64() < refusal:
		l.outcome = noAccess
	}
	l.enrichment = 3.2 - 0.8*upland + 0.35*math.Sin(7*u)*math.Cos(6*v) + 0.35*random.NormFloat64()
	l.disturbance = -0.6*upland + random.NormFloat64()
	l.murk = 0.38 * random.NormFloat64()
	return l
}

func (l lake) listing() []frame.Cell {
	return []frame.Cell{
		frame.Text("lakeID", l.id), frame.Number("lon", l.lon), frame.Number("lat", l.lat),
		frame.Text("region", l.region), frame.Text("owner", l.owner),
		frame.Number("area_ha", l.area), frame.Number("elevation_m", l.elevation),
	}
}

// readings are phosphorus (µg/L), clarity (Secchi depth in metres), and three classes.
func (l lake) readings() []frame.Cell {
	phosphorus := round(math.Exp(l.enrichment), 1)
	clarity := round(math.Exp(1.7-0.28*l.enrichment-0.08*l.disturbance-l.murk), 2)
	return []frame.Cell{
		frame.Number("phosphorus", phosphorus), frame.Number("clarity", clarity),
		frame.Text("condition", grade(-clarity, -2.5, -1.85)),
		frame.Text("nutrients", grade(phosphorus, 22, 35)),
		frame.Text("shoreline", grade(l.disturbance, 0, 0.6)),
	}
}

func lakeFrameCSV() []byte {
	var table frame.Builder
	for _, l := range simulateLakes() {
		table.Row(l.listing()...)
	}
	return plainCSV(table.Frame(""))
}

func lakeCensusCSV() []byte {
	var table frame.Builder
	for _, l := range simulateLakes() {
		if l.outcome != nonTarget {
			table.Row(append(l.listing(), l.readings()...)...)
		}
	}
	return plainCSV(table.Frame(""))
}

// lakeSurveysCSV takes two simple random samples that share half their lakes. Between them
// phosphorus falls by about a fifth.
func lakeSurveysCSV() []byte {
	const size = 160
	var lakes []lake
	for _, l := range simulateLakes() {
		if l.outcome != nonTarget {
			lakes = append(lakes, l)
		}
	}
	random := rng.New(lakeSeed, "lake surveys", 0)
	order := random.Perm(len(lakes))
	var table frame.Builder
	for later, year := range []int{2017, 2022} {
		for _, i := range order[later*size/2:][:size] {
			l := lakes[i]
			if later == 1 {
				l.enrichment += -0.22 + 0.15*random.NormFloat64()
			}
			visit := []frame.Cell{
				frame.Text("siteID", l.id), frame.Int("year", year), frame.Number("wgt", float64(len(lakes))/size),
			}
			table.Row(append(append(visit, l.listing()[1:]...), l.readings()...)...)
		}
	}
	return plainCSV(table.Frame(""))
}

func measureLakes(sites *frame.Frame) (fieldSheet, error) { return remeasureLakes(sites, 0) }

// remeasureLakes lets phosphorus fall by about a tenth from each survey to the next.
func remeasureLakes(sites *frame.Frame, surveys int) (fieldSheet, error) {
	ids, err := sites.Column("lakeID", "")
	if err != nil {
		return fieldSheet{}, err
	}
	byID, random := map[string]lake{}, rng.New(lakeSeed, "later surveys", surveys)
	for _, l := range simulateLakes() {
		if surveys > 0 {
			l.enrichment += -0.11*float64(surveys) + 0.12*random.NormFloat64()
		}
		byID[l.id] = l
	}
	sheet := fieldSheet{outcomes: make([]string, sites.Len())}
	var table frame.Builder
	for i := range sheet.outcomes {
		l, known := byID[ids.Text(i)]
		if !known {
			return sheet, sites.Fault(i, ids.Name, "there is no simulated lake %q", ids.Text(i))
		}
		sheet.outcomes[i] = l.outcome
		table.Row(l.readings()...)
	}
	sheet.columns = table.Frame("").Columns
	return sheet, nil
}

// plainCSV writes a table none of whose cells needs quoting.
func plainCSV(table *frame.Frame) []byte {
	text := []byte(strings.Join(table.Names(), ",") + "\n")
	for i := range table.Len() {
		for _, c := range table.Columns {
			text = append(append(text, c.Text(i)...), ',')
		}
		text[len(text)-1] = '\n'
	}
	return text
}
