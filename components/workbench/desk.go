package workbench

import (
	"context"

	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/internal/schema"
)

// desk is what all parts of an app share.
type desk struct {
	toolbox
	*notices
	host   Host
	store  Store
	config Config
	look   *look

	library *workspace.Library
	// doc is the library's open project, and visit what the screens remember of it.
	doc   *workspace.Document
	visit *visit
	// changes counts all that can alter a map's layers, a chart or a guess.
	changes int
}

// visit is what the screens remember while a project is open. None of it is stored.
type visit struct {
	screens map[string]*screenState
	// survey is the ID of the one that the user chose, or nil. Analyses has the chosen step, by the first
	// of its tool and survey.
	survey   *string
	analyses map[string]string
	// riskSeen is set when the user has put off downloading the project file.
	riskSeen bool
	// symbols and lastMap are what the maps share.
	symbols maps.Symbols
	lastMap *maps.State
}

func newVisit() *visit {
	return &visit{screens: map[string]*screenState{}, analyses: map[string]string{}}
}

// chosenSurvey is the last one until the user picks another, and again if that one is undone.
func (k *desk) chosenSurvey() project.Survey {
	if id := k.visit.survey; id != nil && k.doc.Survey(*id).ID == *id {
		return k.doc.Survey(*id)
	}
	all := k.doc.AllSurveys()
	return all[len(all)-1]
}

// Opened is a project's file as a worker has read it. It embeds the project.File. Its Data has plane geometry, and
// About is the result of inspect. Both are nil while the file is being read, or if that failed with Fault.
type Opened workspace.Opened

// opened is the file if its reading has begun, and else nil.
func (k *desk) opened(file project.File) *Opened { return (*Opened)(k.doc.Opened(file)) }

// withOpened is the open project with a file that has been read, to be given to Change at once.
func (k *desk) withOpened(file *Opened, data []byte) project.Project {
	return k.doc.WithOpened((*workspace.Opened)(file), data)
}

// open returns the file at once, and reads it in the background if that is still to do.
func (k *desk) open(file project.File) *Opened {
	opened := k.opened(file)
	if opened == nil {
		opened = &Opened{File: file}
		k.doc.KeepOpened((*workspace.Opened)(opened))
		data := k.doc.Contents(file)
		k.host.Go(func() {
			*opened = *k.read(context.Background(), file, data)
			k.changes++
		})
	}
	return opened
}

// await is open, but waits for the file.
func (k *desk) await(file project.File) {
	if d := k.doc; dataOf(k.opened(file)) == nil {
		d.KeepOpened((*workspace.Opened)(k.read(context.Background(), file, d.Contents(file))))
		k.changes++
	}
}

func (k *desk) read(ctx context.Context, file project.File, data []byte) *Opened {
	run := project.Run{Command: "inspect", Inputs: map[string]project.File{job.MainInput: file}}
	opened := &Opened{File: file}
	encoded, err := k.host.Compute(ctx, run.Call(project.Blobs{file.Checksum: data}), Watch{})
	if err == nil {
		opened.About, err = wire.DecodeResult(encoded)
	}
	if opened.Fault = err; err == nil {
		opened.Data = schema.FilePlane.Of(opened.About)
		opened.Data.Name = file.Name
	}
	return opened
}
