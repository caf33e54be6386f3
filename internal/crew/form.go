// Package crew is the model of fieldwork by crews: the planner's form, each crew's share of the sites, the
// visits that they record, and the crew file that carries all three between the office and the field.
package crew

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/lazy"
)

// Kind is what a field takes.
type Kind string

// The kinds.
const (
	Number Kind = "number"
	Choice Kind = "choice"
	Text   Kind = "text"
	Date   Kind = "date"
)

// Field is one thing to measure. Its name heads its column.
type Field struct {
	Name    string   `json:"name"`
	Kind    Kind     `json:"kind"`
	Unit    string   `json:"unit,omitempty"`
	Min     *float64 `json:"min,omitempty"`
	Max     *float64 `json:"max,omitempty"`
	Choices []string `json:"choices,omitempty"`
	// Required is asked for until it is filled in. An entry without it is kept all the same.
	Required bool `json:"required,omitempty"`
}

// The statuses of a visit, as adjusting reads them.
var (
	Sampled   = adjust.Sampled.String()
	NonTarget = adjust.NonTarget.String()
	NoAccess  = adjust.NoAccess.String()
)

// IsLost tells the statuses that call for a replacement.
func IsLost(status string) bool { return status == NonTarget || status == NoAccess }

// Reason is why a site may go unsampled, with the status that this gives it.
type Reason struct {
	Label  string `json:"label"`
	Status string `json:"status"`
}

// Form is what a crew records at a site.
type Form struct {
	// Instructions are the planner's own words for every site, such as the radius of a plot.
	Instructions string   `json:"instructions,omitempty"`
	Fields       []Field  `json:"fields"`
	List         List     `json:"list,omitzero"`
	Reasons      []Reason `json:"reasons"`
	// Far is the distance from a site, in metres, beyond which sampling it is queried.
	Far float64 `json:"far"`
}

// Label is the name with its unit.
func (f Field) Label() string {
	if f.Unit == "" {
		return f.Name
	}
	return f.Name + " (" + f.Unit + ")"
}

// Range is the limits in words, or "".
func (f Field) Range() string {
	switch {
	case f.Min != nil && f.Max != nil:
		return frame.FormatNumber(*f.Min) + " to " + frame.FormatNumber(*f.Max)
	case f.Min != nil:
		return frame.FormatNumber(*f.Min) + " or more"
	case f.Max != nil:
		return frame.FormatNumber(*f.Max) + " or less"
	}
	return ""
}

var (
	numeral = lazy.Regexp(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	grouped = lazy.Regexp(`^[-+]?[1-9]\d{0,2},\d{3}$`)
)

// ParseNumber takes a decimal comma, which is all that many phones' keypads have, but not "1,234".
func ParseNumber(text string) (float64, bool) {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || !numeral().MatchString(text) || grouped().MatchString(text) {
		return math.NaN(), false
	}
	return value, true
}

// spelled gives a typed number in one spelling.
func (f Field) spelled(text string) string {
	if value, isNumber := ParseNumber(text); isNumber && f.Kind == Number {
		return frame.FormatNumber(value)
	}
	return strings.TrimSpace(text)
}

// column holds numbers, unless any of the texts is no number.
func (f Field) column(texts []string) *frame.Column {
	values := make([]float64, len(texts))
	for i, text := range texts {
		value, isNumber := ParseNumber(text)
		if f.Kind != Number || !isNumber && text != "" {
			return frame.TextColumn(f.Name, texts)
		}
		values[i] = value
	}
	return frame.NumberColumn(f.Name, values)
}

// Query says what is doubtful about a typed value, or is "". Nothing typed is ever refused.
func (f Field) Query(text string) string {
	text = strings.TrimSpace(text)
	value, isNumber := ParseNumber(text)
	_, notDate := time.Parse(time.DateOnly, text)
	switch {
	case text == "":
	case f.Kind == Number && grouped().MatchString(text):
		return "“" + text + "” could be read in two ways: write " + strings.Replace(text, ",", "", 1) + ", or " + text + "0 for a fraction."
	case f.Kind == Number && !isNumber:
		return "“" + text + "” is not a number."
	case f.Kind == Number && (f.Min != nil && value < *f.Min || f.Max != nil && value > *f.Max):
		return text + " is outside the expected range, " + f.Range() + "."
	case f.Kind == Choice && !slices.Contains(f.Choices, text):
		return "“" + text + "” is not one of the choices."
	case f.Kind == Date && notDate != nil:
		return "“" + text + "” is not a date as year-month-day."
	}
	return ""
}

// Check refuses a form that crews could not fill in, or whose columns later steps would misread.
func (form Form) Check() error {
	seen := map[string]bool{}
	fields := slices.Concat(form.Fields, form.List.Fields)
	if form.List.Exists() {
		if form.List.Name == "" {
			return problem.New("the list has no name").Fix("Say what it lists, such as trees or households.")
		}
		fields = append(fields, Field{Name: form.List.Name, Kind: Text}) // It heads a column of the crew file.
	}
	for k, f := range fields {
		name := strings.ToLower(f.Name)
		switch {
		case name == "" && k >= len(form.Fields):
			return problem.New("measurement %d of the list has no name", k+1-len(form.Fields)).
				Fix("Name it, or remove it.")
		case name == "":
			return problem.New("measurement %d has no name", k+1).Fix("Name it, or remove it.")
		case seen[name]:
			return problem.New("two measurements are called “%s”", f.Name).Fix("Give each a name of its own.")
		case sitefile.Owns(&frame.Frame{}, name) || slices.Contains(ownColumns, name) ||
			form.List.Exists() && sitefile.DescribesSelection(name):
			return problem.New("Quadrat has a column of its own called “%s”", f.Name).Fix("Give the measurement another name.")
		case !slices.Contains([]Kind{Number, Choice, Text, Date}, f.Kind):
			return problem.New("“%s” is of an unknown kind, %q", f.Name, f.Kind).Fix("Update Quadrat.")
		case f.Kind == Choice && len(f.Choices) < 2:
			return problem.New("“%s” has %s", f.Name, words.Count(len(f.Choices), "choice")).Fix("List at least two.")
		case f.Min != nil && f.Max != nil && *f.Min > *f.Max:
			return problem.New("the lowest value of “%s” is above its highest", f.Name).Fix("Swap them.")
		}
		seen[name] = true
	}
	for k, r := range form.Reasons {
		if r.Label == "" || !IsLost(r.Status) || slices.ContainsFunc(form.Reasons[:k], func(o Reason) bool { return strings.EqualFold(o.Label, r.Label) }) {
			return problem.New("reason %d has no wording of its own", k+1).Fix("Reword it, or remove it.")
		}
	}
	if len(form.Reasons) == 0 {
		return problem.New("there is no reason for not sampling a site").Fix("Add at least one.")
	}
	return nil
}
