package components

import (
	"regexp"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/examples"
	"quadrat/internal/testkit/reference"
)

func (p *page) ask(list, choice string) {
	p.t.Helper()
	p.send(p.one("[name="+list+"]"), "change", ui.Event{Value: choice})
}

// usePlan takes the plan to Design and draws it. It returns what the button said that the plan was.
func (p *page) usePlan() string {
	p.t.Helper()
	p.checkFormIsShort()
	p.checkWording()
	p.one(".results", ".chart")
	button := p.one(".results", ".primary")
	p.send(button, "click", ui.Event{})
	p.run()
	return strings.TrimSuffix(strings.TrimPrefix(button.says(), "Use "), " in the design →")
}

func TestEveryPairOfGoalAndGuessHasAnAnswerAtOnce(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.press("For a margin of error")
	for _, guess := range []string{"between", "proportion", "sd"} {
		p.ask("guess", guess)
		for _, goal := range []string{"margin", "change", "trend", "clusters"} {
			p.ask("goal", goal)
			if faults := p.all("[role=alert]"); faults != nil {
				t.Fatalf("%s from %s: %s", goal, guess, faults[0].says())
			}
			p.expect(".summary", goal)
			p.checkFormIsShort()
			p.checkWording()
		}
	}
	p.ask("goal", "margin")
	p.set("strata", "north, south")
	p.send(p.one("[data-level=north]"), "change", ui.Event{Value: "1200"})
	p.send(p.one("[data-level=south]"), "change", ui.Event{Value: "300"})
	p.expect(".summary", "167 sites", "each of 2 strata")
	p.checkWording()
}

func TestAPlanFollowsItsFrameAndOffersNoSizeBeforeItHasSettled(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "")
	p.press("For a margin of error")
	p.set("margin", "10")
	p.expect(".summary", "Measure 97 sites")
	var meanwhile *element
	p.host.onRedraw = func() {
		if now := parse(t, p.app.Render(nil).String()); strings.Contains(now.says(), "A first answer") {
			meanwhile = now
		}
	}
	wheat, _ := examples.Find("wheat")
	p.upload("rehearsal", wheat.File, wheat.Data())
	p.host.onRedraw = nil
	if meanwhile == nil || !strings.Contains(meanwhile.says(), "about 81 sites") ||
		meanwhile.all(".results", ".primary") != nil {
		t.Error("there was no first answer of 81 sites, or it could be used")
	}
	p.expect(".summary", "The frame has 500 possible sites, which saves 16", "That is not counted")
	answer := p.one(".summary", "p").says()
	sample := p.usePlan()
	p.expect(".summary", sample)

	// A comparison that is made afterwards does not give the plan a second answer.
	p.visit("compare")
	for _, setting := range [][2]string{{"var", "yield"}, {"n", "20"}, {"trials", "20"}, {"designs", "srs"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	p.visit("report")
	if p.expect(".report", answer, "The design has "+sample); strings.Contains(p.one(".report").says(), "20 sites") {
		t.Errorf("the plan has two answers: %s", p.one(".report").says())
	}
}

func TestEachQuestionsPlanIsDrawnAsItWasPlanned(t *testing.T) {
	reference.Slow(t)
	for _, c := range []struct{ example, settings, drawn string }{
		{"new-york", "goal=goals var=PCTAGE65P,PCTOWNHOME stratum=zone by=owners by-margin=15% loss=10", ""},
		{"new-york", "goal=margin guess=var var=owners=few margin=15 stratum=zone loss=10", ""},
		{"new-york", "goal=trend trend=3 revisit=rotating loss=10", "45 to 48 sites a year"},
		{"wheat", "goal=clusters margin=20 cluster=x loss=20", "of 25 clusters"},
		{"zion", "goal=map", ""},
		{"allotment", "goal=hot-spot hot-spot=400", "systematic"},
	} {
		t.Run(c.settings, func(t *testing.T) {
			p := openPage(t, newFakeStore(), c.example)
			p.visit("size")
			p.give(strings.Fields(c.settings))
			if faults := p.all("[role=alert]"); faults != nil {
				t.Fatal(faults[0].says())
			}
			sample := p.usePlan()
			if c.drawn == "" {
				c.drawn = sample
			}
			p.expect(".summary", c.drawn)
		})
	}
}

func TestEitherPlanCanBeDrawnWhenTheGoalsCostMoreThanTheBudget(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "new-york")
	p.visit("size")
	p.give(strings.Fields("goal=goals var=PCTAGE65P stratum=zone by=owners visit-cost=100 budget=4,000"))
	p.expect(".summary", "The budget is too small", "buys 40 sites", "costs most")
	p.checkFormIsShort()
	p.checkWording()
	needed := regexp.MustCompile(`takes (\d+ sites)`).FindStringSubmatch(p.one(".summary").says())[1]
	for label, sample := range map[string]string{"within the budget": "40 sites", "over the budget": needed} {
		p.visit("size")
		p.press("Use " + sample + ", " + label)
		p.run()
		p.expect(".summary", sample)
	}
}

