//go:build !js

package e2e

import (
	"regexp"
	"strconv"
	"testing"

	"quadrat/examples"
	"quadrat/internal/testkit/reference"
)

func TestASampleSizeFromTheFirstScreenWithNoFile(t *testing.T) {
	p := openApp(t)
	p.shot("size-welcome")
	p.press("To detect a change")
	p.enter("[name=guess]", "sd")
	p.set("sd", "1")
	p.set("change", "0.5")
	p.expect(".summary", "Measure 64 new sites in each survey", "the same 34 sites", "simple random sample")
	p.set("loss", "20")
	reference.Close(t, "sites to draw", p.table("size").Find("draw").Values[0], 80, 0)
	p.shot("size-change")

	p.enter("[name=goal]", "trend")
	p.set("trend", "0.05")
	p.expect(".chart", "Power (%)", "Rotating panels")
	p.shot("size-trend")

	p.enter("[name=goal]", "clusters")
	p.expect(".summary", "clusters")
	p.shot("size-clusters")

	p.enter("[name=goal]", "margin")
	p.set("margin", "0.3")
	p.set("loss", "0")
	p.expect(".summary", "Measure 46 sites")
	p.shot("size-margin")
	p.upload("rehearsal", reference.Open(t, "wheat.csv"))
	p.expect(".summary", "starts from 46 sites", "The frame has 500 possible sites, which saves 4")
	p.shot("size-rehearsed")
}

// How many lakes must I visit to know the share in poor condition within 10 points?
func TestTheNumberOfLakesToVisitHasOneAnswer(t *testing.T) {
	t.Run("simulated lakes", func(t *testing.T) {
		p := openApp(t)
		lakes, _ := examples.Find("lakes")
		howManyLakes(p, p.file("lakes.csv", string(lakes.Data())))
	})
	t.Run("north-eastern lakes", func(t *testing.T) {
		path := reference.Peer(t, "ne_lakes.zip")
		howManyLakes(openApp(t), path)
	})
}

func howManyLakes(p *tab, path string) {
	p.upload("frame", path)
	p.shot("plan-frame")
	p.press("How many sites do I need?")
	p.set("margin", "10")
	p.shot("plan-answer")
	p.t.Logf("the answer took %d actions: %s", p.actions, p.text(".summary"))
	number := func(pattern, text string) float64 {
		found := regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
		if len(found) != 1 {
			p.t.Fatalf("%q is %d times in %q", pattern, len(found), text)
		}
		value, _ := strconv.ParseFloat(regexp.MustCompile(",").ReplaceAllString(found[0][1], ""), 64)
		return value
	}
	const answer = `Measure (\d+) sites`
	n := number(answer, p.text(".results"))
	lakes := number(`The frame has ([\d,]+) lakes`, p.text(".summary"))
	reference.Close(p.t, "the answer beside Cochran's", n, 96.04/(1+95.04/lakes), 0.05)
	p.expect(".summary", "±10 percentage points", "That is not counted")

	sites := strconv.Itoa(int(n)) + " sites"
	p.press("Use " + sites + " in the design")
	p.run()
	p.expect(".summary", sites)
	p.goTo("report", "report")
	p.tallShot("plan-document")
	reference.Close(p.t, "the plan's answer", number(answer, p.text(".report")), n, 0)
	p.expect(".report", "The design has "+sites)
}
