package main

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"quadrat/compute/frame"
	"quadrat/internal/page/basemap"
)

type town struct {
	CityID, Population                    int
	Name, Country, AdminCode, FeatureCode string
	Loc                                   struct{ Coordinates orb.Point }
}

// spacing is the side, in degrees, of the cells that each keep their largest town, and always is the
// population that is kept wherever it is.
func (t town) spacing() (spacing float64, always int) {
	switch t.Country {
	case "US":
		return 0.07, 10_000
	case "CA", "AU", "NZ":
		return 0.2, 20_000
	}
	return 0.6, 100_000
}

// chosen thins the towns, so that remote country keeps its few and crowded country only its largest.
func chosen(towns []town) []town {
	slices.SortFunc(towns, func(a, b town) int { return cmp.Or(b.Population-a.Population, a.CityID-b.CityID) })
	taken := map[[3]float64]bool{}
	return slices.DeleteFunc(towns, func(t town) bool {
		if t.FeatureCode == "PPLX" || t.Population < 100 { // A part of a town, or one of unknown size.
			return true
		}
		side, always := t.spacing()
		cell := [3]float64{side, math.Floor(t.Loc.Coordinates[0] / side), math.Floor(t.Loc.Coordinates[1] / side)}
		crowded := taken[cell]
		taken[cell] = true
		return crowded && t.Population < always && t.FeatureCode != "PPLC"
	})
}

// provinceNames names GeoNames' codes by the commonest name that Natural Earth gives their towns.
func provinceNames(towns []town, named *frame.Frame) map[string]string {
	provinceOf, votes, names := map[string]string{}, map[[2]string]int{}, map[string]string{}
	for i := range named.Len() {
		if slices.Contains([]string{"USA", "CAN", "AUS"}, named.Find("adm0_a3").Text(i)) {
			provinceOf[named.Find("geonameid").Text(i)] = named.Find("adm1name").Text(i)
		}
	}
	for _, t := range towns {
		code, name := t.Country+t.AdminCode, provinceOf[strconv.Itoa(t.CityID)]
		if name == "" {
			continue
		}
		if votes[[2]string{code, name}]++; votes[[2]string{code, name}] > votes[[2]string{code, names[code]}] {
			names[code] = name
		}
	}
	return names
}

func placesFile(townsJSON []byte, named, lakes *frame.Frame) []byte {
	var towns []town
	check(json.Unmarshal(townsJSON, &towns))
	provinces, regions := provinceNames(towns, named), map[string][]basemap.Place{}
	var all []basemap.Place
	for _, t := range chosen(towns) {
		country, err := language.ParseRegion(t.Country)
		check(err)
		region := strings.TrimPrefix(provinces[t.Country+t.AdminCode]+", "+display.English.Regions().Name(country), ", ")
		all = append(all, basemap.Place{Name: t.Name, Region: region, At: t.Loc.Coordinates, Size: int(math.Log2(float64(t.Population)))})
	}
	for _, place := range append(all, lakePlaces(lakes, all)...) {
		regions[place.Region] = append(regions[place.Region], place)
	}
	var text strings.Builder
	var numbers encoder
	for _, region := range slices.Sorted(maps.Keys(regions)) {
		text.WriteString(region + "\n")
		numbers.number(len(regions[region]))
		// Going along bands of latitude keeps the steps short.
		slices.SortFunc(regions[region], func(a, b basemap.Place) int {
			return cmp.Or(cmp.Compare(math.Floor(2*a.At[1]), math.Floor(2*b.At[1])), cmp.Compare(a.At[0], b.At[0]), cmp.Compare(a.Name, b.Name))
		})
		for _, place := range regions[region] {
			text.WriteString(place.Name + "\n")
			numbers.number(place.Size)
			numbers.step(place.At, basemap.PlaceSteps)
		}
	}
	return append([]byte(text.String()+"\x00"), numbers.data...)
}

// lakePlaces puts each lake at its middle, in the region of the nearest town. Only English names are
// used, since this edition has lost the accented letters of the others.
func lakePlaces(lakes *frame.Frame, towns []basemap.Place) (places []basemap.Place) {
	for i := range lakes.Len() {
		name := lakes.Find("name").Text(i)
		if !strings.Contains(name, "Lake") && !strings.Contains(name, "Reservoir") {
			continue
		}
		box := lakes.Geometry.Take([]int{i}).Bounds()
		at := orb.Point{(box.MinX + box.MaxX) / 2, (box.MinY + box.MaxY) / 2}
		nearest := slices.MinFunc(towns, func(a, b basemap.Place) int { return cmp.Compare(geo.Distance(a.At, at), geo.Distance(b.At, at)) })
		places = append(places, basemap.Place{Name: name, Region: nearest.Region, At: at})
	}
	return places
}
