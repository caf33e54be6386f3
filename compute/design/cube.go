package design

import (
	"math"
	"slices"

	"quadrat/compute/problem"
)

// Cube is the local cube method (Grafström and Tillé 2013). With q balancing terms, a random unit and its
// q nearest neighbours move their probabilities in the one direction that keeps every Horvitz–Thompson total,
// until one of them is decided (Deville and Tillé 2004). The last few units are decided by dropping terms,
// the last of Population.Balance first. The first term keeps the sample size. A draw is O(N q³).
func Cube(p Population, n int) (Sampler, error) {
	if len(p.Balance) > mostBalanced {
		return nil, problem.New("a sample cannot be balanced on %d covariates and categories", len(p.Balance)).
			For("balance-on").Fix("Choose fewer columns, or columns with fewer categories.")
	}
	sampler, err := newLocal(p, n, nil)
	if l, made := sampler.(*local); made {
		terms := l.units.balanceTerms(p)
		l.decide = func(units *shrinkingTree) { newFlight(units, terms, len(p.Balance)).decide(n) }
	}
	return sampler, err
}

const mostBalanced = 30

// balanceTerms has, for each unit in turn, each column over its probability. Centring and scaling them
// changes nothing that is balanced, since the first term is a constant.
func (u *units) balanceTerms(p Population) []float64 {
	q := len(p.Balance)
	terms := make([]float64, len(u.chance)*q)
	for j, column := range p.Balance {
		var mean, squares, size float64
		for i, chance := range u.chance {
			if f := u.feature(i); chance > 0 {
				v := column[f] * p.stands(f) / u.ip[f]
				terms[i*q+j], mean, size = v, mean+float64(chance*v), size+chance
			}
		}
		for i, chance := range u.chance {
			terms[i*q+j] -= mean / size
			squares += float64(chance * float64(terms[i*q+j]*terms[i*q+j]))
		}
		// What is left of a constant is rounding error.
		scale := 0.0
		if deviation := math.Sqrt(squares / size); deviation > 1e-9*math.Abs(mean/size) {
			scale = 1 / deviation
		}
		for i := range u.chance {
			terms[i*q+j] *= scale
		}
	}
	return terms
}

// flight is one draw's working space.
type flight struct {
	*shrinkingTree
	terms   []float64
	columns int
	// group is the units that move together, and move their direction.
	group  []int
	move   []float64
	matrix []float64
}

func newFlight(p *shrinkingTree, terms []float64, columns int) *flight {
	q := columns + 1
	return &flight{shrinkingTree: p, terms: terms, columns: columns, move: make([]float64, q+1),
		matrix: make([]float64, q*(q+1))}
}

func (f *flight) decide(n int) {
	q := f.columns + 1
	for f.live > cachedUnits/8 && f.live > 3*(q+1)*n {
		f.sweep(min(8*q, f.live/n))
	}
	var outwards heap
	var from []float64
	for f.live > 1 {
		from, f.group = append(from[:0], f.place(f.someone())...), f.group[:0]
		for outwards = append(outwards[:0], entry{0, 0}); len(f.group) < min(q+1, f.live); {
			f.group = append(f.group, f.nextNearest(from, &outwards))
		}
		f.step()
		f.tidy()
	}
}

// sweep serves a frame with many units to a site. Runs of units along the curve, each worth at most one
// site, are decided among themselves as far as they can be, which needs no search for neighbours.
func (f *flight) sweep(run int) {
	f.group = f.group[:0]
	left := 1 + f.r.IntN(run)
	for i := range f.rows {
		if !f.undecided(i) {
			continue
		}
		if f.group = append(f.group, i); len(f.group) > f.columns+1 {
			f.step()
			f.group = slices.DeleteFunc(f.group, func(i int) bool { return !f.undecided(i) })
		}
		if left--; left == 0 {
			f.group, left = f.group[:0], run
		}
	}
	f.tidy()
}

// step decides at least one unit of the group, keeping one term fewer than it has units. Each unit's
// expected probability stays as it was.
func (f *flight) step() {
	move := f.direction()
	up, down := math.Inf(1), math.Inf(1)
	for k, i := range f.group {
		rise, fall := 1-f.chance[i], f.chance[i]
		if move[k] < 0 {
			rise, fall = fall, rise
		}
		if size := math.Abs(move[k]); size > 0 {
			if rise < up*size {
				up = rise / size
			}
			if fall < down*size {
				down = fall / size
			}
		}
	}
	length := up
	if f.r.Float64()*(up+down) >= down {
		length = -down
	}
	for k, i := range f.group {
		if move[k] != 0 {
			f.set(i, f.chance[i]+float64(length*move[k]))
		}
	}
}

// direction is a vector that the terms of the group's units take to 0, by Gaussian elimination.
func (f *flight) direction() []float64 {
	width := len(f.group)
	rows, a := width-1, f.matrix
	for k, i := range f.group {
		a[k] = 1
		for j, term := range f.terms[int(f.rows[i])*f.columns:][:rows-1] {
			a[(j+1)*width+k] = term
		}
	}
	// The first column without a pivot is a combination of those before it.
	free := 0
	for ; free < rows; free++ {
		best := free
		for j := free + 1; j < rows; j++ {
			if math.Abs(a[j*width+free]) > math.Abs(a[best*width+free]) {
				best = j
			}
		}
		pivot := a[free*width+free:][:width-free]
		if other := a[best*width+free:][:len(pivot)]; best != free {
			for k := range pivot {
				pivot[k], other[k] = other[k], pivot[k]
			}
		}
		if math.Abs(pivot[0]) < 1e-10 {
			break
		}
		for j := free + 1; j < rows; j++ {
			row := a[j*width+free:][:len(pivot)]
			factor := row[0] / pivot[0]
			for k := 1; k < len(pivot); k++ {
				row[k] -= float64(factor * pivot[k])
			}
		}
	}
	move := f.move[:width]
	clear(move)
	move[free] = 1
	for j := free - 1; j >= 0; j-- {
		sum := 0.0
		for k := j + 1; k <= free; k++ {
			sum += float64(a[j*width+k] * move[k])
		}
		move[j] = -sum / a[j*width+j]
	}
	return move
}
