package programme

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/fieldwork"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

type revisitRequest struct {
	Input    job.Input `flag:"input" label:"Earlier sites" help:"Every site that was drawn, in the order drawn." required:"true"`
	Statuses job.Input `flag:"statuses" label:"What became of them" help:"The table of weights from adjusting the earlier survey."`
	Panels   []string  `flag:"panels" label:"Panels that are due" help:"Only these panels are listed, with all the replacements."`
	Share    float64   `flag:"share" label:"Share to revisit (%)" default:"100" min:"1" max:"100" help:"Quadrat takes this share from the start of each stratum’s list. Those sites are also a well-spread random sample."`
	AsLegacy bool      `flag:"as-legacy" label:"As legacy sites" hidden:"true" help:"List only the sites that were evaluated, weighted to stand for the frame, for a new draw to include."`
}

// earlier is a survey's sites, with what became of each.
type earlier struct {
	*sitefile.File
	ids *frame.Column
	// statuses is nil without a file of them. Weights are scaled to the frame where that file says so.
	statuses []adjust.Status
	weights  []float64
}

func (r *revisitRequest) Run(ctx *job.Context) (*job.Result, error) {
	e, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	due, err := r.due(e)
	if err != nil {
		return nil, err
	}
	shares := e.firstShare(due, r.Share/100)
	table, kept := e.revisits(shares)
	if r.AsLegacy {
		table, kept = e.legacy(shares)
	}
	result := &job.Result{Tables: []*frame.Frame{table}, Methods: []string{kept.Text.String()}}
	result.Findings = []say.Finding{kept}
	if lost := lostIn(table); lost > 0 {
		result.Findings = append(result.Findings, counted(sitesLost, lost, say.F(
			"%s non-target or had no access last time. They keep that status unless the new results give another.",
			say.Count(lost, "site was", "sites were"))))
	}
	if !r.Statuses.Given() {
		ctx.Say(say.Note("no-earlier-statuses",
			"Nothing says what became of the sites last time, so give every site a status again, lost ones included."))
	}
	return result, nil
}

func (r *revisitRequest) read(ctx *job.Context) (*earlier, error) {
	data, err := member.LoadSites(ctx, r.Input)
	if err != nil {
		return nil, err
	}
	if err := sitefile.RefuseChosen(data.Frame); err != nil {
		return nil, err
	}
	e := &earlier{}
	if e.File, err = sitefile.Read(data.Frame); err != nil {
		return nil, err
	}
	if e.Adjusted() {
		return nil, problem.New("it has only the sites that were sampled").In(data.Name).For(job.MainInput).
			Fix("Start from the file that has every site as it was drawn.")
	}
	if e.ids, err = fieldwork.IDColumn(data.Frame, "", job.MainInput); err != nil {
		return nil, err
	}
	if e.weights, err = data.Numbers(sitefile.Weight, job.MainInput); err != nil {
		return nil, err
	}
	if traits, _ := sitefile.DesignOf(data.Frame); r.Share < 100 && (traits.Cells || traits.Ranked) {
		return nil, problem.New("a part of these sites would not be a sample of the same design").For("share").Fix("Revisit all of them.")
	}
	if r.AsLegacy && e.InStages() {
		return nil, problem.New("sites that were drawn in clusters cannot be mixed with new ones").In(data.Name).
			For(job.MainInput).Fix("Revisit all of the clusters or a share of them, or draw a new sample.")
	}
	if r.Statuses.Given() {
		err = e.readStatuses(ctx, r.Statuses)
	}
	return e, err
}

