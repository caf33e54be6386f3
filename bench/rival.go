package main

// rival is another program doing a case's job, natively and from the same files.
type rival struct {
	files   func() map[string][]byte
	command []string
}

// addAgainst is add for a case that is given the seconds that a rival took, or 0 if it is not installed.
func addAgainst(name string, other rival, run func(rivalSeconds float64)) {
	cases = append(cases, benchCase{name: name, rival: &other, against: run})
}
