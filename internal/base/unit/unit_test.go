package unit

import (
	"math"
	"testing"
)

func size(t *testing.T, code string) Size {
	if code == "units" {
		return Things()
	}
	found, ok := SizeOf(code)
	if !ok {
		t.Fatalf("no size %q", code)
	}
	return found
}

// The factors are from the definitions: 10,000 m² in a hectare, 640 acres in a square mile, 43,560 ft² in an acre.
func TestTotalsConvert(t *testing.T) {
	for _, c := range []struct {
		unit, weights, shown, total string
		factor                      float64
	}{
		{"t/ha", "m2", "t/ha", "t", 1e-4},
		{"t C / ha", "km2", "t C/ha", "t C", 100},
		{"tCO2e/ha", "m2", "t CO2e/ha", "t CO2e", 1e-4},
		{"kg ha-1 yr-1", "ha", "kg/ha/yr", "kg/yr", 1},
		{"g·m⁻²", "ha", "g/m²", "g", 1e4},
		{"m2/ha", "ha", "m²/ha", "m²", 1},
		{"stems per acre", "mi2", "stems/acre", "stems", 640},
		{"lb/ft2", "acres", "lb/ft²", "lb", 43560},
		{"fish/100m", "km", "fish/100 m", "fish", 10},
		{"count/km2", "ha", "per km²", "", 0.01},
		{"per ha", "m2", "per ha", "", 1e-4},
		{"m/ha", "ha", "m/ha", "m", 1},
		{"moose", "units", "moose", "moose", 1},
		{"count", "units", "", "", 1},
		{"ha", "units", "ha", "ha", 1},
	} {
		m := Parse(c.unit)
		factor, total, meaningful := m.Total(size(t, c.weights))
		if m.Name != c.shown || !meaningful || total != c.total || math.Abs(factor/c.factor-1) > 1e-12 {
			t.Errorf("%s over %s: shown as %q, with a total of %v %q (%v)", c.unit, c.weights, m.Name, factor, total, meaningful)
		}
	}
}

func TestSomeValuesHaveNoTotal(t *testing.T) {
	levels := []string{"", "ug/L", "mg/kg", "g/cm3", "m", "cm", "metres", "%", "NTU", "pH", "index", "°C", "mmol",
		"years", "m/km", "mm/yr", "t/ha/cm", "birds/hour", "t/0 ha", "/", "species"}
	for _, weights := range append(Sizes(), Things()) {
		for _, text := range levels {
			if _, _, meaningful := Parse(text).Total(weights); meaningful {
				t.Errorf("%q has a total over %s", text, weights.Code)
			}
		}
	}
	for _, pair := range [][2]string{{"t/ha", "units"}, {"t/ha", "km"}, {"fish/km", "ha"}, {"kg", "ha"}} {
		if _, _, meaningful := Parse(pair[0]).Total(size(t, pair[1])); meaningful {
			t.Errorf("%s has a total over %s", pair[0], pair[1])
		}
	}
	if _, _, meaningful := Parse("kg").Total(Size{}); meaningful {
		t.Error("weights of unknown unit give a total")
	}
}

func TestUnitsAreGuessedFromHeadings(t *testing.T) {
	for heading, want := range map[string][2]string{
		"soc_t_ha":          {"soc", "t/ha"},
		"SOC_T_HA":          {"SOC", "t/ha"},
		"TP (ug/L)":         {"TP", "µg/L"},
		"TP [µg l-1]":       {"TP", "µg/L"},
		"tp_ugL":            {"tp", "µg/L"},
		"zinc.mg.kg":        {"zinc", "mg/kg"},
		"agb_Mg_ha":         {"agb", "Mg/ha"},
		"ba_m2_ha":          {"ba", "m²/ha"},
		"yield kg per ha":   {"yield", "kg/ha"},
		"npp_t_ha_yr":       {"npp", "t/ha/yr"},
		"stems_per_ha":      {"stems", "stems/ha"},
		"stems_ha":          {"stems", "stems/ha"},
		"Trout (fish/100m)": {"Trout", "fish/100 m"},
		"cond_uS_cm":        {"cond", "µS/cm"},
		"max_depth_m":       {"max_depth", "m"},
		"dbh_cm":            {"dbh", "cm"},
		"weight_ha":         {"weight", "ha"},
		"Cover (%)":         {"Cover", "%"},
		"cover_pct":         {"cover", "%"},
	} {
		if name, unit := Guess(heading); name != want[0] || Parse(unit).Name != want[1] {
			t.Errorf("%q is %q in %q, want %q", heading, name, Parse(unit).Name, want)
		}
	}
	for _, heading := range []string{"count", "moose_count", "n_trees", "Number of nests", "households"} {
		if _, unit := Guess(heading); unit != Counted {
			t.Errorf("%q is in %q", heading, unit)
		}
	}
}

func TestAHeadingThatDoesNotSayGetsNoUnit(t *testing.T) {
	for _, heading := range []string{"", "soc", "m", "Cover (quadrat 1)", "Nitrate (N)", "soc_ha", "soc_mg_ha",
		"carbon_per_ha", "total_n", "plot_number", "adults_M", "count_per_trap", "species_count", "a (--b)", "Depth (2 m)"} {
		if name, unit := Guess(heading); name != heading || unit != "" {
			t.Errorf("%q is %q in %q", heading, name, unit)
		}
	}
}
