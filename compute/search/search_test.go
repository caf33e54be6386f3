package search

import (
	"math"
	"testing"
)

func TestBrentFindsKnownMinimaQuickly(t *testing.T) {
	calls := 0
	x, _ := Brent(func(x float64) float64 { calls++; return x - 3*math.Log(x) }, -1, 20, 1e-7)
	if math.Abs(x-3) > 1e-6 || calls > 22 {
		t.Errorf("minimum at %v after %d calls, want 3 within 22", x, calls)
	}
	if x, _ := Brent(func(x float64) float64 { return math.Abs(x - 0.3) }, 0, 1, 1e-7); math.Abs(x-0.3) > 1e-6 {
		t.Errorf("kink at %v, want 0.3", x)
	}
}

func TestScanEscapesLocalMinimaAndReachesEnds(t *testing.T) {
	wavy := func(x float64) float64 { return (x-8)*(x-8)/50 - math.Cos(2*math.Pi*x) }
	if x, _ := Scan(wavy, 0, 10, 61, 1e-7); math.Abs(x-8) > 1e-6 {
		t.Errorf("minimum at %v, want 8", x)
	}
	if x, _ := Scan(math.Exp, -1, 1, 5, 1e-7); x != -1 {
		t.Errorf("minimum at %v, want the end -1", x)
	}
}

func TestNelderMeadFollowsRosenbrocksValley(t *testing.T) {
	valley := func(x []float64) float64 { return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]) }
	got := NelderMead(valley, []float64{-1.2, 1}, 0.5, 1e-14, 2000)
	if !got.Converged || math.Hypot(got.X[0]-1, got.X[1]-1) > 1e-5 {
		t.Errorf("got %+v, want (1, 1)", got)
	}
	if NelderMead(valley, []float64{-1.2, 1}, 0.5, 1e-14, 20).Converged {
		t.Error("a search cut short claims to have converged")
	}
}

func TestNelderMeadLeavesAnUndefinedStart(t *testing.T) {
	got := NelderMead(func(x []float64) float64 { return x[0] - 3*math.Log(x[0]) }, []float64{-0.1}, 0.5, 1e-14, 500)
	if !got.Converged || math.Abs(got.X[0]-3) > 1e-5 {
		t.Errorf("got %+v, want 3", got)
	}
	if got := NelderMead(func([]float64) float64 { return math.NaN() }, []float64{0, 0}, 1, 1e-9, 50); got.Converged {
		t.Errorf("got %+v where nothing is defined", got)
	}
}

func TestNelderMeadPanicsWhereItsCallerCanRecover(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "late" {
			t.Errorf("recovered %v", cause)
		}
	}()
	NelderMead(func(x []float64) float64 {
		if x[0] > 5 {
			panic("late")
		}
		return -x[0]
	}, []float64{0}, 1, 1e-9, 100)
}
