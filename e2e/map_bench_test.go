//go:build !js

package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"quadrat/compute/rng"
)

// BenchmarkPanning reports the longest task on the page's thread while a large frame is dragged and
// zoomed. The target is 200 ms. Chromium reports only tasks over 50 ms, so 0 means that there is none.
func BenchmarkPanning(b *testing.B) {
	const n = 1_000_000
	var points, ring strings.Builder
	r := rng.New(1, "panning", 0)
	for i := range n {
		fmt.Fprintf(&points, "%.1f,%.1f,%.2f\n", 2e5*r.Float64(), 1e5*r.Float64(), r.NormFloat64())
		turn := 2 * math.Pi * float64(i) / n
		radius := 1e5 * (1 + 0.2*math.Sin(40*turn) + 0.03*math.Sin(3000*turn))
		fmt.Fprintf(&ring, "%.2f %.2f,", radius*math.Cos(turn), radius*math.Sin(turn))
	}
	for name, contents := range map[string]string{"points": "x,y,v\n" + points.String(), "vertices": "wkt,v\n\"POLYGON ((" + ring.String() + "100000 0))\",1\n"} {
		b.Run(name, func(b *testing.B) {
			p := openApp(b)
			p.upload("frame", p.file(name+".csv", contents))
			p.choose("Colour by", "v")
			p.script(`window.longest = 0; new PerformanceObserver((list) => list.getEntries().forEach((e) => longest = Math.max(longest, e.duration))).observe({type: "longtask"})`)
			middle := p.reveal(`$(".surface")`)
			for step := range 12 {
				p.do(chromedp.DragAndDropXY(middle.X, middle.Y, middle.X+60*math.Cos(float64(step)), middle.Y+40*math.Sin(float64(step)), 10))
				if p.settle(); step%3 == 2 {
					p.shot(fmt.Sprint("panning-", name, step))
					p.press("Zoom in")
				}
			}
			b.ReportMetric(evaluate[float64](p, `return longest`), "ms-longest-task")
			b.ReportMetric(0, "ns/op")
		})
	}
}
