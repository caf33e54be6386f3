package components

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/internal/testkit/reference"
)

// oddNames are like fixes or like parts of Quadrat's sentences. Each has a harmless twin of its length, which sorts
// as it does and is as much like the name of an amount.
var oddNames = [][2]string{{"a (--b)", "a jxxbj"}, {"its total", "itj total"}, {"no clear", "no jlear"},
	{"the", "txj"}, {"Cover (quadrat 1)", "Cover jquadrxt 1j"}}

// oddSurveys has three years at 48 sites. Names 0, 1 and 4 are numbers, and 2 and 3 are columns of classes.
func oddSurveys(name []string) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := "siteID,x,y,wgt,year," + strings.Join(name, ",") + "\n"
	for i := range 3 * 48 {
		site := i % 48
		year := i / 48
		text += fmt.Sprintf("S%d,%d,%d,10,%d,%.2f,%.2f,%s,%s,%.2f\n", site, 1000+100*(site%8), 1000+100*(site/8),
			2020+year, 10+float64(3*year+site%8)+random.Float64(), 5+random.Float64(), name[random.IntN(4)],
			name[site/24*2], 20+random.Float64())
	}
	return []byte(text)
}

// readWithNames goes through the screens and the report, and returns all that they say.
func readWithNames(t *testing.T, name []string) (texts []string) {
	p := openPage(t, newFakeStore(), "")
	read := func() {
		texts = append(texts, slices.DeleteFunc(p.one(".screen").texts(), func(text string) bool {
			return text == "" || strings.HasSuffix(text, "…") // A legend cuts a long name short.
		})...)
	}
	tour := func(stops ...stop) {
		for _, s := range stops {
			p.visit(s.tool)
			for _, setting := range s.settings {
				flag, value, _ := strings.Cut(setting, "=")
				p.set(flag, value)
			}
			if s.settings != nil {
				p.run()
			}
			read()
		}
	}
	surveys := oddSurveys(name)
	p.upload("frame", name[2]+" "+name[0]+".csv", surveys)
	tour(at("frame"),
		at("estimate", "var="+job.JoinList([]string{name[0], name[2], name[4]}), "by="+name[3]),
		at("change", "var="+job.JoinList(name[:3]), "survey=year", "surveys=2020,2022"),
		at("trend", "var="+job.JoinList(name[:3]), "year=year", "by="+name[3]),
		at("risk", "var="+name[2], "stressor="+name[3], "poor="+name[0], "good="+name[2]),
		at("accuracy", "map="+name[3], "reference="+name[2]),
		at("overview"), at("report"), at("variables"))
	for k, own := range name {
		if card := "[data-variable=" + own + "]"; p.all(card) != nil {
			p.change(fmt.Sprint("label ", k), card, "[name=label]")
		}
	}
	tour(at("estimate"), at("trend"), at("report"))

	p = openPage(t, newFakeStore(), "")
	firstYear := slices.Collect(strings.Lines(strings.ReplaceAll(string(surveys), "siteID", "unit")))[:49]
	p.upload("frame", name[1]+" "+name[4]+".csv", []byte(strings.Join(firstYear, "")))
	tour(at("frame"), at("variogram", "var="+name[0]), at("regress", "var="+name[0], "covariates="+name[1]),
		at("autocorrelation", "var="+name[0]), at("anticipate", "var="+name[4], "n=10"),
		at("compare", "var="+name[0], "n=10", "trials=20"), at("draw", "n=24"), at("balance"),
		at("crews"), at("report"))
	sheet := "siteID,status," + name[1] + " " + name[0] + "\n"
	for k, id := range p.lastTable("sites").Find("siteID").Levels {
		sheet += fmt.Sprintf("%s,Sampled,%d\n", id, k%7)
	}
	p.visit("join")
	p.upload("results", name[3]+" "+name[0]+".csv", []byte(sheet))
	p.run()
	read()
	p.visit("adjust")
	p.run()
	read()
	tour(at("krige", "var="+name[1]+" "+name[0]), at("overview"), at("report"))

	// A stratum's name seeds its sites, so these are not compared with the twins'.
	p.plan(project.NewDraw)
	p.set("stratum", name[3])
	p.run()
	p.expect(".chart", name[0], name[2])
	p.visit("report")
	p.expect(".report", " in “"+name[0]+"”", " in “"+name[2]+"”")
	return texts
}

