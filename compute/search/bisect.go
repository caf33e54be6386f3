package search

// Bisect halves an interval a number of times, keeping the point at which tooLow turns false within it.
func Bisect(low, high float64, halvings int, tooLow func(float64) bool) (below, above float64) {
	for range halvings {
		if middle := (low + high) / 2; tooLow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, high
}
