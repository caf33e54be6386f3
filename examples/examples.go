// Package examples holds the data sets that a newcomer can open without a file of their own:
// sampling frames, which can also fill in field results for any sites drawn from them, and finished
// surveys. Whatever is simulated says so.
package examples

import (
	"embed"
	"path"
	"slices"

	"quadrat/compute/frame"
	"quadrat/internal/base/later"
)

// Kind says at which step of the work an example starts.
type Kind string

// The kinds of example.
const (
	// Frame is a population to draw sites from.
	Frame Kind = "frame"
	// Survey is a file of results, ready to analyse.
	Survey Kind = "survey"
)

// Settings maps flag names to values, as they are typed on the command line.
type Settings map[string]string

// Example is one bundled data set.
type Example struct {
	ID    string
	Title string
	// Description is one line for a menu.
	Description string
	Credit      string
	Kind        Kind
	// Simulated is set when the file's values were made up.
	Simulated bool
	// File is the file's name, whose extension gives its format.
	File string
	// CRS is the coordinate system of a file that does not state its own, or "".
	CRS string
	// Start is the command that the example shows best.
	Start string
	// Settings holds suggested settings by command. Those for join, adjust and estimate on a Frame
	// apply to sites drawn from it and joined with Results.
	Settings map[string]Settings

	data    func() []byte
	measure func(sites *frame.Frame) (fieldSheet, error)
	// remeasure is measure in a later survey, where that finds something else.
	remeasure func(sites *frame.Frame, surveys int) (fieldSheet, error)
}

// Data returns the file's bytes. The caller may keep or change them.
func (e Example) Data() []byte { return e.data() }

// All lists the examples, frames first.
func All() []Example { return slices.Concat(frames(), []Example{zion()}, surveys(), []Example{yard()}) }

// Find returns the example with that ID.
func Find(id string) (Example, bool) {
	for _, e := range All() {
		if e.ID == id {
			return e, true
		}
	}
	return Example{}, false
}

// The counties' vertices are rounded to 0.0001°, about 10 m, to keep the download small.
//
//go:embed data
var files embed.FS

// wheatCSV is in every build, since a study reads it in the page's workers.
//
//go:embed data/wheat.csv
var wheatCSV string

func read(name string) []byte {
	if later.Apart {
		return later.File(path.Base(name))
	}
	data, _ := files.ReadFile("data/" + name) // It is compiled in.
	return data
}

func embedded(name string) func() []byte { return func() []byte { return read(name) } }
