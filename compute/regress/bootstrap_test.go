package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

// paper follows section 4 of the paper to the letter, testing every site against the polygon. It
// shares only the random choice of anchors with the Bootstrap.
type paper struct {
	survey
	b       *Bootstrap
	locator *spatial.Locator
}

// rows are the sites of B(l; k): those that the shift from anchor l to block k puts in the region.
func (p paper) rows(anchor, block int32) (rows []int) {
	ax, ay := p.b.grid.corner(anchor)
	bx, by := p.b.grid.corner(block)
	for i, x := range p.x {
		dx, dy := x-ax, p.y[i]-ay
		if min(dx, dy) >= 0 && max(dx, dy) < p.b.grid.size && p.locator.Contains(bx+dx, by+dy) {
			rows = append(rows, i)
		}
	}
	return rows
}

func (p paper) blocks() (blocks []int32) {
	for _, s := range p.b.grid.shapes {
		blocks = append(blocks, s.blocks...)
	}
	return blocks
}

// score is Σ x ψ(y − xᵀβ).
func (p paper) score(rows []int, beta []float64) []float64 {
	sum, bend := make([]float64, len(beta)), DefaultTuning*p.b.model.Scale
	for _, i := range rows {
		e := p.response[i] - linalg.Dot(p.covariates.Row(i), beta)
		switch p.b.model.loss.Psi {
		case Huber:
			e = max(-bend, min(bend, e))
		case PseudoHuber:
			e /= math.Hypot(1, e/bend)
		}
		linalg.AddScaled(sum, e, p.covariates.Row(i))
	}
	return sum
}

func (p paper) centring() []float64 {
	sum, anchors := make([]float64, p.covariates.Cols), p.b.grid.anchors
	for _, block := range p.blocks() {
		for _, anchor := range anchors {
			linalg.AddScaled(sum, 1/float64(len(anchors)), p.score(p.rows(anchor, block), p.b.model.Coefficients))
		}
	}
	return sum
}

func (p paper) resample(replicate int) (rows []int) {
	for _, block := range p.blocks() {
		rows = append(rows, p.rows(p.b.grid.anchors[pick(p.b.key, replicate, block, len(p.b.grid.anchors))], block)...)
	}
	return rows
}

func TestReplicatesSolveThePapersEquation(t *testing.T) {
	s := newSurvey(1, notched(), 500, 3)
	for _, psi := range []Psi{LeastSquares, Huber, PseudoHuber} {
		p := paper{s, s.bootstrap(Loss{Psi: psi}, 4, 4), spatial.NewLocator(s.outline)}
		centring, replicates := p.centring(), p.b.Replicates(0, 20)
		if math.Abs(centring[0]) < 1 {
			t.Fatalf("the centring term %v is too small for the test to notice its absence", centring)
		}
		for r := range replicates.Len() {
			agree(t, string(psi), p.score(p.resample(r), replicates.row(r)), centring, 1e-8)
		}
	}
}

func TestFastPathEqualsAnIndependentRefit(t *testing.T) {
	s := newSurvey(2, notched(), 400, 2)
	p := paper{s, s.bootstrap(Loss{}, 4, 2), spatial.NewLocator(s.outline)}
	centring, replicates := mat.NewVecDense(2, p.centring()), p.b.Replicates(0, 40)
	for r := range replicates.Len() {
		rows := p.resample(r)
		x, y := mat.NewDense(len(rows), 2, s.covariates.Take(rows).Data), mat.NewVecDense(len(rows), nil)
		for k, i := range rows {
			y.SetVec(k, s.response[i])
		}
		var gram mat.Dense
		var right, beta mat.VecDense
		gram.Mul(x.T(), x)
		right.MulVec(x.T(), y)
		right.SubVec(&right, centring)
		if err := beta.SolveVec(&gram, &right); err != nil {
			t.Fatal(err)
		}
		agree(t, "replicate", replicates.row(r), beta.RawVector().Data, 1e-9)
	}
}

