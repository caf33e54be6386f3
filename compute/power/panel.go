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
// scatter about their line. The scatter is taken as a multiple of a χ² with its first two moments, independent of the
// slope, and is integrated out. Both are exact when every site is visited every year.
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
	df := max(1, float64(n)-1)
	least := dist.Critical(g.Level, df) * math.Sqrt(sampling)
	critical := dist.Critical(g.Level, years-2)
	return overChiSquare(scatterDF, func(multiple float64) float64 {
		whole, wholeDF := monitor.WithYears(sampling, df, expected, multiple*scatter/(years-2), s.Years)
		margin := critical * math.Sqrt(whole)
		if wholeDF != years-2 {
			margin = dist.Critical(g.Level, wholeDF) * math.Sqrt(whole)
		}
		margin = max(margin, least)
		return dist.NormalCDF((rise-margin)/deviation) + dist.NormalCDF((-rise-margin)/deviation)
	})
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

// overChiSquare is the mean of f(X/df) for a χ² X, by the trapezoid rule in log X.
func overChiSquare(df float64, f func(multiple float64) float64) float64 {
	const points = 48
	// Beyond these the density is under a millionth of its peak.
	low := -28/df - math.Sqrt(56/df)
	high := math.Log(1 + 28/df + math.Sqrt(56/df))
	var sum, total float64
	for _, u := range floats.Span(make([]float64, points), low, high) {
		density := math.Exp(df / 2 * (1 + u - math.Exp(u)))
		sum += density * f(math.Exp(u))
		total += density
	}
	return sum / total
}
