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
	"quadrat/compute/words"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
)

// forApproval is what a plan says first besides its design: what its frame leaves out, and the precision to expect.
func (d *draft) forApproval() (blocks []paper.Block) {
	if d.planned == nil {
		return nil
	}
	// Sites that were drawn before the frame last changed may lie on what it now leaves out.
	for _, used := range d.frames() {
		if d.planned.Behind()+d.planned.KeptSites() == "" {
			blocks = append(blocks, recipeSection(used.Frame, d.steps, true)...)
		}
	}
	return append(paper.Texts(paper.Bullet, d.precision()), blocks...)
}

// precision gives the planning step's answer if the design followed it, and else the widest margin of a percentage.
// It is "" for a design whose precision the weights alone do not bound.
func (d *draft) precision() string {
	for _, step := range d.where(isPlanning) {
		answer := sentence{step, 0}
		if n := sitesOf(step); n > 0 && n == sitesOf(d.planned) && !d.superseded(step) && !d.printed[answer] {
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
	margin := widestMargin(sites)
	if !(margin > 0) {
		return ""
	}
	return "If every base site is sampled, a percentage of the whole population will have a margin of error of " +
		"about ±" + words.Number(math.Ceil(100*margin)) + " points or less, with 95% confidence. " +
		"One stratum or other part will have a wider margin."
}

// widestMargin is half of Wilson's 95% interval for a share of one half that has no spatial pattern. The effective
// number of sites is Kish's, (Σw)²/Σw², with each w² times 1 − π where the frame is a list of units.
func widestMargin(sites *frame.Frame) float64 {
	var count, total, squares float64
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
	t := dist.Critical(0.95, count-1)
	return t / 2 / math.Sqrt(total*total/squares+t*t)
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
