//go:build !js

package e2e

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/build/site"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// The example must type-check, and each line marked as an error must not.
const packageExample = `import { run, type Failure, type InputFile } from "quadrat";

export async function drawSites(input: InputFile) {
  const refused = await run("draw", { input, n: 5000 }).catch((failure: Failure) => failure.flag);
  const result = await run("draw", { input, design: "grts", n: 20, seed: 7, wgtUnits: "m" });
  const kind: string = result.findings[0].kind;
  return { sites: result.tables.sites, kind, refused };
}

export function mistakes(input: InputFile) {
  // @ts-expect-error
  run("drew", { input });
  // @ts-expect-error
  run("draw", { input, design: "grit" });
  // @ts-expect-error
  run("draw", { input, seeds: 7 });
  // @ts-expect-error
  run("estimate", { var: "yield" });
  run("compare", { study: "dumelle" });
  document.querySelector("quadrat-app")?.addEventListener("quadrat-drawn", (event) => event.detail.tables);
}
`

const packageInNode = `import { readFileSync } from "node:fs";
import { drawSites } from "./example.js";
console.log(JSON.stringify(await drawSites(new File([readFileSync("wheat.csv")], "wheat.csv"))));
`

const packageInPage = `import { drawSites } from "./example.js";
globalThis.drawn = fetch("wheat.csv").then(async (got) => drawSites(new File([await got.blob()], "wheat.csv")));
`

type drawnByPackage struct {
	Sites struct {
		Columns []string
		Rows    [][]json.RawMessage
	}
	Refused string
}

func TestThePackageGivesTheCommandLinesSitesInNodeAndThroughABundler(t *testing.T) {
	tools, err := filepath.Abs("../.tools/node_modules/.bin")
	if _, missing := os.Stat(filepath.Join(tools, "tsc")); err != nil || missing != nil {
		if os.Getenv("CI") != "" {
			t.Fatal("TypeScript is not installed")
		}
		t.Skip("it needs npm, with which `make test` installs TypeScript and esbuild")
	}
	tarball, err := packedApp().Package("..")
	if err != nil {
		t.Fatal(err)
	}
	wheat := jobtest.File(t, reference.Open(t, "wheat.csv"))
	folder := t.TempDir()
	err = site.Files{
		"quadrat.tgz": tarball, "wheat.csv": wheat.Data, "package.json": []byte(`{"type": "module"}`),
		"example.ts": []byte(packageExample), "node.js": []byte(packageInNode), "page.js": []byte(packageInPage),
		"index.html": []byte(`<!doctype html><link rel="icon" href="data:,">` +
			`<script type="module" src="out/page.js"></script><quadrat-app example="wheat"></quadrat-app>`),
	}.Write(folder)
	if err != nil {
		t.Fatal(err)
	}
	run := func(program string, args ...string) []byte {
		command := exec.CommandContext(t.Context(), program, args...)
		command.Dir = folder
		said, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, said)
		}
		return said
	}
	run("npm", "install", "--offline", "--no-audit", "--no-fund", "./quadrat.tgz")
	run(filepath.Join(tools, "tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "example.ts")
	run(filepath.Join(tools, "esbuild"), "page.js", "--bundle", "--minify", "--splitting", "--format=esm", "--outdir=out")

	options := job.Options{"design": "grts", "n": "20", "seed": "7"}
	var native struct{ Tables drawnByPackage }
	if err := json.Unmarshal(jobtest.Run(t, engine.Commands(), "draw", jobtest.Files{"input": wheat}, options).JSON(),
		&native); err != nil || len(native.Tables.Sites.Rows) != 20 {
		t.Fatalf("%v: %+v", err, native)
	}
	want := native.Tables
	want.Refused = "n"

	var inNode drawnByPackage
	if err := json.Unmarshal(run("node", "node.js"), &inNode); err != nil || !reflect.DeepEqual(inNode, want) {
		t.Errorf("%v: Node gave %s, and the command line %s", err, inNode, want)
	}
	p := newTab(firstTab, t)
	p.root = `document.querySelector("quadrat-app")?.shadowRoot`
	p.visit(serve(t, http.FileServer(http.Dir(folder))).URL)
	if bundled := evaluate[drawnByPackage](p, `return drawn`); !reflect.DeepEqual(bundled, want) {
		t.Errorf("the bundle gave %s, and the command line %s", bundled, want)
	}
	p.expect(".app", "Wheat field")
	p.readAbout()
}
