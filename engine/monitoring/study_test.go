package monitoring_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/draw"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/monitoring"
	"quadrat/engine/programme"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var (
	programmes = flag.Int("programmes", 0, "how many programmes to simulate for each cell of the whole study")
	places     = flag.String("places", "boston", "the study's places: boston or elect80")
	cellsFile  = flag.String("cells", "", "a CSV file for the study's cells")
)

var commands = slices.Concat(draw.Commands(), fieldwork.Commands(), programme.Commands(), monitoring.Commands())

// Each plan visits about 48 sites a year.
var plans = map[string]job.Options{
	"always":             {"n": "48", "revisit": "always"},
	"alternating":        {"n": "144", "revisit": "alternating", "cycle": "3"},
	"alternating+annual": {"n": "96", "revisit": "alternating", "cycle": "3", "annual": "25"},
	"rotating":           {"n": "128", "revisit": "rotating", "stay": "3"},
	"half":               {"n": "48"},
	"new":                {"n": "48"},
}

// The ways in which a fifth of the visits are lost.
const (
	noLosses    = "none"
	sameLosses  = "same"
	otherLosses = "other"
)

// cell is one combination of the study.
type cell struct{ command, surface, kind, plan, weights, losses string }

// outcomes has a cell's errors and half-widths, and counts the intervals that held the truth.
type outcomes struct {
	errors, margins []float64
	covered         float64
}

func (o *outcomes) add(estimate, lower, upper, truth float64) {
	o.errors = append(o.errors, estimate-truth)
	o.margins = append(o.margins, (upper-lower)/2)
	if lower <= truth && truth <= upper {
		o.covered++
	}
}

func (o *outcomes) coverage() float64 { return o.covered / float64(len(o.errors)) }

// width is the median half-width over 1.96 times the true RMSE, or NaN for an estimate that has no error.
func (o *outcomes) width() float64 {
	rmse := floats.Norm(o.errors, 2) / math.Sqrt(float64(len(o.errors)))
	if rmse < 1e-9 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(o.margins))[len(o.margins)/2] / (1.96 * rmse)
}

type study struct {
	*population
	t       *testing.T
	files   jobtest.Files
	cells   map[cell]*outcomes
	cache   job.Cache
	written int
}

func newStudy(t *testing.T, name string) *study {
	s := &study{population: newPopulation(t, name), t: t, cells: map[cell]*outcomes{}}
	s.files = s.file(s.frame)
	return s
}

func (s *study) file(table *frame.Frame) jobtest.Files {
	s.written++
	return jobtest.Files{job.MainInput: jobtest.Written(s.t, fmt.Sprintf("sites%d.csv", s.written), table)}
}

// run reads a file once for all the commands that take it, since reading is most of the work.
func (s *study) run(name string, files jobtest.Files, options job.Options) *job.Result {
	command := commands[slices.IndexFunc(commands, func(c job.Command) bool { return c.Name == name })]
	options = options.With(job.Options{"crs": "none", "delimiter": "comma"})
	work, err := command.Prepare(job.Call{Command: name, Options: options, Files: files}, &s.cache, nil)
	if err != nil {
		s.t.Fatal(name, options, err)
	}
	var parts [][]float64
	for k := range work.Parts() {
		part, err := work.RunPart(k)
		if err != nil {
			s.t.Fatal(name, options, err)
		}
		parts = append(parts, part)
	}
	result, err := work.Merge(parts)
	if err != nil {
		s.t.Fatal(name, options, err)
	}
	return result
}

// draw gives each year's sites.
func (s *study) draw(plan, weights string, seed int) []*frame.Frame {
	options := plans[plan].With(job.Options{"years": strconv.Itoa(years), "seed": strconv.Itoa(seed)})
	if weights == "unequal" {
		options["aux"] = "size"
	}
	var yearly []*frame.Frame
	switch plan {
	case "new":
		for year := range years {
			own := job.Options{"seed": strconv.Itoa(seed*years + year), "prefix": fmt.Sprintf("Year%d-", year)}
			yearly = append(yearly, s.run("draw", s.files, options.With(own)).Tables[0])
		}
	case "half":
		all := s.run("draw", s.files, options).Tables[0]
		half := s.run("revisit", s.file(all), job.Options{"share": "50"}).Tables[0]
		yearly = slices.Repeat([]*frame.Frame{all, half}, years/2)
	default:
		visits := s.run("draw", s.files, options).Table("visits")
		for _, rows := range visits.Find("year").Categories().Groups() {
			sites := visits.Take(rows)
			sites.Columns = sites.Columns[1:]
			yearly = append(yearly, sites)
		}
	}
	return yearly
}

