package charts

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestBarsAreAsLongAsTheirEstimates(t *testing.T) {
	chart := Intervals{Bars: true, Rows: []Interval{{Label: "a", Estimate: 10, Low: 5, High: 15}, {Label: "b", Estimate: 40, Low: 30, High: 50}}}
	var drawn struct {
		Bars []struct {
			Width float64 `xml:"width,attr"`
		} `xml:"svg>rect"`
	}
	if err := xml.Unmarshal(chart.Picture(500).File(), &drawn); err != nil || len(drawn.Bars) != 2 {
		t.Fatal(err, drawn)
	}
	if ratio := drawn.Bars[1].Width / drawn.Bars[0].Width; math.Abs(ratio-4) > 0.01 {
		t.Errorf("the bars are as 1 to %v", ratio)
	}
}

func TestAwkwardValuesStillGiveAChartAndATable(t *testing.T) {
	odd := []float64{math.NaN(), math.Inf(1), 0, -1, 5}
	for _, axis := range []Axis{{}, {Log: true}} {
		for _, values := range [][]float64{odd, odd[:1], {3, 3}, nil} {
			plot, rows := Plot{X: axis, Y: axis}, Intervals{Axis: axis}
			for mark := range Bars + 1 {
				plot.Series = append(plot.Series, Series{Name: "<i>", Mark: mark, X: values, Y: values, Low: values, High: values})
			}
			for _, v := range values {
				rows.Rows = append(rows.Rows, Interval{Label: "<i>", Estimate: 1, Low: v, High: v})
			}
			for chart, count := range map[Chart]int{&plot: 5 * len(values), &rows: len(values)} {
				file := chart.Picture(500).File()
				if err := xml.Unmarshal(file, &struct{}{}); err != nil || strings.Contains(string(file), "NaN") || chart.Table().Len() != count {
					t.Errorf("%v with %d rows: %s", err, chart.Table().Len(), file)
				}
			}
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	if got := (Axis{Include: []float64{0, 100}}).fit([]float64{40}).ticks(5); !slices.Equal(got, []float64{0, 20, 40, 60, 80, 100}) {
		t.Errorf("got %v", got)
	}
}

func TestHistogramCountsEveryValue(t *testing.T) {
	s := Histogram("", []float64{-1, 0.01, 0.02, 1, math.NaN()})
	if at := slices.Index(s.Y, 2); at < 0 || math.Abs(s.X[at]-0.05) > 1e-12 || s.Y[0] != 1 || s.Y[len(s.Y)-1] != 1 {
		t.Errorf("got %v at %v", s.Y, s.X)
	}
}
