package areas

import (
	"math"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

func structureLayers(v *workbench.View) []maps.Layer {
	layers := []maps.Layer{workbench.Backdrop(v.RanWith(job.MainInput))}
	if areas := schema.Windows.Read(v.Result()); areas.Frame != nil {
		name := v.RanOption("var")
		if size := v.RanOption("size"); size != "" {
			name += " / " + size
		}
		layers[0].Name = ""
		layers = append(layers, choropleth(areas.Frame, name, areas.Value.Values, nil))
	}
	return layers
}

func choropleth(areas *frame.Frame, name string, values, breaks []float64) maps.Layer {
	return maps.Layer{Name: name, Geometry: areas.Geometry, Colour: frame.NumberColumn(name, values), Breaks: breaks, Details: areas}
}

func structureResults(v *workbench.View) ui.Node {
	windows := v.Map("windows", "Moran's I in a window round each area", func() []maps.Layer {
		areas := schema.Windows.Read(v.Result())
		layer := choropleth(areas.Frame, "Moran's I", areas.WindowMoran.Values, nil)
		layer.Diverging = true
		return []maps.Layer{layer}
	})
	return ui.Columns(v.Chart(correlogram(v)), windows)
}

// correlogram sets Moran's I against the band in which 95% of random arrangements would fall.
func correlogram(v *workbench.View) charts.Plot {
	lags := schema.Correlogram.Read(v.Result())
	x := lags.Lag.Values
	chance := charts.Series{Name: "Chance (95%)", Mark: charts.Line, X: x, Y: lags.MoranExpected.Values,
		Colour: svg.Grey}
	for k, variance := range lags.MoranVariance.Values {
		margin := 1.96 * math.Sqrt(variance)
		chance.Low, chance.High = append(chance.Low, chance.Y[k]-margin), append(chance.High, chance.Y[k]+margin)
	}
	steps := charts.Axis{Label: "Steps between areas"}
	if len(x) <= 12 {
		steps.Ticks = x
	}
	return charts.Plot{
		Title: "Correlogram", X: steps, Y: charts.Axis{Label: "Moran's I"},
		Series: []charts.Series{
			{Name: "Measured", Mark: charts.LineAndDots, X: x, Y: lags.Moran.Values},
			{Name: "As DUST assumes", Mark: charts.Line, Dashed: true, X: x, Y: lags.DustAssumes.Values}, chance,
		},
	}
}
