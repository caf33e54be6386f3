package main

import (
	"errors"
	"io"

	"github.com/spf13/pflag"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// recompute is `quadrat run FILE.quadrat`.
func recompute(args []string, stdout, stderr io.Writer) error {
	var out output
	flags := pflag.NewFlagSet("run", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	tolerance := flags.Float64("tolerance", 1e-6, "The relative difference up to which two numbers are the same.")
	out.addFlags(flags)
	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		say(stdout, "Recompute a project and report any difference.\n\nUsage: quadrat run FILE.quadrat [flags]\n\nFlags:\n"+flags.FlagUsages())
		return nil
	case err != nil:
		return problem.From(err).Fix("Run `quadrat help run` to see its flags.")
	case flags.NArg() != 1:
		return problem.New("run takes one project file").Fix("Save the project from the page, then give its name.")
	}
	if err := out.check(flags.Arg(0)); err != nil {
		return err
	}
	file, err := readFile(flags.Arg(0))
	if err != nil {
		return err
	}
	stored, blobs, err := project.Unpack(file.Name, file.Data, nil)
	if err != nil {
		return err
	}
	_, stop := showProgress(stderr)
	result, differing, err := project.Recompute(stored, blobs, *tolerance)
	if stop(); err != nil {
		return err
	}
	remark(stderr, result, job.Call{})
	if err := out.write(stdout, stderr, result); err != nil || differing == 0 {
		return err
	}
	return problem.New("the stored results were not all reproduced").In(file.Name).Fix("The table gives the first difference in each.")
}
