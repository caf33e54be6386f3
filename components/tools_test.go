package components

import (
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// stop is one screen of a tour, with settings as "flag=value" in the order in which to give them.
type stop struct {
	tool     string
	settings []string
}

func at(tool string, settings ...string) stop { return stop{tool, settings} }

// tours visit every tool from an example, with settings that bring out each table that a screen reads.
// The one without an example starts from a raster.
var tours = []struct {
	example string
	stops   []stop
}{
	{"lakes", []stop{at("frame"), at("study-area"), at("draw", "seed=1"), at("balance"), at("crews"), at("join"), at("adjust"),
		at("estimate", "by=region", "statistics=mean,total,cat,cdf,pct,variances"), at("report"), at("variables"),
		at("overview"), at("revisit"), at("join"), at("adjust"), at("change"), at("frame"), at("overview")}},
	{"lakes", []stop{at("draw", "over=5"), at("merge")}},
	{"north-carolina", []stop{at("draw", "subplots=line", "subplot-spacing=30000", "n=10"), at("balance"),
		at("draw", "subplots=none", "composites=4")}},
	{"new-york", []stop{at("draw", "cluster-grid=8000", "n=20", "per-cluster=3"), at("join"), at("estimate")}},
	{"seine", []stop{at("draw", "revisit=rotating")}},
	{"north-carolina", []stop{at("draw", "units=hexagons"), at("draw", "units=continuous", "design=one-per-stratum", "n=10"),
		at("draw", "design=dust", "units=list", "gamma=0.3", "simulations=50"), at("autocorrelation")}},
	{"north-carolina", []stop{at("draw"), at("join"), at("krige", "var=deaths_per_1000_births", "grid=700")}},
	{"new-york", []stop{at("draw", "aux=POP8"), at("join"), at("estimate")}},
	{"new-york", []stop{at("draw", "design=cube", "balance-on=POP8"), at("join"), at("estimate", "covariates=POP8", "ratio-to=POP8")}},
	{"new-york", []stop{at("draw"), at("join"), at("krige", "var=PCTAGE65P", "stratum=zone", "by=owners")}},
	{"lake-surveys", []stop{at("change"), at("risk")}},
	{"limit", []stop{at("limit", "by=zone"), at("estimate"), at("krige", "around-sites=true", "grid=700")}},
	{"wheat-sample", []stop{at("krige"), at("variogram")}},
	{"wheat-sample", []stop{at("krige", "threshold=4"), at("infill")}},
	{"new-york", []stop{at("regress")}},
	{"county-sample", []stop{at("smallarea"), at("rate")}},
	{"", []stop{at("frame"), at("draw", "n=2")}},
	{"zion", []stop{at("draw"), at("labels"), at("join"), at("accuracy", "by=mapped_forest")}},
	{"panel", []stop{at("trend"), at("size"), at("size", "goal=trend", "visit-cost=10", "budget=500", "loss=10")}},
	{"wheat-sample", []stop{at("size", "goal=hot-spot", "frame="), at("size", "goal=clusters")}},
	{"new-york", []stop{at("size", "margin=20"), at("size", "goal=goals", "var=POP8", "stratum=zone")}},
	{"allotment", []stop{at("prepare")}},
	{"wheat", []stop{at("draw"), at("join"), at("compare", "trials=20"), at("anticipate"), at("dumelle", "trials=2", "n=50"),
		at("balance-study", "trials=2"), at("benedetti", "trials=10"), at("wang-zhu", "trials=10", "n=100", "replicates=50"),
		at("tadayon-torabi", "trials=2", "experiments=proportions,ranked-sets")}},
}

// Every tool is run and rendered without a browser, in each state that its lists and tabs offer.
func TestEveryToolRunsAndRendersOnItsExample(t *testing.T) {
	reference.Slow(t)
	unvisited, seen := Tools(), given{}
	for _, tour := range tours {
		p := openPage(t, newFakeStore(), tour.example)
		if tour.example == "" {
			p.upload("frame", "cover.tif", landCover(t))
		}
		for k, s := range tour.stops {
			tool := toolByID(t, s.tool)
			unvisited = slices.DeleteFunc(unvisited, func(other workbench.Tool) bool { return other.ID == tool.ID })
			t.Run(tour.example+"/"+s.tool, func(t *testing.T) {
				p.t = t
				p.try(tool, s.settings)
				if k == len(tour.stops)-1 && tool.Step != workbench.DesignStep && tool.Step != workbench.FrameStep {
					p.checkReport()
				}
			})
		}
		for k, result := range p.host.results {
			seen.add(p.host.calls[k], result)
		}
	}
	for _, tool := range unvisited {
		t.Errorf("no tour visits %q", tool.ID)
	}
	// No tour has a crew in the field, whose entries need checking.
	crews := jobtest.Input(t, "../internal/crew/testdata/format1.csv")
	seen.add(job.Call{Command: "merge"}, jobtest.Run(t, engine.Commands(), "merge", crews, nil))
	// No tour adds a step to a recipe.
	cut := job.Options{"classify": "y", "classes": "2", "method": "optimal"}
	numbers := jobtest.Text("numbers.csv", "y\n1\n2\n4\n")
	seen.add(job.Call{Command: "prepare"}, jobtest.Run(t, engine.Commands(), "prepare", numbers, cut))
	if !t.Failed() {
		seen.checkSchema(t)
	}
}

// give makes settings, and the Plan step's two choices.
func (p *page) give(settings []string) {
	for _, setting := range settings {
		if flag, value, _ := strings.Cut(setting, "="); flag == "goal" || flag == "guess" {
			p.ask(flag, value)
		} else {
			p.set(flag, value)
		}
	}
}

func (p *page) try(tool workbench.Tool, settings []string) {
	if tool.ID == "revisit" {
		p.plan(project.Revisit)
	}
	if tool.ID == "infill" {
		p.press("Place more sites")
	}
	p.goTo(tool)
	if slices.Contains(settings, "per-cluster=3") {
		p.send(p.one("[name=two-stages]"), "change", ui.Event{Value: "true"})
	}
	p.checkFormIsShort()
	p.give(settings)
	p.checkWording()
	switch {
	case tool.ID == "join":
		p.press("Fill in the example’s results")
		if strings.Contains(p.t.Name(), "/wheat/") { // A second crew disagrees.
			p.upload("results", "lab.csv", []byte("siteID,yield\nSite-01,99\n"))
			p.press("More results of this survey")
		}
	case tool.Command != "" && tool.Page == nil:
		p.run()
	}
	if tool.Command != "" && tool.Page == nil && p.one(".summary").says() == "" {
		p.t.Error("the result leads with no sentence")
	}
	p.checkWording()
	for _, tab := range p.all("[data-tab]") {
		p.click("[data-tab=" + tab.attributes["data-tab"] + "]")
		p.checkWording()
	}
	// The lists among the results only change what is shown. Those in tables and warnings do more.
	pickers := func() []*element {
		return slices.DeleteFunc(p.all(".results", "label", "select"), func(e *element) bool {
			return e.is("[data-fix]") || slices.Contains(p.all(".maptools", "select"), e)
		})
	}
	// Each is left at its first choice, so the same ones are there for the next.
	for k := range len(pickers()) {
		for _, option := range slices.Backward(pickers()[k].all("option")) {
			p.send(pickers()[k], "change", ui.Event{Value: option.attributes["value"]})
			p.checkWording()
		}
	}
}

func landCover(t *testing.T) []byte {
	band := raster.FromValues("value", 2, []float64{11, 42, 42, 42})
	band.Classes = []raster.Class{{Value: 11, Name: "Water"}, {Value: 42, Name: "Forest"}}
	grid := raster.Grid{Columns: 2, Rows: 2, CRS: "EPSG:32612", Transform: [6]float64{630000, 30, 0, 4272000, 0, -30}}
	file, err := formats.Write("cover.tif", frame.OfRaster("cover", &raster.Raster{Grid: grid, Bands: []*raster.Band{band}}))
	if err != nil {
		t.Fatal(err)
	}
	return file
}
