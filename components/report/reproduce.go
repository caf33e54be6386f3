package report

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/project"
)

func (d *draft) reproduction() (blocks []paper.Block) {
	p := d.v.Project()
	var steps frame.Builder
	var unix, windows []string
	var files []project.File
	for _, step := range d.scripted() {
		run, _ := step.LastRun()
		steps.Row(frame.Text("Step", step.Title()), frame.Text("Seed", cmp.Or(step.Result().Seed, "not random")), frame.Text("Quadrat version", run.Version))
		for _, run := range step.Runs() {
			unix, windows = append(unix, p.CommandLines(run, project.Unix)...), append(windows, p.CommandLines(run, project.Windows)...)
			for _, file := range run.Inputs {
				files = append(files, file)
			}
		}
	}
	if file, found := p.File(p.Frame); found {
		files = append(files, file)
	}
	var sums, copies []string
	for _, file := range files {
		sums = append(sums, p.ChecksumLines(file)...)
		if own := file.Originals()[0].Name; file.MadeBy == "" && p.NameInCommands(file) != own {
			copies = append(copies, "More than one of your files is named "+own+": put the later one there as "+file.Name+". ")
		}
	}
	listing := func(introduction string, lines []string) {
		if len(lines) > 0 {
			blocks = slices.Concat(blocks, paper.Texts(paper.Paragraph, introduction), paper.Texts(paper.Code, strings.Join(lines, "\n")))
		}
	}
	distinct := func(lines []string) []string { return slices.Compact(slices.Sorted(slices.Values(lines))) }
	listing("With the project file, “quadrat run FILE.quadrat” recomputes every result. "+
		"In a folder that holds the input files, these commands do the same. "+strings.Join(distinct(copies), ""), unix)
	if !slices.Equal(unix, windows) {
		listing("In the Command Prompt of Windows:", windows)
	}
	blocks = append(blocks, plainTable("Seeds and versions", steps.Frame("Seeds and versions"))...)
	listing("The SHA-256 checksums of the files:", distinct(sums))
	return blocks
}

// scripted are the steps whose commands are listed. A later survey's plan rests on the surveys before it.
func (d *draft) scripted() []*workbench.View {
	if d.planned == nil {
		return d.steps
	}
	surveys := d.v.Project().AllSurveys()
	own := slices.Index(surveys, d.planned.Survey())
	return slices.DeleteFunc(d.v.Papers(false), func(step *workbench.View) bool {
		its := slices.Index(surveys, step.Survey())
		return answers(step) || step.InSurvey() && (its > own || its == own && afterFieldwork(step))
	})
}
