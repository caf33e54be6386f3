package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/pflag"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/formats"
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

// readFile reads a file, or a shapefile together with the parts beside it.
func readFile(path string) (job.File, error) {
	if info, err := os.Stat(path); err == nil {
		if err := formats.CheckSize(path, int(info.Size())); err != nil {
			return job.File{}, err
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return job.File{}, fileFault(path, "read", err)
	}
	if !strings.EqualFold(filepath.Ext(path), ".shp") {
		return job.File{Name: filepath.Base(path), Data: data, Key: path}, nil
	}
	names, parts := []string{filepath.Base(path)}, [][]byte{data}
	for _, extension := range []string{".dbf", ".shx", ".prj", ".cpg"} {
		for _, spelling := range []string{extension, strings.ToUpper(extension)} {
			name := strings.TrimSuffix(path, filepath.Ext(path)) + spelling
			part, err := os.ReadFile(name)
			if err == nil {
				names, parts = append(names, filepath.Base(name)), append(parts, part)
				break
			}
			if !errors.Is(err, fs.ErrNotExist) {
				return job.File{}, fileFault(name, "read", err)
			}
		}
	}
	name, data, err := formats.Bundle(names, parts)
	return job.File{Name: name, Data: data, Key: path}, err
}

func fileFault(path, verb string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return problem.New("it cannot be %s (%v)", verb, err).In(path).Fix("Check the file's name and folder.")
}