// Release 1.1.0 wrote this file, with a plan from guesses and a comparison of designs on the wheat field.
func TestAStoredPlanAndComparisonOfRelease110OpenWhole(t *testing.T) {
	reference.Slow(t)
	p := openProject(t, newFakeStore(), "format2-plan.quadrat")
	for tool, says := range map[string]string{"size": "Measure 64 new sites", "compare": "GRTS"} {
		p.visit(tool)
		p.expect(".summary", says)
		p.one(".results", ".chart")
		// That release planned without the frame, so the plan is kept but said to be from earlier settings.
		earlier := strings.Contains(p.one(".results").says(), "earlier settings")
		if p.all("[role=alert]") != nil || earlier != (tool == "size") {
			t.Errorf("%s opened as: %s", tool, p.one(".results").says())
		}
	}
	p.visit("size")
	p.expect(".summary", "buys 40 new sites")
	p.press("Use 64 sites in the design")
	p.run()
	p.expect(".summary", "64 sites")
}

func TestAFinishedSurveyIsAPilotAndNotAFrame(t *testing.T) {
	p := openPage(t, newFakeStore(), "lake-surveys")
	p.visit("size")
	p.run()
	p.expect(".summary", "Measure 385 sites")
}

// Release 1.1.0 stored only the flags that the user had changed, and began with a standard deviation.
func TestAPlanOfAnEarlierReleaseOpensOnItsOwnQuestion(t *testing.T) {
	for goal, settings := range map[string]job.Options{"margin": nil, "trend": {"margin": "", "trend": "0.5"}} {
		store := newFakeStore()
		p := openPage(t, store, "")
		p.press("For a margin of error")
		p.give([]string{"guess=sd", "goal=" + goal})
		answer := p.one(".summary").says()
		for id, saved := range store.saved {
			stored, err := project.Unmarshal(saved.Manifest)
			if err != nil {
				t.Fatal(err)
			}
			stored.Settings = map[string]job.Options{"size": settings}
			saved.Manifest = stored.Marshal()
			store.saved[id] = saved
		}
		p = openPage(t, store, "")
		p.visit("size")
		p.expect(".summary", answer)
		p.one("[data-flag=" + goal + "]")
		p.one("[data-flag=sd]")
		if strings.Contains(p.one(".results").says(), "earlier settings") {
			t.Errorf("the form no longer stands for the stored %s", goal)
		}
	}
}

func TestAnEmbeddedAppStillHasItsCompareStep(t *testing.T) {
	for first, steps := range map[string][]workbench.Step{"size": {"compare"}, "draw": {"design", "compare"}} {
		p := &page{t: t, store: newFakeStore(), host: &fakeHost{}}
		p.app = workbench.New(p.host, p.store, Tools(), workbench.Config{Steps: steps})
		p.app.Start()
		p.settle()
		p.one("[data-tool=" + first + "]")
		p.visit("compare")
		p.visit("dumelle")
	}
}
