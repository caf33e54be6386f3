package rehearsal

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/compare"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// mostMapped is how many places of the population go to the page with each refresh.
const mostMapped = 12_000

func (h *rehearsal) report(parts [][]float64) (*job.Result, error) {
	rows := summarise(parts, h.arms, 1)
	result := &job.Result{Tables: []*frame.Frame{h.rowsTable(schema.Rehearsal.Name, rows)},
		Methods: h.methods(rows[0].Trials), Citations: []string{dumelleCitation}}
	units := math.Inf(1)
	if h.frame.Finite() {
		units = float64(h.frame.Len())
	}
	var searched []compare.Row
	if finished := rows[0].Trials == h.Trials; finished {
		searched = h.search(rows, units)
	}
	all := slices.Concat(rows, searched)
	if advice, ok := compare.Advise(all, h.Level(), h.target, units); ok {
		result.Findings = h.advise(advice, all)
		result.Tables = append(result.Tables, h.adviceTable(advice))
	} else {
		result.Findings = []say.Finding{say.Finding{Kind: "no-advice"}.Said(
			"No trial has given an estimate, so there is no advice.")}
	}
	if searched != nil {
		result.Tables = append(result.Tables, h.rowsTable("search", searched))
		result.Methods = append(result.Methods, "Further sizes of the advised design and estimator were rehearsed in the same way, "+
			"in search of the smallest that meets the target.")
	}
	for _, table := range []*frame.Frame{h.failures(parts, rows), h.source.model} {
		if table != nil {
			result.Tables = append(result.Tables, table)
		}
	}
	h.annotate(rows)
	result.Figures = []*frame.Frame{h.populationMap()}
	return result, nil
}

// failures lists the rows that had any, and warns of them.
func (h *rehearsal) failures(parts [][]float64, rows []compare.Row) *frame.Frame {
	var table frame.Builder
	for cell, row := range rows {
		if row.Failures == 0 {
			continue
		}
		reason := h.reason(parts, rows, cell)
		table.Row(frame.Text("design", row.Design), frame.Text("estimator", row.Estimator), frame.Int("n", row.N),
			frame.Int("trials", row.Trials), frame.Int("failures", row.Failures), frame.Text("first_reason", reason))
		h.ctx.Say(say.Warning("trials-failed",
			"%s at n = %s failed in %s of %s, which its figures leave out. In the first, %s.",
			say.Words(words.Capital(h.methodName(row))), say.Int(row.N), say.Int(row.Failures),
			say.Count(row.Trials, "trial"), say.Text(reason)))
	}
	if table.Len() == 0 {
		return nil
	}
	return table.Frame("failures")
}

// annotate notes what a reader of the table would otherwise miss.
func (h *rehearsal) annotate(rows []compare.Row) {
	h.ctx.Say(h.setting()...)
	for _, row := range rows {
		if name := h.automatic[armKey{row.Design, row.N}]; row.Estimator == estimate.Auto && name != "" {
			h.ctx.Say(say.Note("automatic-estimator", "For %s the automatic choice is %s.",
				say.Words(draw.InSentence(row.Design)), say.Words(estimatorName(name))))
		}
		if row.Biased() {
			h.ctx.Say(say.Warning("estimator-biased", "%s at n = %s is biased: %s.",
				say.Words(words.Capital(h.methodName(row))), say.Int(row.N), h.bias(row)))
		}
		if math.Abs(row.Sites-float64(row.N)) > 0.02*float64(row.N) {
			h.ctx.Say(say.Note("sample-size-varies",
				"%s gave %s %ss on average when asked for %s. It is compared with a simple random sample of %s.",
				say.Words(words.Capital(draw.InSentence(row.Design))), say.Digits(row.Sites, 3), say.Words(h.drawn()),
				say.Int(row.N), say.Int(row.N*max(1, h.arms[0].Each))))
		}
		if row.Failures < row.Trials && math.IsNaN(row.Relative.Value) {
			h.ctx.Say(say.Warning("no-relative-error",
				"At n = %s a simple random sample has no error, so the relative RMSE is left empty.", say.Int(row.N)))
		}
	}
}

