package job

import (
	"reflect"
	"strings"

	"quadrat/compute/design"
)

// designsWith turns a condition on the fields of design.Traits, such as "Cells;!Lattice", into one on the flag
// "design". A new design thus takes an option only if it has the traits that the option needs.
func designsWith(traits string) string {
	if traits == "" {
		return ""
	}
	var with, without []string
	for _, d := range append(design.Designs(), design.Coverage()) {
		value := func(trait string) string {
			if field := reflect.ValueOf(d).FieldByName(trait); field.Kind() == reflect.Bool && field.Bool() {
				return "true"
			}
			return ""
		}
		if (Field{When: traits}).Applies(value) {
			with = append(with, d.Name)
		} else {
			without = append(without, d.Name)
		}
	}
	switch {
	case with == nil:
		panic("no design has the traits " + traits)
	case without == nil:
		return ""
	case with[0] == design.Designs()[0].Name:
		// An option of the usual design also applies while no design is named.
		return "design!=" + strings.Join(without, ",")
	}
	return "design=" + strings.Join(with, ",")
}
