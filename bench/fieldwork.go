package main

import (
	"quadrat/compute/monitor"
	"quadrat/compute/nonmeasurable"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
)

func init() {
	add("trend by the mixed model", func() {
		small, large := fieldworkMixedTime(40), fieldworkMixedTime(1000)
		report("40 sites in 8 years", 1000*small, "ms")
		report("1,000 sites in 8 years", 1000*large, "ms")
		atMost("time per site, 1,000 against 40", large/small/25, "×", 1.5)
	})
	add("variogram variance", func() {
		small, large := fieldworkVariogramTime(10), fieldworkVariogramTime(50)
		report("100 sites", 1000*small, "ms")
		report("2,500 sites", 1000*large, "ms")
		atMost("time per site, 2,500 against 100", large/small/25, "×", 2)
	})
}

func fieldworkMixedTime(sites int) float64 {
	random := rng.New(1, "panel", 0)
	var visits []monitor.Visit
	for site := range sites {
		level, slope := 3*random.NormFloat64(), 0.3*random.NormFloat64()
		for year := range 8 {
			time := float64(year)
			visits = append(visits, monitor.Visit{Site: site, Time: time, Value: level + slope*time + float64(year*year%3) + random.NormFloat64()})
		}
	}
	return fastest(func() {
		_, err := monitor.FitMixed(visits)
		check(err)
	})
}

// fieldworkVariogramTime takes one site from each of side × side strata.
func fieldworkVariogramTime(side int) float64 {
	random := rng.New(1, "strata", 0)
	var x, y, weights, r []float64
	for h := range side * side {
		x, y = append(x, float64(h%side)+random.Float64()), append(y, float64(h/side)+random.Float64())
		weights, r = append(weights, 20), append(r, x[h]/5+random.NormFloat64())
	}
	return fastest(func() { nonmeasurable.FromSites(x, y, weights, nil, 0).Variogram(r, variogram.Moments) })
}
