package sitefile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
)

// The letters that start an entry of the column Unmeasured.
const (
	nonTargetMark = "N"
	noAccessMark  = "A"
)

// TargetColumns writes what File.Target reads, for so many sampled sites. Each omitted site is an entry in the row of the
// site beside it: a letter, its offset in x and y, its weight over that row's, its group and its class, and a semicolon.
func TargetColumns(target estimate.Target, sites int) []*frame.Column {
	entries := make([]string, sites)
	for _, o := range target.Omitted {
		fields := []string{nonTargetMark}
		if o.NoAccess {
			fields[0] = noAccessMark
		}
		for _, v := range []float64{o.DX, o.DY, o.Weight, float64(o.Group + 1), float64(o.Class + 1)} {
			fields = append(fields, strconv.FormatFloat(v, 'g', 9, 64))
		}
		entries[o.Beside] += strings.Join(fields, " ") + ";"
	}
	columns := []*frame.Column{frame.TextColumn(Unmeasured, entries)}
	add := func(name string, codes []int32) {
		var numbers []float64
		for _, code := range codes {
			numbers = append(numbers, float64(code+1))
		}
		if numbers != nil {
			columns = append(columns, frame.NumberColumn(name, numbers))
		}
	}
	add(FrameGroup, target.Group)
	add(ResponseClass, target.Class)
	return columns
}

// Target is what adjusting recorded of the sites that it left out, or nil if none was non-target. A file of
// release 1.1.0 or earlier names no such sites, and has only their effect in TargetError.
func (f *File) Target(weight *frame.Column) (*estimate.Target, error) {
	if f.Find(TargetError) == nil || !f.Adjusted() || weight == nil || weight.Name == DesignWeight || f.InStages() {
		return nil, nil
	}
	target := &estimate.Target{Group: f.codes(FrameGroup), Class: f.codes(ResponseClass)}
	c := f.Find(Unmeasured)
	for i := 0; c != nil && i < f.Len(); i++ {
		for rest := strings.TrimSpace(c.Text(i)); rest != ""; {
			entry, after, ended := strings.Cut(rest, ";")
			omitted, understood := parseOmitted(entry)
			if !ended || !understood {
				return nil, f.Fault(i, c.Name, "the list of sites that were left out is damaged or cut short").
					Fix("Adjust the weights again, or delete this column to use a simpler variance.")
			}
			omitted.Beside = i
			target.Omitted = append(target.Omitted, omitted)
			rest = after
		}
	}
	switch {
	case !f.BySize():
		target.FrameSize = f.Extent(weight).Strata
	case target.Omitted == nil:
		// Such weights were not scaled, so their spread is part of the error in the size.
		return nil, nil
	}
	return target, nil
}

// mostCodes keeps a mistyped number from asking for a huge table.
const mostCodes = 1e6

func isCode(v float64) bool { return v >= 1 && v <= mostCodes && v == math.Trunc(v) }

// codes reads a column that numbers from 1. It is nil unless every row has such a number.
func (f *File) codes(name string) (codes []int32) {
	for _, v := range f.numbers(name) {
		if !isCode(v) {
			return nil
		}
		codes = append(codes, int32(v)-1)
	}
	return codes
}

func parseOmitted(entry string) (o estimate.Omitted, understood bool) {
	fields := strings.Fields(entry)
	var v [5]float64
	if len(fields) != 1+len(v) || !slices.Contains([]string{nonTargetMark, noAccessMark}, fields[0]) {
		return o, false
	}
	for k := range v {
		var err error
		if v[k], err = strconv.ParseFloat(fields[1+k], 64); err != nil || math.IsNaN(0*v[k]) {
			return o, false
		}
	}
	o = estimate.Omitted{NoAccess: fields[0] == noAccessMark, DX: v[0], DY: v[1], Weight: v[2],
		Group: int32(v[3]) - 1, Class: int32(v[4]) - 1}
	return o, o.Weight > 0 && isCode(v[3]) && isCode(v[4])
}
