// Package blind gives sites codes that tell nothing of their stratum, as IDs and their order do.
package blind

import "crypto/sha256"

// letters make no words, and nothing that a spreadsheet would take for a number or a date.
const letters = "BCDFGHJKLMNPQRSTVWXZ"

// Length leaves 10,000 sites one chance in 200,000 that two of them share a code.
const Length = 10

// Code stands for the site with that ID and those coordinates. Files that are out with labellers depend on it, so it
// never changes.
func Code(id, x, y string) string {
	sum := sha256.Sum256([]byte(id + " " + x + " " + y))
	code := make([]byte, Length)
	for k := range code {
		code[k] = letters[int(sum[k])%len(letters)]
	}
	return string(code)
}