// stack puts the years in one file, with a column of statuses for each kind of losses.
func (s *study) stack(yearly []*frame.Frame, r *rand.Rand) jobtest.Files {
	refuses := map[float64]bool{}
	files := jobtest.Files{}
	options := job.Options{"years": "1,2,3,4,5,6"}
	status := map[bool]string{false: "Sampled", true: "Refused"}
	for year, sites := range yearly {
		var none, same, other []string
		for _, unit := range sites.Find("unit").Values {
			if _, asked := refuses[unit]; !asked {
				refuses[unit] = r.Float64() < 0.2
			}
			none = append(none, status[false])
			same = append(same, status[refuses[unit]])
			other = append(other, status[r.Float64() < 0.2])
		}
		files[job.InputFlag(year)] = s.file(sites.With(frame.TextColumn(noLosses, none),
			frame.TextColumn(sameLosses, same), frame.TextColumn(otherLosses, other)))[job.MainInput]
	}
	return s.file(s.run("stack", files, options).Tables[0])
}

func (s *study) analyse(stacked jobtest.Files, at cell, r *rand.Rand) {
	sites := s.run("adjust", stacked, job.Options{"survey": "year", "status": at.losses}).Tables[0]
	adjusted := s.file(s.measure(sites, r))
	for command, without := range map[string][]string{"change": {unchanging, badYears}, "trend": {cleared}} {
		variables := slices.DeleteFunc(slices.Clone(s.variables), func(v *variable) bool {
			return slices.Contains(without, v.kind)
		})
		var names []string
		for _, v := range variables {
			names = append(names, v.column())
		}
		options := job.Options{"var": job.JoinList(names)}
		if command == "change" {
			options["surveys"] = "1,2"
		}
		at.command = command
		s.record(at, variables, s.run(command, adjusted, options))
	}
}

func (s *study) record(at cell, variables []*variable, result *job.Result) {
	for _, found := range result.Findings {
		k := slices.IndexFunc(variables, func(v *variable) bool { return v.column() == found.Variable })
		if k < 0 || found.Class == "low" {
			continue
		}
		if found.Lower == nil || found.Upper == nil {
			s.t.Fatalf("%v: %s has no interval", at, found.Variable)
		}
		truth, slope := variables[k].truths()
		if at.command == "trend" {
			truth = slope
		}
		at.surface = variables[k].surface
		at.kind = variables[k].kind
		if s.cells[at] == nil {
			s.cells[at] = &outcomes{}
		}
		s.cells[at].add(*found.Estimate, *found.Lower, *found.Upper, truth)
	}
}

func (s *study) simulate(plan, weights string, trials int, losses ...string) {
	for seed := 1; seed <= trials; seed++ {
		r := rng.New(uint64(seed), plan+weights, 0)
		stacked := s.stack(s.draw(plan, weights, seed), r)
		for _, lost := range losses {
			s.analyse(stacked, cell{plan: plan, weights: weights, losses: lost}, r)
		}
	}
}

// The slice has the plans and losses that regression and separate covariances get wrong. Coverage may fall short of
// 0.93 by three Monte Carlo errors, and width pass its limit by three of the RMSE's, which is 1/√(2·trials).
func TestChangeAndTrendCoverThroughTheWholeChain(t *testing.T) {
	reference.Slow(t)
	const trials = 100
	s := newStudy(t, "elect80")
	s.simulate("always", "equal", trials, sameLosses, otherLosses)
	s.simulate("rotating", "unequal", trials, noLosses)
	covered := map[string][]float64{}
	for at, o := range s.cells {
		if at.kind == cleared || at.surface == "skewed" && at.kind != class {
			continue
		}
		covered[at.command] = append(covered[at.command], o.coverage())
		if o.coverage() < 0.93-3*math.Sqrt(0.93*0.07/trials) {
			t.Errorf("%v covers %.2f", at, o.coverage())
		}
		widest := map[string]float64{"change": 1.25, "trend": 1.5}[at.command]
		if at.kind != class && o.width() > widest*(1+3/math.Sqrt(2*trials)) {
			t.Errorf("%v has a width of %.2f", at, o.width())
		}
	}
	for command, coverages := range covered {
		if mean := slice.Sum(coverages) / float64(len(coverages)); mean < 0.93 || mean > 0.99 {
			t.Errorf("%s covers %.3f over its %d cells", command, mean, len(coverages))
		}
	}
	if len(covered["change"]) != 15 || len(covered["trend"]) != 27 {
		t.Errorf("%d cells of change and %d of trend were run", len(covered["change"]), len(covered["trend"]))
	}
}

