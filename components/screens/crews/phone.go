package crews

import (
	"slices"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/crew"
)

// phone is the crew's screen.
type phone struct {
	v *workbench.View
	// loaded names the session and the file that the rest was made from.
	loaded string
	// unions is the document's count when file was made, and waiting the changes that are not yet made to it.
	unions  int
	waiting []edit
	file    crew.File
	fault   error
	queue   crew.Queue
	whereabouts
	chart
	sought, copied, member string
}

// openOnPhone goes back to a crew's earlier work if this device has any, so a file can be opened twice.
func openOnPhone(v *workbench.View, name string, f crew.File) {
	if f.Crew == "" {
		v.Alert(problem.New("this is the office’s file, with every crew’s sites").In(name).Fix("Open the survey’s project, and add it under Crew results."))
		return
	}
	if !v.OpenProject(f.Key()) {
		return
	}
	d := workspace.Of(v)
	if d.Share(unite); isCrews(d) {
		own, err := storedFile(d)
		if err == nil {
			f, err = crew.Merge(own, f)
		}
		if err != nil {
			v.Alert(problem.From(err).In(name))
			return
		}
		v.Tell("This device had the file already. What you had recorded is kept.")
	}
	next := d.WithContents(phoneFile, f.Bytes()).WithSettings(phoneStep, job.Options{openKey: ""})
	next.Name = f.Crew + ": " + f.Title
	d.ChangeForGood(next)
}

func (p *phone) setting(key string) string { return p.v.Project().Settings[phoneStep][key] }

func (p *phone) set(changes job.Options) {
	workspace.Of(p.v).ChangeForGood(p.v.Project().WithSettings(phoneStep, changes))
}

func (p *phone) open(id string) {
	p.copied = ""
	p.set(job.Options{openKey: id})
}

const sharedNotice = "This file is open in another tab too. What you enter in either is kept together."

func (p *phone) load(v *workbench.View) {
	d := workspace.Of(v)
	stored, _ := d.File(phoneFile)
	key := d.Key() + stored.Checksum
	isNew := key != p.loaded
	if isNew {
		*p = phone{v: v, loaded: key, waiting: p.waiting}
		if d.Share(unite); d.OpenElsewhere() {
			v.Tell(sharedNotice)
		}
	}
	if isNew || p.unions != d.Unions() {
		p.unions = d.Unions()
		p.file, p.fault = storedFile(d)
		p.queue = p.file.Queue()
		p.sites = nil
	}
	if isNew {
		p.background = backgroundOf(p.file)
		p.watch()
	}
}

// pull takes in what other tabs have recorded.
func (p *phone) pull() error {
	err := workspace.Of(p.v).Pull()
	if isCrews(workspace.Of(p.v)) {
		p.load(p.v)
	}
	return err
}

func (p *phone) page(v *workbench.View, banners ui.Node) ui.Node {
	if !isCrews(workspace.Of(v)) {
		if p.loaded != "" && v.Device() != nil {
			v.Device().WatchPosition(nil)
		}
		p.loaded = ""
		return nil
	}
	p.load(v)
	row := p.file.Find(p.setting(openKey))
	title, back := p.file.Crew, ui.Button("☰", p.menu, h.Aria("label", "Menu"))
	var content ui.Node
	switch {
	case p.fault != nil:
		title, content = "Quadrat", ui.Alert(p.fault.Error())
	case row >= 0:
		title, back = p.file.Sites[row].ID, ui.Button("‹ List", func() { p.open("") }, h.Aria("label", "Back to the list"))
		content = p.card(p.file.Sites[row])
	default:
		content = p.list()
	}
	send := "Send"
	if n := len(p.unsent()); n > 0 {
		send += " " + words.Int(n)
	}
	return g.Group{
		h.Header(h.Class("bar"), back, h.H1(g.Text(title)), h.Span(h.Class("saved"), g.Text(workspace.Of(v).SaveStatus())),
			ui.Button(send, p.askToSend, ui.Primary(), h.Aria("label", send+" to the office"), h.Data("send", ""))),
		h.Main(h.Data("key", p.loaded+p.setting(openKey)), banners, content)}
}

// edit is a change to a site's visit.
type edit struct {
	site  string
	apply func(crew.Visit) crew.Visit
}

// shown is a site's visit with the changes that are waiting. Without them a box would be drawn with older text than
// it has, and lose the last keystroke.
func (p *phone) shown(s crew.Site) crew.Visit {
	visit := s.Own()
	for _, e := range p.waiting {
		if e.site == s.ID {
			visit = e.apply(visit)
		}
	}
	return visit
}

// change alters a site's visit as it stands in storage, so that a tab which was left open builds on what another has
// recorded since. Keystrokes that come meanwhile wait their turn.
func (p *phone) change(id string, apply func(crew.Visit) crew.Visit) {
	if p.waiting = append(p.waiting, edit{id, apply}); len(p.waiting) > 1 {
		return
	}
	_ = p.pull() // The entry must be kept in any case, and saving tells of faults in storage.
	// More edits can arrive while one is saved.
	for len(p.waiting) > 0 {
		p.revise(p.waiting[0].site, p.waiting[0].apply)
		p.waiting = p.waiting[1:]
	}
}

// revise saves a site's visit at once. The first status takes the time and the position.
func (p *phone) revise(id string, apply func(crew.Visit) crew.Visit) {
	row, now := p.file.Find(id), time.Now()
	if row < 0 {
		p.v.Alert(problem.New("a newer file, opened in another tab, has taken %s from this crew", id))
		return
	}
	s := p.file.Sites[row]
	visit := apply(s.Own())
	// A refusal by telephone may be followed by a visit.
	if arrived := s.Own().Status != crew.Sampled && p.file.Form.IsFar(visit); arrived || visit.Status != "" && visit.Time == "" {
		visit.Time, visit.Place, visit.Distance = now.Format(time.RFC3339), nil, nil
		defer p.locate(id)
	}
	visit = crew.Editor{Name: p.file.Crew, Session: workspace.Of(p.v).Key()}.Revise(visit, now)
	p.file = p.file.With(row, visit)
	if visit.Status != s.Own().Status {
		p.queue, p.sites = p.file.Queue(), nil
	}
	unsent := p.unsent()
	if !slices.Contains(unsent, id) {
		unsent = append(unsent, id)
	}
	p.set(job.Options{visitKey + id: visitsSetting(p.file.Sites[row]), unsentKey: strings.Join(unsent, "\n")})
}

func (p *phone) menu() {
	p.v.Ask(p.file.Title, func() ui.Node {
		return h.Div(h.Class("stack"), h.P(g.Text("Every entry is saved on this device as you make it. Send your results whenever you have a signal.")),
			ui.FileButton("Open a newer crew file…", func(files []ui.File) {
				p.v.CloseDialog()
				p.v.LoadFrame(files)
			}, h.Data("upload", "crew-file")),
			ui.Button("Other surveys and projects", p.v.ShowProjects))
	})
}
