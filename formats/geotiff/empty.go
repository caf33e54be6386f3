package geotiff

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// noDataOf reads a no-data tag as GDAL does: the number that it starts with, written with a point or
// a comma, and else 0. It is NaN for none.
func noDataOf(text string, job *intake.Job) float64 {
	text = strings.TrimSpace(text)
	lower := strings.ToLower(strings.Replace(text[:min(len(text), 400)], ",", ".", 1))
	// Windows prints what is not finite as 1.#INF, -1.#IND or 1.#QNAN.
	if text == "" || strings.Contains(lower, ".#") || strings.Contains(lower, "nan") {
		return math.NaN()
	}
	for end := len(lower); end > 0; end-- {
		if v, err := strconv.ParseFloat(lower[:end], 64); err == nil || math.IsInf(v, 0) {
			return v
		}
	}
	job.Say(say.Warning("no-data-not-a-number", "The raster gives its no-data value as %s. As in GDAL, that is "+
		"read as 0, so cells of 0 have no value.%> If they should have one, remove the no-data value in your GIS.",
		intake.Quote(text)))
	return 0
}

// noData is the no-data value of each band, or NaN. Together says that a cell is empty only where
// every band has its value, as in a photograph with a black collar.
func (m *image) noData(n *notes, job *intake.Job) (values []float64, together bool) {
	if texts := strings.Fields(n.item("NODATA_VALUES")); len(texts) == m.bands {
		for _, text := range texts {
			values = append(values, noDataOf(text, job))
		}
		return values, true
	}
	known := map[string]float64{}
	for k := range m.bands {
		text := cmp.Or(n.beside(k).NoData, m.text(tagNoData))
		if _, seen := known[text]; !seen {
			known[text] = noDataOf(text, job)
		}
		values = append(values, known[text])
	}
	return values, false
}

// anyValue is a band that is 1 where some band differs from its no-data value, and else 0.
func (m *image) anyValue(g raster.Grid, noData []float64) *raster.Band {
	return raster.Computed(raster.Band{StripeRows: m.chunkRows}, g.Columns, func() func(int, []float64) error {
		var readers []*raster.Reader
		for k, v := range noData {
			readers = append(readers, g.Reader(m.band(k, v)))
		}
		return func(row int, into []float64) error {
			clear(into)
			for _, reader := range readers {
				values, err := reader.Row(row)
				if err != nil {
					return err
				}
				for i, v := range values {
					if !math.IsNaN(v) {
						into[i] = 1
					}
				}
			}
			return nil
		}
	})
}

// masks are the bands of the mask within the file, or else of the one beside it: one for all bands
// or one for each. There may be none.
func (m *image) masks(others []directory, beside []byte, job *intake.Job) ([]*raster.Band, error) {
	const overview, transparency = 1, 4
	fits := func(d directory) bool { return d.whole(tagWidth, 0) == m.columns && d.whole(tagHeight, 0) == m.rows }
	isPage := func(d directory) bool { return d.whole(tagSubfile, 0)&(overview|transparency) == 0 }
	if slices.ContainsFunc(others, isPage) {
		job.Note("", "", "The TIFF has several pages, and only the first was read.")
	}
	for _, d := range others {
		if d.whole(tagSubfile, 0) == transparency && fits(d) {
			job.Note("", "", "Cells that the file's own mask hides have no value.")
			return m.maskBands(m.file, d)
		}
	}
	if beside == nil {
		return nil, nil
	}
	all, err := readDirectories(beside)
	if err != nil || !Is(beside) || !fits(all[0]) {
		return nil, problem.New("the .msk file is damaged, or is the mask of a raster of another size").
			Fix("Export the raster again, or remove the .msk file if it does not belong.")
	}
	job.Note("", "", "Cells that the .msk file hides have no value.")
	return m.maskBands(beside, all[0])
}

func (m *image) maskBands(file []byte, d directory) ([]*raster.Band, error) {
	mask, err := readImage(file, d)
	if err != nil {
		return nil, err
	}
	var bands []*raster.Band
	for k := 0; k == 0 || k < m.bands && mask.bands == m.bands; k++ {
		bands = append(bands, mask.band(k, math.NaN()))
	}
	return bands, nil
}

// endsInAlpha reports whether the last of several bands is marked as transparency.
func (m *image) endsInAlpha(n *notes) bool {
	last := m.bands - 1
	if stated := cmp.Or(n.beside(last).Colour, n.role(last, "colorinterp")); stated != "" {
		return last > 0 && strings.EqualFold(stated, "alpha")
	}
	extra := m.count(tagExtraSamples)
	return last > 0 && extra > 0 && m.at(tagExtraSamples, extra-1) != 0
}

// bandsOf gives the raster its bands. Their empty cells are marked, in GDAL's order, by a mask, by
// no-data values across the bands, by each band's own, or by an alpha band.
func (m *image) bandsOf(r *raster.Raster, files Files, others []directory, n *notes, job *intake.Job) error {
	masks, err := m.masks(others, files.Mask, job)
	if err != nil {
		return err
	}
	noData, together := m.noData(n, job)
	if together && masks == nil {
		job.Note("", "no-data-across-bands", "A cell has no value where every band has its no-data value.")
		masks = []*raster.Band{m.anyValue(r.Grid, noData)}
	}
	for k, v := range noData {
		if together {
			v = math.NaN()
		}
		b := m.band(k, v)
		if err := m.describe(b, k, n, files.Attributes, job); err != nil {
			return err
		}
		r.Bands = append(r.Bands, b)
	}
	nameBands(r)
	last := r.Bands[m.bands-1]
	chosen := strings.EqualFold(job.Layer, last.Name) || job.Layer == strconv.Itoa(m.bands)
	if masks == nil && math.IsNaN(noData[0]) && !chosen && m.endsInAlpha(n) {
		job.Note("layer", "", "Band "+strconv.Itoa(m.bands)+" is marked as transparency (alpha), so it was taken as "+
			"a mask: where it is 0, cells have no value. If it holds data, choose it as the layer.")
		masks = []*raster.Band{last}
		r.Bands = r.Bands[:m.bands-1]
	}
	for k := 0; masks != nil && k < len(r.Bands); k++ {
		r.Bands[k] = r.Masked(r.Bands[k], masks[k%len(masks)])
	}
	return nil
}

// hide empties the cells whose values the user calls missing.
func hide(r *raster.Raster, texts []string) error {
	if len(texts) == 0 {
		return nil
	}
	missing := make([]float64, len(texts))
	for k, text := range texts {
		if missing[k] = number(text); math.IsNaN(missing[k]) {
			return problem.New("a raster holds only numbers, and %q is not one", text).For("na").
				Fix("Give the values that mean no data, such as 0 or -9999.")
		}
	}
	for k, b := range r.Bands {
		single := b.Type == raster.Float32
		r.Bands[k] = r.Derived(b.Emptiable(), b, func(v float64) float64 {
			matches := func(m float64) bool { return v == m || single && v == float64(float32(m)) }
			if slices.ContainsFunc(missing, matches) {
				return math.NaN()
			}
			return v
		})
	}
	return nil
}
