package adjacency

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Ratio returns a column's values, divided by those of the column under if that is not "", and a
// name for them. They are NaN where either is missing, and for 0/0. The flags name the two settings.
func Ratio(f *frame.Frame, over, overFlag, under, underFlag string) (name string, values []float64, err error) {
	above, err := f.Numbers(over, overFlag)
	if err != nil || under == "" {
		return over, above, err
	}
	below, err := f.Numbers(under, underFlag)
	if err != nil {
		return "", nil, err
	}
	values = make([]float64, len(above))
	for i, v := range above {
		if values[i] = v / below[i]; below[i] < 0 || math.IsInf(values[i], 0) {
			return "", nil, f.Fault(i, under, "%s cannot be divided by a size of %s", frame.FormatNumber(v), frame.FormatNumber(below[i])).
				For(underFlag).Fix("Correct it, or empty the cell to leave the area out.")
		}
	}
	return over + "/" + under, values, nil
}

// Observed keeps the rows that have a value, with the links between them, and warns of the others.
func Observed(ctx *job.Context, f *frame.Frame, name string, values []float64, nb autocorrelation.Neighbours) (
	rows []int, kept []float64, among autocorrelation.Neighbours,
) {
	var missing []int
	for i, v := range values {
		if math.IsNaN(v) {
			missing = append(missing, i)
		} else {
			rows, kept = append(rows, i), append(kept, v)
		}
	}
	if len(missing) == 0 {
		return rows, kept, nb
	}
	ctx.Say(say.Warning("values-missing", "%s has no value in %s, so Moran's I leaves that out.", say.Column(name),
		say.Text(Rows(f, missing))))
	return rows, kept, nb.Among(rows)
}

// Zones reads a column of categories that every row must have.
func Zones(f *frame.Frame, name, flag string) (*frame.Column, error) {
	column, err := f.Column(name, flag)
	if err != nil {
		return nil, err
	}
	for i := range column.Len() {
		if column.IsMissing(i) {
			return nil, f.Fault(i, column.Name, "the %s is missing", flag).For(flag).Fix("Give every row a " + flag + ".")
		}
	}
	return column.Categories(), nil
}
