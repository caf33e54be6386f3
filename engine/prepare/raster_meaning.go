package prepare

import (
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// The values of the settings that say what a raster's numbers mean.
const (
	asClasses      = "classes"
	asMeasurements = "measurements"
	nonZeroCells   = "non-zero"
	allValuedCells = "values"
)

func summarise(layer *job.Dataset, b *raster.Band) (*raster.Summary, error) {
	s, err := layer.Raster.Summarise(b, make([]float64, layer.Raster.Rows), nil)
	return s, blame(err, layer)
}

// maskOf is a band that has a value just where a raster counts as present: where its first band has
// one or, in a map of yes and no, where that is not 0.
func (r *request) maskOf(ctx *job.Context, layer *job.Dataset) (*raster.Band, error) {
	first := layer.Raster.Bands[0]
	zeroIsNo := r.Mask == nonZeroCells
	if r.Mask != nonZeroCells && r.Mask != allValuedCells {
		s, err := summarise(layer, first)
		if err != nil {
			return nil, err
		}
		zeroIsNo = isYesOrNo(first, s)
		ctx.Say(maskMessage(layer.Name, s, zeroIsNo))
	}
	return layer.Raster.Derived(raster.Band{Type: raster.Uint8, HasNoData: true}, first, func(v float64) float64 {
		if math.IsNaN(v) || zeroIsNo && v == 0 {
			return math.NaN()
		}
		return 1
	}), nil
}

// isYesOrNo tells a band of 0 and 1, of 0 and 255 as GDAL writes masks, or of 0 alone: a mask with no yes in it.
// Where a legend names other classes too, 0 is one of them.
func isYesOrNo(b *raster.Band, s *raster.Summary) bool {
	if len(s.Shares) == 2 && s.Min == 0 && s.Max == 1 {
		return true
	}
	isOther := func(c raster.Class) bool { return c.Name != "" && c.Value != 0 && c.Value != 1 && c.Value != 255 }
	onlyYesOrNo := s.Min == 0 && (s.Max == 0 || s.Max == 255 && len(s.Shares) == 2)
	return onlyYesOrNo && !slices.ContainsFunc(b.Classes, isOther)
}

func maskMessage(layer string, s *raster.Summary, yesOrNo bool) say.Message {
	switch {
	case !yesOrNo:
		return say.Note("mask-of-values",
			"The inside of %s is all its cells that have a value.%> "+
				"To use only some values, first keep those by a rule.",
			say.File(layer))
	case s.Max == 0:
		return say.Warning("mask-empty",
			"%s holds only 0, so it was taken as a map of yes and no in which nothing is inside.%> "+
				"If the cells with 0 are its inside, say so%s.", say.File(layer), say.Set("mask", allValuedCells))
	}
	return say.Note("mask-of-ones", "%s holds only 0 and %s, so its inside is the cells with %s.",
		say.File(layer), say.Number(s.Max), say.Number(s.Max))
}

// declare makes a copy of a layer's band hold what the user says that it does.
func (r *request) declare(layer *job.Dataset, b *raster.Band) error {
	switch {
	case r.As == asMeasurements && b.Text:
		return problem.New("it holds names, not numbers").In(layer.Name).At(0, b.Name).For("as").
			Fix("Attach it as classes, or choose other columns.")
	case r.As == asMeasurements:
		b.Classes = nil
	case r.As == asClasses && b.Classes == nil:
		s, err := summarise(layer, b)
		if err != nil {
			return err
		} else if s.Shares == nil && s.Cells > 0 {
			return problem.New("it has over %s different values, too many to be classes",
				words.Int(raster.MostClasses)).
				In(layer.Name).At(0, b.Name).For("as").Fix("Classify the raster first, or attach it as measurements.")
		}
		for _, share := range s.Shares {
			b.Classes = append(b.Classes, raster.Class{Value: share.Value})
		}
	}
	return nil
}

// areClasses tells bands of categories, at which shapes are cut, from measurements, which are
// averaged over them. Only points can take both at once.
func (r *request) areClasses(ctx *job.Context, layer *job.Dataset, bands []*raster.Band, points bool) (bool, error) {
	if r.As == asClasses || r.As == asMeasurements {
		return r.As == asClasses, nil
	}
	count := 0
	for _, b := range bands {
		s, err := summarise(layer, b)
		if err != nil {
			return false, err
		}
		classed := s.Classes(b) != nil
		if classed {
			count++
		}
		if !points {
			noteGuess(ctx, layer.Name, b, s, classed)
		}
	}
	if count > 0 && count < len(bands) && !points {
		return false, problem.New("some bands hold classes, which cut the shapes, and others measurements, " +
			"which are averaged").In(layer.Name).For("columns").
			Fix("Attach the classes first, and the measurements in a second step.")
	}
	return count == len(bands), nil
}

// noteGuess speaks of whole numbers without names, which may be codes or amounts.
func noteGuess(ctx *job.Context, layer string, b *raster.Band, s *raster.Summary, classed bool) {
	fraction := func(share raster.Share) bool { return share.Value != math.Floor(share.Value) }
	switch {
	case b.Named():
	case classed:
		ctx.Say(say.Note("band-taken-as-classes",
			"The numbers in %q of %s were taken as classes, so the shapes were cut at their edges. "+
				"If they are measurements, average them instead%s.",
			say.Column(b.Name), say.File(layer), say.Set("as", asMeasurements)))
	case s.Shares != nil && !slices.ContainsFunc(s.Shares, fraction):
		ctx.Say(say.Warning("whole-numbers-averaged",
			"The whole numbers in %q of %s were taken as measurements, and averaged. "+
				"If they are codes of classes, their mean has no meaning.%> Say which they are%s.",
			say.Column(b.Name), say.File(layer), say.Choice("as", asClasses, asMeasurements)))
	}
}