func TestWholeStudy(t *testing.T) {
	if *programmes == 0 {
		t.Skip("give -programmes and -cells")
	}
	s := newStudy(t, *places)
	for _, plan := range slices.Sorted(maps.Keys(plans)) {
		for _, weights := range []string{"equal", "unequal"} {
			s.simulate(plan, weights, *programmes, noLosses, sameLosses, otherLosses)
		}
	}
	var lines []string
	for at, o := range s.cells {
		lines = append(lines, fmt.Sprintf("%s,%s,%s,%s,%s,%s,%.3f,%.2f\n",
			at.command, at.surface, at.kind, at.plan, at.weights, at.losses, o.coverage(), o.width()))
	}
	slices.Sort(lines)
	text := "command,surface,kind,plan,weights,losses,coverage,width\n" + strings.Join(lines, "")
	if err := os.WriteFile(*cellsFile, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// A total's change holds all of a lake that dries up, and nothing of one that stays dry.
func TestChangeInATotalCoversWhereSitesAreNonTarget(t *testing.T) {
	reference.Slow(t)
	const trials = 150
	s := newStudy(t, "elect80")
	r := rng.New(1, "dry", 0)
	patterns := map[string][2][]bool{}
	for range s.frame.Len() {
		first := r.Float64() < 0.2
		for name, second := range map[string]bool{"same": first, "other": r.Float64() < 0.2} {
			patterns[name] = [2][]bool{append(patterns[name][0], first), append(patterns[name][1], second)}
		}
	}
	values := s.variables[slices.IndexFunc(s.variables, func(v *variable) bool {
		return v.surface == "noisy" && v.kind == ownTrends
	})].values
	depth := func(year, unit int) float64 { return 10 + values[year][unit] }
	for name, dry := range patterns {
		truth := 0.0
		for unit := range s.frame.Len() {
			for year, sign := range []float64{-1, 1} {
				if !dry[year][unit] {
					truth += sign * depth(year, unit)
				}
			}
		}
		r := rng.New(1, name, 0)
		var o outcomes
		for seed := range trials {
			options := plans["always"].With(job.Options{"years": "2", "seed": strconv.Itoa(seed + 1)})
			visits := s.run("draw", s.files, options).Table("visits")
			var statuses []string
			var depths []float64
			for i, unit := range visits.Find("unit").Values {
				year := int(visits.Find("year").Values[i]) - 1
				status := "Sampled"
				if dry[year][int(unit)] {
					status = "Non-target"
				} else if r.Float64() < 0.15 {
					status = "Refused"
				}
				statuses = append(statuses, status)
				depths = append(depths, depth(year, int(unit)))
			}
			visits = visits.With(frame.TextColumn("status", statuses), frame.NumberColumn("depth", depths))
			adjusted := s.run("adjust", s.file(visits), job.Options{"survey": "year"}).Tables[0]
			total := s.run("change", s.file(adjusted), job.Options{"var": "depth"}).Table("total")
			read := func(column string) float64 { return total.Find(column).Values[0] }
			o.add(read("DiffEst"), read("LCB95Pct"), read("UCB95Pct"), truth)
		}
		t.Logf("%s places dry: coverage %.3f, width %.2f", name, o.coverage(), o.width())
		if o.coverage() < 0.93-3*math.Sqrt(0.93*0.07/trials) || o.width() > 1.25*(1+3/math.Sqrt(2*trials)) {
			t.Errorf("with %s places dry, the interval is too narrow or too wide", name)
		}
	}
}
