package crews

import (
	"encoding/json"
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

// A crew's work is stored as a project with one file. Each visit is a setting, so a keystroke saves little.
const (
	phoneStep, phoneFile = "crew", "crew-file.csv"
	// The settings: the site whose card is open, the sites changed since the last sending, and a site's visit.
	openKey, unsentKey, visitKey = "open", "unsent", "visit "
)

// phone is the crew's screen.
type phone struct {
	v *workbench.View
	// loaded names the session and the file that the rest was made from.
	loaded string
	file   crew.File
	fault  error
	queue  crew.Queue
	whereabouts
	chart
	sought, copied string
}

// isCrews tells a project that holds a crew's work.
func isCrews(v *workbench.View) bool { return v.Project().Settings[phoneStep] != nil }

// openOnPhone goes back to a crew's earlier work if this device has any, so a file can be opened twice.
func openOnPhone(v *workbench.View, name string, f crew.File) {
	if f.Crew == "" {
		v.Alert(problem.New("this is the office’s file, with every crew’s sites").In(name).Fix("Open the survey’s project, and add it under Crew results."))
		return
	}
	if !v.OpenProject(f.Key()) {
		return
	}
	if isCrews(v) {
		own, err := storedFile(v)
		if err == nil {
			f, err = crew.Merge(own, f)
		}
		if err != nil {
			v.Alert(problem.From(err).In(name))
			return
		}
		v.Tell("This device had the file already. What you had recorded is kept.")
	}
	next := workspace.Of(v).WithContents(phoneFile, f.Bytes()).WithSettings(phoneStep, job.Options{openKey: ""})
	next.Name = f.Crew + ": " + f.Title
	workspace.Of(v).ChangeForGood(next)
}

func storedFile(v *workbench.View) (crew.File, error) {
	stored, _ := v.Project().File(phoneFile)
	f, err := crew.Read(stored.Name, workspace.Of(v).Contents(stored))
	for i, s := range f.Sites {
		var visit crew.Visit
		if json.Unmarshal([]byte(v.Project().Settings[phoneStep][visitKey+s.ID]), &visit) == nil {
			f.Sites[i].Visits = crew.Standing(s.Visits, []crew.Visit{visit})
		}
	}
	return f, err
}

func (p *phone) setting(key string) string { return p.v.Project().Settings[phoneStep][key] }

func (p *phone) set(changes job.Options) {
	workspace.Of(p.v).ChangeForGood(p.v.Project().WithSettings(phoneStep, changes))
}

func (p *phone) open(id string) {
	p.copied = ""
	p.set(job.Options{openKey: id})
}

func (p *phone) load(v *workbench.View) {
	stored, _ := v.Project().File(phoneFile)
	if key := workspace.Of(v).Key() + stored.Checksum; key != p.loaded {
		*p = phone{v: v, loaded: key}
		p.file, p.fault = storedFile(v)
		p.queue = p.file.Queue()
		p.watch()
	}
}

func (p *phone) page(v *workbench.View, banners ui.Node) ui.Node {
	if !isCrews(v) {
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

// change saves a site's visit at once. The first status takes the time and the position.
func (p *phone) change(id string, apply func(crew.Visit) crew.Visit) {
	row, now := p.file.Find(id), time.Now()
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
	data, _ := json.Marshal(visit) // It holds only text and finite numbers.
	p.set(job.Options{visitKey + id: string(data), unsentKey: strings.Join(unsent, "\n")})
}

func (p *phone) unsent() []string {
	return strings.FieldsFunc(p.setting(unsentKey), func(r rune) bool { return r == '\n' })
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

func (p *phone) askToSend() {
	device := p.v.Device()
	send := func(deliver func(name string, data []byte) (bool, error)) func() {
		return func() {
			f, name := p.file, workbench.FileName(p.file.Title+" "+p.file.Crew+" "+time.Now().Format("2006-01-02 1504"), ".csv")
			p.v.CloseDialog()
			if sent, err := deliver(name, f.Bytes()); err != nil {
				p.v.Alert(err)
			} else if sent {
				p.set(job.Options{unsentKey: ""})
			}
		}
	}
	download := func(name string, data []byte) (bool, error) {
		p.v.Download(name, data)
		return true, nil
	}
	var share ui.Node
	if device != nil && device.CanShare() {
		share = ui.Button("Share the file…", send(device.Share), ui.Primary())
	}
	p.v.Ask("Send results", func() ui.Node {
		return h.Div(h.Class("stack"),
			h.P(g.Text("One file has all that you have recorded, at "+words.Count(p.file.Visited(), "site")+", with the times and your positions. "+
				"It opens in a spreadsheet too. Sending it again does no harm.")),
			share, ui.Button("Download the file", send(download), g.If(share == nil, ui.Primary())))
	})
}
