package kriging

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/krige"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// detection is the share of what is present that observers count, with its standard error. The zero
// value is full detection.
type detection struct{ rate, stdError float64 }

func (d detection) present(p krige.Prediction) krige.Prediction {
	if d.rate == 0 {
		return p
	}
	return p.Detected(d.rate, d.stdError)
}

// presentTally turns a tally of what would be counted into one of what is there.
func (d detection) presentTally(t tally) tally {
	if d.rate > 0 {
		t.calibration = t.calibration.Detected(t.Prediction, d.rate, d.stdError)
		t.Prediction = d.present(t.Prediction)
	}
	return t
}

func (d detection) String() string {
	if d.stdError == 0 {
		return words.Digits(100*d.rate, 4) + "%"
	}
	return words.Digits(100*d.rate, 4) + "% (standard error " + words.Digits(100*d.stdError, 4) + "%)"
}

// readDetection gives the analysis one rate, whose error all strata share, or else each stratum its own.
func (a *analysis) readDetection() error {
	if a.Detection == "" {
		return nil
	}
	rates, own, err := a.shares(a.Detection, "detection", 0.001)
	if err != nil {
		return err
	}
	stdErrors, ownErrors, err := a.shares(a.DetectionSE, "detection-se", 0)
	switch {
	case err != nil:
		return err
	case own:
		for h, s := range a.strata {
			s.detection = detection{rates[h], stdErrors[h]}
		}
	case ownErrors:
		return problem.New("the strata share one detection rate, which has one standard error").For("detection-se").
			Fix("Give one standard error, or a rate for each stratum.")
	default:
		a.detection = detection{rates[0], stdErrors[0]}
	}
	return nil
}

// shares reads a share for each stratum, from one for all, such as 85%, or a list such as high=0.9,low=80%.
func (a *analysis) shares(text, flag string, least float64) (values []float64, own bool, err error) {
	if !strings.Contains(text, "=") {
		v, err := share(text, flag, least)
		return slices.Repeat([]float64{v}, len(a.strata)), false, err
	}
	if a.Stratum == "" {
		return nil, true, problem.New("detection is given by stratum, but there are no strata").For("stratum").
			Fix("Choose the column of strata, or give one rate for all.")
	}
	var names []string
	for _, s := range a.strata {
		names = append(names, s.name)
	}
	values = slices.Repeat([]float64{-1}, len(names))
	for _, item := range job.SplitList(text) {
		at := strings.LastIndex(item, "=")
		name := strings.TrimSpace(item[:max(at, 0)])
		h := slices.Index(names, name)
		if h < 0 || values[h] >= 0 {
			return nil, true, problem.New("%q does not name a stratum of %s that has no value yet", item, a.Stratum).For(flag).
				Fix("Give one value for each of " + words.List(names) + ".")
		}
		if values[h], err = share(item[at+1:], flag, least); err != nil {
			return nil, true, err
		}
	}
	if h := slices.Index(values, -1); h >= 0 {
		return nil, true, problem.New("stratum %q has no value", names[h]).For(flag).Fix("Give one value for each of " + words.List(names) + ".")
	}
	return values, true, nil
}

// share reads 0.85, 85% or 85. Nothing is zero.
func share(text, flag string, least float64) (float64, error) {
	text = strings.TrimSpace(text)
	digits, isPercent := strings.CutSuffix(text, "%")
	v, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	// A rate between 1 and 10 is likelier a correction factor than a percentage, and is refused.
	if isPercent || v >= 10 || v > 1 && least == 0 {
		v /= 100
	}
	if err != nil && text != "" || !(v >= least && v <= 1) {
		return 0, problem.New("%q is not a share from %v to 1", text, least).For(flag).Fix("Type it as 0.85 or as 85%.")
	}
	return v, nil
}

// detectionWords gives the rates as they read in a sentence, or nil.
func (a *analysis) detectionWords() say.Phrase {
	if a.detection.rate > 0 {
		return say.F("a detection rate of %s", say.Text(a.detection.String()))
	}
	var rates []say.Phrase
	for _, s := range a.strata {
		if s.detection.rate > 0 {
			rates = append(rates, say.F("%s in %s", say.Text(s.detection.String()), say.Class(s.name)))
		}
	}
	if rates == nil {
		return nil
	}
	return say.F("detection rates of %s", say.List(rates))
}

func (d detection) isTakenAsExact() bool { return d.rate > 0 && d.rate < 1 && d.stdError == 0 }
