//go:build !js

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"quadrat/internal/build/site"
)

// packedApp is the app as it is handed out.
var packedApp = sync.OnceValue(func() *site.App { return app.Packed() })

// surveyWheat is the main job on the wheat example, from its Design screen to an estimate.
func surveyWheat(p *tab) {
	p.t.Helper()
	p.set("seed", "1")
	p.run()
	p.goTo("fieldwork", "join")
	p.press("Fill in the example’s results")
	p.goTo("estimates", "estimate")
	p.run()
	mean := p.table("mean")
	// The mean of all 500 plots is 3.94864.
	if estimate, se := mean.Find("Estimate").Values[0], mean.Find("StdError").Values[0]; mean.Find("nResp").Values[0] != 50 ||
		se < 0.02 || se > 0.1 || estimate < 3.94864-4*se || estimate > 3.94864+4*se {
		p.t.Errorf("the mean is %v ± %v", estimate, se)
	}
}

// plainHost serves files under a sub-path as any web server would, and counts what it sends.
type plainHost struct {
	lock  sync.Mutex
	files site.Files
	sent  int
}

const subPath = "/apps/survey/"

func (h *plainHost) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h.lock.Lock()
	defer h.lock.Unlock()
	files := fstest.MapFS{}
	for name, data := range h.files {
		files[subPath[1:]+name] = &fstest.MapFile{Data: data}
	}
	h.sent += len(h.files[cmp.Or(strings.TrimPrefix(r.URL.Path, subPath), "index.html")])
	http.FileServerFS(files).ServeHTTP(w, r)
}

// watchRequests fails the test if the page asks for anything from another origin.
func watchRequests(p *tab, origin string) {
	if _, err := chromedp.Call(p.ctx, network.Enable, network.EnableParams{}); err != nil {
		p.t.Fatal(err)
	}
	ctx, stop := context.WithCancel(p.ctx)
	requests, seen := chromedp.Events(ctx, network.RequestWillBeSent), make(chan []string)
	go func() {
		var addresses []string
		for event, err := range requests {
			if err == nil {
				addresses = append(addresses, event.Request.URL)
			}
		}
		seen <- addresses
	}()
	p.t.Cleanup(func() {
		stop()
		addresses := <-seen
		if len(addresses) == 0 {
			p.t.Error("no request was seen, not even for the page")
		}
		for _, address := range addresses {
			if !strings.HasPrefix(address, origin) && !strings.HasPrefix(address, "blob:") && !strings.HasPrefix(address, "data:") {
				p.t.Errorf("a request left the origin: %s", address)
			}
		}
	})
}

func TestOneVisitToASubPathIsEnoughToWorkOffline(t *testing.T) {
	host := &plainHost{files: packedApp().Static()}
	server, p := serve(t, host), newTab(firstTab, t)
	watchRequests(p, server.URL+subPath)
	p.visit(server.URL + subPath)
	p.until(`navigator.serviceWorker.controller`)
	if faults, err := chromedp.Call(p.ctx, page.GetInstallabilityErrors, cdp.Empty{}); err != nil || len(faults.InstallabilityErrors) > 0 {
		t.Errorf("the app cannot be installed: %v %+v", err, faults)
	}
	server.CloseClientConnections()
	server.Close()
	if t.Logf("the first visit transferred %d bytes", host.sent); host.sent > site.VisitBudget {
		t.Errorf("that is over %d", site.VisitBudget)
	}
	p.reload()
	p.click("[data-example=wheat]")
	surveyWheat(p)
	p.readAbout()
}

