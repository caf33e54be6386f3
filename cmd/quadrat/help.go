package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"quadrat/engine"
	"quadrat/engine/job"
)

const helpWidth, helpIndent = 110, 30

func overview() string {
	var commands, studies strings.Builder
	for _, command := range engine.Commands() {
		if command.Study == "" {
			fmt.Fprintf(&commands, "  %-16s %s\n", command.Name, command.Summary)
		} else {
			fmt.Fprintf(&studies, "  %-16s %s\n", command.Study, command.Summary)
		}
	}
	return "Usage: quadrat COMMAND FILE [flags]\n\nCommands:\n" + commands.String() +
		"  run              Recompute a .quadrat project and report any difference\n" +
		"\nStudies, for `quadrat compare --study NAME`:\n" + studies.String() +
		"\nRun `quadrat help COMMAND` to see a command's flags."
}

func (l *commandLine) help() string {
	form, about := "quadrat "+l.command.Name, ""
	if l.command.Study != "" {
		form += " --study " + l.command.Study
	}
	if input := l.values[job.MainInput]; input != nil {
		form, about = form+" FILE", "\nFILE: "+input.field.Help
	}
	var own, reading strings.Builder
	l.flags.VisitAll(func(flag *pflag.Flag) {
		switch value := l.values[flag.Name]; {
		case flag.Usage == "" || flag.Name == job.MainInput:
		case value == nil || value.field.Reads == "":
			own.WriteString(flagHelp(flag))
		case value.field.Reads == job.MainInput:
			reading.WriteString(flagHelp(flag))
		}
	})
	text := fmt.Sprintf("%s.\n\nUsage: %s [flags]%s\n\nFlags:\n%s", strings.TrimSuffix(l.command.Summary, "."), form, about, &own)
	if reading.Len() > 0 {
		text += "\nHow FILE is read (for another file, put its flag in front, as in --frame-crs):\n" + reading.String()
	}
	return strings.TrimSpace(text)
}

// flagHelp sets a flag's name beside its wrapped explanation.
func flagHelp(flag *pflag.Flag) (lines string) {
	kind, text := pflag.UnquoteUsage(flag)
	if flag.DefValue != "" && flag.DefValue != "false" {
		text += " Default: " + flag.DefValue + "."
	}
	line := fmt.Sprintf("  %-*s", helpIndent-2, "--"+flag.Name+" "+kind)
	for word := range strings.FieldsSeq(text) {
		if len(line)+len(word) >= helpWidth {
			lines, line = lines+line+"\n", strings.Repeat(" ", helpIndent)
		}
		line += " " + word
	}
	return lines + line + "\n"
}

func usage(field job.Field) string {
	text := field.Help
	if len(field.Choices) > 0 {
		text += " One of: " + strings.Join(field.Values(), ", ") + "."
	}
	if field.When != "" {
		text += " Applies with " + strings.ReplaceAll(field.When, ";", " and ") + "."
	}
	if field.Required {
		text += " Required."
	}
	return text
}
