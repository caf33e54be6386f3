// Package slice has what the standard package slices lacks for working with rows.
package slice

import "slices"

// Take returns the values at the given rows, in that order. Nil, an absent column, stays nil.
func Take[T any](values []T, rows []int) []T {
	if values == nil {
		return nil
	}
	taken := make([]T, len(rows))
	for k, i := range rows {
		taken[k] = values[i]
	}
	return taken
}

// Sum adds the values in order.
func Sum[T int | float64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}

// Sequence is 0, 1, …, n−1.
func Sequence(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// Distinct drops the repeats from a short list, and keeps its order.
func Distinct[T comparable](values []T) (kept []T) {
	for _, v := range values {
		if !slices.Contains(kept, v) {
			kept = append(kept, v)
		}
	}
	return kept
}
