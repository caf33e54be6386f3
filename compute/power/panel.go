package power

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quadrat/compute/dist"
	"quadrat/compute/monitor"
)

// PanelTrend is the power of the test that monitor.FitPanels makes of a slope, under the model of Trend. Where no
// site is revisited it is Trend.
//
// The slope must stand clear of two margins: that of sampling alone, and one that grows with the yearly means'
// scatter about their line. The sampling variance and the scatter are taken as multiples of χ² variables with their
// first two moments, independent of each other and of the slope, and are integrated out.
func (g Guess) PanelTrend(n int, slope float64, s Schedule) float64 {
	if !s.revisits() {
		return g.Trend(n, slope, s)
	}
	variance := g.meanVariance(slope, s)
	lasting := g.Correlation * variance / float64(n)
	passing := (1-g.Correlation)*variance*g.perVariance(n) + g.YearSD*g.YearSD
	// Only the places that have every visit show the finite-population correction.
	shown := (1 - g.Correlation) * variance / float64(n)
	if s.Sites == 1 {
		shown = (1 - g.Correlation) * variance * g.perVariance(n)
	}
	// All that follows is of the slope times the length of centred time, which has the variance of one yearly mean.
	years := float64(s.Years)
	rise := math.Abs(slope) * math.Sqrt(years*(years*years-1)/12)
	along, trace, squares := s.moments()
	deviation := math.Sqrt(lasting*along + passing)
	if deviation == 0 {
		return math.Ceil(min(1, rise))
	}
	scatter := lasting*trace + passing*(years-2)
	scatterDF := scatter * scatter / (lasting*lasting*squares + 2*lasting*passing*trace + passing*passing*(years-2))

	sampling := lasting*along + shown
	expected := lasting*trace/(years-2) + shown
	df := max(1, float64(n)-1) * s.Sites
	least := dist.Critical(g.Level, df) * math.Sqrt(sampling)
	critical := dist.Critical(g.Level, years-2)
	samplingRule := chiSquareRule(df)
	power := 0.0
	for _, outer := range chiSquareRule(scatterDF) {
		whole, wholeDF := monitor.WithYears(sampling, df, expected, outer.multiple*scatter/(years-2), s.Years)
		margin := critical * math.Sqrt(whole)
		if wholeDF != years-2 {
			margin = dist.Critical(g.Level, wholeDF) * math.Sqrt(whole)
		}
		for _, inner := range samplingRule {
			wider := max(margin, least*math.Sqrt(inner.multiple))
			chance := dist.NormalCDF((rise-wider)/deviation) + dist.NormalCDF((-rise-wider)/deviation)
			power += outer.weight * inner.weight * chance
		}
	}
	return min(1, power)
}

func (s Schedule) revisits() bool {
	return s.overlap != nil && mat.Sum(s.overlap) > float64(s.Years)*(1+1e-9)
}

// moments are cᵀOc, tr PO and tr (PO)², with O the overlap, c centred time scaled to length 1, and P the residual
// maker of the line.
func (s Schedule) moments() (along, trace, squares float64) {
	if s.Sites == 1 {
		return 0, 0, 0
	}
	c := floats.Span(make([]float64, s.Years), -1, 1)
	floats.Scale(1/floats.Norm(c, 2), c)
	level := 1 / float64(s.Years)
	// With H = 11ᵀ/T + ccᵀ, the traces need only O1 and Oc.
	var sums, tilts []float64
	for t := range s.Years {
		row := mat.Row(nil, t, s.overlap)
		sums = append(sums, floats.Sum(row))
		tilts = append(tilts, floats.Dot(row, c))
		trace += row[t]
		squares += floats.Dot(row, row)
	}
	along = floats.Dot(tilts, c)
	mean := level * floats.Sum(sums)
	across := floats.Dot(sums, c)
	trace -= mean + along
	squares -= 2 * (level*floats.Dot(sums, sums) + floats.Dot(tilts, tilts))
	squares += mean*mean + along*along + 2*level*across*across
	return along, max(0, trace), max(0, squares)
}

// node is a point of a rule of integration.
type node struct{ multiple, weight float64 }

// chiSquareRule averages over X/df for a χ² X, by the trapezoid rule in log X.
func chiSquareRule(df float64) []node {
	const points = 40
	// Beyond these the density is under a millionth of its peak.
	low := -28/df - math.Sqrt(56/df)
	high := math.Log(1 + 28/df + math.Sqrt(56/df))
	var nodes []node
	total := 0.0
	for _, u := range floats.Span(make([]float64, points), low, high) {
		density := math.Exp(df / 2 * (1 + u - math.Exp(u)))
		nodes = append(nodes, node{math.Exp(u), density})
		total += density
	}
	for k := range nodes {
		nodes[k].weight /= total
	}
	return nodes
}
