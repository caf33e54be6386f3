// Package engine runs every command of Quadrat. The page, the command line and scripts all send it
// the same calls, so a method that is added here appears in all three.
package engine

import (
	"runtime"
	"slices"
	"strings"

	"quadrat/compute/problem"
	"quadrat/engine/accuracy"
	"quadrat/engine/areas"
	"quadrat/engine/compare"
	"quadrat/engine/crews"
	"quadrat/engine/draw"
	"quadrat/engine/estimates"
	"quadrat/engine/fieldwork"
	"quadrat/engine/inspect"
	"quadrat/engine/job"
	"quadrat/engine/kriging"
	"quadrat/engine/monitoring"
	"quadrat/engine/prepare"
	"quadrat/engine/programme"
	"quadrat/engine/regression"
	"quadrat/engine/size"
	"quadrat/engine/varstudy"
)

// Version is the release of Quadrat.
const Version = "1.2.0"

// Commands lists all commands and studies, in the order of the job.
func Commands() []job.Command {
	return slices.Concat(size.Commands(), inspect.Commands(), prepare.Commands(), draw.Commands(), fieldwork.Commands(), crews.Commands(),
		programme.Commands(), estimates.Commands(),
		monitoring.Commands(), accuracy.Commands(), kriging.Commands(), regression.Commands(), areas.Commands(),
		compare.Commands(), varstudy.Commands())
}

// Lookup finds a command by its name and, for a study, the value of --study.
func Lookup(name, study string) (job.Command, error) {
	var names, studies []string
	for _, command := range Commands() {
		switch {
		case command.Name == name && command.Study == strings.ToLower(study):
			return command, nil
		case command.Study == "":
			names = append(names, command.Name)
		case command.Name == name:
			studies = append(studies, command.Study)
		}
	}
	switch {
	case len(studies) > 0:
		return job.Command{}, problem.New("there is no study %q", study).For("study").Fix("Choose one of " + strings.Join(studies, ", ") + ".")
	case slices.Contains(names, name):
		return job.Command{}, problem.New("%s has no studies", name).For("study").Fix("Leave the study out.")
	}
	return job.Command{}, problem.New("there is no command %q", name).Fix("Choose one of " + strings.Join(names, ", ") + ".")
}

// Run computes a call on all processors.
func Run(call job.Call) (*job.Result, error) {
	command, err := Lookup(call.Command, call.Options["study"])
	if err != nil {
		return nil, err
	}
	return command.Run(call, runtime.GOMAXPROCS(0), nil)
}
