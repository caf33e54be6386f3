package engine

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var recipes = flag.Int("recipes", 4, "how many random sequences of steps prepare a frame")

// recipeStep is a call of prepare, with the layer that it takes under a flag, if any.
type recipeStep struct {
	line, flag string
	layer      job.File
	// cellsOnly marks a step that gives the same on any frame of cells, but reads a column that shapes lack.
	cellsOnly bool
}

// randomRecipe attaches a covariate "height" and the strata "zone" somewhere among other steps.
func randomRecipe(t *testing.T, r *rand.Rand) []recipeStep {
	// Layers have grids of their own, with no edge at the centre of one of the frame's cells.
	layer := func(name string, value func(x, y float64) float64) job.File {
		side := []int{5, 8, 20, 40}[r.IntN(4)]
		return squareKilometre(t, name, side, func(column, row int) float64 {
			return value((float64(column)+0.5)/float64(side), (float64(row)+0.5)/float64(side))
		})
	}
	triangle := func(size float64) job.File {
		x := 500_500 + 200*(r.Float64()-0.5)
		y := 5_000_500 + 200*(r.Float64()-0.5)
		text := fmt.Sprintf(`{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:32633"}},`+
			`"features":[{"type":"Feature","properties":{"owner":"a"},"geometry":{"type":"Polygon",`+
			`"coordinates":[[[%v,%v],[%v,%v],[%v,%v],[%[1]v,%[2]v]]]}}]}`, x-size, y-size/2, x+size, y-size/2, x,
			y+size)
		return job.File{Name: "shape.geojson", Data: []byte(text)}
	}
	phase := 6 * r.Float64()
	height := layer("height.tif", func(x, y float64) float64 { return 5.1 + 4*x*x + math.Sin(phase+9*y) })
	zone := layer("zone.tif", func(x, y float64) float64 { return 1 + math.Mod(math.Floor(5*x)+math.Floor(5*y), 2) })
	water := layer("water.tif", func(x, y float64) float64 { return math.Floor(max(0, math.Sin(phase+7*x*y)+0.1)) })
	optional := []recipeStep{
		{flag: "inside", layer: triangle(700)},
		{flag: "outside", layer: triangle(150)},
		{flag: "outside", layer: water},
		{flag: "attach", layer: triangle(300)},
		{line: "keep=value!=3", cellsOnly: true},
		{line: "group=value into=1=wet,*=dry name=kind", cellsOnly: true},
		{line: "key=value=code", flag: "join", cellsOnly: true,
			layer: job.File{Name: "costs.csv", Data: []byte("code,cost\n1,2.5\n3,4\n")}},
	}
	steps := slices.DeleteFunc(optional, func(recipeStep) bool { return r.IntN(3) == 0 })
	steps = append(steps, recipeStep{line: "name=height", flag: "attach", layer: height},
		recipeStep{line: "name=zone", flag: "attach", layer: zone})
	r.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	if r.IntN(2) == 0 {
		steps = append(steps, recipeStep{line: "classify=height breaks=6,7 name=level"},
			recipeStep{line: "cross=level,zone"})
	}
	return steps
}

// follow returns the frame that the steps make of a file, and its size as the last of them gave it.
func follow(t *testing.T, file job.File, steps []recipeStep) (job.File, float64) {
	size := 0.0
	for _, step := range steps {
		files := only(file)
		if step.flag != "" {
			files[step.flag] = step.layer
		}
		result := do(t, "prepare "+step.line, files)
		file = jobtest.Written(t, file.Name, result.Table("frame"))
		size = figure(result, "sizes", "size", 2)
	}
	return file, size
}

// frameFacts are a frame's size in each zone, and its total of height, in some unit.
type frameFacts struct {
	zones  []float64
	height float64
}

// factsOf adds up the rows of a table of points or polygons, each point counting one.
func factsOf(t *testing.T, file job.File) frameFacts {
	rows := do(t, "inspect rows=true", only(file)).Table("rows")
	facts := frameFacts{zones: make([]float64, 2)}
	for i, zone := range rows.Find("zone").Values {
		facts.zones[int(zone)-1] += rows.Geometry.Measure(i)
		facts.height += rows.Geometry.Measure(i) * rows.Find("height").Values[i]
	}
	return facts
}

func (f frameFacts) times(factor float64) frameFacts {
	return frameFacts{[]float64{factor * f.zones[0], factor * f.zones[1]}, factor * f.height}
}

