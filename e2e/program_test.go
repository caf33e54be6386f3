//go:build !js

package e2e

import (
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// The browser has kernels of its own. These units have repeated places, weights of either sign, and
// rows of pairs of odd and even length.
func TestKrigingGivesTheSameNumbersInTheBrowserAndNatively(t *testing.T) {
	r, text := rng.New(1, "kriging", 0), "x,y,w,z\n"
	for i := range 301 {
		x, y := float64(r.IntN(40)), float64(r.IntN(40))
		if text += fmt.Sprintf("%v,%v,%.3f,", 1e3*x, 1e3*y, 3*r.Float64()-1); i < 67 {
			text += fmt.Sprintf("%.3f", math.Sin(x/6)+r.NormFloat64()/3)
		}
		text += "\n"
	}
	options := job.Options{"var": "z", "weights": "w", "totals-only": "true"}
	native := jobtest.Run(t, engine.Commands(), "krige", jobtest.Text("units.csv", text), options).Table("prediction")
	columns := evaluate[[][]float64](scriptPage(t), `const input = new File([`+quoted(text)+`], "units.csv");
		const {columns, rows} = (await quadrat.run("krige", {input, var: "z", weights: "w", totalsOnly: true})).tables.prediction;
		return ["Estimate", "StdError"].map((name) => rows.map((row) => row[columns.indexOf(name)]))`)
	reference.Match(t, native, frame.New("in the browser", frame.NumberColumn("Estimate", columns[0]), frame.NumberColumn("StdError", columns[1])), 1e-8)
}

func TestAScriptsFileIsReadOnceAndRefusedWhenItHasChanged(t *testing.T) {
	p := scriptPage(t)
	path := p.file("units.csv", "x,y\n1,2\n3,5\n4,9\n")
	p.script(`document.body.append(Object.assign(document.createElement("input"), {type: "file"}))`)
	p.do(chromedp.SetUploadFiles(chromedp.CSS("input"), []string{path}))
	const inspect = `return quadrat.run("inspect", {input}).then((result) => result.summary[0], (fault) => fault.message)`
	p.script(`window.input = $("input").files[0]; window.reads = 0;
		input.arrayBuffer = () => (reads++, File.prototype.arrayBuffer.call(input))`)
	for range 2 {
		jobtest.Mentions(t, []string{evaluate[string](p, inspect)}, "3 points")
	}
	if reads := evaluate[int](p, `return reads`); reads != 1 {
		t.Errorf("the file was read %d times", reads)
	}
	if err := os.WriteFile(path, []byte("x,y\n1,2\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	jobtest.Mentions(t, []string{evaluate[string](p, inspect)}, "units.csv", "has changed", "Choose the file again")
}

// changeKept passes each kept program through a function, and returns how many there are.
const changeKept = `window.changeKept = (change) => new Promise((resolve) => {
	const opening = indexedDB.open("quadrat-program");
	opening.onsuccess = () => {
		const transaction = opening.result.transaction("programs", "readwrite");
		let count = 0;
		transaction.objectStore("programs").openCursor().onsuccess = ({target: {result: at}}) => {
			if (at) count++, change && at.update(change(at.value)), at.continue();
		};
		transaction.oncomplete = () => { opening.result.close(); resolve(count); };
	};
});
window.atob = ((decode) => (text) => (window.unpacked = true, decode(text)))(atob.bind(window))`

func TestTheProgramIsUnpackedOnceAndAnotherIsNotTakenForIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "quadrat.html")
	if err := os.WriteFile(path, packedApp().Single(), 0o644); err != nil {
		t.Fatal(err)
	}
	p := newTab(firstTab, t)
	p.beforeEachPage(changeKept)
	p.visit((&url.URL{Scheme: "file", Path: path}).String())
	p.until(`await changeKept() === 1`)
	if p.reload(); evaluate[bool](p, `return !!window.unpacked`) {
		t.Error("a repeat visit unpacked the program")
	}
	// An empty section at its end leaves a valid program, but not the same one.
	p.script(`await changeKept((kept) => ({...kept, blob: new Blob([kept.blob, Uint8Array.of(0, 1, 0)])}))`)
	if p.reload(); !evaluate[bool](p, `return !!window.unpacked`) {
		t.Error("a program that was tampered with was run")
	}
}