// methodName names the variance that an automatic choice stands for.
func (h *rehearsal) methodName(row compare.Row) string {
	if name := h.automatic[armKey{row.Design, row.N}]; row.Estimator == estimate.Auto && name != "" {
		row.Estimator = name
	} else if _, unknown := estimate.Lookup(row.Estimator); unknown == nil && h.Aux != "" {
		return methodName(row) + " of the ratio mean"
	}
	return methodName(row)
}

func (h *rehearsal) methods(trials int) []string {
	var designs, sizes []string
	for _, name := range h.Designs {
		designs = append(designs, draw.InSentence(name))
	}
	for _, n := range h.N {
		sizes = append(sizes, words.Int(n))
	}
	sentences := []string{
		fmt.Sprintf("Surveys by %s, of %s %ss, were each rehearsed in %s.", words.List(designs), words.List(sizes),
			h.drawn(), words.Count(trials, "trial")),
		fmt.Sprintf("They were judged by the bias and root mean squared error of the estimated mean, and by the coverage and median width of its %s%% intervals.", words.Number(h.Conf)),
	}
	setting := say.Texts(h.setting(), say.NoteLevel)
	sentences = append(slices.Insert(sentences, 1, setting[0]), setting[1:]...)
	if slices.Contains(h.Estimators, compare.Kriging) {
		sentences = append(sentences, fmt.Sprintf("Block kriging fitted the %s covariance to each sample by REML.", h.Covariance))
	}
	return sentences
}

// setting says what the population was, and then what else each trial went through.
func (h *rehearsal) setting() []say.Message {
	notes := []say.Message{say.Note("population", "%s", h.source.described)}
	if sentence := h.frame.Narrowing(); sentence != "" {
		notes = append(notes, say.Note("raster-thinned", "%s", say.Text(sentence)))
	}
	switch each := h.arms[0].Each; {
	case h.Composites > 0:
		notes = append(notes, say.Note("cores-mixed", "The sites were mixed into %s, in each stratum if there are "+
			"any, and only those were measured. The laboratory's own error was not simulated.",
			say.Count(h.Composites, "composite")))
	case each > 1:
		notes = append(notes, say.Note("sizes-count-clusters", "Each sample size counts %ss of up to %s places, and "+
			"is compared with a simple random sample of as many places in all.", say.Words(h.drawn()), say.Int(each)))
	}
	if h.Loss > 0 {
		notes = append(notes, say.Note("visits-refused", "In each trial %s%% of visits were refused at random, "+
			"replacements were taken in order where the design has them, and the weights were adjusted.",
			say.Number(h.Loss)))
	}
	if h.Revisit != "none" {
		notes = append(notes, say.Note("first-year-only",
			"Each sample size is that of all panels together, and only the first year's sites were measured."))
	}
	if h.frame.RedrawsLegacy() {
		notes = append(notes, say.Note("legacy-redrawn",
			"Legacy sites were drawn afresh in each trial, where their weights show how."))
	} else if h.Legacy.Given() || h.LegacyColumn != "" {
		notes = append(notes, say.Note("legacy-fixed",
			"The same legacy sites were in every trial, so any way in which they are unlike the frame shows as bias."))
	}
	if h.Aux != "" && slices.Contains(h.Estimators, estimate.Auto) {
		notes = append(notes, say.Note("mean-over-frame-size", "Where sites are drawn by size, the automatic choice "+
			"is the mean that Estimates leads with: the total over the frame's size, unless the values plainly do "+
			"not follow the size."))
	}
	return notes
}

// drawn is what a sample size counts.
func (h *rehearsal) drawn() string {
	switch {
	case h.HasSubplots():
		return "cluster plot"
	case h.arms[0].Each > 1:
		return "cluster"
	}
	return "site"
}

// populationMap is the values of the first trial, thinned evenly when there are many.
func (h *rehearsal) populationMap() *frame.Frame {
	if h.mapped != nil {
		return h.mapped
	}
	support, all := h.surveyor.Support, h.source.draw(0).Values
	places := &frame.Geometry{Kind: frame.Points, CRS: h.frame.Geometry.CRS}
	values := make([]float64, min(len(all), mostMapped))
	for k := range values {
		i := k * len(all) / len(values)
		places.Add(support.X[i], support.Y[i])
		values[k] = all[i]
	}
	column := frame.NumberColumn("value", values)
	if h.source.Proportion {
		column = column.Categories()
	}
	h.mapped = frame.New(schema.Population.Name, column)
	h.mapped.Geometry = places
	return h.mapped
}
