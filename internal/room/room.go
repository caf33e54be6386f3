// Package room refuses work for which the system will not give the memory. Go cannot recover from
// running out, so whatever takes hundreds of megabytes asks first.
package room

import (
	"runtime"

	"quadrat/compute/problem"
	"quadrat/compute/words"
)

// Check refuses work that would take so many bytes more than the program now holds. What names the
// work, and remedy says how to make it smaller.
func Check(bytes int, what, remedy string) error {
	const trifle = 64 << 20
	if bytes < trifle || available(bytes) {
		return nil
	}
	runtime.GC()
	var held runtime.MemStats
	runtime.ReadMemStats(&held)
	// What the program has to spare may be in pieces, so only half is counted on.
	if more := bytes - int(held.HeapIdle/2); more <= 0 || available(more) {
		return nil
	}
	return problem.New("%s would take about %s MB of memory, which is more than there is", what, words.Int(bytes>>20)).
		Fix(remedy)
}
