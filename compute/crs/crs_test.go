package crs

import (
	"math"
	"testing"

	"quadrat/internal/testkit/reference"
)

func mustParse(t testing.TB, text string) *System {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s
}

// groundDistance is the distance in metres between two nearby longitudes and latitudes.
func groundDistance(lon1, lat1, lon2, lat2 float64) float64 {
	return wgs84A * radian * math.Hypot(wrap(lon1-lon2)*math.Cos(lat1*radian), lat1-lat2)
}

func TestProjectionsMatchPROJToAMillimetre(t *testing.T) {
	table := reference.CSV(t, reference.Open(t, "expected/projections.csv"))
	for i := range table.Len() {
		value := func(name string) float64 { return table.Find(name).Values[i] }
		s := mustParse(t, table.Find("epsg").Text(i))
		x, y := s.FromWGS84(value("lon"), value("lat"))
		if miss := math.Hypot(x-value("x"), y-value("y")) * s.MetresPerUnit(); !(miss < 1e-3) {
			t.Errorf("%s forward misses by %v m", s, miss)
		}
		lon, lat := s.ToWGS84(value("x"), value("y"))
		if miss := groundDistance(lon, lat, value("lon"), value("lat")); !(miss < 1e-3) {
			t.Errorf("%s inverse misses by %v m", s, miss)
		}
	}
}
