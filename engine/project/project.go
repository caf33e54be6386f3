// Package project is a monitoring programme: layers, frames prepared from them, surveys and analyses.
//
// All work is steps, which read files and make files. Each step's Run records its inputs as they were,
// so a correction can be followed forward. Frames, surveys and analyses only name and group the steps.
//
// A Project is a small value that is never changed in place, so undo keeps the old ones. Bulk data
// lives apart, in Blobs, under its checksum.
package project

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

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
	// FrameID is the frame that new sites are drawn from, and Frame the name of its file.
	FrameID string `json:"frameId,omitempty"`
	Frame   string `json:"frame,omitempty"`

	Frames  []Frame  `json:"frames,omitempty"`
	Surveys []Survey `json:"surveys,omitempty"`
	// Analyses has those that were named or added. See Project.Analysis for the others.
	Analyses []Analysis `json:"analyses,omitempty"`
	// LastID is the highest ID given to any of these or to a step of a recipe. None is used twice.
	LastID int `json:"lastId,omitempty"`
	// LastSite is the highest site number that a survey had given out when it was removed.
	LastSite int `json:"lastSite,omitempty"`

	Files []File `json:"files"`
	// Settings are what the user has entered, by step. A file's flag holds the file's name.
	Settings map[string]job.Options `json:"settings"`
	// Runs has the latest run of each step, oldest first.
	Runs []Run `json:"runs"`

	Variables []Variable `json:"variables,omitempty"`
	// Reports only say how results are shown. See WithReport for the keys.
	Reports map[string]Report `json:"reports,omitempty"`
	// Descriptions has, by survey, the answers that were given for it. Read them through Description.
	Descriptions map[string]job.Options `json:"descriptions,omitempty"`
}

// File is an input, or a table that one step passes to the next.
type File struct {
	Name     string `json:"name"`
	Checksum string `json:"sha256"`
	// Reading has the options for reading it, such as "crs".
	Reading job.Options `json:"reading,omitempty"`
	// MadeBy is the step that wrote it, or "" for a layer: a file of the user's own.
	MadeBy string `json:"madeBy,omitempty"`
	// Sources are the user's files that it was bundled or renamed from. See Originals.
	Sources []Source `json:"sources,omitempty"`
}

// Same reports whether two files give the same data.
func (f File) Same(other File) bool {
	return f.Checksum == other.Checksum && maps.Equal(f.Reading, other.Reading)
}

// Run is a call and its stored result.
type Run struct {
	// Tool is the ID of the step. See StepID.
	Tool    string      `json:"tool"`
	Command string      `json:"command"`
	Options job.Options `json:"options"`
	// Inputs are the files as they were then, by flag.
	Inputs map[string]File `json:"inputs"`
	// Follows lists, by flag, the files that the input should be, best first. One that is not listed
	// keeps its name. See FrameSource.
	Follows map[string][]string `json:"follows,omitempty"`
	// Result is the checksum of the encoded result.
	Result string `json:"result"`
	// Output is the file that the first table became, or "".
	Output string `json:"output,omitempty"`
	// Also names the files that other tables became, by table.
	Also map[string]string `json:"also,omitempty"`
	// Version is the release of Quadrat that computed it.
	Version string `json:"version"`
	// Described is Project.Description as it was then. Options has what was guessed as well.
	Described job.Options `json:"described,omitempty"`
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
	return find(p.Files, func(f File) bool { return f.Name == name })
}

// Layers lists the user's own files.
func (p Project) Layers() []File {
	return without(p.Files, func(f File) bool { return f.MadeBy != "" })
}

// Run finds a step's latest run.
func (p Project) Run(tool string) (Run, bool) {
	return find(p.Runs, func(r Run) bool { return r.Tool == tool })
}

// WithFile adds a file, in place of any of the same name.
func (p Project) WithFile(file File) Project {
	p.Files = put(p.Files, file, func(f File) bool { return f.Name == file.Name })
	return p
}

// WithoutFile removes a file.
func (p Project) WithoutFile(name string) Project {
	p.Files = without(p.Files, func(f File) bool { return f.Name == name })
	return p
}

// FreeName is the name, or if a file has it, the first of "lakes (2).csv" and so on that none has.
func (p Project) FreeName(name string) string {
	free, extension := name, path.Ext(name)
	for k := 2; slices.ContainsFunc(p.Files, func(f File) bool { return strings.EqualFold(f.Name, free) }); k++ {
		free = fmt.Sprintf("%s (%d)%s", strings.TrimSuffix(name, extension), k, extension)
	}
	return free
}

// WithRun adds a run, in place of the step's earlier one.
func (p Project) WithRun(run Run) Project {
	p.Runs = append(without(p.Runs, func(r Run) bool { return r.Tool == run.Tool }), run)
	return p.withFrameNamed()
}

// WithResult is WithRun, with the files that the run made in place of those of the earlier one.
func (p Project) WithResult(run Run, made ...File) Project {
	p.Files = without(p.Files, func(f File) bool {
		return f.MadeBy == run.Tool && !slices.ContainsFunc(made, func(m File) bool { return m.Name == f.Name })
	})
	for _, file := range made {
		p = p.WithFile(file)
	}
	return p.WithRun(run)
}

// WithSettings lays changes over a step's settings.
func (p Project) WithSettings(tool string, changes job.Options) Project {
	settings := map[string]job.Options{}
	maps.Copy(settings, p.Settings)
	settings[tool] = p.Settings[tool].With(changes)
	p.Settings = settings
	return p
}

// WithoutSettings hands flags back to their guesses and usual sources.
func (p Project) WithoutSettings(step string, flags ...string) Project {
	p = p.WithSettings(step, nil)
	for _, flag := range flags {
		delete(p.Settings[step], flag)
	}
	return p
}

func find[T any](list []T, is func(T) bool) (item T, found bool) {
	if at := slices.IndexFunc(list, is); at >= 0 {
		return list[at], true
	}
	return item, false
}

// put copies the list, with the item in place of the one that it is, or else at the end.
func put[T any](list []T, item T, is func(T) bool) []T {
	list = slices.Clone(list)
	if at := slices.IndexFunc(list, is); at >= 0 {
		list[at] = item
		return list
	}
	return append(list, item)
}

func without[T any](list []T, is func(T) bool) []T { return slices.DeleteFunc(slices.Clone(list), is) }
