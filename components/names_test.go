package components

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"quadrat/components/workbench"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// choicesOf lists each flag of any command with its choices. Commands share groups of settings, so a
// condition may name a choice that only another command has.
func choicesOf() map[string][]string {
	choices := map[string][]string{}
	for _, command := range engine.Commands() {
		for _, field := range command.Fields() {
			choices[field.Flag] = append(choices[field.Flag], field.Values()...)
		}
	}
	return choices
}

func TestEveryConditionNamesASettingAndItsChoices(t *testing.T) {
	choices := choicesOf()
	for _, command := range engine.Commands() {
		fields := fieldsOf(workbench.Tool{Command: command.Name, Study: command.Study})
		for _, field := range fields {
			if field.Column != "" && fields[field.Of].Kind != job.FileField {
				t.Errorf("%s --%s names columns of %q, which is no file of it", command.Name, field.Flag, field.Of)
			}
			for _, condition := range strings.FieldsFunc(field.When, func(r rune) bool { return r == ';' || r == '|' }) {
				flag, values, _ := strings.Cut(condition, "=")
				if flag = strings.Trim(flag, "!"); fields[flag].Flag == "" && fields[flag+"s"].Flag == "" {
					t.Errorf("%s --%s applies when %q, but there is no such setting", command.Name, field.Flag, condition)
				}
				for _, value := range job.SplitList(values) {
					if !slices.Contains(slices.Concat(choices[flag], choices[flag+"s"]), value) {
						t.Errorf("%s --%s applies when %q, but %q is no choice", command.Name, field.Flag, condition, value)
					}
				}
			}
		}
	}
	for _, tool := range Tools() {
		for _, flag := range slices.AppendSeq(slices.Collect(maps.Keys(tool.Controls)), maps.Keys(tool.Sources)) {
			if fieldsOf(tool)[flag].Flag == "" {
				t.Errorf("the tool %s has a control or a source for %q, which its command lacks", tool.ID, flag)
			}
		}
	}
}

// given has the tables and columns that the commands and studies gave, as paths such as "draw/strata/size".
type given map[string]bool

func (g given) add(call job.Call, result *job.Result) {
	for _, table := range slices.Concat(result.Tables, result.Figures) {
		name := path.Join(cmp.Or(call.Options["study"], call.Command), table.Name)
		g[name] = true
		for _, column := range table.Names() {
			g[path.Join(name, column)] = true
		}
	}
}

// checkSchema finds each table and column that is declared. One that is missing is read as nil, which would
// silently leave out a colour, a chart or a button.
func (g given) checkSchema(t *testing.T) {
	t.Helper()
	for _, table := range schema.All {
		for _, column := range append([]string{""}, table.Columns...) {
			if name := path.Join(table.Command, table.Name, column); !g[name] {
				t.Errorf("no tour meets %s; mend its declaration, or add a stop that brings it out", name)
			}
		}
	}
}
