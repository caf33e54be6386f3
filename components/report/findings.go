package report

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// sentence names one of a step's spoken findings by its place.
type sentence struct {
	step *workbench.View
	at   int
}

func (s sentence) finding() say.Finding { return spoken(s.step)[s.at] }

// text has the user's labels, and no advice for whoever ran the step.
func (s sentence) text() string {
	whole := s.finding().Text
	if !slices.ContainsFunc(whole, func(part say.Part) bool { return part.Role == say.Advice }) {
		return s.step.Sentences()[s.at]
	}
	return s.step.Say("%s", whole.ForReaders())
}

// finding is a sentence that could be a key finding.
type finding struct {
	sentence
	usual, set bool
}

// mostFindings keeps the key findings and their figure to one page.
const mostFindings = 6

// comparisonsKind is that of the sentence which says how many comparisons were searched. It is a limit.
const comparisonsKind say.Kind = "comparisons"

// unsureKind is that of the sentence which says how sure a map of a limit is. The map's answer never goes without it.
const unsureKind say.Kind = "share-undecided"

// answerKinds are those of the sentences that finish the answer which a step's first sentence starts.
var answerKinds = []say.Kind{unsureKind, "rate", "highest-area", "areas-above-threshold"}

func mapsLimit(step *workbench.View) bool {
	return step.Tool().Command == "krige" && schema.KrigedThreshold.Of(step.Result()) != nil
}

// leads are the steps that key findings come from, each question's latest first.
func (d *draft) leads() (latest, earlier []*workbench.View) {
	if d.planned != nil {
		latest = append(latest, d.planned)
	}
	for _, s := range d.sections() {
		if s.steps != nil && !s.Hidden && s.steps[0].Tool().Study == "" && !s.appendix && !d.superseded(s.steps[0]) {
			latest = append(latest, s.steps[0])
			earlier = append(earlier, s.steps[1:]...)
		}
	}
	if latest == nil {
		latest = d.where(func(step *workbench.View) bool { return step.Tool().Output == workbench.AdjustedFile })
	}
	return latest, earlier
}

// spoken are the findings of a step's Sentences, in the same order.
func spoken(step *workbench.View) []say.Finding { return say.Spoken(step.Result().Findings) }

// headlines picks a step's finding for each of its variables: the first that is clear, or else the first.
func headlines(step *workbench.View) (picked []int) {
	findings := spoken(step)
	for at, f := range findings {
		if at > 0 && slices.Contains(answerKinds, f.Kind) {
			picked = append(picked, at)
		}
	}
	if picked != nil {
		return slices.Insert(picked, 0, 0)
	}
	if step.Tool().Command == "accuracy" {
		const largestClasses = 3 // Their areas follow the overall accuracy.
		for at, f := range findings {
			if at == 0 || f.Kind == "area" && at <= largestClasses {
				picked = append(picked, at)
			}
		}
		return picked
	}
	variables := job.SplitList(step.RanOption("var"))
	// A tool that does not take its variables in turn has put its answer first.
	if len(findings) > 0 && !slices.Contains(variables, findings[0].Variable) {
		return []int{0}
	}
	for _, name := range variables {
		about := func(f say.Finding) bool { return f.Variable == name }
		at := slices.IndexFunc(findings, func(f say.Finding) bool {
			return about(f) && (f.Kind == say.Change || f.Kind == say.Trend) && f.IsClear()
		})
		if at < 0 {
			at = slices.IndexFunc(findings, about)
		}
		if at >= 0 && !slices.Contains(picked, at) {
			picked = append(picked, at)
		}
	}
	slices.Sort(picked) // The step has ranked them.
	return picked
}

// candidates lists every sentence. The questions take turns at the usual ones, so each is heard.
func (d *draft) candidates() (all []finding) {
	latest, earlier := d.leads()
	usual := map[*workbench.View][]int{}
	count := 0
	for turn := range mostFindings {
		for _, step := range latest {
			// Advice on the number of sites would stand beside the number that a plan has, and seem to gainsay it.
			advises := d.planned != nil && isPlanning(step)
			if picked := headlines(step); turn < len(picked) && count < mostFindings && !advises {
				usual[step] = append(usual[step], picked[turn])
				count++
			}
		}
	}
	for _, step := range slices.Concat(latest, earlier) {
		choices := d.Chosen(step.Step(), spoken(step))
		for at := range spoken(step) {
			f := finding{sentence: sentence{step, at}, usual: slices.Contains(usual[step], at)}
			chosen, overruled := choices[at]
			f.set = chosen || f.usual && !overruled
			if f.text() != "" {
				all = append(all, f)
			}
		}
	}
	return all
}

