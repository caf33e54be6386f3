package estimate

import (
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/problem"
)

// Names of variance estimators. Auto stands for the one that suits the design.
const (
	Auto          = "auto"
	SRS           = "srs"
	SRSCalibrated = "srs-calibrated"
	Local         = "local"
	Calibrated    = "calibrated"
	RankedSet     = "ranked-set"
)

// Method is a variance estimator, with the kind of interval that goes with it.
type Method struct {
	// Name is the value of the variance setting, and Label is how a sentence names the method.
	Name, Label string
	// When says in one line when to choose it.
	When string

	interval intervalKind
	// check says why the method does not apply to a sample. It may be nil.
	check func(*Sample) error
	// A method has one of these three. whole builds a quadratic form over all sites, which serves
	// every domain; apart builds forms over the sites of one domain; model is any other function.
	whole func(*Survey) terms
	apart func(*Domain) []*part
	model func(*Sample) (varianceFunc, error)
}

// varianceFunc estimates the variance of Σr from one residual per site, which is 0 outside the
// domain. It must not keep or change r.
type varianceFunc func(r []float64) (float64, error)

type intervalKind uint8

const (
	// normalInterval is spsurvey's: the estimate ± z standard errors.
	normalInterval intervalKind = iota
	// studentInterval uses Student's t, and the score interval for proportions.
	studentInterval
	// calibratedInterval also corrects the variance for its bias and the bounds for skew.
	calibratedInterval
)

// Methods lists the variance estimators.
func Methods() []Method {
	return append([]Method{{
		Name: Calibrated, Label: "calibrated local variance", interval: calibratedInterval,
		When:  "For GRTS and other spatially balanced designs: intervals that cover as often as they claim.",
		check: needsCoordinates, whole: (*Survey).calibratedTerms,
	}, {
		Name: Local, Label: "local neighbourhood variance",
		When:  "To reproduce spsurvey on a spatially balanced design. Its intervals run narrow.",
		check: needsCoordinates, apart: (*Domain).localParts,
	}, {
		Name: SRSCalibrated, Label: "calibrated simple random sampling variance", interval: calibratedInterval,
		When:  "For simple or stratified random samples, or sites without coordinates: allows for few sites and for skew.",
		whole: (*Survey).simpleTerms,
	}, {
		Name: SRS, Label: "simple random sampling variance",
		When:  "The textbook variance and normal interval, as in spsurvey. Too wide for a spatially balanced design.",
		whole: (*Survey).simpleTerms,
	}, {
		Name: RankedSet, Label: "ranked set variance", interval: calibratedInterval,
		When:  "For a ranked set sample with at least two sites of each rank.",
		check: needsRanks, whole: (*Survey).rankedTerms,
	}}, modelMethods()...)
}

// Lookup finds a variance estimator by name. Auto is not one: see Sample.Recommended.
func Lookup(name string) (Method, error) {
	names := []string{Auto}
	for _, m := range Methods() {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Method{}, problem.New("there is no variance estimator %q", name).For("variance").
		Fix("Choose one of " + strings.Join(names, ", ") + ".")
}

// IsModelBased reports whether the method fits a model to each statistic's residuals, which makes
// it about a hundred times slower than the others.
func (m Method) IsModelBased() bool { return m.model != nil }

// Applies returns nil if the method can be used on the sample, and otherwise says why not.
func (m Method) Applies(s *Sample) error {
	if m.check == nil {
		return nil
	}
	return m.check(s)
}

func needsCoordinates(s *Sample) error {
	if s.X == nil || s.Clusters != nil && s.Clusters.X == nil {
		return problem.New("a local variance needs the sites' coordinates, and there are none").For("variance").
			Fix("Choose the coordinate columns, or use the simple random sampling variance.")
	}
	return nil
}

// Recommended names the variance estimator that Auto stands for, and gives the reason as a clause.
func (s *Sample) Recommended() (name, because string) {
	traits, stated := design.Named(s.Design)
	named := "the design (" + traits.Label + ")"
	switch {
	case traits.Ranked && needsRanks(s) == nil:
		return RankedSet, named + " spreads sites over ranks"
	case stated && !traits.Balanced:
		return SRSCalibrated, named + " does not spread sites evenly enough for a local variance"
	case needsCoordinates(s) != nil:
		return SRSCalibrated, "the sites have no coordinates"
	case s.Clusters != nil && s.Clusters.Interleaved:
		return SRSCalibrated, "the composites or clusters overlap on the map"
	case !stated:
		return Calibrated, "the design is not stated and was assumed to be spatially balanced, as GRTS is"
	}
	if name := recommendedModel(s); name != "" {
		return name, named + " has no unbiased variance estimator of its own"
	}
	return Calibrated, named + " is spatially balanced"
}
