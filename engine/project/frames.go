package project

import (
	"slices"

	"quadrat/internal/base/nameparts"
)

// Frame is a population to draw from: a layer, and the recipe that prepares it.
type Frame struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Layer string `json:"layer"`
	// Steps are the recipe, in order. Each reads what the one before made. One that has not been run
	// yet is passed over.
	Steps []string `json:"steps,omitempty"`
}

const frameSource = "<frame>"

// FrameSource stands in Run.Follows for whichever file a frame's recipe ends with.
func FrameSource(id string) string { return frameSource + id }

// FrameByID finds a frame.
func (p Project) FrameByID(id string) (Frame, bool) {
	return find(p.Frames, func(f Frame) bool { return f.ID == id })
}

// FrameFile names the file that a frame's recipe ends with. It is "" for an unknown frame.
func (p Project) FrameFile(id string) string {
	frame, _ := p.FrameByID(id)
	return p.fileAfter(frame, len(frame.Steps))
}

func (p Project) fileAfter(frame Frame, steps int) string {
	for _, step := range slices.Backward(frame.Steps[:steps]) {
		if run, ran := p.Run(step); ran {
			return run.Output
		}
	}
	return frame.Layer
}

// Before names the file that a step of a recipe starts from. It is false for any other step.
func (p Project) Before(step string) (name string, inRecipe bool) {
	for _, frame := range p.Frames {
		if at := slices.Index(frame.Steps, step); at >= 0 {
			return p.fileAfter(frame, at), true
		}
	}
	return "", false
}

// WithFrame adds or changes a frame: its name, its layer or the order of its steps.
func (p Project) WithFrame(frame Frame) Project {
	p.Frames = put(p.Frames, frame, func(f Frame) bool { return f.ID == frame.ID })
	return p.withFrameNamed()
}

// WithNewFrame starts a frame from a layer, and makes it the one in use.
func (p Project) WithNewFrame(layer string) Project {
	id := "1"
	if _, taken := p.FrameByID(id); taken || p.LastID > 0 {
		p, id = p.NewID()
	}
	return p.WithFrame(Frame{ID: id, Name: nameparts.Stem(layer), Layer: layer}).UsingFrame(id)
}

// WithFrameFrom starts a frame's recipe from another layer. A name that came from the old one follows.
func (p Project) WithFrameFrom(frame Frame, layer string) Project {
	if p.Name == nameparts.Stem(frame.Layer) {
		p.Name = nameparts.Stem(layer)
	}
	if frame.Name == nameparts.Stem(frame.Layer) {
		frame.Name = nameparts.Stem(layer)
	}
	frame.Layer = layer
	return p.WithFrame(frame)
}

// UsingFrame chooses the frame that new sites are drawn from.
func (p Project) UsingFrame(id string) Project {
	p.FrameID = id
	return p.withFrameNamed()
}

// WithRecipeStep puts a new step of a tool at a place in a frame's recipe, and returns its ID too.
func (p Project) WithRecipeStep(frame Frame, at int, tool string) (Project, string) {
	p, owner := p.NewID()
	step := StepID(tool, owner)
	frame.Steps = slices.Insert(slices.Clone(frame.Steps), at, step)
	return p.WithFrame(frame), step
}

// WithoutFrame removes a frame and its recipe. Its layer stays.
func (p Project) WithoutFrame(id string) Project {
	frame, _ := p.FrameByID(id)
	for _, step := range frame.Steps {
		p = p.WithoutStep(step)
	}
	p.Frames = without(p.Frames, func(f Frame) bool { return f.ID == id })
	if p.FrameID == id {
		p.FrameID, p.Frame = "", ""
		if len(p.Frames) > 0 {
			p.FrameID = p.Frames[0].ID
		}
	}
	return p.withFrameNamed()
}

func (p Project) withFrameNamed() Project {
	if p.FrameID != "" {
		p.Frame = p.FrameFile(p.FrameID)
	}
	return p
}
