package project

import (
	"maps"
	"slices"
	"strings"

	"quadrat/engine/job"
)

// Call is the request that the run stands for.
func (r Run) Call(blobs Blobs) job.Call {
	call := job.Call{Command: r.Command, Options: r.Options.With(nil), Files: map[string]job.File{}}
	for flag, file := range r.Inputs {
		call.Files[flag] = job.File{Name: file.Name, Data: blobs[file.Checksum], Key: file.Checksum}
		for option, value := range file.Reading {
			call.Options[job.ReadFlag(flag, option)] = value
		}
	}
	return call
}

// CommandLine is the shell command that repeats the run.
func (r Run) CommandLine() string {
	call, line := r.Call(nil), []string{"quadrat", r.Command}
	for flag, file := range call.Files {
		call.Options[flag] = file.Name
	}
	for k := 0; call.Options[job.InputFlag(k)] != ""; k++ {
		line = append(line, quote(call.Options[job.InputFlag(k)]))
		delete(call.Options, job.InputFlag(k))
	}
	for _, flag := range slices.Sorted(maps.Keys(call.Options)) {
		// A switch takes its value only after an equals sign.
		if value := call.Options[flag]; value == "true" || value == "false" {
			line = append(line, "--"+flag+"="+value)
		} else {
			line = append(line, "--"+flag, quote(value))
		}
	}
	if r.Output != "" {
		line = append(line, "--out", quote(r.Output))
	}
	return strings.Join(line, " ")
}

// CommandLines is CommandLine, and a line for each other file that the run made.
func (r Run) CommandLines() []string {
	lines := []string{r.CommandLine()}
	for _, table := range slices.Sorted(maps.Keys(r.Also)) {
		r.Options, r.Output = r.Options.With(job.Options{"table": table}), r.Also[table]
		lines = append(lines, r.CommandLine())
	}
	return lines
}

func quote(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,:=/+"
	if word != "" && strings.Trim(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
