package examples

import (
	"math"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/engine/sitefile"
)

// What a crew writes in the status column.
const (
	sampled      = "Sampled"
	nonTarget    = "Non-target"
	noAccess     = "No access"
	notEvaluated = "Not evaluated"
)

// fieldSheet is what a crew would find if it went to every site.
type fieldSheet struct {
	columns []*frame.Column
	// outcomes is each site's status once visited, or nil when every visit succeeds.
	outcomes  []string
	simulated bool
}

// Results plays the field crew at sites drawn from a Frame example. It returns a table to join to
// them: siteID, status and the measurements, which are the frame's real values where it has any. The
// table's name is a file name, and says so if they are simulated.
//
// The crew visits every base site, and for each that fails the next replacement in its stratum.
func (e Example) Results(sites *frame.Frame) (*frame.Frame, error) {
	if e.measure == nil {
		return nil, problem.New("the example %q already holds its results", e.Title).
			Fix("Analyse it as it is, or open an example that is a frame.")
	}
	ids, err := sites.Column("siteID", "")
	if err != nil {
		return nil, e.foreignSites(err)
	}
	sheet, err := e.measure(sites)
	if err != nil {
		return nil, e.foreignSites(err)
	}
	statuses := visit(sites, sheet.outcomes)
	measured := make([]int, len(statuses))
	for i, status := range statuses {
		measured[i] = -1
		if status == sampled {
			measured[i] = i
		}
	}
	name := "field_results.csv"
	if sheet.simulated || e.Simulated {
		name = "simulated_" + name
	}
	results := frame.New(name, ids, frame.TextColumn("status", statuses))
	for _, c := range sheet.columns {
		results.Columns = append(results.Columns, c.Take(measured))
	}
	return results, nil
}

// After is the example as a crew finds it when so many surveys have gone before. Only simulated ones change.
func (e Example) After(surveys int) Example {
	if remeasure := e.remeasure; remeasure != nil {
		e.measure = func(sites *frame.Frame) (fieldSheet, error) { return remeasure(sites, surveys) }
	}
	return e
}

func (e Example) foreignSites(err error) error {
	return problem.From(err).Fix("Draw the sites from the example “" + e.Title + "”, or load field results of your own.")
}

// visit returns each site's status. Replacement sites stand in the order in which they are used.
func visit(sites *frame.Frame, outcomes []string) []string {
	use, stratum := sites.Find(sitefile.Use), sites.Find(sitefile.Stratum)
	statuses := make([]string, sites.Len())
	owed := map[string]int{}
	for _, replacements := range []bool{false, true} {
		for i := range statuses {
			isReplacement := use != nil && design.IsReplacement(use.Text(i))
			if isReplacement != replacements {
				continue
			}
			group := ""
			if stratum != nil {
				group = stratum.Text(i)
			}
			if isReplacement {
				if owed[group] == 0 {
					statuses[i] = notEvaluated
					continue
				}
				owed[group]--
			}
			statuses[i] = sampled
			if outcomes != nil && outcomes[i] != sampled {
				statuses[i] = outcomes[i]
				owed[group]++
			}
		}
	}
	return statuses
}

// readOff measures a site by reading the frame's own columns, which drawn sites carry.
func readOff(names ...string) func(*frame.Frame) (fieldSheet, error) {
	return func(sites *frame.Frame) (sheet fieldSheet, err error) {
		for _, name := range names {
			c, err := sites.Column(name, "")
			if err != nil {
				return sheet, err
			}
			sheet.columns = append(sheet.columns, c)
		}
		return sheet, nil
	}
}

func numberPair(sites *frame.Frame, first, second string) (a, b []float64, err error) {
	if a, err = sites.Numbers(first, ""); err != nil {
		return nil, nil, err
	}
	b, err = sites.Numbers(second, "")
	return a, b, err
}

// measureCounties gives each site the rate of the county that it fell in.
func measureCounties(sites *frame.Frame) (fieldSheet, error) {
	deaths, births, err := numberPair(sites, "SID74", "BIR74")
	if err != nil {
		return fieldSheet{}, err
	}
	rates := make([]float64, len(deaths))
	for i := range rates {
		rates[i] = round(1000*deaths[i]/births[i], 3)
	}
	return fieldSheet{columns: []*frame.Column{frame.NumberColumn("deaths_per_1000_births", rates)}}, nil
}

// measureRivers makes up nitrate (mg/L) that rises downstream. It depends on the place alone, so the
// rivers have one true mean for every sample to estimate.
func measureRivers(sites *frame.Frame) (fieldSheet, error) {
	x, y, err := numberPair(sites, "x", "y")
	if err != nil {
		return fieldSheet{}, err
	}
	nitrate, condition := make([]float64, len(x)), make([]string, len(x))
	for i := range x {
		east, north := x[i]/1000-700, y[i]/1000-6800 // kilometres of Lambert-93 from the basin's middle
		reach := rng.New(uint64(int64(north)), "river", int(east))
		level := 2.85 - east/350 + 0.2*math.Sin(east/23)*math.Cos(north/31) + 0.15*reach.NormFloat64()
		nitrate[i] = round(math.Exp(level), 1)
		condition[i] = grade(nitrate[i], 14, 22)
	}
	return fieldSheet{simulated: true, columns: []*frame.Column{
		frame.NumberColumn("simulated_nitrate", nitrate), frame.TextColumn("simulated_condition", condition),
	}}, nil
}

// grade classes a value of which less is better.
func grade(v, fair, poor float64) string {
	switch {
	case v < fair:
		return "Good"
	case v < poor:
		return "Fair"
	}
	return "Poor"
}

func round(v float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(v*scale) / scale
}
