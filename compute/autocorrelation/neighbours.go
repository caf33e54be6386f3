// Package autocorrelation finds which areas or points are neighbours, and measures how alike
// neighbours are: Moran's I, Geary's c, their change with lag and with place, and the q statistic.
package autocorrelation

import "slices"

// Neighbours lists, for each unit, the units next to it in ascending order. No unit is its own
// neighbour. Every link has weight 1.
type Neighbours [][]int

// Links counts ordered pairs, so two areas that touch make two links.
func (nb Neighbours) Links() int {
	links := 0
	for _, around := range nb {
		links += len(around)
	}
	return links
}

// Islands lists the units that have no neighbour.
func (nb Neighbours) Islands() []int {
	var islands []int
	for i, around := range nb {
		if len(around) == 0 {
			islands = append(islands, i)
		}
	}
	return islands
}

// Components lists the groups of units joined by chains of neighbours, each in breadth-first order.
func (nb Neighbours) Components() [][]int {
	var groups [][]int
	walk, seen := NewWalk(nb), make([]bool, len(nb))
	for start := range nb {
		if seen[start] {
			continue
		}
		group := []int{start}
		for _, ring := range walk.Rings(start, len(nb)) {
			group = append(group, ring...)
		}
		for _, i := range group {
			seen[i] = true
		}
		groups = append(groups, group)
	}
	return groups
}

// Among keeps the links between the given units, which it renumbers by their place in the list.
func (nb Neighbours) Among(units []int) Neighbours {
	place := make(map[int]int, len(units))
	for k, i := range units {
		place[i] = k
	}
	kept := make(Neighbours, len(units))
	for k, i := range units {
		for _, j := range nb[i] {
			if at, ok := place[j]; ok {
				kept[k] = append(kept[k], at)
			}
		}
		slices.Sort(kept[k])
	}
	return kept
}

// Lattice joins the cells of a grid, numbered row by row, that share a side or, for Queen, a corner.
func Lattice(rows, columns int, rule Contiguity) Neighbours {
	nb := make(Neighbours, rows*columns)
	for i := range nb {
		row, column := i/columns, i%columns
		for r := max(row-1, 0); r <= min(row+1, rows-1); r++ {
			for c := max(column-1, 0); c <= min(column+1, columns-1); c++ {
				if j := r*columns + c; j != i && (rule == Queen || r == row || c == column) {
					nb[i] = append(nb[i], j)
				}
			}
		}
	}
	return nb
}
