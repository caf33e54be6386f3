package wire

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

func sample() *job.Result {
	warning := say.Warning("w", "%q%s", say.Column("a (--b)"), say.Set("by", ""))
	return &job.Result{Messages: []say.Message{warning},
		Findings: []say.Finding{say.Finding{Kind: say.Mean}.Valued(1, 0, math.NaN()).Judged(false).Said("é")},
		Seed:     "12", Summary: []string{"é", ""}, Warnings: []string{"w"}, Notes: []string{"n"},
		Methods: []string{"m"}, Citations: []string{"c"},
		Tables: []*frame.Frame{{Name: "t", SourceRows: []int32{2, 5},
			Columns:  []*frame.Column{frame.NumberColumn("n", []float64{math.NaN(), -1e300}), frame.TextColumn("s", []string{"a", ""})},
			Geometry: &frame.Geometry{Kind: frame.Lines, CRS: "EPSG:4326", X: []float64{1, 2}, Y: []float64{3, 4}, Parts: []int32{0, 2}, Features: []int32{0, 0, 1}}}},
		Figures: []*frame.Frame{frame.New("empty", frame.NumberColumn("n", nil))}}
}

func TestRoundTrip(t *testing.T) {
	got, err := DecodeResult(EncodeResult(sample()))
	if diff := cmp.Diff(sample(), got, cmpopts.EquateNaNs()); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestVersion1GetsTypedFindingsAndMessages(t *testing.T) {
	data := EncodeResult(&job.Result{Summary: []string{"The mean of a (--b) is 4."}, Notes: []string{"Say so (--na)."}})
	got, err := DecodeResultOf(data, job.Options{"var": "a (--b),c"})
	if err != nil || string(data[lengthSize:][:len(resultVersion1)]) != resultVersion1 {
		t.Fatalf("%v: %q", err, data)
	}
	if got.Findings[0].Key() != "mean/a (--b)" || got.Messages[0].Text.Fixes()[0].Flag != "na" {
		t.Errorf("%+v, %+v", got.Findings, got.Messages)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	data := EncodeResult(sample())
	for n := range data {
		if _, err := DecodeResult(data[:n]); err == nil {
			t.Errorf("%d of %d bytes were accepted", n, len(data))
		}
	}
}

// Whatever is accepted can be read in full.
func FuzzDecodeResult(f *testing.F) {
	f.Add(EncodeResult(sample()))
	f.Fuzz(func(t *testing.T, data []byte) {
		result, err := DecodeResult(data)
		if err != nil {
			return
		}
		result.JSON()
		for _, table := range result.Tables {
			if table.Geometry != nil && table.Geometry.Centroids().Len() != table.Len() {
				t.Error("features and rows differ in number")
			}
		}
	})
}
