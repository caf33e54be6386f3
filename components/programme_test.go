package components

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/project"
	"quadrat/internal/testkit/reference"
)

func (p *page) change(value string, selectors ...string) {
	p.t.Helper()
	p.send(p.one(selectors...), "change", ui.Event{Value: value})
}

func (p *page) visit(tool string) {
	p.t.Helper()
	p.goTo(toolByID(p.t, tool))
}

func (p *page) plan(plan project.Plan) {
	p.t.Helper()
	p.visit("overview")
	p.press("Plan the next survey")
	p.click("[data-plan=" + string(plan) + "]")
}

// fieldSeason has the example's crew visit the chosen survey's sites.
func (p *page) fieldSeason() {
	p.t.Helper()
	p.visit("join")
	p.press("Fill in the example’s results")
	p.visit("adjust")
	p.run()
}

// stored is the one project in the store.
func (s *fakeStore) stored(t *testing.T) (p project.Project, blobs project.Blobs) {
	t.Helper()
	for id, saved := range s.saved {
		p, err := project.Unmarshal(saved.Manifest)
		if err == nil {
			err = p.Verify(s.blobs[id], nil)
		}
		if err != nil || len(s.saved) > 1 {
			t.Fatalf("%d projects: %v", len(s.saved), err)
		}
		return p, s.blobs[id]
	}
	t.Fatal("nothing is stored")
	return p, nil
}

func TestTwentySurveysStoreTheirFrameOnce(t *testing.T) {
	reference.Slow(t)
	const units = 100_000
	frame := bytes.NewBufferString("unit,x,y\n")
	for i := range units {
		fmt.Fprintf(frame, "%d,%d,%d\n", i, 1000+i%400*25, 1000+i/400*25)
	}
	store := newFakeStore()
	p := openPage(t, store, "")
	p.upload("frame", "units.csv", frame.Bytes())
	p.visit("draw")
	p.set("n", "30")
	p.run()
	for k := 1; k < 20; k++ {
		plan := []project.Plan{project.NewDraw, project.Revisit, project.Legacy, project.Revisit}[k%4]
		if p.plan(plan); plan != project.Revisit {
			p.run()
		}
	}
	stored, blobs := store.stored(t)
	size, places := 0, map[string]string{}
	for _, data := range blobs {
		size += len(data)
	}
	if len(stored.Surveys) != 20 || size > frame.Len()+20*20_000 {
		t.Errorf("%d surveys on a frame of %d bytes take %d", len(stored.Surveys), frame.Len(), size)
	}
	for _, result := range p.host.results {
		sites := result.Table("sites")
		for i := 0; sites != nil && i < sites.Len(); i++ {
			id, unit := sites.Find("siteID").Text(i), sites.Find("unit").Text(i)
			if before, seen := places[id]; seen && before != unit {
				t.Fatalf("%s is both unit %s and unit %s", id, before, unit)
			}
			places[id] = unit
		}
	}
}

