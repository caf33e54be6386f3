package charts

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// survey has three classes of each variable in each region and year. The class of concern rose in the first region.
func survey(variables, regions int, years ...string) Shares {
	chart := Shares{Title: "Condition", Axis: "Percent of lakes", Surveys: years}
	for v := range variables {
		for r := range regions {
			for k, class := range []string{"Good", "Fair", "Poor"} {
				for y, year := range years {
					percent := float64(10*(k+1) + 5*y)
					bar := Share{Variable: fmt.Sprint("v", v), Class: Class{Column: fmt.Sprint("v", v), Name: class},
						Region: Class{Column: "region", Name: fmt.Sprint("r", r)}, Survey: year, Estimate: percent,
						Low: percent - 8, High: percent + 9, Sites: 40 + y, Concern: class == "Poor"}
					if bar.Concern && r == 0 && y > 0 {
						bar.Change = 1
					}
					chart.Bars = append(chart.Bars, bar)
				}
			}
		}
	}
	return chart
}

type drawing struct {
	Height float64 `xml:"height,attr"`
	Rects  []struct {
		X       float64 `xml:"x,attr"`
		Width   float64 `xml:"width,attr"`
		Fill    string  `xml:"fill,attr"`
		Opacity float64 `xml:"fill-opacity,attr"`
	} `xml:"svg>rect"`
	Texts  []string `xml:"svg>text"`
	Around []string `xml:"text"`
}

func drawn(t *testing.T, chart Chart, width float64) (d drawing) {
	t.Helper()
	if err := xml.Unmarshal(chart.Picture(width).File(), &d); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestSharesAreDrawnToScaleWithTheirClassesColours(t *testing.T) {
	d := drawn(t, survey(1, 1, "2025", "2026"), 720)
	// After the legend, each class has a track of 100% and then a bar for each year.
	cells := d.Rects[2:]
	for k := range 3 {
		track := cells[3*k]
		earlier := cells[3*k+1]
		later := cells[3*k+2]
		if percent := 100 * later.Width / track.Width; math.Abs(percent-float64(10*k+15)) > 0.1 || later.X != track.X {
			t.Errorf("class %d is drawn as %v%%", k, percent)
		}
		if earlier.Fill != later.Fill || earlier.Opacity >= later.Opacity || later.Fill == d.Rects[0].Fill {
			t.Errorf("the years are drawn as %v and %v", earlier, later)
		}
	}
	for _, text := range []string{"30% → 35%↑", "n = 40, then 41", "Percent of lakes", "Clear rise"} {
		if !slices.Contains(d.Texts, text) {
			t.Errorf("%q is not among %q", text, d.Texts)
		}
	}
	if arrows := strings.Count(strings.Join(d.Texts, ""), rise); arrows != 2 {
		t.Errorf("the legend and the bars have %d arrows", arrows)
	}
}

func TestFiguresFitAPageAndKeepTheClassOfConcern(t *testing.T) {
	const page = 950
	for _, variables := range []int{1, 3, 10, 60} {
		for _, regions := range []int{1, 5, 6, 31} {
			d := drawn(t, survey(variables, regions, "2016", "2021", "2026"), 720)
			all := strings.Join(d.Texts, "\n")
			cutShort := strings.Contains(strings.Join(d.Around, " "), "only some of the estimates")
			whole := strings.Contains(all, fmt.Sprint("v", variables-1)) && strings.Contains(all, fmt.Sprint("r", regions-1))
			if d.Height > page || !strings.Contains(all, "Poor") || whole == cutShort {
				t.Errorf("%d variables in %d regions take %v pixels, and say %q", variables, regions, d.Height, d.Around)
			}
		}
	}
	for _, rows := range []int{30, 60, 120, 500} {
		var chart Intervals
		for i := range rows {
			chart.Rows = append(chart.Rows, Interval{Group: fmt.Sprint(i / 2), Label: fmt.Sprint("row", i), Estimate: 1})
		}
		d := drawn(t, chart, 720)
		if d.Height > page || rows <= mostRows && !slices.Contains(d.Texts, fmt.Sprint("row", rows-1)) {
			t.Errorf("%d rows take %v pixels", rows, d.Height)
		}
	}
}

func TestSharesExplainAnArrowOnlyIfOneIsDrawn(t *testing.T) {
	for change, want := range []bool{false, true} {
		chart := Shares{Bars: []Share{{Class: Class{Name: "Poor"}, Estimate: 30, Low: 20, High: 40, Change: change}}}
		if note := chart.Picture(600).Note; strings.Contains(note, "with ↑ or ↓") != want {
			t.Errorf("with the change %d, the note is %q", change, note)
		}
	}
}
