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
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/crew"
)

func (p *phone) unsent() []string { return unsentOf(workspace.Of(p.v)) }

// risk warns of entries that exist only in storage which the browser may clear.
func (p *phone) risk() ui.Node {
	n := len(p.unsent())
	if n == 0 || workspace.Of(p.v).Persistent() {
		return nil
	}
	return h.Div(h.Data("risk", ""), ui.Warning("Your entries for "+words.Count(n, p.file.RowNoun())+
		" are not sent, and this "+
		"browser may delete them. Safari does so after seven days of use without a visit here. "+
		"Press Send today: you can download the file with no signal."))
}

func (p *phone) askToSend() {
	fault := p.pull()
	download := func(name string, data []byte) (bool, error) {
		p.v.Download(name, data)
		return true, nil
	}
	var share ui.Node
	if device := p.v.Device(); device != nil && device.CanShare() {
		share = ui.Button("Share the file…", func() { p.send(device.Share) }, ui.Primary())
	}
	p.v.Ask("Send results", func() ui.Node {
		holds := "One file has all that you have recorded, at "
		var warning ui.Node
		if fault != nil {
			holds = "The file has what this tab shows, at "
			warning = ui.Warning("Entries made in another tab could not be read, so send from there too. " +
				ui.Capitalised(fault.Error()))
		}
		return h.Div(h.Class("stack"), warning, p.unfinished(),
			h.P(g.Text(holds+words.Count(p.file.Visited(), p.file.RowNoun())+", with the times and your positions. "+
				"It opens in a spreadsheet too. Sending it again does no harm.")),
			share, ui.Button("Download the file", func() { p.send(download) }, g.If(share == nil, ui.Primary())))
	})
}

// unfinished names the sites that lack something. They are sent all the same.
func (p *phone) unfinished() ui.Node {
	var ids []string
	for _, s := range p.file.Sites {
		if p.file.Form.Lacking(s.Own()) != nil {
			ids = append(ids, s.ID)
		}
	}
	return g.If(ids != nil, ui.Warning("Required entries are missing at "+words.List(ids)+
		". You can send now, and again when they are filled in."))
}

// send counts a site as sent only if it has not changed while the file was on its way.
func (p *phone) send(deliver func(name string, data []byte) (bool, error)) {
	_ = p.pull() // The dialog has told of any fault.
	f := p.file
	f.Background = nil
	name := workbench.FileName(f.Title+" "+f.Crew+" "+time.Now().Format("2006-01-02 1504"), ".csv")
	p.v.CloseDialog()
	if sent, err := deliver(name, f.Bytes()); err != nil {
		p.v.Alert(err)
	} else if sent {
		p.load(p.v)
		left := slices.DeleteFunc(p.unsent(), func(id string) bool {
			return crew.SameVisits(visitsAt(f, id), visitsAt(p.file, id))
		})
		p.set(job.Options{unsentKey: strings.Join(left, "\n")})
	}
}