func TestPanelsFollowTheScheduleIntoATrend(t *testing.T) {
	reference.Slow(t)
	store := newFakeStore()
	p := openPage(t, store, "lakes")
	for _, setting := range [][2]string{{"revisit", "alternating"}, {"cycle", "2"}, {"years", "3"}, {"seed", "1"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	schedule := p.lastTable("schedule").Columns[0]
	p.fieldSeason()
	for _, due := range []string{schedule.Text(1), schedule.Text(0)} {
		p.plan(project.NextPanel)
		if panels := p.lastTable("sites").Find("panel").Levels; !slices.Equal(panels, []string{due, "OverSamp"}) {
			t.Errorf("%q are visited when %s is due", panels, due)
		}
		p.fieldSeason()
	}
	p.press("Plan the next survey")
	if p.all("[data-plan=panel]") != nil {
		t.Error("a panel is offered after the schedule's last year")
	}
	p.press("Close")

	p.visit("trend")
	p.set("var", "phosphorus")
	p.send(p.one(".panel"), "submit", ui.Event{})
	p.expect(".panel", "“Survey 1” has no year")
	for k, year := range []string{"2020", "2022", "2024"} {
		p.change(year, fmt.Sprintf("[aria-label=Year of Survey %d]", k+1))
	}
	p.run()
	p.expect(".chart", "2020", "2024")
	p.visit("overview")
	p.press("Rename Survey 3")
	p.change("Autumn 2025", "dialog", "[name=name]")
	p.send(p.one("dialog", "form"), "submit", ui.Event{})
	p.press("Open Trend")
	p.expect(".chart", "2025")
	stored, blobs := store.stored(t)
	if result, differing, err := project.Recompute(stored, blobs, 0); err != nil || differing > 0 || result.Warnings != nil {
		t.Errorf("%v: %s", err, result.JSON())
	}
}

// eightDepths is a survey of eight plots with an estimate. The first depth is as given.
func eightDepths(t *testing.T, store *fakeStore, tools []workbench.Tool) (p *page, sheet func(first string) []byte) {
	p = openWith(t, store, "wheat", tools)
	p.set("n", "8")
	p.run()
	sheet = func(first string) []byte {
		text := "siteID,status,depth\nSite-1,Sampled," + first + "\n"
		for k := 2; k <= 8; k++ {
			text += fmt.Sprintf("Site-%d,Sampled,%d\n", k, k)
		}
		return []byte(text)
	}
	p.visit("join")
	p.upload("results", "depths.csv", sheet("1"))
	p.run()
	p.visit("adjust")
	p.run()
	p.visit("estimate")
	p.set("var", "depth")
	p.run()
	p.expect(".summary", "is 4.5")
	return p, sheet
}

func (p *page) correct(name string, data []byte) {
	p.t.Helper()
	p.visit("join")
	p.upload("results", name, data)
	p.press("A correction of " + name)
}

func TestQuickStepsFollowACorrectionAndOneButtonDoesTheRest(t *testing.T) {
	store := newFakeStore()
	p, sheet := eightDepths(t, store, slowEstimates())
	p.press("Duplicate this analysis")
	p.set("variance", "srs")
	p.run()
	before, _ := store.stored(t)

	p.correct("depths.csv", sheet("9"))
	p.expect(".banners", "2 results are out of date: depths.csv has changed")
	p.press("Bring up to date")
	p.visit("estimate")
	for _, step := range []string{"estimate", "estimate@2"} {
		p.change(step, "[data-choose=analysis]")
		p.expect(".summary", "is 5.5")
	}
	after, _ := store.stored(t)
	copied, _ := after.Run("estimate@2")
	drawn, _ := before.Run("draw")
	if still, _ := after.Run("draw"); still.Result != drawn.Result || copied.Options["variance"] != "srs" || len(after.Behind()) > 0 {
		t.Errorf("the project is now %s", after.Marshal())
	}
}

func TestAStepThatCannotBeRepeatedStaysMarked(t *testing.T) {
	p, sheet := eightDepths(t, newFakeStore(), slowEstimates())
	p.correct("depths.csv", bytes.Replace(sheet("9"), []byte("Sampled"), []byte("flooded"), 1))
	p.press("Bring up to date")
	p.visit("estimate")
	p.expect(".results", "out of date", "is 4.5")
	p.send(p.one(".panel"), "submit", ui.Event{})
	p.expect(".actions", "could not be repeated")
	p.press("Mend “Statuses and weights”")
	p.change("sampled", "[name=means flooded]")
	p.visit("estimate")
	p.press("Bring up to date")
	p.expect(".summary", "is 5.5")
}

func TestACorrectedFrameMovesNoSite(t *testing.T) {
	store := newFakeStore()
	p, _ := eightDepths(t, store, Tools())
	before, blobs := store.stored(t)
	wheat, _ := before.File("wheat.csv")
	p.visit("overview")
	p.upload("layers", "wheat.csv", blobs[wheat.Checksum][:bytes.LastIndexByte(bytes.TrimSpace(blobs[wheat.Checksum]), '\n')+1])
	p.press("Replace it")
	p.visit("estimate")
	p.expect(".results", "drawn before wheat.csv last changed")
	after, _ := store.stored(t)
	for _, run := range before.Runs {
		if now, _ := after.Run(run.Tool); now.Result != run.Result {
			t.Errorf("%s was repeated", run.Tool)
		}
	}
}

func TestFinishedSurveysComeFromFiles(t *testing.T) {
	p := openSurvey(t, "1")
	p.visit("overview")
	p.press("Plan the next survey")
	p.upload("survey", "survey2024.csv", surveyFile("13"))
	p.visit("change")
	p.set("var", "nitrate")
	p.run()
	if change := p.lastTable("mean").Find("DiffEst").Values[0]; change < 1-1e-9 || change > 1+1e-9 {
		t.Errorf("one of 12 values rose by 12, and the mean by %v", change)
	}
	p.change("", "[data-end=To]")
	p.run()
	p.expect(".summary", "From “Survey 2” to “Survey 1”")
	p.visit("overview")
	p.press("Remove Survey 2")
	p.expect("dialog", "other work rests on it", "Change")
}

func TestStatusesCanBeSetBeforeAnyResults(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.run()
	p.visit("adjust")
	p.run()
	p.expect(".results", "No site has been sampled yet")
	p.change("no-access", "[name=status of Site-01]")
	p.press("Take the base sites as sampled")
	if p.expect(".summary", "49 sampled"); strings.Contains(p.one(".results").says(), "earlier settings") {
		t.Error("the result is said to be from earlier settings")
	}
}

func TestPlanningIsOneStepOfUndoAndLateStatusesCanBeCarried(t *testing.T) {
	store := newFakeStore()
	p := openPage(t, store, "lakes")
	p.set("seed", "1")
	p.run()
	p.plan(project.Legacy)
	p.press("Undo")
	if stored, _ := store.stored(t); len(stored.Surveys) != 1 || len(stored.Runs) != 1 {
		t.Errorf("after an undo: %s", stored.Marshal())
	}
	p.plan(project.Revisit)
	p.change("", "[data-choose=survey]")
	p.fieldSeason()
	p.visit("join")
	p.upload("results", "later.csv", []byte("siteID,status\nSite-001,Sampled\n"))
	p.press("Results of Survey 2")
	p.click("[data-step=design]")
	p.press("Carry them over")
	p.expect(".summary", "32 sites were non-target or had no access")
}

func openProject(t *testing.T, store *fakeStore, name string) *page {
	p := openPage(t, store, "")
	p.upload("frame", name, reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", name)))
	return p
}

// The surveys' files have different columns: the first is from release 1.0.0 and has non-target sites,
// and the second has none. Stacked, each must still give what it gives alone.
func TestAFormat1SurveyIsExtendedAndComparedWithANewOne(t *testing.T) {
	reference.Slow(t)
	p := openProject(t, newFakeStore(), "format1.quadrat")
	p.visit("draw")
	p.press("Add sites or replacements")
	p.change("5", "[name=add-over]")
	p.send(p.one("dialog", "form"), "submit", ui.Event{})
	p.expect(".summary", "80 sites and 90 replacements")
	p.press("Undo")
	total := func() (estimate, standardError float64) {
		p.visit("estimate")
		p.set("var", "phosphorus")
		p.set("by", "")
		p.run()
		return p.lastTable("total").Find("Estimate").Values[0], p.lastTable("total").Find("StdError").Values[0]
	}
	first, firstError := total()
	p.plan(project.NewDraw)
	p.set("seed", "2")
	p.run()
	sheet := "siteID,status,phosphorus\n"
	for k := range 80 {
		sheet += fmt.Sprintf("%s,Sampled,%d\n", p.lastTable("sites").Find("siteID").Text(k), 10+k*k%37)
	}
	p.visit("join")
	p.upload("results", "second.csv", []byte(sheet))
	p.run()
	p.visit("change")
	p.expect(".panel", "The weights of Survey 2 have not been adjusted")
	p.press("Adjust them")
	p.run()
	second, secondError := total()
	p.visit("change")
	p.run()
	for column, want := range map[string]float64{"Estimate_1": first, "StdError_1": firstError, "Estimate_2": second, "StdError_2": secondError} {
		reference.Close(t, column, p.lastTable("total").Find(column).Values[0], want, 1e-9)
	}
}

func TestDownloadedIDsAreNotGivenOutAgainAfterARemoval(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.run()
	placeOf := map[string]string{}
	note := func() {
		sites := p.lastTable("sites")
		for i := range sites.Len() {
			id := sites.Find("siteID").Text(i)
			place := sites.Find("x").Text(i) + " " + sites.Find("y").Text(i)
			if before, given := placeOf[id]; given && before != place {
				t.Errorf("%s is given to two places", id)
			}
			placeOf[id] = place
		}
	}
	note()
	for _, seed := range []string{"2", "3"} {
		p.plan(project.NewDraw)
		p.set("seed", seed)
		p.run()
		note()
		p.press("CSV")
		p.visit("overview")
		p.press("Remove Survey 2")
		p.press("Remove it")
	}
}

func TestEveryStepOfTheFormat2FileIsShownAndReported(t *testing.T) {
	reference.Slow(t)
	p := openProject(t, newFakeStore(), "format2.quadrat")
	p.visit("overview")
	entries := p.all("[data-entry]")
	for _, entry := range entries {
		p.click("[data-entry="+entry.attributes["data-entry"]+"]", "button")
		p.expect(".summary", entry.all("p")[len(entry.all("p"))-1].says())
		p.visit("overview")
	}
	p.withAppendix()
	p.expect(".sheet", "2024: By region", "2025: Sites to revisit", "--extend sites-earlier.csv", "--table weights")
	if len(entries) != 11 {
		t.Errorf("the overview lists %d steps", len(entries))
	}
}
