package gpkg

import (
	"encoding/hex"
	"testing"

	"github.com/paulmach/orb"
	orbwkb "github.com/paulmach/orb/encoding/wkb"

	"quadrat/compute/frame"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

const (
	header            = "4750000100000000"
	zero, three, four = "0000000000000000", "0000000000000840", "0000000000001040"
	triangle          = "04000000" + zero + zero + three + zero + zero + four + zero + zero
)

// samples are a line from (0, 0) to (3, 4), or the triangle under it, in each spelling.
var samples = []struct {
	name, wkb string
	measure   float64
}{
	{"line", "010200000002000000" + zero + zero + three + four, 5},
	{"big-endian", "000000000200000002" + zero + zero + "4008000000000000" + "4010000000000000", 5},
	{"ISO Z", "01ea03000002000000" + zero + zero + four + three + four + four, 5},
	{"ISO ZM", "01ba0b000002000000" + zero + zero + four + four + three + four + four + four, 5},
	{"old Z", "010200008002000000" + zero + zero + four + three + four + four, 5},
	{"multipolygon", "010600000001000000" + "010300000001000000" + triangle, 6},
	{"straight curve polygon", "010a00000001000000" + "010900000001000000" + "0102000000" + triangle, 6},
}

func read(blob []byte) (*frame.Frame, error) {
	var shapes shape.Builder
	if err := readGeometry(blob, &shapes); err != nil {
		return nil, err
	}
	if err := shapes.EndRow(1); err != nil {
		return nil, err
	}
	return shapes.Attach(&frame.Frame{}, shape.Plane, &intake.Job{})
}

func TestSpellingsOfWKB(t *testing.T) {
	for _, s := range samples {
		blob, _ := hex.DecodeString(header + s.wkb)
		if f, err := read(blob); err != nil || f.Geometry.TotalMeasure() != s.measure {
			t.Errorf("%s: %+v, %v; want a measure of %v", s.name, f, err, s.measure)
		}
		if _, err := read(blob[:len(blob)-1]); err == nil {
			t.Errorf("%s was read without its last byte", s.name)
		}
	}
}

func FuzzWKB(f *testing.F) {
	for _, s := range samples {
		blob, _ := hex.DecodeString(header + s.wkb)
		f.Add(blob)
	}
	f.Fuzz(func(t *testing.T, blob []byte) {
		if got, err := read(blob); err == nil && got.Geometry != nil && len(got.Geometry.X) > len(blob)/8 {
			t.Fatalf("%d bytes gave %d vertices", len(blob), len(got.Geometry.X))
		}
	})
}

// This is why the package has a reader of its own.
func TestOrbReadsOnlyTheFlatSpellings(t *testing.T) {
	for _, s := range samples {
		blob, _ := hex.DecodeString(s.wkb)
		g, err := orbwkb.Unmarshal(blob)
		right := err == nil && g.Bound() == orb.Bound{Max: orb.Point{3, 4}}
		if flat := s.name == "line" || s.name == "big-endian" || s.name == "multipolygon"; right != flat {
			t.Errorf("%s: orb gives %v, %v", s.name, g, err)
		}
	}
}
