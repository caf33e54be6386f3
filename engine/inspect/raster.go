package inspect

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// describeRaster gives the tables of any file, with a cell as a row, and the size of each class.
func (r *request) describeRaster(ctx *job.Context, data *job.Dataset) (*job.Result, error) {
	grid := data.Raster
	areas, err := data.CellAreas()
	if err != nil {
		ctx.Say(say.Warning("cell-areas-unknown", "No areas are given, and no sites can be drawn: %s",
			say.Text(err.Error())))
		areas = slices.Repeat([]float64{math.NaN()}, grid.Rows)
	}
	var columns, classes frame.Builder
	framed, summaries, err := sampling.Summaries(data, areas, ctx.Progress)
	if err != nil {
		return nil, problem.From(err).In(data.Name)
	}
	for k, b := range grid.Bands {
		s := summaries[k]
		addBand(&columns, grid.Grid, b, s)
		for _, share := range s.Classes(b) {
			classes.Row(frame.Number("value", share.Value), frame.Text("class", b.Class(share.Value).Name), frame.Number("percent", 100*share.Area/s.Area),
				frame.Int("cells", share.Cells), frame.Number("size", share.Area), frame.Text("column", b.Name))
		}
	}
	first := summaries[0]
	whole := frameTable(data, first.Area).With(frame.NumberColumn("rows", []float64{float64(first.Cells)}), frame.TextColumn("geometry", []string{"raster"}),
		frame.NumberColumn("vertices", []float64{0}),
		frame.NumberColumn("width", []float64{float64(grid.Columns)}), frame.NumberColumn("height", []float64{float64(grid.Rows)}))
	picture, err := framed.Picture(schema.FilePlane.Name, summaries)
	if err != nil {
		return nil, err
	}
	placing := frame.New(schema.FileGrid.Name, frame.NumberColumn("transform", grid.Transform[:]))
	result := &job.Result{
		Findings: []say.Finding{{Kind: contents, Text: rasterSummary(data, first)}},
		Methods:  []string{rasterSummary(data, first).String()},
		Tables:   []*frame.Frame{columns.Frame(schema.FileColumns.Name), whole, readingTable(data)},
		Figures:  []*frame.Frame{picture, placing},
	}
	if classes.Len() > 0 {
		result.Tables = append(result.Tables, classes.Frame(schema.FileClasses.Name))
	}
	if r.Rows {
		result.Tables = append(result.Tables, frame.OfRaster("rows", grid))
	}
	return result, nil
}

// addBand describes the columns that a band gives. The mean is over cells, whatever their areas.
func addBand(table *frame.Builder, grid raster.Grid, b *raster.Band, s *raster.Summary) {
	distinct := float64(len(s.Shares))
	if s.Shares == nil && s.Cells > 0 {
		distinct = math.NaN()
	}
	for _, c := range frame.ColumnsOfBand(b, nil) {
		kind, low, mean, high := "text", math.NaN(), math.NaN(), math.NaN()
		if c.IsNumeric() {
			if kind = "number"; s.Cells > 0 {
				low, mean, high = s.Min, s.Sum/float64(s.Cells), s.Max
			}
		}
		table.Row(frame.Text("column", c.Name), frame.Text("type", kind), frame.Int("values", s.Cells),
			frame.Int("missing", grid.Columns*grid.Rows-s.Cells), frame.Number("distinct", distinct),
			frame.Number("min", low), frame.Number("mean", mean), frame.Number("max", high))
	}
}

func rasterSummary(data *job.Dataset, first *raster.Summary) say.Phrase {
	r := data.Raster
	cover := words.Number(first.Area) + " square map units"
	if data.LengthUnit() == "m" {
		cover = meaning.Area(first.Area, first.Area)
	}
	if cover = ", covering " + cover; math.IsNaN(first.Area) {
		cover = ""
	}
	return say.F("%s is a raster of %s by %s cells with %s, %s. It has values in %s%s.", say.File(data.Name),
		say.Int(r.Columns), say.Int(r.Rows), say.Count(len(r.Bands), "band"), systemOf(data),
		say.Count(first.Cells, "cell"), say.Text(cover))
}
