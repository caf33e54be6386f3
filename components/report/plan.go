package report

import (
	"math"
	"slices"

	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/design"
	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// forApproval is what a plan says first besides its design: what its frame leaves out, and the precision to expect.
func (d *draft) forApproval() (blocks []paper.Block) {
	if d.planned == nil {
		return nil
	}
	// Sites that were drawn before the frame last changed may lie on what it now leaves out.
	for _, used := range d.frames() {
		if d.planned.Behind()+d.planned.KeptSites() == "" {
			blocks = append(blocks, d.once(paper.Bullet, d.uncovered(used.Frame))...)
			blocks = append(blocks, recipeSection(used.Frame, d.steps, true)...)
		}
	}
	return append(paper.Texts(paper.Bullet, d.precision()), blocks...)
}

// uncovered says that the results will miss what the steps removed, or is "" if they removed nothing. It gives the
// share only where each step starts from what the last one left, and none adds anything.
func (d *draft) uncovered(recipe project.Frame) string {
	var sizes []float64
	var removes bool
	shrinks := true
	inRecipe := func(step *workbench.View) bool { return slices.Contains(recipe.Steps, step.Step()) }
	for _, step := range d.where(inRecipe) {
		if size := schema.StepSizes.Read(step.Result()).Size; size != nil {
			before, removed, after := size.Values[0], size.Values[1], size.Values[2]
			removes = removes || removed > 0
			shrinks = shrinks && removed >= 0 && (sizes == nil || math.Abs(before/sizes[len(sizes)-1]-1) < 1e-3)
			sizes = append(sizes, before, after)
		}
	}
	if !removes {
		return ""
	}
	text := "The results will not cover what the frame leaves out"
	if shrinks {
		text += ", which is " + words.Percent(1-sizes[len(sizes)-1]/sizes[0]) + " of " + recipe.Layer
	}
	return text + ". No site can fall there."
}

// precision gives the planning step's answer if the design followed it, and else the widest margin of a percentage.
// It is "" for a design whose precision the weights alone do not bound.
func (d *draft) precision() string {
	for _, step := range d.where(isPlanning) {
		answer := sentence{step, 0}
		if n := sitesOf(step); n > 0 && n == sitesOf(d.planned) && !d.superseded(step) && !d.printed[answer] {
			d.printed[answer] = true
			return answer.text()
		}
	}
	sites := d.planned.Result().Tables[0]
	hasPanels := slices.Contains([]string{"alternating", "rotating"}, d.planned.RanOption("revisit"))
	traits, _ := sitefile.DesignOf(sites)
	if sites.Find(sitefile.Weight) == nil || sites.Find(sitefile.Use) == nil || traits.Purposive ||
		sitefile.ClusterOf(sites) != nil || sitefile.CompositeOf(sites) != nil || hasPanels {
		return ""
	}
	margin, count := widestMargin(sites)
	if count < 2 || !(margin > 0) {
		return ""
	}
	return "If every base site is sampled, a percentage of the whole population will have a margin of error of " +
		points(margin) + " or less, with 95% confidence. " + d.weakestStratum(sites)
}

func points(margin float64) string {
	return "about ±" + words.Number(math.Ceil(100*margin)) + " points"
}

// weakestStratum gives the widest of the strata's own margins, which is usually that of the one with fewest sites.
func (d *draft) weakestStratum(sites *frame.Frame) string {
	text := "A result for only a part of the population rests on fewer sites, so its margin is usually wider."
	strata := sites.Find(sitefile.Stratum)
	if strata == nil || len(strata.Categories().Levels) < 2 {
		return text
	}
	var widest float64
	var weakest string
	for _, rows := range strata.Categories().Groups() {
		margin, count := widestMargin(sites.Take(rows))
		if count == 0 {
			continue
		}
		name := d.planned.Say("“%s”, with %s", say.Class(strata.Text(rows[0])), say.Count(count, "site"))
		if count == 1 && margin != 0 {
			return text + " The stratum " + name + ", has too few for a margin of its own."
		}
		if margin > widest {
			widest = margin
			weakest = " In a single stratum it can be " + points(margin) + ", as in " + name + "."
		}
	}
	return text + weakest
}

// widestMargin is half of Wilson's 95% interval for a share of one half that has no spatial pattern. The effective
// number of sites is Kish's, (Σw)²/Σw², with each w² times 1 − π where the frame is a list of units.
func widestMargin(sites *frame.Frame) (margin float64, count int) {
	var total, squares float64
	for i, weight := range sites.Find(sitefile.Weight).Values {
		if design.IsReplacement(sites.Find(sitefile.Use).Text(i)) {
			continue
		}
		unsampled := 1.0
		if chance := sites.Find(sitefile.Chance); chance != nil && sites.Find(sitefile.Units) != nil {
			unsampled -= chance.Values[i]
		}
		count++
		total += weight
		squares += weight * weight * unsampled
	}
	t := dist.Critical(0.95, float64(max(1, count-1)))
	return t / 2 / math.Sqrt(total*total/squares+t*t), count
}

// PlanButton leads from a survey's sites to its plan.
func PlanButton(v *workbench.View) ui.Node {
	if v.Next(reportID, "") == nil {
		return nil
	}
	return ui.Button("Plan for approval →", func() {
		report := v.Of(reportID)
		report.SetLocal("document", project.StepID(planID, v.Survey().ID))
		report.Show()
	})
}
