package main

import (
	"fmt"
	"strings"

	"quadrat/engine"
	"quadrat/engine/job"
)

const helpWidth = 110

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
	return fmt.Sprintf("%s.\n\nUsage: %s [flags]%s\n\nFlags:\n%s\n"+
		"The flags for reading FILE also exist for every other file, with its flag in front: --frame-crs.",
		strings.TrimSuffix(l.command.Summary, "."), form, about, l.flags.FlagUsagesWrapped(helpWidth))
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