// readStatuses starts from what the sites already carry, since a survey may have visited only some.
func (e *earlier) readStatuses(ctx *job.Context, input job.Input) error {
	file, err := ctx.Load(input)
	if err != nil {
		return err
	}
	ids, statuses, framed := file.Find(sitefile.ID), file.Find("status"), file.Find("wgt_frame")
	if ids == nil || statuses == nil || framed == nil || !framed.IsNumeric() {
		return problem.New("it is not the table of weights that adjusting gives").In(file.Name).For("statuses").
			Fix("It needs the columns “siteID”, “status” and “wgt_frame”.")
	}
	rowOf := map[string]int{}
	for i := range e.Len() {
		rowOf[strings.TrimSpace(e.ids.Text(i))] = i
	}
	e.statuses, e.weights = make([]adjust.Status, e.Len()), make([]float64, e.Len())
	for i := range e.statuses {
		e.statuses[i] = fieldwork.LastStatus(e.Frame, i)
	}
	for k := range file.Len() {
		i, listed := rowOf[strings.TrimSpace(ids.Text(k))]
		status, known := fieldwork.Recognise(statuses.Text(k))
		switch {
		case !listed:
			return file.Fault(k, ids.Name, "%s has no site %q", e.Name, ids.Text(k)).For("statuses").Fix("Use the statuses of these very sites.")
		case !known:
			return file.Fault(k, statuses.Name, "%q is not a status", statuses.Text(k)).For("statuses").Fix("Use the table as adjusting wrote it.")
		case status != adjust.NotEvaluated:
			e.statuses[i], e.weights[i] = status, framed.Values[k]
		}
	}
	return nil
}

// due lists the rows that the share is taken of.
func (r *revisitRequest) due(e *earlier) (rows []int, err error) {
	panels := e.Find(sitefile.Panel)
	for _, name := range r.Panels {
		if panels == nil {
			return nil, problem.New("the sites were not drawn in panels").In(e.Name).For("panels").Fix("Leave the panels empty.")
		} else if names := panels.Categories().Levels; !slices.Contains(names, name) {
			return nil, problem.New("there is no panel %q", name).In(e.Name).For("panels").Fix("Choose from " + words.Quoted(names) + ".")
		}
	}
	for i, use := range e.Uses {
		counts := !use.IsReplacement()
		if r.AsLegacy && e.statuses != nil {
			counts = e.weights[i] > 0
		}
		if counts && (r.Panels == nil || use == design.Over || slices.Contains(r.Panels, panels.Text(i))) {
			rows = append(rows, i)
		}
	}
	if rows == nil {
		return nil, problem.New("there is no site to go back to").In(e.Name).For("statuses").Fix("Give the earlier survey's sites their statuses first.")
	}
	return rows, nil
}

// firstShare keeps the first part of each run of sites that is a sample in itself: a stratum's legacy
// sites, or its others in one panel. It gives each row kept the part of its run that was, and 0 to the rest.
func (e *earlier) firstShare(rows []int, share float64) []float64 {
	type run struct {
		stratum, panel string
		legacy         bool
	}
	runs, shares := map[run][]int{}, make([]float64, e.Len())
	for _, i := range rows {
		key := run{e.text(sitefile.Stratum, i), e.text(sitefile.Panel, i), e.Uses[i] == design.Legacy}
		runs[key] = append(runs[key], i)
	}
	for _, members := range runs {
		units := e.wholeClusters(members)
		// A variance needs two of them.
		kept := min(len(units), max(2, int(math.Round(share*float64(len(units))))))
		for _, i := range slices.Concat(units[:kept]...) {
			shares[i] = float64(kept) / float64(len(units))
		}
	}
	return shares
}

// wholeClusters groups the rows that are kept or dropped together. Without clusters, each is by itself.
func (e *earlier) wholeClusters(rows []int) (units [][]int) {
	if !e.InStages() {
		return slices.Collect(slices.Chunk(rows, 1))
	}
	for _, c := range e.Clusters(rows) {
		units = append(units, c.Base)
	}
	return units
}

func (e *earlier) text(column string, i int) string {
	if c := e.Find(column); c != nil {
		return c.Text(i)
	}
	return ""
}

