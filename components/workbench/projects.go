package workbench

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"quadrat/components/internal/workspace"
	"quadrat/compute/problem"
	"quadrat/engine/project"
)

// projects takes the app from one project to another.
type projects struct {
	*desk
	navigator *navigator
	// visits are those to the projects that the library has put aside.
	visits map[*workspace.Document]*visit
}

// reopen goes back to where the user last was.
func (ps *projects) reopen() bool {
	id, step, _ := strings.Cut(ps.store.Recall(PlaceKey+ps.config.Key), " ")
	list, err := ps.store.List()
	if err != nil {
		ps.fail(problem.From(err).Fix("You can work as usual. Download the project file, under Projects, before you leave."))
	}
	if !slices.ContainsFunc(list, func(s Saved) bool { return s.ID == id }) {
		return false
	}
	if ps.openSaved(id) {
		ps.navigator.showStep(step)
	}
	return true
}

// switchTo puts the open project aside. One that is not safely stored stays in memory.
func (ps *projects) switchTo(d *workspace.Document) {
	for _, screen := range ps.visit.screens {
		screen.cancel()
	}
	ps.library.Open(d)
	ps.visits[ps.doc] = ps.visit
	ps.doc = d
	ps.visit = cmp.Or(ps.visits[d], newVisit())
	maps.DeleteFunc(ps.visits, func(other *workspace.Document, _ *visit) bool {
		return ps.library.Aside(other.ID()) != other
	})
	ps.dialog, ps.questions, ps.notice = nil, nil, nil
	ps.changes++
	ps.navigator.showFirst()
	if !ps.library.Claim() {
		ps.tell("This project is open in another tab too. Anything you change here will be saved as a copy.")
	}
}

func (ps *projects) openSaved(id string) bool {
	if d := ps.library.Aside(id); d != nil {
		ps.switchTo(d)
		return true
	}
	defer ps.while("Opening the project")()
	d, err := ps.library.Load(id)
	if err != nil {
		ps.dialog = nil
		ps.fail(err)
		return false
	}
	ps.switchTo(d)
	return true
}

func (ps *projects) openProjectFile(name string, data []byte) {
	p, blobs, err := project.Unpack(name, data, ps.host.Pause)
	if err != nil {
		ps.dialog = nil
		ps.fail(err)
		return
	}
	d := ps.library.New(p, blobs)
	ps.switchTo(d)
	d.SaveSoon()
	if len(p.Runs) > 0 {
		ps.navigator.showStep(p.Runs[len(p.Runs)-1].Tool)
	}
}

func (ps *projects) beginWith(p project.Project, frame *Opened, data []byte) {
	d := ps.library.New(p.WithFile(frame.File).WithNewFrame(frame.Name), project.Blobs{frame.Checksum: data})
	d.KeepOpened((*workspace.Opened)(frame))
	ps.switchTo(d)
	d.SaveSoon()
}

func (ps *projects) beginEmpty() { ps.switchTo(ps.library.New(project.Project{}, nil)) }

// OpenProject goes to the stored project with an ID, which has no spaces, or starts an empty one with
// it. It reports whether that worked.
func (v *View) OpenProject(id string) bool {
	a := v.app
	known, _ := a.library.List() // Without storage the work goes on in memory, and saving says so.
	switch {
	case a.doc.ID() == id:
	case slices.ContainsFunc(known, func(s workspace.Saved) bool { return s.ID == id }):
		return a.projects.openSaved(id)
	default:
		a.projects.switchTo(a.library.NewWithID(id))
	}
	return true
}

// FileName makes a title safe as the name of a file.
func FileName(title, extension string) string {
	parts := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	name := []rune(strings.ToLower(strings.Join(parts, "-")))
	return cmp.Or(string(name[:min(len(name), 80)]), "quadrat") + extension
}
