//go:build !js

package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"quadrat/engine/project"
	"quadrat/examples"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/reference"
)

// sampledBy is a crew's file once it has measured every site that was planned for it. The depths average 4.5 m, if the
// first is typed as 3.5.
func sampledBy(p *tab, path, first string) (sent string, sites int) {
	file, err := crew.Read("crew.csv", reference.Bytes(p.t, path))
	if err != nil {
		p.t.Fatal(err)
	}
	editor := crew.Editor{Name: file.Crew, Session: file.Crew}
	for row, site := range file.Sites {
		if !site.Planned() {
			continue
		}
		depth := fmt.Sprint(3.5 + float64(sites%3))
		if sites == 0 {
			depth = first
		}
		visit := crew.Visit{Status: crew.Sampled}.WithValue("depth", depth)
		file = file.With(row, editor.Revise(visit, time.Unix(1, 0)))
		sites++
	}
	return p.file(file.Crew+".csv", string(file.Bytes())), sites
}

func TestTheHalfwayJob(t *testing.T) {
	t.Run("simulated lakes", func(t *testing.T) {
		lakes, _ := examples.Find("lakes")
		p := openApp(t)
		halfway(p, p.file("lakes.csv", string(lakes.Data())))
	})
	t.Run("north-eastern lakes", func(t *testing.T) {
		path := reference.Peer(t, "ne_lakes.zip")
		halfway(openApp(t), path)
	})
}

// halfway sends two crews out, and looks at the survey when one of them has reported.
func halfway(p *tab, lakes string) {
	p.upload("frame", lakes)
	p.goTo("design", "draw")
	p.set("n", "30")
	p.set("over", "10")
	p.run()
	p.press("Prepare crews")
	p.press("Add a crew")
	p.press("Add a measurement")
	for _, box := range [][2]string{{"Name", "depth"}, {"Unit", "m"}, {"From", "0"}, {"To", "20"}} {
		p.enter(`[data-measurement="1"] [name^=`+box[0]+`]`, box[1])
	}
	first, done := sampledBy(p, p.download("Crew file for Crew A"), "35")
	second, left := sampledBy(p, p.download("Crew file for Crew B"), "3.5")

	p.goTo("fieldwork", "merge")
	p.upload("crew-files", first)
	p.goTo("estimates", "estimate")
	p.set("var", "depth")
	p.run()
	p.shot("halfway-estimate")
	p.expect(".summary", "Provisional")
	p.expect(".remarks", fmt.Sprintf("%d of %d sites have no results yet", left, done+left), "They lie together in the",
		"1 check")

	p.goTo("fieldwork", "join")
	p.shot("halfway-check")
	p.expect("[data-doubt]", "depth is 35", "outside the expected range")
	p.press("Correct…")
	p.enter("dialog [name=right-value]", "3.5")
	p.enter("dialog [name=reason]", "The point was left out")
	p.shot("halfway-correct")
	p.press("Save correction")
	p.press("Correct a value in the data…")
	p.shot("halfway-cells")
	p.press("Close")
	p.goTo("report", "report")
	p.shot("halfway-report")
	p.expect(".screen", "Provisional", "have no results yet", "The point was left out")

	p.goTo("fieldwork", "merge")
	p.upload("crew-files", second)
	p.goTo("estimates", "estimate")
	p.expect(".summary", "4.5")
	if text := p.text(".summary, .remarks"); strings.Contains(strings.ToLower(text), "provisional") {
		p.t.Errorf("the finished survey says %q", text)
	}
	stored, blobs := p.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 {
		p.t.Errorf("%v: %s", err, result.JSON())
	}
}