// The server stalls where the budget ends, and then breaks off or goes on.
func TestTheFirstScreenAnswersBeforeTheMapAndTheExamplesHaveCome(t *testing.T) {
	files := packedApp().Static()
	if first := packedApp().BeforeFirstScreen(); first > site.FirstBudget {
		t.Fatalf("the first screen needs %d bytes", first)
	}
	program := files["quadrat.bin"]
	allowed := site.FirstBudget - len(files["index.html"]) - len(files["page.css"]) - len(files["quadrat.js"])
	goOn := make(chan bool)
	server := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "quadrat.bin") {
			(&plainHost{files: files}).ServeHTTP(w, r)
			return
		}
		_, _ = w.Write(program[:allowed])
		_ = http.NewResponseController(w).Flush()
		select {
		case whole := <-goOn:
			if whole {
				_, _ = w.Write(program[allowed:])
			}
		case <-r.Context().Done():
		}
	}))
	p := newTab(firstTab, t)
	for _, whole := range []bool{false, true} {
		p.do(chromedp.Navigate(server.URL + subPath))
		p.until(`root.querySelector("[data-example=north-carolina]")`)
		p.script(`$("[data-example=north-carolina]").click()`)
		goOn <- whole
		p.settle()
		if !whole {
			p.expect(".banners", "could not download its background map and examples")
		}
	}
	p.expect(".map", "Raleigh")
}

func TestTheSingleFileRunsFromDisk(t *testing.T) {
	path, single := filepath.Join(t.TempDir(), "quadrat.html"), packedApp().Single()
	if err := os.WriteFile(path, single, 0o644); err != nil || len(single) > site.SingleBudget {
		t.Fatalf("%d bytes: %v", len(single), err)
	}
	address, p := (&url.URL{Scheme: "file", Path: path}).String(), newTab(firstTab, t)
	watchRequests(p, address)
	p.visit(address)
	p.click("[data-example=wheat]")
	surveyWheat(p)
	p.expect(".saved", "Saved")
	p.readAbout()
}

func TestAnUpgradeKeepsTheOpenProject(t *testing.T) {
	host := &plainHost{files: app.Static()}
	p := newTab(firstTab, t)
	p.visit(serve(t, host).URL + subPath)
	p.until(`navigator.serviceWorker.controller`)
	p.click("[data-example=wheat]")
	p.run()
	sites := p.text("[data-table=sites]")

	next := *app
	next.Version = "99.0.0"
	host.lock.Lock()
	host.files = next.Static()
	host.lock.Unlock()
	p.script(`await (await navigator.serviceWorker.getRegistration()).update()`)
	p.until(`$$(".banners").some((e) => e.textContent.includes("new version"))`)
	if running := evaluate[string](p, `return quadrat.version`); running != app.Version {
		t.Errorf("version %s took over unasked", running)
	}
	button := p.reveal(buttonSaying("Update now"))
	if _, err := chromedp.RunResponse(p.ctx, chromedp.MouseClickXY(button.X, button.Y)); err != nil {
		t.Fatal(err)
	}
	p.settle()
	if running := evaluate[string](p, `return quadrat.version`); running != next.Version || p.text("[data-table=sites]") != sites {
		t.Errorf("version %s shows other sites", running)
	}
}

func TestABrowserWithoutSIMDIsTold(t *testing.T) {
	p := newTab(firstTab, t)
	p.beforeEachPage(`WebAssembly.validate = () => false`)
	p.do(chromedp.Navigate(serve(t, appHandler).URL))
	p.until(`root.querySelector("[role=alert]")`)
	p.expect("[role=alert]", "needs WebAssembly with SIMD", "Firefox")
}

func TestTilesAreFetchedOnlyFromTheAddressThatTheUserEnters(t *testing.T) {
	asked := make(chan string, 1000)
	tiles := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked <- r.URL.Path
		_, _ = w.Write(app.Static()["icon-192.png"])
	}))
	p := openExample(t, "seine")
	p.goTo("frame", "frame")
	p.choose("Background", "address")
	p.choose("Tile address", tiles.URL+"/{z}/{x}/{y}.png")
	// Paris is at 2.35° E, 48.86° N, which is 0.50653 of the way across Web Mercator and 0.34400 down.
	for deadline := time.After(time.Minute); ; {
		select {
		case path := <-asked:
			var z, x, y int
			if _, err := fmt.Sscanf(path, "/%d/%d/%d.png", &z, &x, &y); err == nil && z > 5 && x == int(math.Ldexp(0.50653, z)) && y == int(math.Ldexp(0.344, z)) {
				p.shot("tiles")
				return
			}
		case <-deadline:
			t.Fatal("the tile with Paris was never asked for")
		}
	}
}
