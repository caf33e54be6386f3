//go:build !js

package e2e

import (
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/regression"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestRegression(t *testing.T) {
	p := openExample(t, "new-york")
	p.goTo("models", "regress")
	p.set("seed", "1")
	p.run()
	p.expect(".summary", "Where PEXPOSURE is higher by 1, Z is higher by 0.0583", "too narrow", "The search chose")
	p.expect(".chart figcaption", "Z against PEXPOSURE", "95% intervals", "Bootstrap distribution", "Residual variogram", "Choosing the block size")
	p.expect(".map .fixed", "Residual", "Blocks")
	want := reference.CSV(t, reference.Open(t, "expected/ny_regression.csv"))
	reference.Match(t, p.table("coefficients"), frame.New("R", want.Find("ols").Renamed("Estimate"), want.Find("ols_se").Renamed("NaiveStdError")), 1e-5)
	p.tallShot("regression")

	// A seed gives the same intervals on the page's workers as natively.
	p.set("covariates", "PEXPOSURE,owners")
	p.set("psi", "huber")
	p.run()
	native := jobtest.Run(t, regression.Commands(), "regress", jobtest.Input(t, reference.Open(t, "ny_tracts.csv")),
		job.Options{"var": "Z", "covariates": "PEXPOSURE,owners", "psi": "huber", "seed": "1"})
	reference.Match(t, p.table("coefficients"), native.Tables[0], 1e-5)
	p.choose("Fit along", "owners")
	p.expect(".chart", "Z against owners", "few")
	p.tallShot("regression-categories")

	p.set("block", "500000")
	p.click(runButton)
	p.expect("[data-flag=block] [role=alert]", "does not fit inside the region")
	p.set("block", "auto")
	p.set("replicates", "100000")
	p.start()
	p.press("Cancel")
	reference.Match(t, p.table("coefficients"), native.Tables[0], 1e-5)
}

func TestRegressionOnPolygons(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("models", "regress")
	p.set("var", "SID74")
	p.set("covariates", "BIR74")
	p.enter("[data-flag=log] select", "log")
	p.set("transform", "log")
	p.click(runButton)
	p.expect(".panel [role=alert]", "ero has no logarithm", "SID74")
	p.set("transform", "log1p")
	p.run()
	p.expect(".summary", "Where BIR74 is 10% higher, log1p(SID74) is higher")
	p.expect(".remarks", "the polygons of nc_counties.geojson")
	p.tallShot("regression-polygons")
}

func TestRegressionStudy(t *testing.T) {
	p := openApp(t)
	p.goTo("compare", "wang-zhu")
	options := job.Options{"n": "400", "trials": "20", "replicates": "200", "seed": "1"}
	for flag, value := range options {
		p.set(flag, value)
	}
	p.run()
	p.expect(".summary", "Block-bootstrap 90% intervals held", "variance of independent sites")
	p.expect(".chart", "Coverage", "Paper", "Variance against independent sites")
	options["study"] = "wang-zhu"
	reference.Match(t, p.table("efficiency"), jobtest.Run(t, regression.Commands(), "compare", nil, options).Table("efficiency"), 1e-5)
	p.tallShot("regression-study")
}
