package examples

import (
	"fmt"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

// yard is a laboratory's table as it comes: no weights, no coordinate system, and some values not detected.
func yard() Example {
	return Example{
		ID: "limit", Title: "Lead in a foundry yard (simulated)", Kind: Survey, Simulated: true, Start: "estimate",
		Description: "Sixty soil samples, some below the detection limit, against a clean-up level of 200 mg/kg.",
		Credit:      "Simulated data", File: "simulated_yard.csv",
		Settings: map[string]Settings{
			"estimate": {"var": "lead (mg/kg)", "threshold": "200", "design": "srs"},
			"krige":    {"var": "lead (mg/kg)", "threshold": "200"},
		},
		data: yardCSV,
	}
}

// yardCSV samples 400 by 250 m at random. Lead falls off with the distance from an old furnace.
func yardCSV() []byte {
	const detectionLimit = 20
	random := rng.New(1, "yard", 0)
	table := []byte("sample,x,y,zone,lead (mg/kg)\n")
	for i := range 60 {
		x := 400 * random.Float64()
		y := 250 * random.Float64()
		nearness := math.Exp(-math.Pow(frame.Distance(x-110, y-150)/110, 2))
		lead := 25 * math.Exp(3.4*nearness+0.45*random.NormFloat64())
		zone := "Works"
		if x > 220 {
			zone = "Storage"
		}
		result := fmt.Sprintf("%.0f", lead)
		if lead < detectionLimit {
			result = fmt.Sprint("<", detectionLimit)
		}
		table = fmt.Appendf(table, "S%02d,%.0f,%.0f,%s,%s\n", i+1, 1000+x, 2000+y, zone, result)
	}
	return table
}
