// Package jobtest runs commands in tests as the command line would.
package jobtest

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// Files are a call's files by flag.
type Files = map[string]job.File

// File reads a file from disk.
func File(t testing.TB, path string) job.File {
	t.Helper()
	return job.File{Name: filepath.Base(path), Data: reference.Bytes(t, path)}
}

// Input is the main input read from disk.
func Input(t testing.TB, path string) Files {
	t.Helper()
	return Files{job.MainInput: File(t, path)}
}

// Text is a main input with the given contents.
func Text(name, contents string) Files {
	return Files{job.MainInput: {Name: name, Data: []byte(contents)}}
}

// Try runs the command of that name, or the study that the options name, on two workers.
func Try(t testing.TB, commands []job.Command, name string, files Files, options job.Options) (*job.Result, error) {
	t.Helper()
	for _, command := range commands {
		if command.Name == name && command.Study == options["study"] {
			if command.IsRandom() && options["seed"] == "" { // A test must meet the same sample on every run.
				options = options.With(job.Options{"seed": "1"})
			}
			return command.Run(job.Call{Command: name, Options: options, Files: files}, 2, nil)
		}
	}
	t.Fatalf("no command %q", name)
	return nil, nil
}

// Run is Try for a call that must succeed.
func Run(t testing.TB, commands []job.Command, name string, files Files, options job.Options) *job.Result {
	t.Helper()
	result, err := Try(t, commands, name, files, options)
	if err != nil {
		t.Fatalf("%s %v: %v", name, options, err)
	}
	return result
}

// Refused is Try for a call that must fail with a remedy and a message that has all the phrases.
// It returns the flag that the message blames.
func Refused(t testing.TB, commands []job.Command, name string, files Files, options job.Options, phrases ...string) (flag string) {
	t.Helper()
	_, err := Try(t, commands, name, files, options)
	if err == nil {
		t.Fatalf("%s %v was accepted", name, options)
	}
	fault := problem.From(err)
	if fault.Remedy == "" || strings.Contains(fault.Cause, "fault of its own") {
		t.Errorf("%s %v: no clear refusal: %v", name, options, err)
	}
	Mentions(t, []string{err.Error()}, phrases...)
	return fault.Flag
}

// Mentions fails the test unless each phrase is in one of the sentences.
func Mentions(t testing.TB, sentences []string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(sentences, "\n"), phrase) {
			t.Errorf("no mention of %q in %q", phrase, sentences)
		}
	}
}

// Written is a table as the file that --out would write.
func Written(t testing.TB, name string, table *frame.Frame) job.File {
	t.Helper()
	data, err := formats.Write(name, table)
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: name, Data: data}
}

// Message returns the result's message with that ID, and fails the test if there is none.
func Message(t testing.TB, result *job.Result, id string) say.Message {
	t.Helper()
	for _, message := range result.Messages {
		if message.ID == id {
			return message
		}
	}
	t.Fatalf("no message %q among %q and %q", id, result.Warnings, result.Notes)
	return say.Message{}
}

// Says reports whether the result has a message with that ID.
func Says(result *job.Result, id string) bool {
	return slices.ContainsFunc(result.Messages, func(message say.Message) bool { return message.ID == id })
}
