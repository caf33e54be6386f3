package project

import (
	"maps"

	"quadrat/internal/base/lazy"
)

// Report is what the user has written and chosen for one document. Its zero value gives the usual one.
type Report struct {
	Title  string `json:"title,omitempty"`
	Author string `json:"author,omitempty"`
	// Letter is US Letter paper, in place of A4.
	Letter bool `json:"letter,omitempty"`
	// Sections are in the user's order. One that is not listed takes its usual place.
	Sections []Section `json:"sections,omitempty"`
	// Findings overrule which sentences are key findings. See Chosen and WithChoice.
	Findings map[string]bool `json:"findings,omitempty"`
	// Map and Chart are the figures beside those, as "STEP#KEY", or "none", or "" for the usual ones.
	// Format 2 stored their captions, which the report replaces when it is first shown.
	Map   string `json:"map,omitempty"`
	Chart string `json:"chart,omitempty"`
}

// Section is the user's part in a section of a report.
type Section struct {
	ID     string `json:"id"`
	Title  string `json:"title,omitempty"`
	Text   string `json:"text,omitempty"`
	Hidden bool   `json:"hidden,omitempty"`
	// AllFigures keeps here the figures that would go to an appendix.
	AllFigures bool `json:"allFigures,omitempty"`
}

// WithReport adds or changes a document: "report", or a survey's plan under StepID("plan", survey).
func (p Project) WithReport(id string, report Report) Project {
	reports := map[string]Report{}
	maps.Copy(reports, p.Reports)
	reports[id], p.Reports = report, reports
	return p
}

// Variable describes every column of one name. Its unit and concern are part of each survey's description.
type Variable struct {
	Name  string `json:"name"`
	Label string `json:"label,omitempty"`
	Unit  string `json:"unit,omitempty"`
	// Categories are in the user's order.
	Categories []Category `json:"categories,omitempty"`
	// Unitless is set where the user took the unit away, so that none is guessed.
	Unitless bool `json:"unitless,omitempty"`
	// Concern is the class that findings are about, or "high", "low" or "none". If it is empty, it is guessed.
	Concern string `json:"concern,omitempty"`
	// Threshold is the limit that its values are compared with, as it was typed.
	Threshold string `json:"threshold,omitempty"`
	// NondetectFlag is the column that marks its non-detects, or "none". If it is empty, it is guessed.
	NondetectFlag string `json:"nondetectFlag,omitempty"`
}

// Category is a value of a variable, with its colour as "#rrggbb".
type Category struct {
	Name   string `json:"name"`
	Colour string `json:"colour,omitempty"`
}

var hexColour = lazy.Regexp(`^#[0-9a-fA-F]{6}$`)

// Variable describes a column. A colour that is none is dropped, since colours go into markup.
func (p Project) Variable(name string) Variable {
	stored, _ := find(p.Variables, func(v Variable) bool { return v.Name == name })
	v := stored
	v.Name = name
	v.Categories = nil
	v.Unitless = stored.Unitless && stored.Unit == ""
	for _, c := range stored.Categories {
		v.Categories = append(v.Categories, Category{c.Name, hexColour().FindString(c.Colour)})
	}
	return v
}

// WithVariable adds or changes a variable.
func (p Project) WithVariable(variable Variable) Project {
	p.Variables = put(p.Variables, variable, func(v Variable) bool { return v.Name == variable.Name })
	return p
}
