//go:build later

package later

// Apart is set where the data are no part of the program. It is a constant, so that the linker leaves them out.
const Apart = true
