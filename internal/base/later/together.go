//go:build !later

package later

// Apart is set by the build tag "later", in apart.go.
const Apart = false