// Whatever a name is like, the page says what it says for a harmless one, with that name in its place.
func TestNamesLikeFixesOrSentencesComeThroughUnchanged(t *testing.T) {
	reference.Slow(t)
	var odd, harmless, back []string
	for _, pair := range oddNames {
		odd = append(odd, pair[0])
		harmless = append(harmless, pair[1])
		// A caption starts with a capital.
		back = append(back, pair[1], pair[0], strings.ToUpper(pair[1][:1])+pair[1][1:],
			strings.ToUpper(pair[0][:1])+pair[0][1:])
	}
	got := readWithNames(t, odd)
	want := readWithNames(t, harmless)
	for k, text := range want {
		want[k] = strings.NewReplacer(back...).Replace(text)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	all := strings.Join(got, "\n")
	for _, text := range []string{"the mean of Cover (quadrat 1) was", "Mean: a (--b)", "From no clear a (--b).csv.",
		"classed as “its total” for no clear", "the mean of label 0 was", "Trend in label 2, label 3 a (--b)"} {
		if !strings.Contains(all, text) {
			t.Errorf("nothing says %q", text)
		}
	}
}

// rewording is a browser in which every word of Quadrat's own in a result is replaced, by words that would mislead.
type rewording struct{ *fakeHost }

const misleading = " no clear change, and its total (--design=srs) (quadrat draw) "

func (h rewording) Compute(ctx context.Context, call job.Call, watch workbench.Watch) ([]byte, error) {
	if _, err := h.fakeHost.Compute(ctx, call, watch); err != nil {
		return nil, err
	}
	reworded := func(text say.Phrase) say.Phrase {
		text = slices.Clone(text)
		for k, part := range text {
			if part.Role == say.Prose {
				text[k].Text = misleading
			}
		}
		return text
	}
	result := h.results[len(h.results)-1]
	for k, finding := range result.Findings {
		result.Findings[k].Text = reworded(finding.Text)
	}
	for k, message := range result.Messages {
		result.Messages[k].Text = reworded(message.Text)
	}
	result.Summary = say.Sentences(result.Findings)
	result.Warnings = say.Texts(result.Messages, say.WarningLevel)
	result.Notes = say.Texts(result.Messages, say.NoteLevel)
	return wire.EncodeResult(result), nil
}

// behaviour is what must not depend on wording.
type behaviour struct{ Fixes, Tables, Figures, KeyFindings []string }

func behaviourOf(t *testing.T, reword bool) (b behaviour) {
	for _, tour := range []struct {
		example string
		stops   []stop
	}{
		{"lakes", []stop{at("draw"), at("join"), at("adjust"), at("estimate", "by=region")}},
		{"lake-surveys", []stop{at("change"), at("risk")}},
		{"wheat", []stop{at("draw"), at("join"), at("estimate", "statistics=mean,total"), at("krige")}},
		{"", []stop{at("frame"), at("estimate", "var=depth")}},
	} {
		p := &page{t: t, host: &fakeHost{downloads: map[string][]byte{}}}
		var host workbench.Host = p.host
		if reword {
			host = rewording{p.host}
		}
		p.app = workbench.New(host, newFakeStore(), Tools(), workbench.Config{Example: tour.example})
		p.app.Start()
		p.settle()
		if tour.example == "" {
			p.upload("frame", "faults.csv", []byte("x,y,wgt,depth,nitrate,day\n1,1,2,-9999,<0.1,01/02/2020\n"+
				"2,4,2,3,2,03/04/2020\n3,2,2,4,3,05/06/2020\n4,5,2,6,4,01/02/2020\n5,3,2,5,5,01/02/2020\n"))
		}
		for _, s := range tour.stops {
			p.visit(s.tool)
			for _, setting := range s.settings {
				flag, value, _ := strings.Cut(setting, "=")
				p.set(flag, value)
			}
			if s.tool == "join" {
				p.press("Fill in the example’s results")
			} else if s.tool != "frame" {
				p.run()
			}
			for _, control := range slices.Concat(p.all(".remarks", "button"), p.all(".remarks", "[name]")) {
				b.Fixes = append(b.Fixes, s.tool+": "+control.attributes["name"]+control.says())
			}
		}
		if said := p.one(".summary").says(); strings.Contains(said, strings.TrimSpace(misleading)) != reword {
			t.Fatalf("the page says %q", said)
		}
		p.withAppendix()
		b.Tables = append(b.Tables, p.sayings(".report", ".Table")...)
		b.Figures = append(b.Figures, p.sayings(".report", "figcaption")...)
		p.click("[data-section=findings]", "button")
		b.KeyFindings = append(b.KeyFindings, p.keyFindings()...)
	}
	return b
}

// keyFindings are those that are ticked in the open dialog, each as its step and its key.
func (p *page) keyFindings() (keys []string) {
	for _, box := range p.all("[data-finding]") {
		if box.is("[checked]") {
			keys = append(keys, box.attributes["data-finding"])
		}
	}
	return keys
}

func TestRewordingEveryMessageChangesNoBehaviour(t *testing.T) {
	reference.Slow(t)
	want := behaviourOf(t, false)
	if diff := cmp.Diff(want, behaviourOf(t, true)); diff != "" {
		t.Error(diff)
	}
	if len(want.Fixes) < 5 || len(want.KeyFindings) < 7 || len(want.Tables) < 10 {
		t.Errorf("with %d tables, too little was compared: %q, %q", len(want.Tables), want.Fixes, want.KeyFindings)
	}
}