// checkCommands holds every command that takes the frame to the facts, which are in the unit of the weights.
func checkCommands(t *testing.T, whole job.File, weightUnits string, want frameFacts) *frame.Frame {
	t.Helper()
	agrees := func(what string, got, want float64) {
		t.Helper()
		reference.Close(t, whole.Name+" in "+weightUnits+": "+what, got, want, 1e-6)
	}
	drawn := do(t, "draw n=24 stratum=zone allocation=equal wgt-units="+weightUnits, only(whole))
	table := drawn.Table("sites")
	table = table.With(frame.TextColumn("status", slices.Repeat([]string{"Sampled"}, table.Len())),
		table.Find("zone").Renamed("truth"))
	sites := withFile(jobtest.Written(t, "sites.csv", table), "frame", whole)
	adjusted := do(t, "adjust category=zone", sites)
	calibrated := do(t, "estimate var=y covariates=zone categorical=zone", sites)
	byRatio := do(t, "estimate var=y covariates=height calibration=ratio", sites)
	assessed := do(t, "accuracy map=zone reference=truth", only(sites[job.MainInput]))
	for h, size := range want.zones {
		agrees("draw's stratum", figure(drawn, "strata", "size", h), size)
		agrees("adjust's category", figure(adjusted, "factors", "sum_after", h), size)
		agrees("estimate's class", figure(calibrated, "calibration", "Known", 1+h), size)
		agrees("accuracy's class", figure(assessed, "area", "Mapped", h), size)
	}
	agrees("estimate's total", figure(byRatio, "calibration", "Known", 1), want.height)
	byStratum := do(t, "estimate var=y covariates=height calibration=ratio-by-stratum", sites)
	agrees("estimate's totals by stratum", floats.Sum(byStratum.Table("calibration").Find("Known").Values[1:]),
		want.height)
	// The population's size came with the sites, so only these warnings would show a frame of another.
	if jobtest.Says(calibrated, "covariate-frame-size-differs") ||
		jobtest.Says(do(t, "adjust", sites), "frame-size-differs") {
		t.Errorf("%s is not the size that draw found", whole.Name)
	}
	return table
}

// checkUnitCommands is for the commands that count a frame of cells or points in its own units.
func checkUnitCommands(t *testing.T, whole job.File, sites *frame.Frame, want frameFacts) {
	t.Helper()
	size := floats.Sum(want.zones)
	inspected := do(t, "inspect", only(whole))
	columns := inspected.Table("columns")
	for i := range columns.Len() {
		if columns.Find("column").Text(i) == "height" {
			total := figure(inspected, "columns", "mean", i) * figure(inspected, "columns", "values", i)
			reference.Close(t, whole.Name+": inspect's total", total, want.height, 1e-6)
		}
	}
	reference.Close(t, whole.Name+": inspect's rows", figure(inspected, "frame", "rows", 0), size, 1e-12)
	cube := do(t, "draw n=10 design=cube balance-on=height", only(whole))
	reference.Close(t, whole.Name+": the cube's total", figure(cube, "totals", "frame_total", 0), want.height, 1e-6)
	// A value that is a line in the covariate is predicted without error.
	line := slices.Clone(sites.Find("height").Values)
	floats.AddConst(2, line)
	measured := jobtest.Written(t, "sites.zip", sites.With(frame.NumberColumn("z", line)))
	kriged := do(t, "krige var=z covariates=height", withFile(measured, "frame", whole))
	reference.Close(t, whole.Name+": krige's total", figure(kriged, "prediction", "Estimate", 0),
		2*size+want.height, 1e-6)
}

// The full study is `go test ./engine -run EveryCommandSees -recipes 200`.
func TestEveryCommandSeesTheSamePreparedFrame(t *testing.T) {
	reference.Slow(t)
	const side, cellArea = 40, 625
	for seed := range uint64(*recipes) {
		t.Run(fmt.Sprint("recipe ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 25))
			cover := squareKilometre(t, "frame.tif", side, func(_, _ int) float64 {
				return []float64{1, 1, 2, 3, math.NaN()}[r.IntN(5)]
			})
			steps := randomRecipe(t, r)
			listed := jobtest.Written(t, "points.zip", do(t, "inspect rows=true", only(cover)).Table("rows"))
			cells, area := follow(t, cover, steps)
			points, count := follow(t, listed, steps)
			facts := factsOf(t, points)
			reference.Close(t, "prepare's points", count, floats.Sum(facts.zones), 1e-12)
			reference.Close(t, "prepare's cells", area, cellArea*count, 1e-12)
			for _, whole := range []job.File{cells, points} {
				checkUnitCommands(t, whole, checkCommands(t, whole, "m", facts), facts)
			}
			checkCommands(t, cells, "ha", facts.times(cellArea/1e4))

			square := do(t, "inspect rows=true", only(frameCase(t, "empty-mask/area.geojson"))).Table("rows")
			polygons, area := follow(t, jobtest.Written(t, "polygons.zip", square),
				slices.DeleteFunc(steps, func(step recipeStep) bool { return step.cellsOnly }))
			facts = factsOf(t, polygons)
			reference.Close(t, "prepare's polygons", area, floats.Sum(facts.zones), 1e-9)
			checkCommands(t, polygons, "acres", facts.times(1/4046.8564224))
		})
	}
}
