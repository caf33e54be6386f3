package report

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/project"
)

func reproductionSection(p project.Project, papers []*workbench.View) ui.Node {
	var steps frame.Builder
	var unix, windows []string
	var files []project.File
	for _, paper := range papers {
		run, _ := paper.LastRun()
		steps.Row(frame.Text("Step", paper.Title()), frame.Text("Seed", cmp.Or(paper.Result().Seed, "not random")), frame.Text("Quadrat version", run.Version))
		for _, run := range paper.Runs() {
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
	listing := func(lines []string) ui.Node { return h.Pre(g.Text(strings.Join(lines, "\n"))) }
	distinct := func(lines []string) []string { return slices.Compact(slices.Sorted(slices.Values(lines))) }
	return section("How to reproduce this",
		g.If(len(unix) > 0, g.Group{
			h.P(g.Text("With the project file, “quadrat run FILE.quadrat” recomputes every result. "+
				"In a folder that holds the input files, these commands do the same. "), g.Map(distinct(copies), g.Text)),
			listing(unix),
			g.If(!slices.Equal(unix, windows), g.Group{h.P(g.Text("In the Command Prompt of Windows:")), listing(windows)}),
			ui.Table{Data: steps.Frame("Seeds and versions")}}),
		h.P(g.Text("The SHA-256 checksums of the files:")), listing(distinct(sums)))
}
