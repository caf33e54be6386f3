package areas

import (
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/rounding"
	"quadrat/internal/schema"
)

// scale is the multiplier with which rates are read.
type scale float64

// readableScale is the one the user chose or, for fractions, one that suits a typical rate.
func readableScale(per, typical float64, poisson bool) scale {
	switch {
	case per != 1:
		return scale(per)
	case poisson && typical >= 0.5:
		return 1
	case !poisson && typical >= 0.01:
		return 100
	case typical >= 0.001:
		return 1000
	}
	return 100_000
}

// unit follows a number: "%", " per 1,000" or nothing.
func (s scale) unit() string {
	switch s {
	case 1:
		return ""
	case 100:
		return "%"
	}
	return " per " + words.Number(float64(s))
}

// among follows a rate's unit, and says what it is a rate of: " births". A percentage needs nothing.
func (c counts) among(s scale) say.Phrase {
	size := say.Column(c.sizeName)
	if slices.Contains([]string{"", "n", "size"}, strings.ToLower(c.sizeName)) {
		size = say.Words("examined or at risk")
	}
	switch {
	case s == 100 || s == 1 && !c.poisson:
		return nil
	case s == 1:
		return say.F(" per 1 %s", size)
	}
	return say.F(" %s", size)
}

// figure reads "9.55 per 1,000 births".
func (c counts) figure(s scale, rate float64) say.Phrase {
	return say.F("%s%s%s", say.Digits(rate*float64(s), 3), say.Words(s.unit()), c.among(s))
}

// interval reads "2.02 per 1,000 births (95% interval 1.87 to 2.18)".
func (c counts) interval(s scale, rate, lower, upper float64, conf job.Confidence) say.Phrase {
	style := rounding.Style{Unit: strings.TrimSpace(s.unit()), Conf: conf.Conf}
	value, bounds := style.Apart(estimate.Interval{Estimate: rate, Lower: lower, Upper: upper}.Scaled(float64(s)))
	return say.F("%s%s %s", value, c.among(s), bounds)
}

// valued gives a finding its figures on this scale.
func (s scale) valued(found say.Finding, estimate, lower, upper float64) say.Finding {
	found.Unit = strings.TrimSpace(s.unit())
	return found.Valued(estimate*float64(s), lower*float64(s), upper*float64(s))
}

// intervalCells are the four columns that every estimate has, multiplied by per.
func intervalCells(conf job.Confidence, per, estimate, stdError, lower, upper float64) []frame.Cell {
	lowerName, upperName := conf.Bounds()
	return []frame.Cell{
		frame.Number("Estimate", estimate*per), frame.Number("StdError", stdError*per),
		frame.Number(lowerName, lower*per), frame.Number(upperName, upper*per),
	}
}

// scaleFigure tells the page how to show the tables' rates: times factor, under label.
func (c counts) scaleFigure(shown scale, per float64) *frame.Frame {
	label := words.Capital(c.noun()) + strings.Replace(shown.unit(), "%", " (%)", 1) + c.among(shown).String()
	return frame.New(schema.RateScale.Name, frame.NumberColumn("factor", []float64{float64(shown) / per}),
		frame.TextColumn("label", []string{label}))
}
