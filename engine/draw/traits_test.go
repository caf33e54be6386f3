package draw

import (
	"strings"
	"testing"

	"quadrat/compute/design"
)

func TestADesignTakesTheOptionsOfItsTraits(t *testing.T) {
	const ordinary = "grts srs lpm2 lpm1 scps"
	want := map[string]string{
		"cells":       "one-per-stratum",
		"lattice":     "systematic",
		"spread-over": "lpm2 lpm1 scps cube",
		"balance-on":  "cube",
		"set-size":    "rss",
		"gamma":       "dust rss",
		"aux":         ordinary + " cube bas dust rss",
		"caty":        ordinary + " cube bas",
		"mindis":      ordinary + " bas",
	}
	for _, field := range Commands()[0].Fields() {
		if want[field.Flag] == "" {
			continue
		}
		var takers []string
		for _, d := range design.Designs() {
			if field.Applies(func(flag string) string { return map[string]string{"design": d.Name}[flag] }) {
				takers = append(takers, d.Name)
			}
		}
		expect(t, field.Flag, takers, strings.Fields(want[field.Flag])...)
		delete(want, field.Flag)
	}
	if len(want) > 0 {
		t.Errorf("there are no such options: %v", want)
	}
}
