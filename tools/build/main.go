// Build writes the app into web/built for the server to embed. With the argument "dist" it also
// writes dist: the static site, the single file, the archives and the npm package.
// Run it from the project's root.
package main

import (
	"fmt"
	"log"
	"os"
	"slices"

	"quadrat/internal/build/site"
)

func main() {
	log.SetFlags(0)
	if err := build(slices.Contains(os.Args[1:], "dist")); err != nil {
		log.Fatal(err)
	}
}

func build(dist bool) error {
	app, err := site.Build(".")
	if err != nil {
		return err
	}
	app = app.Packed()
	if err := app.Served().Write("web/built"); err != nil || !dist {
		return err
	}
	static, single, visit := app.Static(), app.Single(), 0
	for _, data := range static {
		visit += len(data)
	}
	first := app.BeforeFirstScreen()
	log.Printf("The first screen needs %.2f MB of the %.2f MB in dist/site. dist/quadrat.html is %.2f MB.",
		float64(first)/1e6, float64(visit)/1e6, float64(len(single))/1e6)
	if first > site.FirstBudget || visit > site.VisitBudget || len(single) > site.SingleBudget {
		return fmt.Errorf("that is over the budgets of %d, %d and %d bytes",
			site.FirstBudget, site.VisitBudget, site.SingleBudget)
	}
	if err := os.RemoveAll("dist"); err != nil {
		return err
	}
	if err := static.Write("dist/site"); err != nil {
		return err
	}
	files, err := archives(app)
	if err != nil {
		return err
	}
	files["quadrat.html"] = single
	files[manualPage] = app.ManualPage()
	if files["quadrat-"+app.Version+".tgz"], err = app.Package("."); err != nil {
		return err
	}
	return files.Write("dist")
}
