// Package project is a user's whole piece of work: inputs, settings, seeds, drawn sites and results.
// A Project is a small value that is never changed in place, so undo keeps the old ones. Bulk data
// lives apart, in Blobs, under its checksum.
package project

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"
	"slices"

	"quadrat/engine/job"
)

// Project is the content of project.json.
type Project struct {
	// Format is the version of the layout, and Version the release of Quadrat that last wrote it.
	Format  int    `json:"format"`
	Version string `json:"version"`
	Name    string `json:"name"`
	// Example is the ID of the example that the project started from, if any.
	Example string `json:"example,omitempty"`
	// Frame is the name of the file that is the frame.
	Frame string `json:"frame,omitempty"`
	Files []File `json:"files"`
	// Settings are what the user has entered, by tool. A file's flag holds the file's name.
	Settings map[string]job.Options `json:"settings"`
	// Runs has the latest run of each tool, oldest first.
	Runs []Run `json:"runs"`
}

// File is an input, or a table that one tool passes to the next.
type File struct {
	Name     string `json:"name"`
	Checksum string `json:"sha256"`
	// Reading has the options for reading it, such as "crs".
	Reading job.Options `json:"reading,omitempty"`
	// MadeBy is the tool that wrote it, or "" for the user's own.
	MadeBy string `json:"madeBy,omitempty"`
}

// Same reports whether two files give the same data.
func (f File) Same(other File) bool {
	return f.Checksum == other.Checksum && maps.Equal(f.Reading, other.Reading)
}

// Run is a call and its stored result.
type Run struct {
	Tool    string      `json:"tool"`
	Command string      `json:"command"`
	Options job.Options `json:"options"`
	// Inputs are the files as they were then, by flag.
	Inputs map[string]File `json:"inputs"`
	// Result is the checksum of the encoded result.
	Result string `json:"result"`
	// Output is the file that the first table became, or "".
	Output string `json:"output,omitempty"`
	// Version is the release of Quadrat that computed it.
	Version string `json:"version"`
}

// Blobs holds contents by their checksum.
type Blobs map[string][]byte

// Checksum is the SHA-256 of data, in hexadecimal. Now and then it calls pause, if there is one, so
// that a large file does not hold up the page.
func Checksum(data []byte, pause func()) string {
	hash := sha256.New()
	_ = writeSlowly(hash, data, pause) // A hash takes all that it is given.
	return hex.EncodeToString(hash.Sum(nil))
}

func writeSlowly(w io.Writer, data []byte, pause func()) error {
	const chunkSize = 1 << 20
	for chunk := range slices.Chunk(data, chunkSize) {
		if _, err := w.Write(chunk); err != nil {
			return err
		}
		if pause != nil && len(chunk) == chunkSize {
			pause()
		}
	}
	return nil
}

// Checksums lists, once each, the blobs that the project needs.
func (p Project) Checksums() []string {
	var sums []string
	for _, file := range p.Files {
		sums = append(sums, file.Checksum)
	}
	for _, run := range p.Runs {
		sums = append(sums, run.Result)
		for _, file := range run.Inputs {
			sums = append(sums, file.Checksum)
		}
	}
	slices.Sort(sums)
	return slices.Compact(sums)
}

// File finds a file by name.
func (p Project) File(name string) (File, bool) {
	at := slices.IndexFunc(p.Files, func(f File) bool { return f.Name == name })
	if at < 0 {
		return File{}, false
	}
	return p.Files[at], true
}

// Run finds a tool's latest run.
func (p Project) Run(tool string) (Run, bool) {
	at := slices.IndexFunc(p.Runs, func(r Run) bool { return r.Tool == tool })
	if at < 0 {
		return Run{}, false
	}
	return p.Runs[at], true
}

// WithFile adds a file, in place of any of the same name.
func (p Project) WithFile(file File) Project {
	p.Files = slices.Clone(p.Files)
	if at := slices.IndexFunc(p.Files, func(f File) bool { return f.Name == file.Name }); at >= 0 {
		p.Files[at] = file
	} else {
		p.Files = append(p.Files, file)
	}
	return p
}

// WithRun adds a run, in place of the tool's earlier one.
func (p Project) WithRun(run Run) Project {
	p.Runs = append(slices.DeleteFunc(slices.Clone(p.Runs), func(r Run) bool { return r.Tool == run.Tool }), run)
	return p
}

// WithSettings lays changes over a tool's settings.
func (p Project) WithSettings(tool string, changes job.Options) Project {
	settings := map[string]job.Options{}
	maps.Copy(settings, p.Settings)
	settings[tool] = p.Settings[tool].With(changes)
	p.Settings = settings
	return p
}

// Outdated names a file that has changed since the run, or since a run that it builds on. It is ""
// when the result is current.
func (p Project) Outdated(run Run) string { return p.outdated(run, len(p.Runs)) }

// The depth ends the search when a tool was run on its own output.
func (p Project) outdated(run Run, depth int) string {
	changed := ""
	for _, flag := range slices.Sorted(maps.Keys(run.Inputs)) {
		then := run.Inputs[flag]
		if now, _ := p.File(then.Name); !now.Same(then) {
			return then.Name
		}
		if maker, made := p.Run(then.MadeBy); made && depth > 0 {
			changed = cmp.Or(changed, p.outdated(maker, depth-1))
		}
	}
	return changed
}
