// Package workspace is the open project: its contents, its undo history, its saving, and which of its results are
// out of date. It knows no markup, no tool and no browser.
package workspace

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
)

// Document is one project in memory. Read its Project freely, and alter it only through Change or Amend.
type Document struct {
	project.Project
	library *Library
	key     string

	blobs   project.Blobs
	opened  map[string]*Opened
	results map[string]*job.Result

	history   history
	storage   storage
	staleness staleness
	sharing   sharing
}

// Opened is a project's file as a worker has read it.
type Opened struct {
	project.File
	// Data has plane geometry. It and About are nil while the file is being read, or if that failed.
	Data *frame.Frame
	// About is the result of inspect.
	About *job.Result
	Fault error
}

// Outcome is a finished run that is not in the project yet.
type Outcome struct {
	Run    project.Run
	Result *job.Result
	Made   []project.File
	Blobs  project.Blobs
}

func newID() string { return strconv.FormatUint(rand.Uint64(), 36) }

// Key is random, and new each time that a project is opened. Unlike ID, it stays when the project becomes a copy.
func (d *Document) Key() string { return d.key }

// Title is the project's name, or what stands in for one.
func (d *Document) Title() string { return cmp.Or(d.Name, "Untitled project") }

// Contents is the bytes of one of the project's files.
func (d *Document) Contents(file project.File) []byte { return d.blobs[file.Checksum] }

// Result is the decoded result of a stored run.
func (d *Document) Result(run project.Run) *job.Result {
	if d.results[run.Result] == nil {
		// It was checked when the project opened.
		d.results[run.Result], _ = wire.DecodeResultOf(d.blobs[run.Result], run.Options)
	}
	return d.results[run.Result]
}

func fileKey(file project.File) string {
	return fmt.Sprint(file.Name, " ", file.Checksum, file.Reading)
}

// Opened is what KeepOpened was given for the file, or nil.
func (d *Document) Opened(file project.File) *Opened { return d.opened[fileKey(file)] }

// KeepOpened remembers how a file was read, for as long as the project has the file.
func (d *Document) KeepOpened(file *Opened) { d.opened[fileKey(file.File)] = file }

// WithContents is the project with a layer of these bytes, to be given to Change at once.
func (d *Document) WithContents(name string, data []byte) project.Project {
	file := project.File{Name: name, Checksum: project.Checksum(data, nil)}
	d.blobs[file.Checksum] = data
	return d.WithFile(file)
}

// WithOpened is WithContents for a file that has been read.
func (d *Document) WithOpened(file *Opened, data []byte) project.Project {
	d.blobs[file.Checksum] = data
	d.KeepOpened(file)
	return d.WithFile(file.File)
}

// WithOutcome is the project with a run's result and files, to be given to Change or Amend at once.
func (d *Document) WithOutcome(done *Outcome) project.Project {
	maps.Copy(d.blobs, done.Blobs)
	d.results[done.Run.Result] = done.Result
	for _, file := range done.Made {
		d.staleness.causes[file.Name] = d.Cause(done.Run.Tool)
	}
	return d.WithResult(done.Run, done.Made...)
}

// AddTable amends the project with one more file that a stored run has made.
func (d *Document) AddTable(done *Outcome) {
	maps.Copy(d.blobs, done.Blobs)
	d.Amend(d.WithFile(done.Made[0]).WithRun(done.Run))
}

// needed is the blobs of the project as it now is, which stay whole while it goes on changing.
func (d *Document) needed() project.Blobs {
	needed := project.Blobs{}
	for _, sum := range d.Checksums() {
		needed[sum] = d.blobs[sum]
	}
	return needed
}
