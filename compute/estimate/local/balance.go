package local

// balance makes the least-squares change λᵢ + μⱼ to the entries that brings the columns to sum to 1
// and keeps the rows there. With A the pattern, G its row counts and b the columns' shortfall, the
// equations Gλ + Aμ = 0 and Aλ + Gμ = b separate into (G + A)(μ + λ) = b and (G − A)(μ − λ) = b.
func (w *Weights) balance() {
	nodes := make([]node, w.Len())
	// Spare room in each row spares most of them a reallocation as elimination fills them in.
	const spare = 2
	links := make([]link, len(w.site)+spare*len(nodes))
	for i := range nodes {
		sites, weights := w.row(i)
		v := &nodes[i]
		v.links, links = links[:0:len(sites)+spare], links[len(sites)+spare:]
		v.pivot.plus = float64(len(sites))
		v.value = v.value.add(pair{1, 1})
		for k, j := range sites {
			nodes[j].value = nodes[j].value.add(pair{-weights[k], -weights[k]})
			if int(j) == i {
				v.pivot.plus++
			} else {
				v.links = append(v.links, link{j, pair{1, -1}})
			}
		}
	}
	solve(nodes)
	for i := range nodes {
		sites, weights := w.row(i)
		lambda := (nodes[i].value.plus - nodes[i].value.minus) / 2
		for k, j := range sites {
			weights[k] += lambda + (nodes[j].value.plus+nodes[j].value.minus)/2
		}
	}
}

// pair is a number of G + A and its counterpart of G − A. They share a pattern, so one elimination
// solves both.
type pair struct{ plus, minus float64 }

func (p pair) add(q pair) pair   { return pair{p.plus + q.plus, p.minus + q.minus} }
func (p pair) times(q pair) pair { return pair{p.plus * q.plus, p.minus * q.minus} }

type link struct {
	to int32
	pair
}

// node is one equation: its entries off the diagonal, its diagonal, and its right-hand side, which
// becomes its solution.
type node struct {
	links        []link
	pivot, value pair
	eliminated   bool
}

// Once every node left has more than denseLinks links, and there are more than largeCore of them,
// iterating on them is cheaper than eliminating them.
const (
	denseLinks = 14
	largeCore  = 300
)

// solve is Gaussian elimination in order of fewest links. A graph of near neighbours is almost planar
// and very sparse, so it fills in little until few nodes are left. Iterating on all of G − A would
// take thousands of passes.
func solve(nodes []node) {
	queue, mayIterate := degreeQueue{entries: make([]queued, 0, 3*len(nodes))}, true
	for i := range nodes {
		queue.push(int32(i), len(nodes[i].links))
	}
	order := make([]int32, 0, len(nodes))
	work := eliminator{nodes: nodes, place: make([]int32, len(nodes))}
	for len(order) < len(nodes) {
		i, degree := queue.pop()
		if nodes[i].eliminated || degree != len(nodes[i].links) {
			continue
		}
		if mayIterate && degree > denseLinks && len(nodes)-len(order) > largeCore {
			if mayIterate = false; solveCore(nodes) {
				break
			}
		}
		order = append(order, i)
		work.eliminate(i, &queue)
	}
	for k := len(order) - 1; k >= 0; k-- {
		v := &nodes[order[k]]
		for _, l := range v.links {
			v.value = v.value.add(l.times(nodes[l.to].value).times(pair{-1, -1}))
		}
		v.value.plus /= v.pivot.plus
		if len(v.links) > 0 {
			v.value.minus /= v.pivot.minus
		} else {
			// G − A is singular once on each connected group of sites; any constant will do there.
			v.value.minus = 0
		}
	}
}

type eliminator struct {
	nodes []node
	// place is 1 + a node's position among the links of the node being eliminated, or 0.
	place []int32
	// met marks, by that position, the last neighbour found to be linked to it already.
	met []int32
}

// eliminate removes node i from its neighbours' equations, which links them all to each other.
func (e *eliminator) eliminate(i int32, queue *degreeQueue) {
	v := &e.nodes[i]
	v.eliminated = true
	e.met = e.met[:0]
	for k, l := range v.links {
		// Rows of G − A sum to 0, which gives its pivot without cancellation.
		v.pivot.minus -= l.minus
		e.place[l.to] = int32(k + 1)
		e.met = append(e.met, -1)
	}
	for _, l := range v.links {
		u := &e.nodes[l.to]
		factor := pair{-l.plus / v.pivot.plus, -l.minus / v.pivot.minus}
		u.pivot.plus += factor.plus * l.plus
		u.value = u.value.add(factor.times(v.value))
		before := len(u.links)
		e.merge(l.to, i, factor)
		if len(u.links) != before {
			queue.push(l.to, len(u.links))
		}
	}
	for _, l := range v.links {
		e.place[l.to] = 0
	}
}

// merge adds factor times the links of node i to those of its neighbour j, and unlinks the two.
func (e *eliminator) merge(j, i int32, factor pair) {
	source, links := e.nodes[i].links, e.nodes[j].links
	gone, matched := 0, 1
	for k := range links {
		l := &links[k]
		if at := e.place[l.to]; at > 0 {
			l.pair = l.add(factor.times(source[at-1].pair))
			e.met[at-1] = j
			matched++
		} else if l.to == i {
			gone = k
		}
	}
	links[gone] = links[len(links)-1]
	links = links[:len(links)-1]
	if matched < len(source) {
		for k, l := range source {
			if e.met[k] != j && l.to != j {
				links = append(links, link{l.to, factor.times(l.pair)})
			}
		}
	}
	e.nodes[j].links = links
}

// degreeQueue hands out nodes by least degree. A node whose degree changes is pushed again, and the
// caller skips the stale entry.
type degreeQueue struct {
	// head is 1 + the newest entry of each degree, and each entry points to the one before it.
	head    []int32
	entries []queued
	least   int
}

type queued struct{ node, next int32 }

func (q *degreeQueue) push(node int32, degree int) {
	for len(q.head) <= degree {
		q.head = append(q.head, 0)
	}
	q.entries = append(q.entries, queued{node, q.head[degree]})
	q.head[degree], q.least = int32(len(q.entries)), min(q.least, degree)
}

func (q *degreeQueue) pop() (node int32, degree int) {
	for q.head[q.least] == 0 {
		q.least++
	}
	entry := q.entries[q.head[q.least]-1]
	q.head[q.least] = entry.next
	return entry.node, q.least
}
