// Package later hands over the data that our page downloads after its program, so that the first screen does not wait
// for them: the maps' background and the examples. Every other build has them compiled in.
package later

var (
	settled = make(chan struct{})
	source  func(name string) []byte
	fault   error
)

// Supply ends the wait, with a function that reads a file by its base name, or with the reason why there is none.
func Supply(read func(name string) []byte, err error) {
	source = read
	fault = err
	close(settled)
}

// Wait blocks until the data have come, or cannot.
func Wait() error {
	if Apart {
		<-settled
	}
	return fault
}

// Arrived reports whether the data can be read now.
func Arrived() bool { return !Apart || source != nil }

// Fault is why the data will not come, or nil.
func Fault() error { return fault }

// File is for builds that keep the data Apart, once they have Arrived.
func File(name string) []byte { return source(name) }
