package areas

import (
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

func (s scale) text(rate float64) string { return words.Digits(rate*float64(s), 3) + s.unit() }

// interval reads "2.02 per 1,000 (95% interval 1.87 to 2.18)".
func (s scale) interval(rate, lower, upper float64, conf job.Confidence) say.Phrase {
	style := rounding.Style{Unit: strings.TrimSpace(s.unit()), Conf: conf.Conf}
	return style.Of(estimate.Interval{Estimate: rate, Lower: lower, Upper: upper}.Scaled(float64(s)))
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
func scaleFigure(shown scale, per float64, noun string) *frame.Frame {
	label := words.Capital(noun) + strings.Replace(shown.unit(), "%", " (%)", 1)
	return frame.New(schema.RateScale.Name, frame.NumberColumn("factor", []float64{float64(shown) / per}),
		frame.TextColumn("label", []string{label}))
}
