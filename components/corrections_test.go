package components

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

func pondFrame() []byte {
	ponds := "pond,x,y\n"
	for i := range 60 {
		ponds += fmt.Sprintf("P%d,%d,%d\n", i, 1000+i%10*500, 1000+i/10*500)
	}
	return []byte(ponds)
}

// slippedResults has 412 for 41.2 at Site-07. Without that the mean is 42.2.
func slippedResults(more func(i int) string) []byte {
	text := "siteID,status,tp" + more(0) + "\n"
	for i := 1; i <= 20; i++ {
		value := []string{"41.2", "43.2"}[1-i%2]
		if i == 7 {
			value = "412"
		}
		text += fmt.Sprintf("Site-%02d,Sampled,%s%s\n", i, value, more(i))
	}
	return []byte(text)
}

func (p *page) correctTo(value, reason string) {
	p.t.Helper()
	p.change(value, "dialog", "[name=right-value]")
	p.change(reason, "dialog", "[name=reason]")
	p.send(p.one("dialog", "form"), "submit", ui.Event{})
}

func (p *page) wantHeadline(provisional bool, mean string) {
	p.t.Helper()
	if text := p.one(".summary").says(); strings.Contains(text, "Provisional") != provisional || !strings.Contains(text, mean) {
		p.t.Errorf("the headline is %q", text)
	}
}

func TestASlipIsCorrectedAtTheJoinOrFromTheEstimate(t *testing.T) {
	store := newFakeStore()
	p := openPage(t, store, "")
	p.upload("frame", "ponds.csv", pondFrame())
	p.visit("draw")
	p.set("n", "20")
	p.run()
	p.visit("join")
	results := slippedResults(func(int) string { return "" })
	p.upload("results", "results.csv", results)
	p.run()
	p.expect("[data-doubt=Site-07]", "tp is 412", "41.2 to 43.2")
	p.press("It is right")
	if p.all("[data-doubt]") != nil {
		t.Error("a confirmed value is still listed")
	}
	p.press("Take back")
	p.visit("adjust")
	p.run()
	p.visit("estimate")
	p.set("var", "tp")
	p.run()
	p.wantHeadline(true, "6")

	p.click("[data-fix=correct]")
	p.correctTo("41.2", "")
	p.expect("[role=alert]", "Say why")
	p.correctTo("41.2", "The sheet says 41.2, in pencil")
	p.wantHeadline(false, "42.2")
	p.expect("[data-correction=Site-07]", "412 was corrected to 41.2", "results.csv", "in pencil")
	p.press("Undo")
	p.wantHeadline(true, "6")
	p.visit("report")
	p.expect(".report", "Provisional: ", "1 check of the field results")
	p.press("Redo")
	p.expect(".report", "Corrections to the data", "Site-07", "in pencil")

	stored, blobs := store.stored(t)
	file, _ := stored.File("results.csv")
	join, _ := stored.Run("join")
	if line := stored.CommandLines(join, project.Unix)[0]; string(blobs[file.Checksum]) != string(results) ||
		!strings.Contains(line, `--results-correct "siteID=Site-07|tp|412|41.2|The sheet says 41.2\, in pencil"`) {
		t.Errorf("the file has changed, or the command is %s", line)
	}
	if behind := stored.Behind(); len(behind) > 0 {
		t.Errorf("out of date: %v", behind)
	}

	p.visit("join")
	p.upload("results", "second.csv", results)
	p.press("More results of this survey")
	p.press("Leave out results.csv")
	if p.visit("report"); strings.Contains(p.one(".report").says(), "in pencil") {
		t.Error("the report lists a correction to a file that was left out")
	}
}

func TestAnyCellOfAFinishedSurveyCanBeCorrected(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "survey.csv", slippedResults(func(i int) string {
		if i == 0 {
			return ",wgt,x,y"
		}
		return fmt.Sprintf(",5,%d,%d", 1000+i%5*300, 1000+i/5*300)
	}))
	p.visit("estimate")
	p.set("var", "tp")
	p.run()
	p.press("Correct a value in the data…")
	p.send(p.one("[name=find-site]"), "input", ui.Event{Value: "07"})
	p.click("dialog", "[data-cell=tp]")
	p.correctTo("forty", "A slip")
	p.expect("[role=alert]", "Type a number")
	p.correctTo("41.2", "A slip")
	p.wantHeadline(false, "42.2")
}

func TestALakeKeepsItsIDThroughAProgramme(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "ponds.csv", pondFrame())
	p.visit("draw")
	p.set("n", "20")
	p.set("over", "10")
	idOf := map[string]string{}
	drawn := 0
	for _, plan := range []project.Plan{project.Legacy, project.NewDraw, project.Legacy, project.NewDraw} {
		p.set("seed", fmt.Sprint(1+drawn))
		p.run()
		sites := p.lastTable("sites")
		for i := range sites.Len() {
			pond := sites.Find("pond").Text(i)
			id := sites.Find("siteID").Text(i)
			if was, known := idOf[pond]; known && was != id {
				t.Fatalf("%s was %s, and is %s", pond, was, id)
			}
			idOf[pond] = id
			drawn++
		}
		p.plan(plan)
	}
	if drawn != 120 {
		t.Errorf("%d sites were drawn", drawn)
	}
}
