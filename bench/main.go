//go:build !js

package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp"

	"quadrat/internal/build/site"
	"quadrat/internal/testkit/chromium"
)

func main() {
	log.SetFlags(0)
	only, single := flag.String("only", "", "native or browser"), flag.String("case", "", "run this case here and now")
	flag.Parse()
	if *single != "" {
		runCase(*single)
		return
	}
	releasesFrom(*against) // It stops on a version that was never released.
	if *only != "native" {
		runPages(flag.Arg(0))
	}
	if err := runAll(*only, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

// runPages runs the cases that drive the built app.
func runPages(filter string) {
	run := func(name string, measure func()) {
		if name = "whole " + name; strings.Contains(name, filter) {
			fmt.Println(name)
			measure()
		}
	}
	for _, c := range wholeCommands {
		run(c.name, c.measure)
	}
	run("krige: 100,000 sites on one worker and two", krigingWorkers)
	run("krige: a limit, with 500 sites on 100,000 cells", exceedanceMap)
	for _, v := range repeatVisits {
		run(v.name, v.measure)
	}
}

func runAll(only, filter string) error {
	places := map[string]func(name string) error{"native": natively}
	if only != "native" && slices.ContainsFunc(cases, func(c benchCase) bool { return strings.Contains(c.name, filter) }) {
		tab, stop, err := startBrowser()
		if err != nil {
			return err
		}
		defer stop()
		places["browser"] = func(name string) error { return inChromium(tab, name) }
	}
	for _, c := range cases {
		if !strings.Contains(c.name, filter) {
			continue
		}
		order := c.name
		if c.rival != nil {
			seconds, err := c.rival.seconds()
			if err != nil {
				return err
			}
			order += fmt.Sprint("\t", seconds)
		}
		for _, place := range []string{"browser", "native"} {
			if only != "" && only != place {
				continue
			}
			fmt.Printf("%s (%s)\n", c.name, place)
			if err := places[place](order); err != nil {
				return err
			}
		}
	}
	return nil
}

func natively(name string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	fresh := exec.Command(self, "-case", name)
	fresh.Stdout, fresh.Stderr = os.Stdout, os.Stderr
	return fresh.Run()
}

// workerScript runs one case in a Web Worker, as the app runs its work, and posts what it printed.
const workerScript = `
onmessage = async ({data}) => {
  let printed = "", code = 0;
  console.log = (line) => { printed += line + "\n"; };
  const go = Object.assign(newGo({}), {argv: ["bench", data], exit: (status) => { code = status; }});
  try {
    await go.run((await WebAssembly.instantiateStreaming(fetch("bench.wasm"), go.importObject)).instance);
  } catch (error) {
    printed += error; code = 1;
  }
  postMessage({printed, code});
};`

func startBrowser() (tab context.Context, stop func(), err error) {
	program, err := site.Compile(".", "./bench", "js", "wasm")
	if err != nil {
		return nil, nil, err
	}
	runtime, err := site.WasmExec(".")
	if err != nil {
		return nil, nil, err
	}
	server := httptest.NewServer(http.FileServerFS(asFS(site.Files{
		"index.html": []byte("<!doctype html><title>Bench</title>"),
		"worker.js":  []byte(site.RuntimeScript(runtime) + workerScript),
		"bench.wasm": program,
	})))
	tab, stopBrowser, err := chromium.Start("")
	if err != nil {
		server.Close()
		return nil, nil, err
	}
	return tab, func() { stopBrowser(); server.Close() }, chromedp.Do(tab, chromedp.Navigate(server.URL))
}

func inChromium(tab context.Context, name string) error {
	printed, err := chromedp.Run(tab, chromedp.Evaluate[string](`new Promise((resolve, reject) => {
		const worker = new Worker("worker.js");
		worker.onerror = (event) => reject(new Error(event.message));
		worker.onmessage = ({data}) => { worker.terminate(); data.code ? reject(new Error(data.printed)) : resolve(data.printed); };
		worker.postMessage(`+strconv.Quote(name)+`);
	})`, chromedp.EvalAwaitPromise))
	fmt.Print(printed)
	return err
}
