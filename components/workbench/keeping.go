package workbench

import (
	"fmt"
	"slices"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

// persistence is the browser's answer to the request that it never clear the stored projects.
type persistence uint8

const (
	notAsked persistence = iota
	unanswered
	granted
	refused
)

// askToPersist asks once, when there is first something to lose.
func (a *App) askToPersist() {
	keeper, can := a.store.(Keeper)
	if !can || a.persistence != notAsked {
		return
	}
	a.persistence = unanswered
	keeper.Persist(func(agreed bool) {
		if a.persistence = refused; agreed {
			a.persistence = granted
		}
		a.host.Redraw()
	})
}

// restore stores the open project again after another tab has deleted it, so that "Saved" stays true.
func (a *App) restore(id string) {
	if d := a.doc; d.id == id {
		d.revision, d.elsewhere = 0, false
		a.tell("Another tab deleted this project. It is still open here, so it has been saved again.")
		a.saveSoon(d)
	}
}

// download is when the project file was last downloaded, and at which revision.
type download struct {
	time     time.Time
	revision int
}

const downloadKey = "downloaded "

func (a *App) recallDownload(id string) (last download) {
	var seconds int64
	if _, err := fmt.Sscan(a.store.Recall(downloadKey+id), &seconds, &last.revision); err == nil {
		last.time = time.Unix(seconds, 0)
	}
	return last
}

func (a *App) downloadProject() {
	defer a.while("Writing the project file")()
	d := a.doc
	now := download{time.Now(), d.revision}
	data, err := project.Pack(d.Project, d.needed(), a.host.Pause)
	if err != nil {
		a.fail(err)
		return
	}
	a.host.Download(FileName(d.title(), project.Extension), data)
	d.downloaded = now
	a.store.Remember(downloadKey+d.id, fmt.Sprint(now.time.Unix(), " ", now.revision))
}

const dateAndTime = "2 Jan 2006, 15:04"

func (d *document) copyStatus() string {
	switch when := "The project file was last downloaded on " + d.downloaded.time.Format(dateAndTime); {
	case d.downloaded.time.IsZero():
		return "The project file has not been downloaded yet."
	case d.downloaded.revision != d.revision || d.unsaved():
		return when + ", and the project has changed since."
	default:
		return when + "."
	}
}

const mayClear = "This browser has not agreed to keep Quadrat's data, and may clear it when space runs low or after weeks without a visit."

// Safety says how safely the project is kept, and has the button that downloads it.
func (v *View) Safety() ui.Node { return v.app.safety() }

func (a *App) safety() ui.Node {
	storage := ui.Hint("Projects save themselves in this browser, and nothing leaves your computer. A project file is a copy to keep or share.")
	switch a.persistence {
	case granted:
		storage = g.Group{storage, ui.Hint("The browser has agreed to keep them until you clear its site data.")}
	case refused:
		storage = g.Group{storage, ui.Warning(mayClear + " Installing Quadrat as an app usually changes that.")}
	}
	return h.Div(h.Class("stack"), h.Data("safety", ""), storage, h.P(g.Text(a.doc.copyStatus())),
		ui.Row(ui.Button("Download project file", a.downloadProject, ui.Primary())))
}

// riskBanner speaks up once a crew depends on sites that only an unreliable browser holds.
func (a *App) riskBanner() ui.Node {
	d := a.doc
	if a.persistence != refused || d.riskSeen || !d.downloaded.time.IsZero() || d.saveFault != nil ||
		!slices.ContainsFunc(d.Surveys, func(s project.Survey) bool { return s.Fixed }) {
		return nil
	}
	return ui.Notice(mayClear, ui.Button("Download project file", a.downloadProject), ui.Button("Later", func() { d.riskSeen = true }, ui.Quiet()))
}