// revisits is the sites kept, with every replacement that can stand in for them.
func (e *earlier) revisits(shares []float64) (*frame.Frame, say.Finding) {
	kept, planned, reached := map[string]bool{}, map[string]float64{}, map[string]float64{}
	for i, share := range shares {
		if stratum := e.text(sitefile.Stratum, i); !e.Uses[i].IsReplacement() {
			if planned[stratum]++; share > 0 {
				kept[e.ids.Text(i)] = true
				reached[stratum]++
			}
		}
	}
	dropped := map[string]bool{}
	for i, share := range shares {
		dropped[e.text(sitefile.Cluster, i)] = dropped[e.text(sitefile.Cluster, i)] || share == 0 && !e.StandsIn(i)
	}
	delete(dropped, "")
	var rows []int
	var scales []float64
	for i, use := range e.Uses {
		if dropped[e.text(sitefile.Cluster, i)] {
			continue
		}
		if stratum := e.text(sitefile.Stratum, i); shares[i] > 0 || use == design.Over && reached[stratum] > 0 || kept[e.text(sitefile.Replaces, i)] {
			rows, scales = append(rows, i), append(scales, planned[stratum]/reached[stratum])
		}
	}
	table := e.withStatuses().Take(rows)
	// Adjusting scales a part of the sample up to the number planned, where the file says what that was.
	if table.Name = schema.Sites.Name; e.Find(sitefile.Planned) == nil {
		table = reweighted(table, scales)
	}
	return table, counted(sitesKept, len(kept), say.F("%s will be visited again, with %s in reserve.",
		say.Count(len(kept), "site"), say.Count(len(rows)-len(kept), "replacement")))
}

func reweighted(table *frame.Frame, scales []float64) *frame.Frame {
	weights, chances := slices.Clone(table.Find(sitefile.Weight).Values), make([]float64, table.Len())
	for k := range weights {
		weights[k] *= scales[k]
		chances[k] = 1 / weights[k]
	}
	if table.Find(sitefile.Chance) != nil {
		table = table.With(frame.NumberColumn(sitefile.Chance, chances))
	}
	return table.With(frame.NumberColumn(sitefile.Weight, weights))
}

// legacy keeps lost sites with the sampled ones. Without them, the legacy sites would all be target
// lakes, say, and the target population would seem larger than it is.
func (e *earlier) legacy(shares []float64) (*frame.Frame, say.Finding) {
	var rows []int
	var weights []float64
	for i, share := range shares {
		if share > 0 {
			rows, weights = append(rows, i), append(weights, e.weights[i]/share)
		}
	}
	table := e.withStatuses().Take(rows).With(frame.NumberColumn(sitefile.Weight, weights))
	table.Name, table.Columns = schema.Sites.Name, slices.DeleteFunc(table.Columns, func(c *frame.Column) bool {
		needed := []string{e.ids.Name, sitefile.Longitude, sitefile.Latitude, sitefile.X, sitefile.Y, sitefile.Stratum, sitefile.Weight, sitefile.LastStatus,
			sitefile.WeightUnit, sitefile.CellArea}
		return strings.HasPrefix(c.Name, "legacy_") || sitefile.Owns(e.Frame, c.Name) && !slices.Contains(needed, c.Name)
	})
	return table, counted(sitesKept, len(rows),
		say.F("%s of %s were kept as legacy sites.", say.Count(len(rows), "site"), say.File(e.Name)))
}

func (e *earlier) withStatuses() *frame.Frame {
	if e.statuses == nil {
		return e.Frame
	}
	texts := make([]string, e.Len())
	for i, status := range e.statuses {
		texts[i] = status.String()
	}
	return e.With(frame.TextColumn(sitefile.LastStatus, texts))
}

func lostIn(table *frame.Frame) (lost int) {
	for i := range table.Len() {
		if fieldwork.LostBefore(table, i) {
			lost++
		}
	}
	return lost
}
