// Quadrat is the command line: `quadrat COMMAND FILE [flags]` prints one table as CSV.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// run returns the exit code: 0 for success, 1 for bad input and 2 for no command.
func run(args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		say(stderr, overview())
		return 2
	}
	if err := dispatch(args, stdout, stderr); err != nil {
		say(stderr, "quadrat: "+explain(err))
		return 1
	}
	return 0
}

func dispatch(args []string, stdout, stderr io.Writer) error {
	switch name := args[0]; {
	case name == "help" && len(args) > 1:
		return dispatch(append(args[1:], "--help"), stdout, stderr)
	case name == "help" || name == "--help" || name == "-h":
		say(stdout, overview())
		return nil
	case name == "run":
		return recompute(args[1:], stdout, stderr)
	case name == "version" || name == "--version":
		say(stdout, "quadrat "+engine.Version)
		return nil
	}
	command, err := engine.Lookup(args[0], studyIn(args))
	if err != nil {
		return err
	}
	line := newCommandLine(command)
	call, err := line.parse(args[1:])
	if errors.Is(err, pflag.ErrHelp) {
		say(stdout, line.help())
		return nil
	}
	if err != nil {
		return err
	}
	var inputs []string
	for _, file := range call.Files {
		inputs = append(inputs, file.Key)
	}
	if err := line.output.check(inputs...); err != nil {
		return err
	}
	host, stop := showProgress(stderr)
	result, err := command.RunOn(call, line.workers, host)
	if stop(); err != nil {
		return err
	}
	remark(stderr, result, call)
	return line.output.write(stdout, stderr, result)
}

// explain adds the flag that mends the fault.
func explain(err error) string {
	fault := problem.From(err)
	switch {
	case fault.Flag == "" || fault.Flag == job.MainInput:
		return fault.Error()
	case len(fault.Choices) > 0:
		return fmt.Sprintf("%v (Use --%s with one of: %s.)", fault, fault.Flag, strings.Join(fault.Choices, " | "))
	}
	return fmt.Sprintf("%v (See --%s.)", fault, fault.Flag)
}

// say writes a line of talk. There is nobody to tell if that fails.
func say(w io.Writer, text string) { _, _ = fmt.Fprintln(w, text) }
