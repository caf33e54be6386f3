package main

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/formats"
)

// output is where a result goes, and in what form.
type output struct {
	table, path string
	json        bool
}

func (o *output) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.table, "table", "", "The `NAME` of the table to print; the first is the default.")
	flags.BoolVar(&o.json, "json", false, "Print all tables as JSON.")
	flags.StringVar(&o.path, "out", "", "Write to this `FILE`, in the format of its extension.")
}

func (o *output) write(stdout, stderr io.Writer, result *job.Result) error {
	_, stop := showProgress(stderr)
	data, err := o.encode(result)
	if stop(); err != nil {
		return err
	}
	if o.path == "" {
		_, err = stdout.Write(data)
		return err
	}
	if err := save(o.path, data); err != nil {
		return fileFault(o.path, "written", err)
	}
	return nil
}

func (o *output) encode(result *job.Result) ([]byte, error) {
	if o.json || strings.EqualFold(filepath.Ext(o.path), ".json") {
		return append(result.JSON(), '\n'), nil
	}
	var names []string
	for _, table := range result.Tables {
		if o.table == "" || strings.EqualFold(o.table, table.Name) {
			return formats.Write(filepath.Base(cmp.Or(o.path, "table.csv")), withShapes(table, o.path))
		}
		names = append(names, table.Name)
	}
	return nil, problem.New("this result has no table %q", o.table).For("table", names...).Fix("Choose one that it has.")
}

// remark writes all that is not a table.
func remark(stderr io.Writer, result *job.Result, call job.Call) {
	for _, sentence := range result.Summary {
		say(stderr, sentence)
	}
	if result.Seed != "" && call.Options["seed"] == "" {
		say(stderr, "note: The seed was "+result.Seed+". Add --seed "+result.Seed+" to repeat this result.")
	}
	for _, note := range result.Notes {
		say(stderr, "note: "+note)
	}
	for _, warning := range result.Warnings {
		say(stderr, "warning: "+warning)
	}
}
