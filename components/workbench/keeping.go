package workbench

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

// safekeeping tells the user how safely the open project is kept, and offers its file.
type safekeeping struct {
	*desk
	persistence persistence
}

// persistence is the browser's answer to the request that it never clear the stored projects.
type persistence uint8

const (
	notAsked persistence = iota
	unanswered
	granted
	refused
)

// askToPersist asks once, when there is first something to lose.
func (s *safekeeping) askToPersist() {
	keeper, can := s.store.(Keeper)
	if !can || s.persistence != notAsked {
		return
	}
	s.persistence = unanswered
	keeper.Persist(func(agreed bool) {
		if s.persistence = refused; agreed {
			s.persistence = granted
		}
		s.library.Persistent = agreed
		s.host.Redraw()
	})
}

// restore answers another tab's deletion of a project.
func (s *safekeeping) restore(id string) {
	if s.library.Restore(id) {
		s.tell("Another tab deleted this project. It is still open here, so it has been saved again.")
	}
}

func (s *safekeeping) downloadProject() {
	defer s.while("Writing the project file")()
	d := s.doc
	deliver := func(data []byte) { s.host.Download(FileName(d.Title(), project.Extension), data) }
	if err := d.Download(deliver); err != nil {
		s.fail(err)
	}
}

const dateAndTime = "2 Jan 2006, 15:04"

const mayClear = "This browser has not agreed to keep Quadrat's data, and may clear it when space runs low or after weeks without a visit."

// Safety says how safely the project is kept, and has the button that downloads it.
func (v *View) Safety() ui.Node { return v.app.safekeeping.safety() }

func (s *safekeeping) safety() ui.Node {
	storage := ui.Hint("Projects save themselves in this browser, and nothing leaves your computer. A project file is a copy to keep or share.")
	switch s.persistence {
	case granted:
		storage = g.Group{storage, ui.Hint("The browser has agreed to keep them until you clear its site data.")}
	case refused:
		storage = g.Group{storage, ui.Warning(mayClear + " Installing Quadrat as an app usually changes that.")}
	}
	return h.Div(h.Class("stack"), h.Data("safety", ""), storage, h.P(g.Text(s.copyStatus())),
		ui.Row(ui.Button("Download project file", s.downloadProject, ui.Primary())))
}

// riskBanner speaks up once a crew depends on sites that only an unreliable browser holds.
func (s *safekeeping) riskBanner() ui.Node {
	d, visit := s.doc, s.visit
	downloaded, _ := d.Downloaded()
	if s.persistence != refused || visit.riskSeen || !downloaded.IsZero() || d.SaveFault() != nil ||
		!slices.ContainsFunc(d.Surveys, func(s project.Survey) bool { return s.Fixed }) {
		return nil
	}
	// It floats, since it appears just as the user reaches for the next button.
	return h.Div(h.Class("floating"), ui.Notice("Saved here, but this browser may clear it. Keep a copy.",
		ui.Button("Download project file", s.downloadProject),
		ui.Button("Later", func() { visit.riskSeen = true }, ui.Quiet())))
}

func (s *safekeeping) tellOfCopy(name string) {
	s.tell("This project is also in use in another tab, so your changes here go into a copy, “" + name +
		"”. Both are under Projects.")
}

func (s *safekeeping) copyStatus() string {
	downloaded, changed := s.doc.Downloaded()
	switch when := "The project file was last downloaded on " + downloaded.Format(dateAndTime); {
	case downloaded.IsZero():
		return "The project file has not been downloaded yet."
	case changed:
		return when + ", and the project has changed since."
	default:
		return when + "."
	}
}

func (s *safekeeping) faultBanner() ui.Node {
	fault := s.doc.SaveFault()
	if fault == nil {
		return nil
	}
	return ui.Alert(fault.Error(), ui.Button("Download project file", s.downloadProject),
		ui.Button("Try saving again", func() { s.doc.SaveSoon() }, ui.Quiet()))
}
