package hotspot

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/compute/spatial"
	"quadrat/internal/testkit/reference"
)

// byTrial tries the patch all over one cell of a grid of spacing 1.
func byTrial(p Patch, triangular bool) (chance float64) {
	const steps = 60
	skew := 0.0
	height := 1.0
	if triangular {
		skew = 0.5
		height = math.Sqrt(3) / 2
	}
	var sites spatial.Places
	for k := range 49 {
		sites.X = append(sites.X, float64(k%7-3)+skew*float64(k/7-3))
		sites.Y = append(sites.Y, height*float64(k/7-3))
	}
	hits := p.Among(&sites)
	for k := range steps * steps {
		chance += hits(math.Mod(float64(k)*math.Phi, 1), height*(float64(k)+0.5)/steps/steps)
	}
	return chance / steps / steps
}

func TestChancesAndSpacingsAgreeWithGeometry(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "hot-spot/expected.csv"))
	worst := 0.0
	for i, want := range expected.Find("value").Values {
		name := expected.Find("case").Text(i)
		triangular := strings.HasPrefix(name, "triangular")
		var lattice string
		var p Patch
		var chance float64
		if _, err := fmt.Sscanf(name, "%s shape=%g p=%g", &lattice, &p.Shape, &chance); err == nil {
			p.Radius = 1
			reference.Close(t, name, p.Spacing(chance, triangular), want, 1e-6)
			continue
		}
		if name == "check" {
			continue
		}
		if _, err := fmt.Sscanf(name, "%s shape=%g L/G=%g", &lattice, &p.Shape, &p.Radius); err != nil {
			t.Fatal(name, err)
		}
		if p.Shape == 1 {
			reference.Close(t, name, p.OnGrid(1, triangular), want, 1e-9)
		}
		for _, got := range []float64{p.OnGrid(1, triangular), byTrial(p, triangular)} {
			if worst = max(worst, math.Abs(got-want)); !(math.Abs(got-want) <= 0.005) {
				t.Errorf("%s: the chance is %v, not %v", name, got, want)
			}
		}
	}
	t.Log("the largest difference is", worst)
}
