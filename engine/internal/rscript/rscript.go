// Package rscript writes the files with which a statistician checks a design-based result in R's survey package.
//
// The design comes from the estimate.Survey that made the estimates, and the values from the user's own columns. Text
// of the user's goes only into the CSV files, so nothing in a name can break the script.
package rscript

import (
	_ "embed"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/formats"
	"quadrat/formats/csv"
)

// script is in sections, each after a line "#### name".
//
//go:embed check.R
var script string

// Record collects what one run of a command estimated.
type Record struct {
	// SRS is set for the second run, which has the variance that survey can reproduce.
	SRS bool

	surveys []*Survey
	rows    []Row
}

// Row is one estimate, and how R finds it. Columns are named as Column names them.
type Row struct {
	// Survey is nil when no script is wanted, and Add then does nothing. Since is the earlier survey of a change.
	Survey, Since *Survey
	// By and Group choose sites, and MemberBy and MemberGroup their members.
	By, Group, MemberBy, MemberGroup string
	// Other is a second column: a denominator, a stressor or a map's class.
	Variable, Class, Other string
	// Limit, unless nil, makes the variable 1 where it is above that.
	Limit *float64
	// PerMember is 0 unless a mean is over members. It then turns their weighted count into their number.
	PerMember float64
	// Method combines several surveys' estimates, as the script's list of methods says. Time is a year of a trend.
	Method string
	Time   *float64
	// NoEstimate says why survey cannot reproduce the row, and NoError why it cannot give the standard error.
	NoEstimate, NoError string

	statistic string
	factor    float64
	value     estimate.Interval
}

// Add records a statistic, as the script's list names it. The value is R's times the factor.
func (r Row) Add(statistic string, factor float64, value estimate.Interval) {
	if r.Survey == nil || math.IsNaN(value.Estimate) {
		return
	}
	if statistic == "mean" && r.PerMember > 0 {
		statistic = "mean per member"
	} else if r.PerMember > 0 && statistic == "total" {
		factor *= r.PerMember
	}
	r.statistic = statistic
	r.factor = factor
	r.value = value
	r.Survey.record.rows = append(r.Survey.record.rows, r)
}

// key is the same for a row in both runs.
func (r Row) key() [10]string {
	return [10]string{r.Survey.name, r.By, r.Group, r.MemberGroup + r.MemberBy, r.Variable, r.Class, r.Other,
		r.statistic, frame.FormatNumber(orNaN(r.Limit)), strings.Split(r.Method, ",")[0]}
}

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

// Files is the table that formats.Write makes a zip of. It takes the run that the user saw, and the one under srs.
func Files(reported, srs *Record) *frame.Frame {
	var sites, members, totals []*frame.Frame
	for _, s := range srs.surveys {
		sites = append(sites, s.Sites)
		members = append(members, s.Members)
		totals = append(totals, s.totals.Frame(""))
	}
	var files frame.Builder
	files.Row(frame.Text("file", "check.R"), frame.Text("text", srs.script()))
	for _, table := range []*frame.Frame{
		frame.Stack("sites.csv", sites...), frame.Stack("members.csv", members...),
		frame.Stack("totals.csv", totals...), srs.answers(reported),
	} {
		if table.Len() > 0 || table.Name == "quadrat.csv" {
			files.Row(frame.Text("file", table.Name), frame.Text("text", string(csv.Write(table, ','))))
		}
	}
	return files.Frame(formats.FilesTable)
}

// answers has each reported estimate, with its standard error from both runs.
func (r *Record) answers(reported *Record) *frame.Frame {
	underSRS := map[[10]string]Row{}
	for _, row := range r.rows {
		underSRS[row.key()] = row
	}
	var table frame.Builder
	for _, shown := range reported.rows {
		row, found := underSRS[shown.key()]
		if !found {
			row = shown
			row.NoEstimate = "Quadrat cannot estimate it with the variance srs."
		}
		value := shown.value.Estimate
		if row.Method == WeightedTrend && row.value.Estimate != value {
			row.NoEstimate = "The years are weighted by a variance that survey lacks. Choose srs to check this slope."
		}
		stdError := row.value.StdError
		note := row.Survey.limit
		switch {
		case note+row.NoEstimate != "":
			note += row.NoEstimate
			value = math.NaN()
			stdError = math.NaN()
		case row.NoError != "":
			note = row.NoError
			stdError = math.NaN()
		case math.IsNaN(stdError):
			note = "Quadrat gives no standard error, because too few sites or clusters are in this group or class."
		}
		since := ""
		if row.Since != nil {
			since = row.Since.name
		}
		table.Row(frame.Text("survey", row.Survey.name), frame.Text("since", since),
			frame.Number("time", orNaN(row.Time)), frame.Text("by", row.By), frame.Text("group", row.Group),
			frame.Text("member_by", row.MemberBy), frame.Text("member_group", row.MemberGroup),
			frame.Text("variable", row.Variable), frame.Text("class", row.Class),
			frame.Number("limit", orNaN(row.Limit)), frame.Text("other", row.Other),
			frame.Text("statistic", row.statistic), frame.Text("method", row.Method),
			frame.Number("factor", row.factor), frame.Number("estimate", value), frame.Number("se_srs", stdError),
			frame.Number("se_reported", shown.value.StdError), frame.Text("note", note))
	}
	return table.Frame("quadrat.csv")
}

// WeightedTrend is the one method whose estimate depends on the variance.
const WeightedTrend = "weighted trend"

// script has the sections that the rows need, with the design filled in.
func (r *Record) script() string {
	uses := func(word string) bool {
		return slices.ContainsFunc(r.rows, func(row Row) bool {
			return strings.Contains(row.statistic+row.Method, word)
		})
	}
	wanted := map[string]bool{"start": true, "estimates": true, "end": true}
	var calibration string
	var clustered, corrected bool
	for _, s := range r.surveys {
		sample := s.design.Sample()
		clustered = clustered || sample.Clusters != nil
		corrected = corrected || sample.Population != nil || slices.Contains(sample.Fixed, true)
		wanted["members"] = wanted["members"] || s.Members.Len() > 0
		if s.calibration != "" {
			calibration = s.calibration
			wanted["calibration"] = true
		}
	}
	design := "ids = ~.unit, strata = ~.stratum, weights = ~.weight"
	switch {
	case clustered && corrected:
		design = "ids = ~ .unit + .site, strata = ~.stratum, weights = ~.weight, fpc = ~ .fpc + .fpc2"
	case corrected:
		design += ", fpc = ~.fpc"
	}
	var text string
	for _, section := range strings.Split(script, "#### ")[1:] {
		if name, code, _ := strings.Cut(section, "\n"); wanted[name] || uses(name) {
			text += code
		}
	}
	return strings.NewReplacer("$DESIGN", design, "$CALIBRATE", calibration).Replace(text)
}
