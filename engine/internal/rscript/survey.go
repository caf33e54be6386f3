package rscript

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
)

// Survey is one sample as R gets it.
type Survey struct {
	// Sites has a row for each site, and Members for each member or none.
	Sites, Members *frame.Frame

	record *Record
	name   string
	design *estimate.Survey
	totals frame.Builder
	// calibration is the R code that calibrates the weights, and limit says why survey cannot.
	calibration, limit string
}

// NewSurvey adds a sample. Terms names the columns that its weights were calibrated to, where that is known.
func (r *Record) NewSurvey(name string, design *estimate.Survey, ids *frame.Column, terms []string) *Survey {
	s := &Survey{record: r, name: cmp.Or(name, "all"), design: design, Members: frame.New("")}
	r.surveys = append(r.surveys, s)
	sample := design.Sample()
	weights, calibration := sample.BeforeCalibration()
	rows := make([][]frame.Cell, len(weights))
	for h, stratum := range design.Strata() {
		for _, i := range stratum.Sites {
			// Without clusters, a site is a first-stage unit that was measured whole.
			unit := s.Site(i)
			size := 1.0
			if c := sample.Clusters; c != nil {
				unit = s.Site(int(c.Of[i]))
				if size = math.Inf(1); c.Size != nil {
					size = c.Size[c.Of[i]]
				}
			}
			rows[i] = []frame.Cell{frame.Text(".survey", s.name), frame.Text(".site", s.Site(i)),
				frame.Text(".stratum", strings.TrimSpace(strconv.Itoa(h+1)+" "+stratum.Name)), frame.Text(".unit", unit),
				frame.Number(".weight", weights[i]), frame.Number(".fpc", cmp.Or(stratum.Population, math.Inf(1))),
				frame.Number(".fpc2", size)}
		}
	}
	var sites frame.Builder
	for _, cells := range rows {
		sites.Row(cells...)
	}
	if s.Sites = sites.Frame(""); ids != nil {
		s.Sites = s.Sites.With(ids.Renamed(".id"))
	}
	if calibration != nil {
		s.calibrate(*calibration, terms, sample.IsRebalanced())
	}
	return s
}

// Site names a site differently from those of the other surveys.
func (s *Survey) Site(i int) string {
	return fmt.Sprintf("s%d-%d", slices.Index(s.record.surveys, s)+1, i+1)
}

// Column adds one of the user's columns to Sites or Members, and gives its name there.
func Column(table **frame.Frame, c *frame.Column) string {
	if strings.HasPrefix(c.Name, ".") {
		c = c.Renamed("." + c.Name)
	}
	*table = (*table).With(c)
	return c.Name
}

func (s *Survey) calibrate(c estimate.Calibration, terms []string, rebalanced bool) {
	columns := c.X.Transpose()
	for j, total := range c.Totals {
		values := columns.Row(j)
		for i, group := range c.Groups {
			if int(group) != j {
				values[i] = math.NaN()
			}
		}
		name := ".x" + strconv.Itoa(j+1)
		s.Sites = s.Sites.With(frame.NumberColumn(name, values))
		meaning := "a total that the draw was balanced on"
		if j < len(terms) {
			meaning = terms[j]
		}
		s.totals.Row(frame.Text("survey", s.name), frame.Text("column", name), frame.Text("meaning", meaning),
			frame.Number("total", total))
	}
	var before, arguments string
	if c.Raked {
		arguments = `, calfun = "raking"`
	}
	if c.Most > 0 {
		arguments += fmt.Sprintf(", bounds = c(%v, %v)", c.Least, c.Most)
	}
	switch {
	case c.Groups != nil && slices.Min(c.X.Data) < 0:
		s.limit = "The ratio estimator of survey needs a covariate that is never negative."
	case rebalanced && c.Raked:
		s.limit = "The weights of this cube sample were raked, and survey fits the residuals of that in another way."
	case c.Groups != nil:
		before = "  # A variance in proportion to the covariate gives the ratio estimator. It must not be quite 0.\n" +
			"  terms[terms %in% 0] <- 1e-12\n  terms[is.na(terms)] <- 0\n"
		arguments = ", variance = rowSums(terms)"
	case rebalanced:
		before = "  # A cube sample is calibrated to its balance, and keeps its finite-population correction.\n" +
			"  # Quadrat's setting \"srs\" would leave out both, so se_srs is the srs formula with them.\n"
		arguments = ", variance = 1 / weights(design)"
	}
	if s.limit != "" {
		s.totals = frame.Builder{}
		return
	}
	s.calibration = before + "  design$variables$terms <- terms\n" +
		"  calibrate(design, ~ terms - 1, known$total, epsilon = 1e-10, maxit = 200" + arguments + ")"
}

// Link numbers the sites' places, which are the same in every survey. It also gives the strata before any pooling.
func (s *Survey) Link(places []int) {
	numbers := make([]float64, len(places))
	strata := make([]float64, len(places))
	for i, place := range places {
		numbers[i] = float64(place + 1)
	}
	for i, code := range s.design.Sample().Stratum {
		strata[i] = float64(code)
	}
	s.Sites = s.Sites.With(frame.NumberColumn(".place", numbers), frame.NumberColumn(".drawn_in", strata))
}
