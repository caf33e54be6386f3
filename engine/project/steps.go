package project

import (
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// StepID names a tool's step within its owner: a survey, an analysis or a place in a recipe. It is
// "adjust@3", or just the tool's ID for the first survey. See also PartID.
func StepID(tool, owner string) string {
	if owner == FirstSurvey {
		return tool
	}
	return tool + "@" + owner
}

// PartID names a step that only serves another, as "join@3/results" gathers the files for "join@3".
func PartID(step, part string) string { return step + "/" + part }

// SplitStep takes a step's ID apart.
func SplitStep(step string) (tool, owner, part string) {
	whole, part, _ := strings.Cut(step, "/")
	tool, owner, _ = strings.Cut(whole, "@")
	return tool, owner, part
}

// OwnName is an owner's edition of a file: "sites-3.csv", or "sites.csv" for the first survey.
func OwnName(file, owner string) string {
	if owner == FirstSurvey {
		return file
	}
	extension := path.Ext(file)
	return strings.TrimSuffix(file, extension) + "-" + owner + extension
}

// NewID gives out an owner's ID. It passes over one whose files could have the name of a layer.
func (p Project) NewID() (Project, string) {
	for {
		p.LastID = max(p.LastID, 1) + 1
		id := strconv.Itoa(p.LastID)
		if !slices.ContainsFunc(p.Files, func(f File) bool { return strings.HasSuffix(f.Name, "-"+id+path.Ext(f.Name)) }) {
			return p, id
		}
	}
}

// WithoutStep removes a step and its parts, with their settings, results and files.
func (p Project) WithoutStep(step string) Project {
	return p.withoutSteps(func(id string) bool { return within(id, step) })
}

func within(id, step string) bool { return id == step || strings.HasPrefix(id, step+"/") }

func (p Project) withoutSteps(goes func(step string) bool) Project {
	p.Runs = without(p.Runs, func(r Run) bool { return goes(r.Tool) })
	p.Files = without(p.Files, func(f File) bool { return f.MadeBy != "" && goes(f.MadeBy) })
	p.Analyses = without(p.Analyses, func(a Analysis) bool { return goes(a.Step) })
	p.Settings, p.Frames = maps.Clone(p.Settings), slices.Clone(p.Frames)
	for step := range p.Settings {
		if goes(step) {
			delete(p.Settings, step)
		}
	}
	for k := range p.Frames {
		p.Frames[k].Steps = without(p.Frames[k].Steps, goes)
	}
	return p.withFrameNamed()
}

// Readers lists the runs that read a file.
func (p Project) Readers(name string) []Run {
	return without(p.Runs, func(run Run) bool {
		return !slices.ContainsFunc(slices.Collect(maps.Values(run.Inputs)), func(f File) bool { return f.Name == name })
	})
}