func TestFastPathEqualsRefitOnAnyRegion(t *testing.T) {
	for seed := range uint64(12) {
		r := rng.New(seed, "case", 0)
		s := newSurvey(seed, notched(), 200+r.IntN(800), 1+r.IntN(7))
		s.outline = spatial.Hull(s.x, s.y)
		b := s.bootstrap(Loss{}, 1+4*r.Float64(), 1+r.IntN(9))
		agree(t, "replicates", b.Replicates(5, 150).Data, b.refit(5, 150).Data, 1e-9)
	}
}

func TestReplicatesDoNotDependOnHowTheyAreSharedOut(t *testing.T) {
	for _, psi := range []Psi{LeastSquares, Huber} {
		b := newSurvey(3, notched(), 300, 3).bootstrap(Loss{Psi: psi}, 5, 0)
		if !slices.Equal(b.Replicates(0, 400).Data, slices.Concat(b.Replicates(0, 1).Data, b.Replicates(1, 399).Data)) {
			t.Errorf("%s: the parts differ from the whole", psi)
		}
	}
}

func TestAnchorsAreTheLatticeSquaresInsideTheRegion(t *testing.T) {
	grid := must(NewGrid(must(NewRegion(notched())), 4, 4))
	want := 0
	for x := -13.0; x+4 <= 13; x++ {
		for y := -11.0; y+4 <= 11; y++ {
			notch, hole := x+4 > 2.5 && y+4 > 1.5, x < -3 && x+4 > -7 && y < -2.5 && y+4 > -5
			if !notch && !hole {
				want++
			}
		}
	}
	_, shares := grid.Squares()
	area := 0.0
	for _, share := range shares {
		area += 16 * share
	}
	if whole, partial, anchors := grid.Counts(); anchors != want || whole+partial != len(shares) || area != notched().TotalMeasure() {
		t.Errorf("%d anchors, want %d; %d + %d blocks of area %v", anchors, want, whole, partial, area)
	}
}

func TestPickIsUniformAndIndependentBetweenNeighbours(t *testing.T) {
	const n, draws = 12, 200_000
	for name, other := range map[string][2]int{"replicate": {1, 0}, "block": {0, 8}} {
		var counts [n * n]float64
		for i := range draws {
			r, block := 2*(i%1000), 16*(i/1000)
			counts[n*pick(5, r, int32(block), n)+pick(5, r+other[0], int32(block+other[1]), n)]++
		}
		statistic := 0.0
		for _, count := range counts {
			statistic += (count - draws/(n*n*1.0)) * (count - draws/(n*n*1.0)) / (draws / (n * n * 1.0))
		}
		if p := (distuv.ChiSquared{K: n*n - 1}).Survival(statistic); p < 1e-4 {
			t.Errorf("next %s: chi-square %v", name, statistic)
		}
	}
}

func TestSingularResamplesNameTheirTerm(t *testing.T) {
	s := newSurvey(4, notched(), 300, 3)
	middle := spatial.NewTree(s.x, s.y).Closest(0, -3).Row
	for i := range s.x {
		s.covariates.Set(i, 1, 0)
	}
	s.covariates.Set(middle, 1, 1)
	for _, psi := range []Psi{LeastSquares, Huber} {
		p := paper{s, s.bootstrap(Loss{Psi: psi}, 4, 4), spatial.NewLocator(s.outline)}
		want, replicates := 0, p.b.Replicates(0, 100)
		for r := range 100 {
			if !slices.Contains(p.resample(r), middle) {
				want++
			}
		}
		if got := replicates.Dropped(); want == 0 || !slices.Equal(got.Singular, []int{0, want, 0}) || len(replicates.Term(0)) != 100-got.Total {
			t.Errorf("%s dropped %+v, want %d for term 1", psi, got, want)
		}
	}
}

func TestIntervalOfAUniformLadder(t *testing.T) {
	ladder := make(Distribution, 999)
	for i := range ladder {
		ladder[i] = float64(999 - i)
	}
	lower, upper := ladder.Interval(0.95)
	agree(t, "interval and variance", []float64{lower, upper, ladder.Variance()}, []float64{25, 975, 999 * 1000 / 12}, 1e-12)
}
