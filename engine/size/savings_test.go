package size

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/dist"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine/compare"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// plots is a grid, 20 wide, with a step between its two sides, a slope to the north, and noise.
func plots(count int) (file job.File, values []float64) {
	r := rng.New(1, "plots", 0)
	text := "x,y,side,z\n"
	for i := range count {
		side := i % 20 / 10
		values = append(values, 50+10*float64(side)+float64(i/20)+3*r.NormFloat64())
		text += fmt.Sprintf("%d,%d,%s,%v\n", 1000+i%20*100, 1000+i/20*100, []string{"west", "east"}[side], values[i])
	}
	return job.File{Name: "plots.csv", Data: []byte(text)}, values
}

func foundOf(t *testing.T, result *job.Result, kind say.Kind) float64 {
	t.Helper()
	at := slices.IndexFunc(result.Findings, func(f say.Finding) bool { return f.Kind == kind })
	if at < 0 {
		t.Fatalf("there is no finding %q in %q", kind, result.Summary)
	}
	return *result.Findings[at].Estimate
}

func varianceOf(values []float64) float64 {
	var sum, squares float64
	for _, v := range values {
		sum += v
		squares += v * v
	}
	n := float64(len(values))
	return (squares - sum*sum/n) / (n - 1)
}

// Cochran (1977), 4.2: n₀ = z²pq/d² is 96.04, and n₀/(1 + (n₀ − 1)/N) is 64.6 of 195.
func TestAFiniteFrameIsCreditedWithItsOwnSaving(t *testing.T) {
	reference.Slow(t)
	file, _ := plots(195)
	files := jobtest.Files{"frame": file}
	options := flags("proportion=50% margin=10% rehearse=true")
	result := jobtest.Run(t, Commands(), "size", files, options)
	reference.Close(t, "saved by the frame", foundOf(t, result, "saved-by-finite-frame"), 97-65, 0)
	n := foundOf(t, result, sitesNeeded)
	reference.Close(t, "the savings' sum", 97-32-foundOf(t, result, "saved-by-interval"), n, 0)
	reference.Close(t, "the answer, with no pattern", n, 65, 0.1)
	if slices.Contains(result.Table("savings").Find("step").Levels, spreading) {
		t.Errorf("spreading is credited on no evidence: %q", result.Summary)
	}

	first := jobtest.Run(t, Commands(), "size", files, options.With(job.Options{"table": "first"}))
	if foundOf(t, first, "first-answer") != 65 || first.Table("size") != nil {
		t.Errorf("the first answer is %q", first.Summary)
	}

	patchy := jobtest.Run(t, Commands(), "size", files, options.With(job.Options{"patchiness": "strong"}))
	jobtest.Message(t, patchy, "spreading-assumed")
	if saved := foundOf(t, patchy, "saved-by-spreading"); saved < 5 || foundOf(t, patchy, sitesNeeded) != n-saved {
		t.Errorf("without a pattern it is %v sites, and with one: %q", n, patchy.Summary)
	}
}

func TestStrataSaveWhatTheirVariancesSayAndTheAnswerHoldsInOtherTrials(t *testing.T) {
	reference.Slow(t)
	file, values := plots(400)
	var sides [2][]float64
	for i, v := range values {
		sides[i%20/10] = append(sides[i%20/10], v)
	}
	needs := func(variance, units float64) float64 {
		n := 2.0
		for dist.Critical(0.95, n-1)*math.Sqrt(variance*(1/n-1/units)) > 1.2 {
			n++
		}
		return n
	}
	endless := needs(varianceOf(values), math.Inf(1))
	whole := needs(varianceOf(values), 400)
	divided := needs((varianceOf(sides[0])+varianceOf(sides[1]))/2, 400)

	result := jobtest.Run(t, Commands(), "size", jobtest.Files{"frame": file},
		flags("var=z stratum=side margin=1.2 rehearse=true"))
	reference.Close(t, "saved by the frame", foundOf(t, result, "saved-by-finite-frame"), endless-whole, 0)
	reference.Close(t, "saved by strata", foundOf(t, result, "saved-by-strata"), whole-divided, 0)
	// The values are close to normal, so a random sample's interval is close to the formula's.
	reference.Close(t, "a random sample", divided-foundOf(t, result, "saved-by-interval"), divided, 0.08)
	n := foundOf(t, result, sitesNeeded)
	if saved := foundOf(t, result, "saved-by-spreading"); saved < divided/3 {
		t.Errorf("on a steep slope spreading saves only %v of %v", saved, divided)
	}
	again := jobtest.Run(t, compare.Commands(), "compare", jobtest.Files{job.MainInput: file},
		flags(fmt.Sprintf("var=z stratum=side designs=grts n=%v trials=500 seed=7", n))).Table("summary")
	reference.Close(t, "the margin in other trials", again.Find("width").Values[0]/2, 1.2, 0.05)
}

func TestARehearsalCopesWithACensusAndRefusesWhatItCannotDo(t *testing.T) {
	file, _ := plots(40)
	files := jobtest.Files{"frame": file}
	census := jobtest.Run(t, Commands(), "size", files, flags("proportion=50% margin=1% rehearse=true"))
	jobtest.Message(t, census, "not-rehearsed")
	reference.Close(t, "a census", foundOf(t, census, sitesNeeded), 40, 0)
	lossy := jobtest.Run(t, Commands(), "size", files, flags("var=side=east stratum=y margin=25% loss=20 rehearse=true"))
	if over := lossy.Table("size").Find("over").Text(0); strings.Count(over, "=") != 2 {
		t.Errorf("the replacements are %q", over)
	}
	for line, flag := range map[string]string{"var=side": "var", "var=z,x": "rehearse", "var=z loss=50": "margin"} {
		if got := jobtest.Refused(t, Commands(), "size", files, flags(line+" margin=0.01 rehearse=true")); got != flag {
			t.Errorf("%s is refused for %q", line, got)
		}
	}
}
