// Package limit reads measurements with their non-detects, and the limit that they are compared with.
package limit

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
)

// Options are part of a survey's description. Each is one answer for all variables, or a list of variable=answer.
type Options struct {
	Threshold     []string `flag:"threshold" label:"Limit" help:"A clean-up level or standard to compare the values with, in their own unit. For several variables, write zinc=500,lead=100."`
	NondetectFlag []string `flag:"nondetect-flag" label:"Column that marks non-detects" group:"About the survey" help:"It has U, ND, < or 1 where the value is only a detection limit. For several variables, write zinc=zinc_flag. Values written as <0.5 need no such column."`
}

// Values are those of one variable, for each row of its table.
type Values struct {
	Name string
	// Values are NaN where missing. That of a non-detect is its detection limit.
	Values []float64
	// Below marks the non-detects, and is nil if there are none.
	Below []bool
	// Threshold is NaN if none is given.
	Threshold float64
}

// Keeping is the input of a command that allows for non-detects, and so needs no warning that there are some.
func Keeping(in job.Input) job.Input {
	earlier := in.Revise
	in.Revise = func(warning say.Message) say.Message {
		if warning.ID == "nondetects-in-column" {
			return say.Message{}
		}
		if earlier != nil {
			return earlier(warning)
		}
		return warning
	}
	return in
}

// Read reads a variable of a table that came from the input.
func (o Options) Read(ctx *job.Context, in job.Input, table *frame.Frame, variable string) (*Values, error) {
	c, err := table.Column(variable, "var")
	if err != nil {
		return nil, err
	}
	v := &Values{Name: c.Name}
	var bad int
	if v.Values, v.Below, bad = meaning.Measured(c); bad >= 0 {
		return nil, table.Fault(bad, c.Name, "%q is not a number", c.Text(bad)).For("var").
			Fix("Replace it with a number, or leave the cell empty. " +
				"Write a non-detect with its detection limit, as <0.5.")
	}
	if v.Threshold, err = o.ThresholdOf(table, c); err != nil {
		return nil, err
	}
	if err := o.readFlag(ctx, in, table, v); err != nil {
		return nil, err
	}
	for i, below := range v.Below {
		if below && !(v.Values[i] > 0) {
			return nil, table.Fault(i, c.Name, "the non-detect has no detection limit above zero").For("var").
				Fix("Write the laboratory's detection limit in this cell.")
		}
	}
	if !slices.Contains(v.Below, true) {
		v.Below = nil
	}
	return v, nil
}

// ThresholdOf is the limit for a column, or NaN.
func (o Options) ThresholdOf(table *frame.Frame, c *frame.Column) (float64, error) {
	text, err := answer(o.Threshold, "threshold", table, c)
	if err != nil || text == "" {
		return math.NaN(), err
	}
	threshold, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(threshold) < 1e100) {
		return 0, problem.New("%q is not a number", text).For("threshold").
			Fix("Write the limit without its unit, as 500 or 0.5.")
	}
	return threshold, nil
}

// answer is what a list says of a column, or "".
func answer(items []string, flag string, table *frame.Frame, c *frame.Column) (text string, err error) {
	for _, item := range items {
		name, value, named := meaning.CutUnit(item)
		switch {
		case !named && len(items) == 1:
			return strings.TrimSpace(item), nil
		case !named:
			return "", problem.New("%q is more than one answer", strings.Join(items, ",")).For(flag).
				Fix("Write numbers without commas, as 1000 or 0.5. For several variables, write zinc=500,lead=100.")
		}
		column, err := table.Column(name, flag)
		if err != nil {
			return "", err
		}
		if column.Name == c.Name {
			text = value
		}
	}
	return text, nil
}

// readFlag uses a column that was only guessed if the user gave a limit or asked for Kaplan–Meier estimates, and
// else points to it.
func (o Options) readFlag(ctx *job.Context, in job.Input, table *frame.Frame, v *Values) error {
	c := table.Find(v.Name)
	name, err := answer(o.NondetectFlag, "nondetect-flag", table, c)
	if err != nil || name == "none" {
		return err
	}
	treatment := in.Reading.Nondetects
	flag := meaning.NondetectFlag(table, c)
	switch {
	case name != "":
		if flag, err = table.Column(name, "nondetect-flag"); err != nil {
			return err
		}
	case flag == nil:
		return nil
	case treatment != "km" && math.IsNaN(v.Threshold):
		ctx.Say(say.Warning("nondetect-flag-not-used",
			"The column %q seems to mark non-detects of %q, but their detection limits were taken as measured "+
				"values, so the results may be too high.%> Say whether it does%s%s.", say.Column(flag.Name),
			say.Column(c.Name), say.Set("nondetect-flag", c.Name+"="+flag.Name), say.Set("nondetect-flag", "none")))
		return nil
	}
	flagged := meaning.Flagged(flag)
	share, substitutes := map[string]float64{"half": 0.5, "limit": 1, "zero": 0, "missing": math.NaN()}[treatment]
	v.Values = slices.Clone(v.Values)
	count := 0
	for i := range flagged {
		if flagged[i] {
			count++
		}
		if flagged[i] && substitutes {
			v.Values[i] *= share
		}
		flagged[i] = flagged[i] && !substitutes || v.Below != nil && v.Below[i]
	}
	v.Below = flagged
	ctx.Say(say.Note("nondetects-flagged", "The column %q marks %s of %q as below a detection limit%s.",
		say.Column(flag.Name), say.Count(count, "value"), say.Column(c.Name), say.Setting("nondetect-flag")))
	return nil
}
