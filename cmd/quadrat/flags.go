package main

import (
	"errors"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/pflag"

	"quadrat/compute/problem"
	"quadrat/engine/job"
)

// commandLine is a command's flags, made from its request struct.
type commandLine struct {
	command job.Command
	flags   *pflag.FlagSet
	values  map[string]*setting
	output  output
	workers int
}

// setting keeps a flag as text, for the engine to check.
type setting struct {
	field job.Field
	text  string
}

func (s *setting) String() string { return s.field.Default }

func (s *setting) Set(text string) error {
	if s.field.List && s.text != "" {
		text = s.text + "," + text
	}
	s.text = text
	return nil
}

func (s *setting) Type() string {
	kind := map[job.FieldKind]string{job.TextField: "TEXT", job.WholeField: "N", job.NumberField: "NUMBER", job.FileField: "FILE"}[s.field.Kind]
	switch {
	case s.field.Kind == job.SwitchField:
		return ""
	case s.field.Column != "":
		kind = "COLUMN"
	case len(s.field.Choices) > 0:
		kind = "NAME"
	}
	if s.field.List {
		kind += ",…"
	}
	return kind
}

func newCommandLine(command job.Command) *commandLine {
	line := &commandLine{command: command, flags: pflag.NewFlagSet(command.Name, pflag.ContinueOnError), values: map[string]*setting{}}
	line.flags.SortFlags = false
	line.flags.SetOutput(io.Discard)
	for _, field := range command.Fields() {
		line.add(field)
	}
	for _, flag := range append(job.Everywhere(), "study") {
		if line.values[flag] == nil {
			line.add(job.Field{Flag: flag})
		}
	}
	line.output.addFlags(line.flags)
	line.flags.IntVar(&line.workers, "workers", runtime.GOMAXPROCS(0), "The `N` processors to use. Results do not depend on it.")
	return line
}

func (l *commandLine) add(field job.Field) {
	l.values[field.Flag] = &setting{field: field}
	flag := l.flags.VarPF(l.values[field.Flag], field.Flag, "", usage(field))
	if field.Kind == job.SwitchField {
		flag.NoOptDefVal = "true"
	}
}

// studyIn finds --study ahead of parsing, because it decides which flags there are.
func studyIn(args []string) string {
	for i, arg := range args {
		if study, joined := strings.CutPrefix(arg, "--study="); joined {
			return study
		}
		if arg == "--study" && i+1 < len(args) {
			return args[i+1]
		}
	}
	return ""
}

func (l *commandLine) parse(args []string) (job.Call, error) {
	call := job.Call{Command: l.command.Name, Options: job.Options{}, Files: map[string]job.File{}}
	further := l.command.FurtherFields(len(args))
	for _, field := range further {
		l.add(field)
	}
	if err := l.flags.Parse(args); err != nil {
		if errors.Is(err, pflag.ErrHelp) {
			return call, err
		}
		return call, problem.From(err).Fix("Run `quadrat help " + l.command.Name + "` to see its flags.")
	}
	files := l.flags.Args()
	if len(files) > 1 && further == nil {
		return call, problem.New("%s takes one file, but got %s", l.command.Name, strings.Join(files, " and ")).
			Fix("Separate the items of a list by commas, and put quotes round a name with spaces.")
	}
	for k, file := range files {
		l.values[job.InputFlag(k)] = &setting{field: job.Field{Kind: job.FileField}, text: file}
	}
	if l.output.table != "" && !l.output.json {
		call.Options["table"] = l.output.table
	}
	for flag, value := range l.values {
		if value.text == "" {
			continue
		}
		if value.field.Kind != job.FileField {
			call.Options[flag] = value.text
			continue
		}
		file, err := readFile(value.text)
		if err != nil {
			return call, err
		}
		call.Files[flag] = file
	}
	return call, nil
}
