package main

import "time"

// rivalPatience is how long another program may run. A ratio to one that was stopped is an upper bound.
const rivalPatience = 30 * time.Second

// rival is another program doing a case's job, natively and from the same files.
type rival struct {
	files   func() map[string][]byte
	command []string
}

// addAgainst is add for a case that is given the seconds that a rival took, or 0 if it is not installed.
func addAgainst(name string, other rival, run func(rivalSeconds float64)) {
	cases = append(cases, benchCase{name: name, rival: &other, against: run})
}

// reportAgainst prints both times, and their ratio with the most that it may be.
func reportAgainst(name string, seconds, rivalSeconds, most float64) {
	report("Quadrat", seconds, "s")
	if rivalSeconds == 0 {
		return
	}
	if rivalSeconds >= rivalPatience.Seconds() {
		name += " (stopped unfinished)"
	}
	report(name, rivalSeconds, "s")
	atMost("time against "+name, seconds/rivalSeconds, "×", most)
}
