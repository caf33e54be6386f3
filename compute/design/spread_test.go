package design

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/balance"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/internal/testkit/reference"
)

func meanZeta(judge *balance.Frame, draws int, draw func(trial int) []Site) (mean float64) {
	for trial := range draws {
		var x, y []float64
		for _, s := range draw(trial) {
			x, y = append(x, s.X), append(y, s.Y)
		}
		mean += balance.Zeta(judge.Shares(x, y)) / float64(draws)
	}
	return mean
}

func TestAnyFirstSitesAndAnyPanelAreWellSpread(t *testing.T) {
	for _, g := range []*frame.Geometry{lattice(24, 24), islands()} {
		p, judge := Population{Geometry: g}, balance.New(g, nil)
		random, even := mustPlan(t, p, Stratum{Method: SRS, N: 90}), mustPlan(t, p, Stratum{Method: GRTS, N: 50, Over: 40})
		for _, run := range [][2]int{{0, 5}, {0, 13}, {0, 37}, {0, 50}, {0, 61}, {0, 90}, {10, 20}, {40, 50}} {
			zeta := func(draw func(int) []Site) float64 {
				return meanZeta(judge, 60, func(trial int) []Site { return draw(trial)[run[0]:run[1]] })
			}
			if ratio := zeta(even) / zeta(random); ratio > 0.7 {
				t.Errorf("%s: sites %v have %.2f of a random sample's ζ", g.Kind, run, ratio)
			}
		}
	}
}

func TestBalancedDesignsAreBalanced(t *testing.T) {
	for _, g := range []*frame.Geometry{scatter(400), islands(), rivers()} {
		p, judge := Population{Geometry: g}, balance.New(g, nil)
		random := meanZeta(judge, 60, mustPlan(t, p, Stratum{Method: SRS, N: 20}))
		for _, c := range methodCases() {
			if slices.Contains([]string{"grts", "lpm1", "lpm2", "scps", "bas", "square", "triangular", "compact"}, c.name) {
				if ratio := meanZeta(judge, 30, mustPlan(t, p, Stratum{Method: c.method, N: 20})) / random; ratio > 0.6 {
					t.Errorf("%s on %s has %.2f of a random sample's ζ", c.name, g.Kind, ratio)
				}
			}
		}
	}
}

func TestSpreadingOverACovariateSteadiesItsMean(t *testing.T) {
	g, r := scatter(300), rng.New(1, "covariate", 0)
	noise := make([]float64, g.Len())
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	spread := func(p Population) float64 {
		draw, means := mustPlan(t, p, Stratum{Method: LPM2, N: 30}), make([]float64, 300)
		for trial := range means {
			for _, s := range draw(trial) {
				means[trial] += noise[s.Unit] / 30
			}
		}
		return variance(means)
	}
	if ratio := spread(Population{Geometry: g, Covariates: [][]float64{noise}}) / spread(Population{Geometry: g}); ratio > 0.5 {
		t.Errorf("the mean keeps %.2f of its variance", ratio)
	}
}

func TestTheTreeFindsNeighboursInOrderAsItEmpties(t *testing.T) {
	for _, covariates := range [][][]float64{nil, {scatter(400).Y[100:], sizes(scatter(300))}} {
		u, _ := newUnits(Population{Geometry: scatter(300)}, 10)
		s, _ := newSpace(u, covariates)
		for p := newShrinkingTree(s, rng.New(1, "pool", 0)); p.live > 1; p.tidy() {
			i := p.someone()
			var want []float64
			for j := range p.rows {
				if p.undecided(j) && j != i {
					want = append(want, p.squaredFrom(p.place(i), j))
				}
			}
			slices.Sort(want)
			if _, got := p.nearest(i); got != want[0] {
				t.Fatalf("nearest at %v, want %v", got, want[0])
			}
			from, outwards := slices.Clone(p.place(i)), heap{{0, 0}}
			p.set(i, 0)
			for _, d := range want[:min(len(want), 40)] {
				if got := p.squaredFrom(from, p.nextNearest(from, &outwards)); got != d {
					t.Fatalf("next nearest at %v, want %v", got, d)
				}
			}
		}
	}
}

// Large frames take the sweeping and thinning paths, and a widening line is LPM1's worst case.
func TestLargeFramesKeepTheirProbabilities(t *testing.T) {
	g := frame.NewPoints(nil, nil)
	for k := range 50_000 {
		g.Add(float64(k*k), 0)
	}
	for name, g := range map[string]*frame.Geometry{"scatter": scatter(50_000), "widening": g} {
		p := Population{Geometry: g, Size: make([]float64, g.Len())}
		for i := range p.Size {
			p.Size[i] = float64(1 + 2*(i%2))
		}
		for _, method := range []Method{LPM1, LPM2, SCPS} {
			sites, odd := mustPlan(t, p, Stratum{Method: method, N: 500})(0), 0.0
			for _, s := range sites {
				odd += float64(s.Unit % 2)
			}
			if checkPlaces(t, g, sites); len(sites) != 500 || math.Abs(odd-375) > 4*math.Sqrt(500*0.75*0.25) {
				t.Errorf("%s: %d sites, %v of the heavier kind; want 500 and about 375", name, len(sites), odd)
			}
		}
	}
}

func TestCompactCellsAreEqualAndSquare(t *testing.T) {
	for _, g := range []*frame.Geometry{islands(), rivers(), lattice(30, 30)} {
		for _, s := range mustPlan(t, Population{Geometry: g}, Stratum{Method: OnePerStratum{}.Prepare, N: 25})(0) {
			reference.Close(t, "weight", 1/s.IP, g.TotalMeasure()/25, 1e-7)
			if g.Kind == frame.Points {
				reference.Close(t, "width", s.Cell.Width, 6, 1e-12)
				reference.Close(t, "height", s.Cell.Height, 6, 1e-12)
			}
		}
	}
}

func TestBellIntegralsMatchTheClosedForms(t *testing.T) {
	b := bell{spatial.Point{X: 1, Y: 2}, 0.7}
	mass := func(from, to float64) float64 {
		return 0.7 * math.Sqrt(math.Pi/2) * (math.Erf(to/0.7/math.Sqrt2) - math.Erf(from/0.7/math.Sqrt2))
	}
	box := spatial.Polygon(spatial.Rectangle(frame.Box{MinX: 0, MinY: 1.5, MaxX: 4, MaxY: 3}))
	reference.Close(t, "over a rectangle", b.integral(box), mass(-1, 3)*mass(-0.5, 1), 1e-7)
	line := spatial.Shape{Paths: [][]spatial.Point{{{X: 1, Y: 2}, {X: 4, Y: 6}}}}
	reference.Close(t, "along a line", b.integral(line), mass(0, 5), 1e-7)
}

// Three points at 0, 1 and 4 with a margin of 1 stand for lengths of 1.5, 2 and 2.5.
func TestPointsAreDrawnByTheirVoronoiArea(t *testing.T) {
	draw := mustPlan(t, Population{Geometry: frame.NewPoints([]float64{0, 1, 4}, []float64{0, 0, 0})}, Stratum{Method: OnePerStratum{}.Prepare, N: 1})
	for trial := range 20 {
		s := draw(trial)[0]
		reference.Close(t, "probability", s.IP, []float64{1.5, 2, 2.5}[s.Unit]/6, 1e-12)
	}
}
