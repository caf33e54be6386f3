package draw

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// rasterRows says how the rows of a population, which are some or all of a raster's cells, stand for it.
// Its measure is cells where they are equal, and otherwise square metres.
type rasterRows struct {
	data *job.Dataset
	// stands and shares are as in thin.Pool. They follow the rows of the list that was made.
	stands, shares []float64
	// cellArea is that of every cell, or 0 where they differ.
	cellArea float64
	// pooled is false when every cell was listed, and thinned when the pool took them all.
	pooled, thinned bool
}

var cellUnit = unit{"cells", 1}

// measure is the count, length or area of the frame that row i accounts for.
func (p *Population) measure(i int) float64 {
	if p.raster != nil {
		return p.raster.shares[p.Rows[i]]
	}
	return p.Geometry.Measure(i)
}

// weighRows makes each row's chance follow how much of a raster it stands for, too.
func (p *Prepared) weighRows() {
	if p.raster == nil || !p.Design.traits.Unequal {
		return
	}
	sizes := make([]float64, p.Len())
	for h := range p.members {
		// Only ratios within a stratum matter, and these are mostly 1, which adds up without rounding.
		rows := p.rowsOf(h)
		for _, i := range rows {
			if sizes[i] = p.raster.stands[p.Rows[i]] / p.raster.stands[p.Rows[rows[0]]]; p.units.Size != nil {
				sizes[i] *= p.units.Size[i]
			}
		}
	}
	if p.units.Size != nil || slices.Min(sizes) < slices.Max(sizes) {
		p.units.Size = sizes
	}
}

// perMeasure turns the probabilities of a raster's rows into those of a cell, or a square metre.
func (s *sample) perMeasure() {
	for k := 0; s.raster != nil && k < len(s.sites); k++ {
		stands := s.raster.stands[s.Rows[s.sites[k].Unit]]
		s.sites[k].IP, s.steps[k] = s.sites[k].IP/stands, s.steps[k]/stands
	}
}

// countsUnits reports whether weights are numbers of units, and so no probability is above 1.
func (s *sample) countsUnits() bool { return s.Finite() && (s.raster == nil || s.unit == cellUnit) }

// snap moves legacy sites to the centres of their cells, and refuses any that is in none of the list.
func (p *Population) snap(file *job.Dataset, places *frame.Geometry) (*frame.Geometry, error) {
	rows, columns, own := p.Columns[0].Values, p.Columns[1].Values, p.data.Own(places)
	snapped := frame.NewPoints(nil, nil)
	for i, x := range own.X {
		c := p.raster.data.CellAt(x, own.Y[i])
		first, _ := slices.BinarySearch(rows, float64(c.Row+1))
		end, _ := slices.BinarySearch(rows, float64(c.Row+2))
		at, found := slices.BinarySearch(columns[first:end], float64(c.Column+1))
		if !found {
			return nil, file.Fault(i, "", "the site is on no cell of the frame").For("legacy").Fix("Remove it from the legacy sites, or check its coordinates.")
		}
		snapped.Add(p.Geometry.X[first+at], p.Geometry.Y[first+at])
	}
	return snapped, nil
}
