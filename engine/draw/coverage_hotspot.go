package draw

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// hotSpotCentres is about how many places a hot spot is tried at, which gives its chance to about 0.002.
const hotSpotCentres = 1 << 17

// patchSearch is a patch whose centre may be anywhere on a frame.
type patchSearch struct {
	hotspot.Patch
	// centres are where it is tried, each for so much of the frame, and anywhere in a cell of so much area.
	centres      *spatial.Places
	sizes, cells []float64
	repeats      int
}

func newPatchSearch(patch hotspot.Patch, data *job.Dataset, centres int) (*patchSearch, string, error) {
	rule := candidateRule{least: float64(centres), most: float64(centres)}
	p, err := new(Options).populationFor(&job.Context{}, data, purpose{size: Size{N: []string{"1"}}, rule: rule})
	if err != nil {
		return nil, "", err
	}
	s := &patchSearch{Patch: patch}
	s.centres, s.sizes = p.ground(centres)
	if s.cells = p.cellAreas(s.sizes); s.cells == nil {
		return s, "on the frame's " + p.Geometry.Kind.String(), nil
	}
	s.repeats = centres / s.centres.Len()
	return s, "anywhere in the frame", nil
}

func (s *patchSearch) chance(sites *spatial.Places) float64 {
	if sites.Len() == 0 {
		return 0
	}
	hits := s.Among(sites)
	random := rng.New(0, "hot spot", 0)
	var found, whole, side float64
	for i, size := range s.sizes {
		// A centre may be anywhere in its cell. That also keeps the centres out of step with a grid of sites.
		if s.cells != nil {
			side = math.Sqrt(s.cells[i])
		}
		for range 1 + s.repeats {
			found += size * hits(s.centres.X[i]+side*(random.Float64()-0.5), s.centres.Y[i]+side*(random.Float64()-0.5))
			whole += size
		}
	}
	return found / whole
}

// A grid is tried from gridStarts random starts, or from as few as two if they would lay over mostLaid sites in all.
const gridStarts, mostLaid = 24, 500_000

// GridFor finds how many sites, from n up, to ask of a systematic draw so that it has the wanted chance of hitting the
// patch from every start that is tried. It gives the least of those chances too.
func GridFor(patch hotspot.Patch, data *job.Dataset, lattice string, n int, wanted float64) (int, float64, error) {
	s, _, err := newPatchSearch(patch, data, hotSpotCentres/4)
	least := 1.0
	for start := 0; err == nil && start < min(gridStarts, max(2, mostLaid/n)); start++ {
		var sites *spatial.Places
		if sites, err = layGrid(data, lattice, n, uint64(start)); err != nil {
			break
		}
		if least = min(least, s.chance(sites)); least < wanted {
			// The chance grows no faster than the sites do, so this step is seldom too long.
			n = int(math.Ceil(float64(n) * min(2, max(1.01, wanted/least))))
			least = 1
			start = -1
			if n > 2*mostLaid {
				err = problem.New("no grid of up to %s sites has that chance", words.Int(2*mostLaid))
			}
		}
	}
	return n, least, err
}

func layGrid(data *job.Dataset, lattice string, n int, seed uint64) (*spatial.Places, error) {
	size := Size{N: []string{strconv.Itoa(n)}}
	options := &Options{Lattice: lattice}
	use := purpose{designs: []string{"systematic"}, size: size, seed: seed, rule: usualRule}
	p, err := options.populationFor(&job.Context{}, data, use)
	if err != nil {
		return nil, err
	}
	ready, err := p.Prepare(&job.Context{}, "systematic", size)
	if err != nil {
		return nil, err
	}
	sites, err := ready.Draw(rng.New(seed, "hot spot grid", 0))
	places := &spatial.Places{}
	for _, site := range sites {
		places.X = append(places.X, site.X)
		places.Y = append(places.Y, site.Y)
	}
	return places, err
}

// warnOfLowChance forgives a tenth of the risk that was accepted, up to the half point that rounding hides.
func (r *request) warnOfLowChance(ctx *job.Context, data *job.Dataset, chance float64) {
	wanted := r.Chance / 100
	if chance >= wanted-min(0.005, (1-wanted)/10) {
		return
	}
	from := 1
	fix := say.Set("design", "systematic")
	if r.Design == "systematic" {
		asked, _ := strconv.Atoi(cmp.Or(r.N...)) // Numbers for each stratum leave it 0.
		from = asked + asked/50 + 1
		fix = nil
	}
	remedy := say.F("Draw more sites%s", say.Setting("n"))
	if n, _, err := GridFor(r.Patch, data, r.Lattice, from, wanted); err == nil && r.Stratum == "" {
		remedy = say.F("Draw a grid of %s%s%s", say.Count(n, "site"), fix, say.Set("n", strconv.Itoa(n)))
	}
	ctx.Say(say.Warning("hot-spot-chance-low", "The chance of finding the hot spot is %s%%, which is less than the "+
		"%s%% that was planned.%> %s.", say.Digits(100*chance, 3), say.Digits(r.Chance, 6), remedy))
}

// addHotSpot says how likely the sites are to hit a patch whose centre may be anywhere on the frame. The sites are in
// the frame's own coordinates, and replacements do not count.
func addHotSpot(patch hotspot.Patch, data *job.Dataset, sites *frame.Frame, to *job.Result) (float64, error) {
	placed, err := data.WithCells(sites)
	if err != nil {
		return 0, err
	}
	var visited spatial.Places
	for i, x := range placed.Plane.X {
		if use := sites.Find(sitefile.Use); use == nil || !design.IsReplacement(use.Text(i)) {
			visited.X = append(visited.X, x)
			visited.Y = append(visited.Y, placed.Plane.Y[i])
		}
	}
	s, where, err := newPatchSearch(patch, data, hotSpotCentres)
	if err != nil {
		return 0, err
	}
	chance := s.chance(&visited)
	finding := say.Finding{Kind: "hot-spot-chance", Estimate: new(100 * chance), Unit: "%"}.Said(
		"The chance that these sites find %s is %s, if its centre may be %s.", patch.Describe(data.LengthUnit()),
		hotspot.Percent(chance), say.Words(where))
	// It was asked for, so it follows the leading sentence.
	to.Findings = slices.Insert(to.Findings, min(1, len(to.Findings)), finding)
	return chance, nil
}

// cellAreas is the ground round each place that has these sizes. It is nil for lines, and for points off any grid.
func (p *Population) cellAreas(sizes []float64) []float64 {
	if p.candidates.AreCells() || p.Geometry.Kind == frame.Polygons {
		areas := p.candidates.Own()
		if areas == nil {
			areas = slices.Clone(sizes)
		}
		floats.Scale(p.whole.Unit().InPlane, areas)
		return areas
	}
	if grid, _, regular := p.Lattice(); regular && p.Finite() {
		return slices.Repeat([]float64{-grid.Transform[1] * grid.Transform[5]}, len(sizes))
	}
	return nil
}