// source says whose finding it is, where that could be mistaken.
func (d *draft) source(s sentence) string {
	if d.planned != nil {
		return ""
	}
	step := s.step
	name := step.Project().Analysis(step.Step()).Name
	if latest, _ := d.leads(); !step.Tool().Across && slices.ContainsFunc(latest, func(other *workbench.View) bool {
		return !other.Tool().Across && other.Name() != step.Name()
	}) {
		switch {
		case s.finding().Kind == unsureKind:
			name = cmp.Or(name, "How sure")
		case mapsLimit(step):
			name = cmp.Or(name, "From the map")
		case step.Tool().ID == "limit" && slices.ContainsFunc(latest, mapsLimit):
			name = cmp.Or(name, "From the samples alone")
		default:
			name = step.Name()
		}
	}
	if s.finding().Survey == "" {
		name = strings.Trim(surveyName(step)+", "+name, ", ")
	}
	if name == "" || strings.HasSuffix(name, "?") {
		return name
	}
	return name + ":"
}

// provisionalIDs are the warnings that make results provisional. They stand above the findings.
var provisionalIDs = []string{"fieldwork-unfinished", "checks-unresolved"}

func (d *draft) findings() (blocks []paper.Block) {
	chosen := slices.DeleteFunc(d.candidates(), func(f finding) bool { return !f.set })
	var bullets, unclear []paper.Block
	var sources []*workbench.View
	for _, f := range chosen {
		bullet := paper.Block{Kind: paper.Bullet, Lead: d.source(f.sentence), Text: f.text()}
		// A change also comes before the state of its earlier survey, which is older news.
		since := f.finding().Since
		isNewer := since != "" && slices.ContainsFunc(chosen, func(other finding) bool { return other.finding().Survey == since })
		if f.finding().IsClear() || isNewer {
			bullets = append(bullets, bullet)
		} else {
			unclear = append(unclear, bullet)
		}
		d.printed[f.sentence] = true
		sources = append(sources, f.step)
	}
	for _, step := range slices.Compact(sources) { // A step's findings stand together.
		for _, message := range step.Result().Messages {
			if slices.Contains(provisionalIDs, message.ID) {
				blocks = append(blocks, d.once(paper.Caution, readable(step, message))...)
			}
		}
		blocks = append(blocks, d.once(paper.Caution, outOfDate(step))...)
	}
	for _, step := range d.waiting {
		if d.planned == nil {
			blocks = append(blocks, paper.Texts(paper.Caution,
				"“"+step.Title()+"” is left out, because a question about its data has not been answered.")...)
		}
	}
	blocks = slices.Concat(blocks, bullets, unclear, d.forApproval())
	if warnings := len(d.warnings()); warnings > 0 && !d.shows(limitsID) {
		blocks = append(blocks, paper.Texts(paper.Caution,
			"These findings come with "+words.Count(warnings, "caution")+", which this document leaves out.")...)
	}
	for _, kind := range []paper.Kind{paper.Chart, paper.Map} {
		if figure := d.keyFigure(kind); figure != nil {
			blocks = append(blocks, take(figure))
		}
	}
	return blocks
}

// The kinds of sentence that a short account leaves to the appendix, and the one that only a crew needs.
var detailKinds = []say.Kind{"weights", "probabilities", "weight-change"}

const nextVisitsKind say.Kind = "next-visits"

// untold are those of a step's sentences that the document does not have yet.
func (d *draft) untold(step *workbench.View) []string { return d.untoldBut(step, nil) }

func (d *draft) untoldBut(step *workbench.View, kinds []say.Kind) (texts []string) {
	for at, f := range spoken(step) {
		s := sentence{step, at}
		if !d.printed[s] && s.text() != "" && f.Kind != nextVisitsKind && !slices.Contains(kinds, f.Kind) {
			d.printed[s] = true
			texts = append(texts, s.text())
		}
	}
	return texts
}
