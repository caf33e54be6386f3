package sampling

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
)

// Within is another band of a raster without its values outside the frame, where the first band has none. It is for
// one goroutine. Read from the top, it reads each row of b once.
func Within(r *raster.Raster, b *raster.Band) *raster.Band {
	own := r.Reader(b)
	first := r.Reader(r.Bands[0])
	fill := func(row int, into []float64) error {
		values, err := own.Row(row)
		if err != nil {
			return err
		}
		copy(into, values)
		inFrame, err := first.Row(row)
		for i, v := range inFrame {
			if math.IsNaN(v) {
				into[i] = v
			}
		}
		return err
	}
	return raster.Computed(b.Emptiable(), r.Columns, func() func(int, []float64) error { return fill })
}

// Summaries describes each band of a raster over the cells of its frame. Framed is the raster with values in those
// cells alone. Areas has that of a cell in each row.
func Summaries(
	data *job.Dataset, areas []float64, progress func(fraction float64),
) (framed *job.Dataset, summaries []*raster.Summary, err error) {
	whole := data.Raster
	within := &raster.Raster{Grid: whole.Grid}
	for k, b := range whole.Bands {
		if k > 0 && summaries[0].Cells < whole.Columns*whole.Rows {
			b = Within(whole, b)
		}
		summary, err := whole.Summarise(b, areas, func(done float64) {
			progress((float64(k) + done) / float64(len(whole.Bands)+1))
		})
		if err != nil {
			return nil, nil, err
		}
		within.Bands = append(within.Bands, b)
		summaries = append(summaries, summary)
	}
	framed = new(*data)
	framed.Frame = &frame.Frame{Name: data.Name, Geometry: data.Geometry, Raster: within}
	return framed, summaries, nil
}
