package sitefile

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
)

// Extent is how much of its frame a file's weights stand for, in their units. What the file does not
// say is 0.
type Extent struct {
	// Frame is the whole frame, and Strata what could be drawn in the strata that have sites here.
	Frame, Strata float64
	// Rows is the part of Strata that the rows stand for. It is less when planned sites are absent,
	// as in a file of one panel.
	Rows float64
}

// ownWeights reports whether the weights are those that draw or adjust wrote.
func (f *File) ownWeights(weight *frame.Column) bool {
	if drawn := f.numbers(DesignWeight); drawn != nil {
		return weight != nil && weight.Name != DesignWeight && f.asDrawn(drawn)
	}
	return weight != nil && f.asDrawn(weight.Values)
}

// Extent measures the rows, which are those that count, against the sizes that the file carries.
func (f *File) Extent(weight *frame.Column) (e Extent) {
	sizes, planned := f.StratumSizes(), f.numbers(Planned)
	if sizes == nil || !f.ownWeights(weight) {
		return e
	}
	for _, rows := range f.drawnStrata().Groups() {
		if len(rows) == 0 {
			continue
		}
		size, sum, equal := positive(sizes, rows[0]), 0.0, true
		for _, i := range rows {
			sum, equal = sum+weight.Values[i], equal && sameWeight(weight.Values[i], weight.Values[rows[0]])
		}
		share := 1.0
		switch n := positive(planned, rows[0]); {
		case f.Adjusted() || size == 0:
		case n > 0:
			share = float64(len(rows)) / n
		case equal || f.Find(Panel) != nil && sum < size/2:
			share = sum / size
		}
		e.Strata, e.Rows = e.Strata+size, e.Rows+size*min(1, share)
	}
	// A grid gives as many sites as fall on the frame, which a file of release 1.0.0 does not say.
	if traits, _ := DesignOf(f.Frame); traits.Cells && planned == nil && f.Find(Panel) == nil {
		e.Rows = e.Strata
	}
	e.Frame = max(e.Strata, positive(f.numbers(FrameSize), 0))
	return e
}

// ScaledGroups is adjust.ScaledGroups for the rows of an adjusted file, and otherwise nil.
func (f *File) ScaledGroups(weight *frame.Column) []int32 {
	sizes, categorySizes := f.StratumSizes(), f.numbers(CategorySize)
	if sizes == nil || !f.Adjusted() || !f.ownWeights(weight) {
		return nil
	}
	strata, categories, sites := f.drawnStrata(), f.Find(Category), make([]adjust.Site, f.Len())
	frames := make([]adjust.Frame, len(strata.Levels))
	for i := range sites {
		sites[i] = adjust.Site{Weight: weight.Values[i], Stratum: int(strata.Codes[i]), Category: categoryAt(categories, i), CategorySize: positive(categorySizes, i)}
		frames[sites[i].Stratum].Size = positive(sizes, i)
	}
	return adjust.ScaledGroups(sites, frames)
}

// Thinned reports whether the rows are other than the sites that were planned, all of them together: some
// were lost or replaced, or belong to panels that take turns.
func (f *File) Thinned() bool {
	panels, planned := f.Find(Panel), f.numbers(Planned)
	if slices.ContainsFunc(f.Uses, design.Use.IsReplacement) || planned == nil && f.Adjusted() ||
		panels != nil && !slices.Equal(present(panels), []string{design.Always(1).Name}) {
		return true
	}
	return slices.ContainsFunc(f.drawnStrata().Groups(), func(rows []int) bool {
		return len(rows) > 0 && float64(len(rows)) < positive(planned, rows[0])
	})
}

// LostShare is the share of the target sites that had no access, where adjusting recorded it.
func (f *File) LostShare() float64 {
	if !f.Adjusted() || f.Len() == 0 {
		return 0
	}
	return min(1, positive(f.numbers(Lost), 0))
}
