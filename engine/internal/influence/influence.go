// Package influence names the site that alone decides a mean, a change or a trend.
//
// A site does that when the estimate lies outside the interval that the other sites give without it.
package influence

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
)

// Term is one survey's mean in a statistic that is a weighted sum of such means.
type Term struct {
	Coefficient float64
	// Rows are the rows of the file that the mean is of, and Weights their weights.
	Rows    []int
	Weights []float64
}

// Statistic is a result that one site may decide.
type Statistic struct {
	// Subject reads "the mean of depth".
	Subject say.Phrase
	// Partial is set for a subpopulation, where few sites are expected to weigh much.
	Partial bool
	// Clustered is set where a row is only a part of a site.
	Clustered bool
	File      *frame.Frame
	Variable  string
	Values    []float64
	// Places numbers the place of each row. With nil, each row is its own.
	Places []int
	Terms  []Term
	// Found is the result, and Of computes it again from other values.
	Found estimate.Interval
	Of    func(values []float64) (estimate.Interval, bool)
}

// fewestSites is how many it takes for the others to speak against one.
const fewestSites = 8

// Name says which site decides the statistic, or makes its interval lopsided, if one does.
func (s Statistic) Name(ctx *job.Context) {
	row, shift := s.strongest()
	// Such a site makes most of the standard error too, so the second estimate is seldom needed.
	if row < 0 || shift == 0 || !(math.Abs(shift) > s.Found.StdError/2) {
		return
	}
	rest := slices.Clone(s.Values)
	for i := range rest {
		if s.place(i) == s.place(row) {
			rest[i] = math.NaN()
		}
	}
	without, ok := s.Of(rest)
	slack := 1e-9 * math.Abs(s.Values[row])
	outside := s.Found.Estimate < without.Lower-slack || s.Found.Estimate > without.Upper+slack
	decides := ok && outside
	lopsided := s.isLopsided(shift)
	if !decides && !lopsided {
		return
	}
	// A mean that is made in another way, as of members for each hectare, is not this statistic.
	if again, _ := s.Of(s.Values); !(math.Abs(again.Estimate-s.Found.Estimate) <= slack) {
		return
	}
	if lopsided {
		s.explainLopsided(ctx, row, shift)
	}
	if !decides {
		return
	}
	one := say.F("One site")
	if s.Clustered {
		one = say.F("One value")
	}
	cell := s.cell(row)
	var fix say.Phrase
	if column := s.File.Find(s.Variable); column != nil && correction.Same(column.Text(row), cell.From) {
		fix = say.Set("correct", cell.String())
	}
	message := say.Warning("one-site-decides",
		"%s decides %s: %s, where %s is %s. With it the result is %s, and without it %s (%s to %s).%> "+
			"Check that value%s.", one, s.Subject, say.Text(cell.Site()), say.Column(s.Variable),
		say.Number(s.Values[row]), say.Number(s.Found.Estimate), say.Number(without.Estimate),
		say.Number(without.Lower), say.Number(without.Upper), fix)
	if s.isConfirmed(row) {
		message = say.Note("one-site-decides",
			"%s decides %s: %s, whose %s of %s was confirmed. Without it the result would be %s.", one, s.Subject,
			say.Text(cell.Site()), say.Column(s.Variable), say.Number(s.Values[row]), say.Number(without.Estimate))
	}
	if s.Partial {
		message.Level = say.NoteLevel
	}
	ctx.Say(message)
}

// isLopsided reports whether the interval reaches so far to the side of a shift that a reader would suspect a mistake.
// The bound in standard errors keeps out an interval that is only cut short at its other end.
func (s Statistic) isLopsided(shift float64) bool {
	const leastRatio, leastErrors = 3, 4
	long := s.Found.Upper - s.Found.Estimate
	short := s.Found.Estimate - s.Found.Lower
	if shift < 0 {
		long, short = short, long
	}
	return long > leastRatio*short && long > leastErrors*s.Found.StdError
}

func (s Statistic) explainLopsided(ctx *job.Context, row int, shift float64) {
	side := "above"
	if shift < 0 {
		side = "below"
	}
	message := say.Warning("interval-lopsided",
		"The interval for %s reaches much further %s the estimate than on the other side, because the values are "+
			"skewed: %s stands far out, with %s of %s. The interval allows for more such places among those that "+
			"were not sampled.", s.Subject, say.Words(side), say.Text(s.cell(row).Site()), say.Column(s.Variable),
		say.Number(s.Values[row]))
	if s.Partial {
		message.Level = say.NoteLevel
	}
	ctx.Say(message)
}

func (s Statistic) place(row int) int {
	if s.Places == nil {
		return row
	}
	return s.Places[row]
}

// strongest finds the place whose loss would move the statistic most, and gives its most extreme row and that move.
func (s Statistic) strongest() (row int, shift float64) {
	var moves []move
	for _, term := range s.Terms {
		moves = append(moves, term.moves(s.Values)...)
	}
	ofPlace := func(m move) float64 { return m.shift }
	if s.Places != nil {
		sums := make(map[int]float64, len(moves))
		for _, m := range moves {
			sums[s.Places[m.row]] += m.shift
		}
		ofPlace = func(m move) float64 { return sums[s.Places[m.row]] }
	}
	if moves == nil {
		return -1, 0
	}
	best := slices.MaxFunc(moves, func(a, b move) int {
		return cmp.Or(cmp.Compare(math.Abs(ofPlace(a)), math.Abs(ofPlace(b))),
			cmp.Compare(math.Abs(a.shift), math.Abs(b.shift)))
	})
	return best.row, ofPlace(best)
}

// move is how much one row adds to a statistic.
type move struct {
	row   int
	shift float64
}

// moves is nil for a term of too few sites. Leaving a site out of a weighted mean moves it by w(y − mean)/(W − w).
func (t Term) moves(values []float64) []move {
	var sum, size float64
	sites := 0
	for k, i := range t.Rows {
		if !math.IsNaN(values[i]) {
			sum += t.Weights[k] * values[i]
			size += t.Weights[k]
			sites++
		}
	}
	if sites < fewestSites {
		return nil
	}
	moves := make([]move, 0, sites)
	for k, i := range t.Rows {
		if w := t.Weights[k]; !math.IsNaN(values[i]) && w < size {
			moves = append(moves, move{i, t.Coefficient * w * (values[i] - sum/size) / (size - w)})
		}
	}
	return moves
}

// cell is the correction that would confirm a row's value.
func (s Statistic) cell(row int) correction.Correction {
	value := frame.FormatNumber(s.Values[row])
	c := correction.Correction{ID: strconv.Itoa(s.File.SourceRow(row)), Column: s.Variable, From: value, To: value}
	if ids := s.File.Find(sitefile.IDNames()...); ids != nil && !ids.IsMissing(row) {
		c.Key = ids.Name
		c.ID = strings.TrimSpace(ids.Text(row))
	}
	return c
}

func (s Statistic) isConfirmed(row int) bool {
	c := s.File.Find(correction.Confirmed)
	return c != nil && slices.Contains(correction.Split(c.Text(row)), s.Variable)
}
