// Package rng derives every random stream from (seed, purpose, index), so that a seed gives the
// same result on any machine and with any number of workers.
package rng

import "math/rand/v2"

// New returns the stream for one purpose ("grts", "bootstrap") and one index (a stratum, a trial).
func New(seed uint64, purpose string, index int) *rand.Rand {
	state := mix(seed)
	for i := range len(purpose) {
		state = mix(state ^ uint64(purpose[i]))
	}
	high := mix(state ^ mix(uint64(index)))
	return rand.New(rand.NewPCG(high, mix(high^state)))
}

// mix is one step of SplitMix64 (Steele, Lea and Flood 2014).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
