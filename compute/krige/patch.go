package krige

import (
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// A patch is a few sites that are factored together: a block of the likelihood, or the sites around a
// tile. It is packed with all that its task needs, so a worker that has seen nothing else can do it.
type patch struct {
	// The first given sites only inform the rest, which are the patch's own.
	sites []int
	given int
	// units are what is predicted from the sites.
	units cloud
}

// task is what is done with a patch's factor L, and with rows of numbers at its sites.
type task int

const (
	// whiten gives the own sites' conditional log-determinant and deviations, and their part of L⁻¹ times each row.
	whiten task = iota
	// unwhiten gives L⁻ᵀ times each row, with zeros for the given sites.
	unwhiten
	// weigh gives the sites' simple kriging weights for the sum of the units.
	weigh
	// mapUnits gives the products of each unit, and leaveOut those of each own site.
	mapUnits
	leaveOut
	// simulateUnits has no patches: see simulatePart.
	simulateUnits
)

// packet is a queue of numbers.
type packet []float64

func (p *packet) put(values ...float64) { *p = append(*p, values...) }

func (p *packet) gather(values []float64, rows []int) {
	start := len(*p)
	*p = slices.Grow(*p, len(rows))[:start+len(rows)]
	for k, i := range rows {
		(*p)[start+k] = values[i]
	}
}

func (p *packet) take(n int) []float64 {
	taken := (*p)[:n:n]
	*p = (*p)[n:]
	return taken
}

func (p *packet) count() int { return int(p.take(1)[0]) }

func (p *packet) scatter(values []float64, rows []int) {
	for k, v := range p.take(len(rows)) {
		values[rows[k]] = v
	}
}

func (p *packet) addTo(values []float64, rows []int) {
	for k, v := range p.take(len(rows)) {
		values[rows[k]] += v
	}
}

// A round of work has up to mostParts, each of at least so many blocks or tiles: a few milliseconds.
const mostParts, leastBlocks, leastTiles = 64, 64, 2

// share does a task on each of some patches, on the options' team if there is one. It reads the answers in
// order, so the result is the same whoever did the work. It reports false if a block is singular.
func (l *likelihood) share(t task, m variogram.Model, rows linalg.Matrix, count int,
	nth func(i int) patch, read func(i int, answer *packet)) bool {
	parts := max(1, min(mostParts, count/leastTiles))
	if t <= unwhiten {
		parts = max(1, min(mostParts, count/leastBlocks))
	}
	family := max(0, slices.Index(variogram.Families(), m.Family))
	input := func(part int) []float64 {
		var patches []patch
		size := 0
		for i := part * count / parts; i < (part+1)*count/parts; i++ {
			p := nth(i)
			patches, size = append(patches, p), size+4+(2+rows.Rows)*len(p.sites)+2*len(p.units.x)+len(p.units.b)
		}
		in := append(make(packet, 0, 6+size), float64(t), float64(rows.Rows), float64(family), m.Nugget, m.PartialSill, m.Range)
		for _, p := range patches {
			in.put(float64(len(p.sites)), float64(p.given), float64(len(p.units.x)), float64(len(p.units.b)))
			in.gather(l.sites.X, p.sites)
			in.gather(l.sites.Y, p.sites)
			for j := range rows.Rows {
				in.gather(rows.Row(j), p.sites)
			}
			in = append(append(append(in, p.units.x...), p.units.y...), p.units.b...)
		}
		return in
	}
	i := 0
	for _, output := range l.spread(parts, input) {
		for answers := packet(output); len(answers) > 0; i++ {
			read(i, &answers)
		}
	}
	return i == count
}

// spread has the parts done by the options' team, if there is one.
func (l *likelihood) spread(parts int, input func(part int) []float64) [][]float64 {
	if l.options.Team != nil {
		return l.options.Team(parts, input)
	}
	outputs := make([][]float64, parts)
	for part := range outputs {
		outputs[part] = RunPart(input(part))
	}
	return outputs
}

// RunPart computes one part that a fit gave to its team, and overwrites the input. It needs nothing else,
// so it may run in another program of the same version.
func RunPart(input []float64) []float64 {
	if task(input[0]) == simulateUnits {
		return simulatePart(input[1:])
	}
	in := packet(input)
	t, rows := task(in.count()), in.count()
	m := variogram.Model{Family: variogram.Families()[in.count()], Nugget: input[3], PartialSill: input[4], Range: input[5]}
	in.take(3)
	var out packet
	var s system
	for len(in) > 0 {
		n, given, count, weights := in.count(), in.count(), in.count(), in.count()
		x, y := in.take(n), in.take(n)
		s.solved = linalg.Matrix{Rows: rows, Cols: n, Data: in.take(rows * n)}
		units := cloud{in.take(count), in.take(count), in.take(weights)}
		if eased := factorNearly(&s.factor, x, y, m); eased && t == whiten {
			return nil
		}
		switch t {
		case whiten:
			s.factor.SolveLowerRows(s.solved, &s.work)
			out.put(s.factor.ConditionalLogDet(given))
			for k := given; k < n; k++ {
				out.put(s.factor.Deviation(k))
			}
			for j := range rows {
				out.put(s.solved.Row(j)[given:]...)
			}
		case unwhiten:
			for j := range rows {
				clear(s.solved.Row(j)[:given])
				s.factor.SolveUpper(s.solved.Row(j))
			}
			out.put(s.solved.Data...)
		case weigh:
			var buffer [chunk]float64
			for k := range n {
				out.put(units.covariance(m, x[k], y[k], buffer[:]))
			}
			s.factor.Solve(out[len(out)-n:])
		case mapUnits:
			s.factor.SolveLowerRows(s.solved, &s.work)
			s.unitProducts(&out, m, x, y, units)
		case leaveOut:
			s.factor.SolveLowerRows(s.solved, &s.work)
			s.siteProducts(&out, given)
		}
	}
	return out
}

// factorNearly factors the correlations of some places, and reports whether it had to add a little nugget. A smooth
// model with none can be singular around a tile though its smaller blocks were not.
func factorNearly(factor *linalg.Cholesky, x, y []float64, m variogram.Model) (eased bool) {
	for jitter := 1e-12; !factor.FactorDistances(x, y, 1, m.Covariances) && jitter < 1; jitter *= 10 {
		m.PartialSill = min(m.PartialSill, 1-jitter)
		eased = true
	}
	return eased
}
