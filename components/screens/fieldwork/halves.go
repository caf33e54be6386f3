package fieldwork

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/fieldwork"
	"quadrat/internal/meaning"
)

// pair is a file of sites with their weights, and a file without weights of what was measured at them.
type pair struct{ sites, results, key string }

// Pairs remembers which column, if any, links a table of sites to one of results.
type Pairs map[[2]*frame.Frame]string

// Offer leads to the join where the file is one half of a pair, with any other buttons beside. Otherwise it is nil.
func (known Pairs) Offer(v *workbench.View, file *workbench.Opened, others ...ui.Node) ui.Node {
	if file == nil || file.Data == nil {
		return nil
	}
	both := known.of(v, file)
	if both == (pair{}) {
		return nil
	}
	join := ui.Button("Join the two files →", func() { joinFiles(v, both.sites, both.results) }, ui.Primary())
	return h.Div(h.Class("stack"), h.Data("onward", ""),
		h.P(g.Text(v.FileLabel(both.sites)+" has the sites and their weights, and "+v.FileLabel(both.results)+
			" has more about those sites, by “"+both.key+"”. Join them to estimate from both.")),
		ui.Row(append([]ui.Node{join}, others...)...))
}

// of finds among the user's files the other half of this one. It is the zero pair if there is none.
func (known Pairs) of(v *workbench.View, file *workbench.Opened) pair {
	if file.MadeBy != "" || v.Of("join") == nil || v.File(v.Own(workbench.SitesFile)) != nil {
		return pair{}
	}
	for _, layer := range v.Project().Layers() {
		other := v.File(layer.Name)
		if other.Data == nil || other.Name == file.Name {
			continue
		}
		for _, order := range [][2]*workbench.Opened{{file, other}, {other, file}} {
			tables := [2]*frame.Frame{order[0].Data, order[1].Data}
			if _, seen := known[tables]; !seen {
				known[tables] = sharedKey(tables[0], tables[1])
			}
			if key := known[tables]; key != "" {
				return pair{order[0].Name, order[1].Name, key}
			}
		}
	}
	return pair{}
}

// sharedKey names the column by which most rows of results belong to a site. A frame that the sites were drawn from
// shares their IDs too, but most of its rows are no site.
func sharedKey(sites, results *frame.Frame) string {
	if sites.Raster != nil || results.Raster != nil || !meaning.HasWeights(sites) || meaning.HasWeights(results) {
		return ""
	}
	siteIDs, resultIDs, err := fieldwork.JoinKeys(sites, results, "", "")
	if err != nil {
		return ""
	}
	isSite := map[string]bool{}
	for i := range siteIDs.Len() {
		isSite[siteIDs.Text(i)] = true
	}
	matched := 0
	for i := range resultIDs.Len() {
		if isSite[resultIDs.Text(i)] {
			matched++
		}
	}
	if len(isSite) < siteIDs.Len() || 2*matched <= resultIDs.Len() {
		return ""
	}
	return resultIDs.Name
}
