package project

import (
	"maps"
	"path"
	"slices"
	"strings"

	"quadrat/engine/job"
)

// Source is a file as the user has it.
type Source struct {
	Name     string `json:"name"`
	Checksum string `json:"sha256"`
}

// Originals lists the user's own files that this one stands for, the one to name in a command first.
func (f File) Originals() []Source {
	if f.Sources == nil {
		return []Source{{f.Name, f.Checksum}}
	}
	return f.Sources
}

// Renamed is a file of the user's under another name in the project.
func (f File) Renamed(name string) File {
	f.Name, f.Sources = name, f.Originals()
	return f
}

// Shell is a way to quote a command's words.
type Shell uint8

// The shells. Most commands are the same in both, and then run in PowerShell too.
const (
	Unix Shell = iota
	// Windows is the Command Prompt.
	Windows
)

// NameInCommands is what a command calls one of the project's files, in a folder that holds the user's own.
// Those keep the names that they came with, as far as one folder allows, and a step's file gives way.
func (p Project) NameInCommands(file File) string {
	holder := func(name string) int {
		return slices.IndexFunc(p.Files, func(f File) bool { return f.MadeBy == "" && strings.EqualFold(f.Originals()[0].Name, name) })
	}
	name := file.Originals()[0].Name
	if file.MadeBy == "" {
		if at := holder(name); at >= 0 && p.Files[at].Name != file.Name {
			return file.Name
		}
		return name
	}
	for holder(name) >= 0 {
		name = strings.TrimSuffix(name, path.Ext(name)) + "-quadrat" + path.Ext(name)
	}
	return name
}

// ChecksumLines has a line in the form of sha256sum for each file on disk that a command reads as this one.
func (p Project) ChecksumLines(file File) (lines []string) {
	for _, source := range file.Originals() {
		if len(file.Originals()) == 1 {
			source.Name = p.NameInCommands(file)
		}
		if source.Checksum != "" {
			lines = append(lines, source.Checksum+"  "+source.Name)
		}
	}
	return lines
}

// CommandLines repeat a run: one line for its first table, and one for each other file that it made.
func (p Project) CommandLines(r Run, shell Shell) []string {
	options := r.Call(nil).Options
	fileWord := func(file File) string {
		if name := p.NameInCommands(file); !strings.HasPrefix(name, "-") {
			return name
		}
		return "./" + p.NameInCommands(file)
	}
	for flag, file := range r.Inputs {
		options[flag] = fileWord(file)
	}
	start := []string{"quadrat", r.Command}
	for k := 0; options[job.InputFlag(k)] != ""; k++ {
		start = append(start, shell.quote(options[job.InputFlag(k)]))
		delete(options, job.InputFlag(k))
	}
	line := func(options job.Options, output string) string {
		words := slices.Clone(start)
		for _, flag := range slices.Sorted(maps.Keys(options)) {
			// A switch takes its value only after an equals sign.
			if value := options[flag]; value == "true" || value == "false" {
				words = append(words, "--"+flag+"="+value)
			} else if value != "" {
				words = append(words, "--"+flag, shell.quote(value))
			}
		}
		if output != "" {
			words = append(words, "--out", shell.quote(fileWord(File{Name: output, MadeBy: "a step"})))
		}
		return strings.Join(words, " ")
	}
	lines := []string{line(options, r.Output)}
	for _, table := range slices.Sorted(maps.Keys(r.Also)) {
		lines = append(lines, line(options.With(job.Options{"table": table}), r.Also[table]))
	}
	return lines
}

// CommandLine is the shell command that repeats the run.
func (r Run) CommandLine() string { return r.CommandLines()[0] }

// CommandLines is Project.CommandLines for a run on its own.
func (r Run) CommandLines() []string {
	var alone Project
	for _, flag := range slices.Sorted(maps.Keys(r.Inputs)) {
		alone.Files = append(alone.Files, r.Inputs[flag])
	}
	return alone.CommandLines(r, Unix)
}

// quote uses double quotation marks wherever every shell reads them alike.
func (s Shell) quote(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,:=/+"
	// PowerShell splits a word such as -9999.5 at its point.
	if strings.Trim(word, plain) == "" && word[0] != '-' {
		return word
	}
	// A history's ! is harmless before =, and so is a lone % or a backslash before a comma.
	risky := strings.NewReplacer("!=", "", `\,`, "").Replace(word)
	switch {
	case !strings.ContainsAny(risky, "\"$`!\\\r\n") && strings.Count(word, "%") < 2:
		return `"` + word + `"`
	case s == Unix:
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return quoteForWindows(word)
}

// quoteForWindows quotes for the program, which doubles backslashes before a quotation mark, and
// then puts ^ before every sign that the Command Prompt would act on.
func quoteForWindows(word string) string {
	var quoted strings.Builder
	slashes := 0
	for _, r := range strings.NewReplacer("\r", "", "\n", " ").Replace(word) {
		if r == '"' {
			quoted.WriteString(strings.Repeat(`\`, slashes+1))
		}
		if slashes++; r != '\\' {
			slashes = 0
		}
		if strings.ContainsRune(`"%!^&|<>()`, r) {
			quoted.WriteByte('^')
		}
		quoted.WriteRune(r)
	}
	return `^"` + quoted.String() + strings.Repeat(`\`, slashes) + `^"`
}
